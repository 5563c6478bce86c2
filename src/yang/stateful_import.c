/* libyang has checked each value against its type, and that every entry has its keys. */
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "yang/identities.h"
#include "yang/stateful.h"

/* Ours if it is there, or else the standard leaf; NULL for neither. */
static const char *text_of(const struct lyd_node *node, const char *name)
{
    const char *text = NULL;

    for (const struct lyd_node *child = lyd_child(node); child; child = child->next)
        if (child->schema && strcmp(child->schema->name, name) == 0 &&
            (!text || strcmp(child->schema->module->name, YANG_OWN_MODULE) == 0))
            text = lyd_get_value(child);
    return text;
}

static bool says(const struct lyd_node *node, const char *name, const char *value)
{
    const char *text = text_of(node, name);

    return text && strcmp(text, value) == 0;
}

static uint32_t number_of(const struct lyd_node *node, const char *name)
{
    const char *text = text_of(node, name);
    uint32_t number;

    return text && parse_u32(text, &number) ? number : 0;
}

static struct ip_address address_of(const struct lyd_node *node, const char *name)
{
    const char *text = text_of(node, name);
    struct ip_address address;

    return text && ip_address_parse(text, &address) ? address : (struct ip_address){0};
}

/* `flag` says that there is one, even if the document does not name it. */
static struct ip_address peer_of(const struct lyd_node *node, const char *flag, const char *name)
{
    struct ip_address peer = address_of(node, name);

    if (!says(node, flag, "true"))
        return (struct ip_address){0};
    return peer.family != IP_UNKNOWN ? peer : (struct ip_address){.family = IP_V4};
}

/* An identity or a number. False, with a warning, for an identity that PCEP has no code for. */
static bool read_code(const struct lyd_node *node, const char *name,
                      const struct identity *identities, uint32_t *code)
{
    const char *text = text_of(node, name);

    *code = 0;
    if (!text || parse_u32(text, code) || identity_code(identities, text, code))
        return true;
    log_warning("skipped %s in %s, which has no code in PCEP", text, node->schema->name);
    return false;
}

static uint8_t code_of(const struct lyd_node *node, const char *name,
                       const struct identity *identities)
{
    uint32_t code;

    return read_code(node, name, identities, &code) ? (uint8_t)code : 0;
}

static uint8_t place_among(const struct lyd_node *node, const char *name, const char *const *names,
                           size_t count, uint8_t otherwise)
{
    for (size_t i = 0; i < count; i++)
        if (says(node, name, names[i]))
            return (uint8_t)i;
    return otherwise;
}

static struct hop own_hop(const struct lyd_node *node)
{
    struct hop hop = {
        .address = address_of(node, "address"),
        .kind = place_among(node, "kind", hop_kind_names, COUNT_OF(hop_kind_names), HOP_OTHER),
        .loose = says(node, "loose", "true"),
        .number = number_of(node, "number"),
    };

    if (hop.kind == HOP_ADDRESS && !text_of(node, "number"))
        hop.number = 8 * (uint32_t)ip_family_size(hop.address.family);
    return hop;
}

static struct hop read_hop(const struct lyd_node *entry)
{
    const struct lyd_node *node;
    struct hop hop = {.kind = HOP_ADDRESS};

    if ((node = yang_child(entry, "numbered-node-hop")))
        hop.address = address_of(node, "node-id");
    else if ((node = yang_child(entry, "numbered-link-hop")))
        hop.address = address_of(node, "link-tp-id");
    else if ((node = yang_child(entry, "unnumbered-link-hop")))
        hop = (struct hop){address_of(node, "node-id"), HOP_UNNUMBERED,
                           .number = number_of(node, "link-tp-id")};
    else if ((node = yang_child(entry, "as-number-hop")))
        hop = (struct hop){.kind = HOP_AS, .number = number_of(node, "as-number")};
    else
        return own_hop(entry);
    if (yang_child(node, "node-id-uri") || yang_child(node, "link-tp-id-uri"))
        log_warning("skipped the names in hop %u of a path key: PCEP has only addresses",
                    number_of(entry, "index"));
    if (hop.kind == HOP_ADDRESS)
        hop.number = 8 * (uint32_t)ip_family_size(hop.address.family);
    hop.loose = says(node, "hop-type", "loose");
    return hop;
}

