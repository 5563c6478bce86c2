/* What the files of te_export.h share. */
#ifndef YANG_TE_EXPORT_INTERNAL_H
#define YANG_TE_EXPORT_INTERNAL_H

#include "yang/state_writer.h"
#include "yang/te_export.h"

struct te_builder {
    const struct yang_schema *schema;
    const struct te_source *source;
    struct yang_export *export;
    struct state_writer writer;
    struct lyd_node *te;
    struct ordered names;
    struct te_name **name_of_row; /* for tunnels, by their places in the table */
    struct ip_text node;          /* this router, as a key of LSPs */
};

struct te_path_entry {
    uint32_t option;
    struct lyd_node *node;
};

/* A key of tunnels and LSPs. It belongs to one RSVP session, or to one detour. */
struct te_name {
    char *text;
    bool is_owned; /* not so that of a configured tunnel, until its row is met */
    uint32_t owner[TUNNEL_INDEX_PARTS];
    struct lyd_node *tunnel; /* NULL if only LSPs have it */
    struct te_path_entry *paths;
    size_t path_count;
};

/* te_export_names.c. All tunnels are named before any LSP. */

void te_names_open(struct te_builder *builder);
struct te_name *te_name_of(struct te_builder *builder, const struct tunnel_row *row);
void te_names_close(struct te_builder *builder);

/* te_export_paths.c: the standard nodes for what a row refers to. */

void te_put_paths(struct te_builder *builder, const struct tunnel_row *row, struct te_name *name);
void te_put_actual_route(struct te_builder *builder, const struct tunnel_row *row,
                         struct lyd_node *lsp);
void te_put_path_lsp(struct te_builder *builder, const struct tunnel_row *row,
                     const struct te_name *name);

#endif
