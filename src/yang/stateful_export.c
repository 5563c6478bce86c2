#include <stdlib.h>

#include "yang/identities.h"
#include "yang/stateful.h"

struct member {
    const struct lsp_association *association;
    const struct lsp *lsp;
};

/* A NULL value makes a container or a list entry. */
static struct outline_node *add(const struct stateful_writer *writer, struct outline_node *node,
                                const char *name, const char *value)
{
    return outline_add_named(writer->outline, node, NULL, name, value);
}

static struct outline_node *add_own(const struct stateful_writer *writer, struct outline_node *node,
                                    const char *name, const char *value)
{
    return outline_add_named(writer->outline, node, writer->own, name, value);
}

static void add_number(const struct stateful_writer *writer, struct outline_node *node,
                       const char *name, uint64_t number)
{
    outline_add_number(writer->outline, node, NULL, name, number);
}

static void add_own_number(const struct stateful_writer *writer, struct outline_node *node,
                           const char *name, uint64_t number)
{
    outline_add_number(writer->outline, node, writer->own, name, number);
}

static void add_truth(const struct stateful_writer *writer, struct outline_node *node,
                      const char *name, bool truth)
{
    add(writer, node, name, truth ? "true" : "false");
}

static void add_address(const struct stateful_writer *writer, struct outline_node *node,
                        const char *name, const struct ip_address *address)
{
    if (address->family != IP_UNKNOWN)
        add(writer, node, name, ip_address_text(address).text);
}

static void add_address_key(const struct stateful_writer *writer, struct outline_node *node,
                            const char *name, const struct ip_address *address)
{
    add(writer, node, name, address->family ? ip_address_text(address).text : "0.0.0.0");
}

/* `name` is NULL for a code that has none. */
static void add_code(const struct stateful_writer *writer, struct outline_node *node,
                     const char *leaf, const char *name, uint32_t code)
{
    if (name)
        add(writer, node, leaf, name);
    else
        add_own_number(writer, node, leaf, code);
}

static struct outline_node *add_lsp_entry(const struct stateful_writer *writer,
                                          struct outline_node *parent, const struct lsp_key *key)
{
    struct outline_node *node = add(writer, parent, "lsp", NULL);

    add_number(writer, node, "plsp-id", key->plsp_id);
    add_address_key(writer, node, "pcc-id", &key->pcc);
    add_number(writer, node, "lsp-id", key->lsp_id);
    return node;
}

static struct outline_node *add_association(const struct stateful_writer *writer,
                                            struct outline_node *parent,
                                            const struct lsp_association *association)
{
    const char *type = identity_name(association_identities, association->type);
    struct outline_node *node = type ? add(writer, parent, "association-list", NULL)
                                     : add_own(writer, parent, "other-association", NULL);

    add_code(writer, node, "type", type, association->type);
    add_number(writer, node, "id", association->id);
    add_address_key(writer, node, "source", &association->source);
    add_number(writer, node, "global-source", association->global_source);
    add(writer, node, "extended-id", association->extended_id ? association->extended_id : "");
    return node;
}

static int member_compare(const void *a, const void *b)
{
    const struct member *left = a;
    const struct member *right = b;
    int order = association_compare(left->association, right->association);

    return order ? order : lsp_key_compare(left->lsp, right->lsp);
}

/* By association, then by LSP. A report may name a group twice, which a list cannot. */
static struct member *members_of(void *const *lsps, size_t lsp_count, size_t *count)
{
    size_t total = 0;

    for (size_t i = 0; i < lsp_count; i++)
        total += ((const struct lsp *)lsps[i])->association_count;

    struct member *members = xcalloc(total + 1, sizeof *members);
    for (size_t i = 0, at = 0; i < lsp_count; i++) {
        const struct lsp *lsp = lsps[i];
        for (size_t j = 0; j < lsp->association_count; j++)
            members[at++] = (struct member){&lsp->associations[j], lsp};
    }
    qsort(members, total, sizeof *members, member_compare);
    *count = 0;
    for (size_t i = 0; i < total; i++)
        if (!*count || member_compare(&members[*count - 1], &members[i]) != 0)
            members[(*count)++] = members[i];
    return members;
}

