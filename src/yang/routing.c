#include "yang/routing.h"

#include <stdlib.h>
#include <string.h>

#include "yang/config_auth.h"
#include "yang/routing_reader.h"
#include "yang/secrets.h"

static bool is_ours(const struct lyd_node *top)
{
    static const char *const modules[] = {"ietf-interfaces", "ietf-key-chain", "ietf-keystore",
                                          "ietf-truststore", "ietf-routing",   "ietf-te"};

    for (size_t i = 0; i < COUNT_OF(modules); i++)
        if (strcmp(top->schema->module->name, modules[i]) == 0)
            return true;
    return false;
}

struct lyd_node *yang_routing_split(struct lyd_node **tree)
{
    struct lyd_node *ours = NULL;

    for (struct lyd_node *node = *tree, *next; node; node = next) {
        next = node->next;
        if (!is_ours(node))
            continue;
        if (*tree == node)
            *tree = next;
        lyd_unlink_tree(node);
        if (node->flags & LYD_DEFAULT)
            lyd_free_tree(node);
        else
            lyd_insert_sibling(ours, node, &ours);
    }
    return ours;
}

static bool accepts_at_other_times(const struct key_chain *chain)
{
    for (const struct key *key = chain->keys; key < chain->keys + chain->count; key++)
        if (key->accept.start != key->send.start || key->accept.end != key->send.end)
            return true;
    return false;
}

static void warn_of_chains(struct routing_reader *reader)
{
    usec_t wall = clock_wall();

    for (size_t i = 0; i < reader->chains.count; i++) {
        const struct key_chain_entry *entry = &reader->chains.entries[i];
        const struct key *key = key_chain_sending_key(&entry->chain, wall);
        if (!entry->is_used_by_rsvp && !entry->is_used_by_tcp)
            routing_warn(reader, entry->node, "nothing uses it");
        else if (!key)
            routing_warn(reader, entry->node, "none of its keys may be sent yet");
        else if (!key_lifetime_holds(&key->send, wall))
            routing_warn(reader, entry->node, "its keys have expired, so the last stays in use");
        else if (!entry->is_used_by_rsvp && accepts_at_other_times(&entry->chain))
            routing_warn(reader, entry->node,
                         "TCP-MD5 accepts only the key that it sends, whatever the accept "
                         "lifetimes and tolerance");
    }
}

/* They say nothing, and may stand where a `when` forbids them. */
static void drop_empty_containers(struct lyd_node *top)
{
    struct sorted empty = {0};

    for (struct lyd_node *node = lyd_child(top); node; node = input_next_below(node, top))
        if (node->flags & LYD_DEFAULT && !(lyd_parent(node)->flags & LYD_DEFAULT))
            sorted_append(&empty, node);
    for (size_t i = 0; i < empty.count; i++)
        lyd_free_tree(empty.items[i]);
    sorted_free(&empty, NULL);
}

static bool read_all(struct routing_reader *reader, const struct lyd_node *pcep,
                     struct key_stores *stores)
{
    struct input *input = &reader->input;

    for (struct lyd_node *top = reader->tree; top; top = top->next) {
        if (!input_check_shape(input, top))
            return false;
        drop_empty_containers(top);
    }
    routing_read_interfaces(reader);
    if (input->refused)
        return false;
    reader->chains = key_chains_read(input, routing_top(reader, "key-chains"));
    config_auth_mark_chains(pcep, &reader->chains);
    *stores =
        key_stores_read(input, routing_top(reader, "keystore"), routing_top(reader, "truststore"));
    routing_read_rsvp(reader);
    routing_read_te_interfaces(reader);
    routing_read_mpls(reader);
    routing_read_te(reader);
    routing_finish_mpls(reader);
    warn_of_chains(reader);
    for (const struct lyd_node *top = reader->tree; top; top = top->next)
        input_finish(input, top);
    return !input->refused;
}

static void reader_free(struct routing_reader *reader)
{
    struct sorted *indexes[] = {&reader->interfaces,     &reader->rsvp_interfaces,
                                &reader->static_lsps,    &reader->admin_groups,
                                &reader->srlgs,          &reader->named_constraints,
                                &reader->incoming_labels};

    for (size_t i = 0; i < COUNT_OF(indexes); i++)
        sorted_free(indexes[i], NULL);
    free(reader->static_lsp_is_used);
    place_reader_free(&reader->places);
}

static bool needs_te(const struct routing_reader *reader)
{
    return reader->rsvp->is_enabled || routing_top(reader, "te") ||
           input_take(routing_top(reader, "routing"), "mpls");
}

/* libyang writes a value's text into its node when it is first asked for, which threads must not.
 */
static void settle_values(const struct lyd_node *tree)
{
    for (; tree; tree = tree->next)
        for (const struct lyd_node *node = tree; node; node = input_next_below(node, tree))
            lyd_get_value(node);
}

struct yang_routing *yang_routing_read(const struct yang_schema *schema, struct lyd_node *tree,
                                       const struct lyd_node *pcep, const struct entity *entity,
                                       const struct topology *topology, struct error *error)
{
    struct routing_reader reader = {
        .input.error = error,
        .places = {.input = &reader.input, .topology = topology},
        .entity = entity,
        .context = schema->context,
        .tree = tree,
        .rsvp = rsvp_settings_new(),
        .te = te_settings_new(),
    };
    struct yang_routing *routing = xcalloc(1, sizeof *routing);
    bool ok = read_all(&reader, pcep, &routing->stores);

    routing->references = 1;
    routing->tree = reader.tree;
    routing->chains = reader.chains;
    routing->rsvp = reader.rsvp;
    routing->te = needs_te(&reader) ? te_settings_retain(reader.te) : NULL;
    routing->warnings = routing_take_warnings(&reader);
    routing->secret_count = secrets_count(routing->tree);
    te_settings_release(reader.te);
    reader_free(&reader);
    settle_values(routing->tree);
    if (ok &&
        (yang_print(routing->tree, LYD_JSON, true, &routing->json) || yang_fail(schema, error)))
        return routing;
    yang_routing_release(routing);
    return NULL;
}

bool yang_routing_equal(const struct yang_routing *a, const struct yang_routing *b)
{
    return a && b && strcmp(buffer_text(&a->json), buffer_text(&b->json)) == 0;
}

bool yang_routing_runs_rsvp(const struct yang_routing *routing)
{
    return routing && routing->rsvp->is_enabled;
}

bool yang_routing_has_te(const struct yang_routing *routing)
{
    return routing && routing->te;
}

struct yang_routing *yang_routing_retain(struct yang_routing *routing)
{
    if (routing)
        routing->references++;
    return routing;
}

void yang_routing_release(struct yang_routing *routing)
{
    if (!routing || --routing->references)
        return;
    key_chains_free(&routing->chains);
    key_stores_free(&routing->stores);
    lyd_free_all(routing->tree);
    rsvp_settings_release(routing->rsvp);
    te_settings_release(routing->te);
    buffer_free(&routing->json);
    sorted_free(&routing->warnings, free);
    free(routing);
}

struct lyd_node *yang_routing_public_tree(const struct yang_routing *routing, size_t *secrets)
{
    struct lyd_node *copy = NULL;

    lyd_dup_siblings(routing->tree, NULL, LYD_DUP_RECURSIVE, &copy);
    if (routing->secret_count)
        secrets_remove(copy);
    *secrets += routing->secret_count;
    return copy;
}
