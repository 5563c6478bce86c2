#include "yang/te_import.h"

#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "yang/import.h"
#include "yang/te_export.h"

/* An entry without our nodes, whose index may not be known yet. */
struct stranger {
    const struct lyd_node *node;
    const char *name;
    size_t place;
    bool is_lsp;
    struct tunnel_row *row;
};

struct importer {
    const struct yang_schema *schema;
    struct tunnel_state *state;
    struct sorted strangers;
    uint32_t last_id; /* that was chosen */
    uint8_t named_ids[UINT16_MAX + 1];
    size_t repeats;
    struct error *error;
};

static bool has_part(const struct tunnel_row *row, size_t part)
{
    return row_has(&row->at.row, offsetof(struct indexed_row, index) + part * sizeof(uint32_t));
}

/* Moves the row's content into the table, unless the index is taken. It frees the row. */
static void *insert(struct tunnel_state *state, enum tunnel_table table, struct indexed_row *row)
{
    if (tunnel_state_find(state, table, row->index)) {
        tunnel_row_free(table, row);
        return NULL;
    }

    void *added = memcpy(tunnel_state_add(state, table, row->index), row, tunnel_row_size(table));
    free(row);
    return added;
}

/* NULL on failure. */
static struct indexed_row *read_row(struct importer *importer, enum row_kind kind,
                                    const struct lyd_node *node)
{
    enum tunnel_table table = map_tunnel_table(kind);
    struct indexed_row *row = xcalloc(1, tunnel_row_size(table));
    size_t part = 0;

    for (const struct lyd_node *key = lyd_child(node);
         table != TABLE_TUNNELS && key && lysc_is_key(key->schema) && part < TUNNEL_INDEX_PARTS;
         key = key->next)
        parse_u32(lyd_get_value(key), &row->index[part++]);
    if (importer->state->tables[table].count + importer->strangers.count >= RECORDING_ROW_LIMIT)
        error_format(importer->error, "more than the limit of %d rows in a table",
                     RECORDING_ROW_LIMIT);
    else if (yang_import_row(importer->schema, kind, node, &row->row, importer->error))
        return row;
    tunnel_row_free(table, row);
    return NULL;
}

static void add_stranger(struct importer *importer, enum row_kind kind, const struct lyd_node *node,
                         struct tunnel_row *row)
{
    struct stranger stranger = {node, lyd_get_value(lyd_child(node)), importer->strangers.count,
                                kind == ROW_LSP, row};

    sorted_append(&importer->strangers, xmemdup(&stranger, sizeof stranger));
}

static bool import_list(struct importer *importer, enum row_kind kind,
                        const struct lyd_node *parent)
{
    enum tunnel_table table = map_tunnel_table(kind);

    for (const struct lyd_node *node = yang_child(parent, importer->schema->row_nodes[kind]->name);
         node; node = yang_next_instance(node)) {
        struct indexed_row *row = read_row(importer, kind, node);
        if (!row)
            return false;
        if (table == TABLE_TUNNELS && row->index[0] <= UINT16_MAX)
            importer->named_ids[row->index[0]] = true;
        if (table == TABLE_TUNNELS && !yang_child(node, "mib"))
            add_stranger(importer, kind, node, (struct tunnel_row *)row);
        else if (!insert(importer->state, table, row))
            return yang_fail_at(node, "an earlier entry has the same index in the MIB",
                                importer->error);
    }
    return true;
}

/* By name, with each tunnel before its LSPs. */
static int compare_strangers(const void *a, const void *b)
{
    const struct stranger *left = a;
    const struct stranger *right = b;

    return strcmp(left->name, right->name) ?: COMPARE(left->place, right->place);
}

static uint32_t choose_id(struct importer *importer)
{
    while (++importer->last_id <= UINT16_MAX && importer->named_ids[importer->last_id])
        continue;
    return importer->last_id;
}