static int index_compare(const void *a, const void *b)
{
    uint32_t left = number_of(a, "index");
    uint32_t right = number_of(b, "index");

    return COMPARE(left, right);
}

static struct route read_route(const struct lyd_node *parent, const char *list)
{
    struct sorted entries = {0};

    for (const struct lyd_node *entry = yang_child(parent, list); entry;
         entry = yang_next_instance(entry))
        sorted_append(&entries, (void *)entry);
    sorted_sort(&entries, index_compare);

    struct route route = {entries.count ? xcalloc(entries.count, sizeof *route.hops) : NULL,
                          entries.count};
    for (size_t i = 0; i < route.count; i++)
        route.hops[i] = read_hop(entries.items[i]);
    sorted_free(&entries, NULL);
    return route;
}

static void join(struct lsp *lsp, const struct lyd_node *node)
{
    const char *extended_id = text_of(node, "extended-id");
    uint32_t type;

    if (!read_code(node, "type", association_identities, &type))
        return;

    struct lsp_association group = {
        (uint16_t)type,
        (uint16_t)number_of(node, "id"),
        address_of(node, "source"),
        number_of(node, "global-source"),
        extended_id && *extended_id ? xstrdup(extended_id) : NULL,
    };
    for (size_t i = 0; i < lsp->association_count; i++) {
        if (association_compare(&lsp->associations[i], &group) == 0) {
            free(group.extended_id);
            return;
        }
    }
    lsp->associations = xrealloc(lsp->associations, lsp->association_count + 1, sizeof group);
    lsp->associations[lsp->association_count++] = group;
}

static struct lsp_key key_of(const struct lyd_node *node)
{
    return (struct lsp_key){address_of(node, "pcc-id"), (uint16_t)number_of(node, "lsp-id"),
                            number_of(node, "plsp-id")};
}

static bool read_constraints(const struct lyd_node *node, struct lsp *lsp, struct error *error)
{
    const char *bandwidth = text_of(node, "bandwidth");
    const char *hex = text_of(node, "constraints");
    char *end;

    lsp->setup_priority = (uint8_t)number_of(node, "setup-priority");
    lsp->hold_priority = (uint8_t)number_of(node, "hold-priority");
    lsp->constraints_length = hex ? (uint32_t)(strlen(hex) / 2) : 0;
    lsp->constraints = lsp->constraints_length ? xcalloc(lsp->constraints_length, 1) : NULL;
    for (size_t i = 0; i < lsp->constraints_length; i++)
        lsp->constraints[i] = (uint8_t)strtoul((char[]){hex[2 * i], hex[2 * i + 1], 0}, NULL, 16);
    if (!bandwidth)
        return true;
    lsp->bandwidth = strtof(bandwidth, &end);
    return (end != bandwidth && !*end) ||
           yang_fail_at(yang_child(node, "bandwidth"), "not a number", error);
}

static void read_status(const struct lyd_node *node, struct lsp *lsp)
{
    const struct lyd_node *delegated = yang_child(node, "delegated");
    const char *state = "operational-state";

    lsp->admin_up = !says(node, "admin-state", "false");
    lsp->state =
        place_among(node, state, lsp_state_names, COUNT_OF(lsp_state_names),
                    text_of(node, state) ? (uint8_t)number_of(node, state) : LSP_STATE_NOT_GIVEN);
    lsp->delegated = peer_of(delegated, "enabled", "peer");
    lsp->srp_id = number_of(delegated, "srp-id");
    lsp->initiated = peer_of(yang_child(node, "initiation"), "enabled", "peer");
    lsp->last_error = code_of(node, "last-error", lsp_error_identities);
    lsp->is_stale = says(node, "stale", "true");
}

