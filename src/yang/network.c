#include "yang/network.h"

#include <stdlib.h>
#include <string.h>

#include "yang/config.h"
#include "yang/document.h"
#include "yang/network_read.h"

static struct lyd_node *find_networks(struct lyd_node *node)
{
    while (node && strcmp(node->schema->module->name, NETWORK_MODULE) != 0)
        node = node->next;
    return node;
}

static bool fill(const struct yang_schema *schema, const struct lyd_node *networks,
                 struct yang_network *network, struct error *error)
{
    network->topology = network_read(networks, error);
    return network->topology &&
           (yang_print(networks, LYD_JSON, true, &network->json) || yang_fail(schema, error));
}

bool yang_network_take(const struct yang_schema *schema, struct lyd_node **tree,
                       struct yang_network **network, struct error *error)
{
    struct lyd_node *networks = find_networks(*tree);
    bool ok = true;

    *network = NULL;
    if (!networks)
        return true;
    if (find_networks(networks->next))
        return yang_fail_at(networks, "given twice", error);
    if (*tree == networks)
        *tree = networks->next;
    lyd_unlink_tree(networks);
    if (lyd_child(networks)) {
        struct yang_network *made = xcalloc(1, sizeof *made);
        made->references = 1;
        ok = fill(schema, networks, made, error);
        if (ok)
            *network = made;
        else
            yang_network_release(made);
    }
    lyd_free_tree(networks);
    return ok;
}

struct yang_network *yang_network_retain(struct yang_network *network)
{
    if (network)
        network->references++;
    return network;
}

void yang_network_release(struct yang_network *network)
{
    if (!network || --network->references)
        return;
    topology_release(network->topology);
    buffer_free(&network->json);
    free(network);
}

bool yang_network_equal(const struct yang_network *a, const struct yang_network *b)
{
    return a && b && strcmp(buffer_text(&a->json), buffer_text(&b->json)) == 0;
}

static void append(struct buffer *document, const struct buffer *text, LYD_FORMAT format)
{
    if (format == LYD_JSON)
        document_join_json(document, text);
    else
        buffer_append(document, text->data, text->length);
    if (document->data[document->length - 1] != '\n')
        buffer_puts(document, "\n");
}

static void drop_own_nodes(const struct yang_schema *schema, struct lyd_node *tree,
                           struct tally *notes)
{
    struct sorted own = {0};
    char path[256];

    for (struct lyd_node *node = tree; node; node = network_next_node(node))
        if (node->schema->module == schema->own_module)
            sorted_append(&own, node);
    for (size_t i = 0; i < own.count; i++) {
        struct lyd_node *node = own.items[i];
        tally_add(notes, "left out %s", lysc_path(node->schema, LYSC_PATH_DATA, path, sizeof path));
        lyd_free_tree(node);
    }
    sorted_free(&own, NULL);
}

/* Indentation triples a topology, and an export must remain small enough to be read back. */
static bool print_to_fit(const struct lyd_node *tree, struct yang_export *export)
{
    struct buffer text = {0};
    bool ok = yang_print(tree, export->format, false, &text);

    if (ok && export->document.length + text.length > CONFIG_SIZE_LIMIT) {
        buffer_truncate(&text, 0);
        ok = yang_print(tree, export->format, true, &text);
    }
    if (ok)
        append(&export->document, &text, export->format);
    if (export->document.length > CONFIG_SIZE_LIMIT)
        tally_add(&export->notes, "this is larger than the %zu MiB that pcepd -c reads",
                  CONFIG_SIZE_LIMIT >> 20);
    buffer_free(&text);
    return ok;
}

bool yang_network_export(const struct yang_schema *schema, const struct yang_network *network,
                         struct yang_export *export, struct error *error)
{
    struct lyd_node *tree = NULL;

    if (yang_schema_of(schema, export->revision) != schema) {
        tally_add(&export->notes, "left out the topology: this revision has no place for it");
        return true;
    }
    if (lyd_parse_data_mem(schema->context, buffer_text(&network->json), LYD_JSON,
                           LYD_PARSE_ONLY | LYD_PARSE_STRICT, 0, &tree))
        return yang_fail(schema, error);
    if (export->standard_only)
        drop_own_nodes(schema, tree, &export->notes);

    bool ok = print_to_fit(tree, export) || yang_fail(schema, error);
    lyd_free_all(tree);
    return ok;
}