/* What one entry of a name says of the index holds for those that do not say. */
static void settle_indexes(struct importer *importer, struct stranger *const *group, size_t count)
{
    for (size_t part = 0; part < TUNNEL_INDEX_PARTS; part++) {
        size_t giver = 0;
        while (giver < count && !has_part(group[giver]->row, part))
            giver++;

        uint32_t shared = part == 1       ? 0
                          : giver < count ? group[giver]->row->at.index[part]
                          : part == 0     ? choose_id(importer)
                                          : 0;
        for (size_t i = 0; i < count; i++)
            if (!has_part(group[i]->row, part))
                group[i]->row->at.index[part] = shared;
    }
}

static void place_stranger(struct importer *importer, struct stranger *stranger)
{
    struct tunnel_state *state = importer->state;
    struct tunnel_row *row = stranger->row;

    while (!stranger->is_lsp && (tunnel_state_find(state, TABLE_TUNNELS, row->at.index) ||
                                 (row->at.index[0] > UINT16_MAX && importer->last_id < UINT16_MAX)))
        row->at.index[0] = choose_id(importer);
    row = insert(state, TABLE_TUNNELS, &row->at);
    stranger->row = NULL;
    if (!row) {
        importer->repeats++;
    } else if (stranger->is_lsp) {
        te_import_actual_route(state, stranger->node, row);
    } else {
        ROW_GIVE(row, role, TUNNEL_HEAD);
        te_import_paths(state, stranger->node, row);
    }
}

static void place_strangers(struct importer *importer)
{
    struct sorted *all = &importer->strangers;
    struct stranger *const *strangers = (struct stranger *const *)all->items;

    sorted_sort(all, compare_strangers);
    for (size_t first = 0, end = 0; first < all->count; first = end) {
        while (end < all->count && strcmp(strangers[end]->name, strangers[first]->name) == 0)
            end++;
        settle_indexes(importer, strangers + first, end - first);
    }
    for (size_t i = 0; i < all->count; i++)
        if (!strangers[i]->is_lsp)
            place_stranger(importer, strangers[i]);
    for (size_t i = 0; i < all->count; i++)
        if (strangers[i]->is_lsp)
            place_stranger(importer, strangers[i]);
}

static void count_rows(struct tunnel_state *state)
{
    const struct ordered *rows = &state->tables[TABLE_TUNNELS];
    uint32_t active = 0;

    for (size_t i = 0; i < rows->count; i++)
        active += ((const struct tunnel_row *)ordered_at(rows, i))->oper_status == TUNNEL_UP;
    ROW_GIVE(&state->summary, configured, (uint32_t)rows->count);
    ROW_GIVE(&state->summary, active, active);
}

static void stranger_free(void *item)
{
    struct stranger *stranger = item;

    if (stranger->row)
        tunnel_row_free(TABLE_TUNNELS, stranger->row);
    free(stranger);
}

static bool import_all(struct importer *importer, const struct lyd_node *te)
{
    const struct lyd_node *mib = yang_child(te, "mib");
    struct tunnel_state *state = importer->state;

    for (enum row_kind kind = ROW_HOP; kind <= ROW_COMPUTED_HOP; kind++)
        if (!import_list(importer, kind, mib))
            return false;
    if (!yang_import_row(importer->schema, ROW_TE, te, &state->summary.row, importer->error) ||
        !import_list(importer, ROW_TUNNEL, yang_child(te, "tunnels")) ||
        !import_list(importer, ROW_LSP, yang_child(te, "lsps")))
        return false;
    place_strangers(importer);
    if (!mib && state->tables[TABLE_TUNNELS].count)
        count_rows(state);
    return true;
}

bool yang_te_import(const struct yang_schema *schema, const char *name, const struct lyd_node *te,
                    struct recording *recording, struct error *error)
{
    struct importer *importer = xcalloc(1, sizeof *importer);

    importer->schema = schema;
    importer->state = &recording->model.tunnels;
    importer->error = error;

    bool ok = import_all(importer, te);
    if (ok && importer->repeats)
        log_warning("%s: %zu LSPs would have the index of another row; skipped", name,
                    importer->repeats);
    recording->model.tunnels.recorded = true;
    recording->has_tunnel_numbers = yang_child(te, "mib") != NULL;
    yang_te_collect_nodes(te, &recording->te_nodes);
    sorted_free(&importer->strangers, stranger_free);
    free(importer);
    return ok;
}