static bool read_lsp(const struct lyd_node *node, struct lsp_db *db, struct error *error)
{
    struct lsp_key key = key_of(node);

    if (lsp_db_find(db, &key))
        return FAIL(error, "%s/lsp-db: LSP %u of %s is there twice", map_row_paths[ROW_ENTITY],
                    key.plsp_id, ip_address_text(&key.pcc).text);

    struct lsp *lsp = lsp_db_add(db, &key);
    lsp->source = address_of(node, "source");
    lsp->destination = address_of(node, "destination");
    lsp->extended_tunnel_id = address_of(node, "extended-tunnel-id");
    lsp->tunnel_id = (uint16_t)number_of(node, "tunnel-id");
    lsp->name = xstrdup(text_of(node, "symbolic-path-name"));
    lsp->setup_type = code_of(node, "pst", setup_type_identities);
    lsp->route = read_route(node, "hop");
    read_status(node, lsp);
    for (const struct lyd_node *group = yang_child(node, "association-list"); group;
         group = yang_next_instance(group))
        join(lsp, group);
    for (const struct lyd_node *group = yang_child(node, "other-association"); group;
         group = yang_next_instance(group))
        join(lsp, group);
    return read_constraints(node, lsp, error);
}

/* The model knows a group only through its members. */
static void read_group(const struct lyd_node *group, struct lsp_db *db)
{
    bool is_kept = false;

    for (const struct lyd_node *member = yang_child(group, "lsp"); member;
         member = yang_next_instance(member)) {
        struct lsp_key key = key_of(member);
        struct lsp *lsp = lsp_db_find(db, &key);
        if (lsp)
            join(lsp, group);
        is_kept = is_kept || lsp;
    }
    if (!is_kept)
        log_warning("association %u lists no known LSP, and is kept only where an LSP names it",
                    number_of(group, "id"));
}

static bool read_lsp_db(const struct lyd_node *node, struct lsp_db *db, struct error *error)
{
    const char *version = text_of(node, "db-ver");

    db->version = version ? strtoull(version, NULL, 10) : 0;
    for (const struct lyd_node *entry = yang_child(node, "lsp"); entry;
         entry = yang_next_instance(entry))
        if (!read_lsp(entry, db, error))
            return false;
    for (const struct lyd_node *group = yang_child(node, "association-list"); group;
         group = yang_next_instance(group))
        read_group(group, db);
    return true;
}

static struct path_key *read_path_key(const struct lyd_node *node)
{
    uint32_t created = number_of(node, "creation-time");
    struct path_key key = {
        .key = number_of(node, "key"),
        .segment = read_route(yang_child(node, "cps"), "explicit-route-objects"),
        .requester = address_of(node, "pcc-requester"),
        .request_id = number_of(node, "req-id"),
        .retriever = peer_of(node, "retrieved", "pcc-retrieved"),
        .creation_time = created ? recorded_clock.uptime_origin + created * USEC_PER_TICK : 0,
        .discard_at = recorded_clock.now + number_of(node, "discard-time") * USEC_PER_MINUTE,
        .reuse_at = recorded_clock.now + number_of(node, "reuse-time") * USEC_PER_MINUTE,
    };

    return xmemdup(&key, sizeof key);
}

static bool read_path_keys(const struct lyd_node *node, struct sorted *keys, struct error *error)
{
    for (const struct lyd_node *entry = yang_child(node, "path-key"); entry;
         entry = yang_next_instance(entry))
        sorted_append(keys, read_path_key(entry));
    sorted_sort(keys, sorted_compare_u32);
    for (size_t i = 1; i < keys->count; i++)
        if (sorted_compare_u32(keys->items[i - 1], keys->items[i]) == 0)
            return FAIL(error, "%s/path-keys: key %u is there twice", map_row_paths[ROW_ENTITY],
                        ((const struct path_key *)keys->items[i])->key);
    return true;
}

bool stateful_import(const struct lyd_node *node, struct entity *entity, struct error *error)
{
    return read_lsp_db(yang_child(node, "lsp-db"), &entity->lsp_db, error) &&
           read_path_keys(yang_child(node, "path-keys"), &entity->path_keys, error);
}