static void add_groups(const struct stateful_writer *writer, struct outline_node *db)
{
    const struct ordered *list = &writer->entity->lsp_db.lsps;
    struct outline_node *group = NULL;
    struct sorted lsps = {0};
    size_t count;

    for (size_t i = 0; i < list->count; i++)
        sorted_append(&lsps, ordered_at(list, i));

    struct member *members = members_of(lsps.items, lsps.count, &count);
    sorted_free(&lsps, NULL);
    for (size_t i = 0; i < count; i++) {
        const struct lsp_association *association = members[i].association;
        if (!identity_name(association_identities, association->type))
            continue;
        if (!i || association_compare(members[i - 1].association, association) != 0)
            group = add_association(writer, db, association);
        add_lsp_entry(writer, group, &members[i].lsp->key);
    }
    free(members);
}

static void add_memberships(const struct stateful_writer *writer, struct outline_node *node,
                            const struct lsp *lsp)
{
    size_t count;
    struct member *members = members_of((void *const *)&lsp, 1, &count);

    for (size_t i = 0; i < count; i++)
        add_association(writer, node, members[i].association);
    free(members);
}

static struct outline_node *add_party(const struct stateful_writer *writer,
                                      struct outline_node *parent, const char *name,
                                      const struct ip_address *peer)
{
    struct outline_node *node = add(writer, parent, name, NULL);

    add_truth(writer, node, "enabled", peer->family != IP_UNKNOWN);
    stateful_add_peer(writer, node, "peer", peer);
    return node;
}

static void add_constraints(const struct stateful_writer *writer, struct outline_node *node,
                            const struct lsp *lsp)
{
    struct buffer hex = {0};

    if (lsp->bandwidth != 0)
        add_own(writer, node, "bandwidth", bandwidth_text(lsp->bandwidth).text);
    if (lsp->setup_priority || lsp->hold_priority) {
        add_own_number(writer, node, "setup-priority", lsp->setup_priority);
        add_own_number(writer, node, "hold-priority", lsp->hold_priority);
    }
    for (size_t i = 0; i < lsp->constraints_length; i++)
        buffer_printf(&hex, "%02x", lsp->constraints[i]);
    if (hex.length)
        add_own(writer, node, "constraints", hex.data);
    buffer_free(&hex);
}

static void add_status(const struct stateful_writer *writer, struct outline_node *node,
                       const struct lsp *lsp)
{
    add_truth(writer, node, "admin-state", lsp->admin_up);
    if (lsp->state != LSP_STATE_NOT_GIVEN)
        add_code(writer, node, "operational-state",
                 lsp->state < COUNT_OF(lsp_state_names) ? lsp_state_names[lsp->state] : NULL,
                 lsp->state);

    struct outline_node *delegated = add_party(writer, node, "delegated", &lsp->delegated);
    if (lsp->srp_id)
        (lsp->srp_id == UINT32_MAX ? add_own_number : add_number)(writer, delegated, "srp-id",
                                                                  lsp->srp_id);
    add_party(writer, node, "initiation", &lsp->initiated);
    if (lsp->last_error)
        add_code(writer, node, "last-error", identity_name(lsp_error_identities, lsp->last_error),
                 lsp->last_error);
    if (lsp->is_stale)
        add_own(writer, node, "stale", "true");
}

static void add_lsp(const struct stateful_writer *writer, struct outline_node *db,
                    const struct lsp *lsp)
{
    struct outline_node *node = add_lsp_entry(writer, db, &lsp->key);

    add_address(writer, node, "source", &lsp->source);
    add_address(writer, node, "destination", &lsp->destination);
    if (lsp->source.family != IP_UNKNOWN || lsp->tunnel_id)
        add_number(writer, node, "tunnel-id", lsp->tunnel_id);
    add_address(writer, node, "extended-tunnel-id", &lsp->extended_tunnel_id);
    add_status(writer, node, lsp);
    if (lsp->name)
        add(writer, node, "symbolic-path-name", lsp->name);
    add_code(writer, node, "pst", identity_name(setup_type_identities, lsp->setup_type),
             lsp->setup_type);
    add_memberships(writer, node, lsp);
    add_constraints(writer, node, lsp);
    for (size_t i = 0; i < lsp->route.count; i++) {
        struct outline_node *hop = add_own(writer, node, "hop", NULL);
        add_number(writer, hop, "index", i + 1);
        stateful_add_hop(writer, hop, &lsp->route.hops[i]);
    }
}

void lsp_db_export(const struct stateful_writer *writer, struct outline_node *node)
{
    const struct lsp_db *db = &writer->entity->lsp_db;

    if (!db->lsps.count && !db->version)
        return;
    node = add(writer, node, "lsp-db", NULL);
    add_groups(writer, node);
    for (size_t i = 0; i < db->lsps.count; i++)
        add_lsp(writer, node, ordered_at(&db->lsps, i));
    if (db->version)
        (writer->entity->settings.role & ROLE_PCC ? add_number : add_own_number)(
            writer, node, "db-ver", db->version);
}

/* An address in an ERO is the far end of a link, by which the path arrives. */
static void add_hidden_hop(const struct stateful_writer *writer, struct outline_node *node,
                           const struct hop *hop)
{
    size_t bits = ip_family_bits(hop->address.family);

    if (hop->kind == HOP_ADDRESS && bits && hop->number == bits) {
        node = add(writer, node, "numbered-link-hop", NULL);
        add_address(writer, node, "link-tp-id", &hop->address);
        add(writer, node, "direction", "incoming");
    } else if (hop->kind == HOP_UNNUMBERED && bits) {
        node = add(writer, node, "unnumbered-link-hop", NULL);
        add_number(writer, node, "link-tp-id", hop->number);
        add_address(writer, node, "node-id", &hop->address);
        add(writer, node, "direction", "incoming");
    } else if (hop->kind == HOP_AS) {
        node = add(writer, node, "as-number-hop", NULL);
        add_number(writer, node, "as-number", hop->number);
    } else {
        stateful_add_hop(writer, node, hop);
        return;
    }
    add(writer, node, "hop-type", hop->loose ? "loose" : "strict");
}

/* Rounded up, so that 0 is shown only when the time is over. */
static uint64_t minutes_until(usec_t moment, const struct view_clock *clock)
{
    usec_t left = GREATER(moment - clock->now, 0);

    return (uint64_t)LESSER((left + USEC_PER_MINUTE - 1) / USEC_PER_MINUTE, UINT32_MAX);
}

static void add_path_key(const struct stateful_writer *writer, struct outline_node *node,
                         const struct path_key *key)
{
    const struct view_clock *clock = &writer->export->clock;

    add_number(writer, node, "key", key->key);
    for (size_t i = 0; i < key->segment.count; i++) {
        struct outline_node *hop = add(writer, outline_enter_named(writer->outline, node, "cps"),
                                       "explicit-route-objects", NULL);
        add_number(writer, hop, "index", i + 1);
        add_hidden_hop(writer, hop, &key->segment.hops[i]);
    }
    stateful_add_peer(writer, node, "pcc-requester", &key->requester);
    add_number(writer, node, "req-id", key->request_id);
    add_truth(writer, node, "retrieved", key->retriever.family != IP_UNKNOWN);
    stateful_add_peer(writer, node, "pcc-retrieved", &key->retriever);
    add_number(writer, node, "creation-time", view_clock_ticks(clock, key->creation_time));
    add_number(writer, node, "discard-time", minutes_until(key->discard_at, clock));
    add_number(writer, node, "reuse-time", minutes_until(key->reuse_at, clock));
}

void path_keys_export(const struct stateful_writer *writer, struct outline_node *node)
{
    const struct sorted *keys = &writer->entity->path_keys;

    if (!keys->count)
        return;
    if (!(writer->entity->settings.role & ROLE_PCE)) {
        tally_add(&writer->export->notes, "left out the path keys: only a PCE can have any");
        return;
    }
    node = add(writer, node, "path-keys", NULL);
    for (size_t i = 0; i < keys->count; i++)
        add_path_key(writer, add(writer, node, "path-key", NULL), keys->items[i]);
}
