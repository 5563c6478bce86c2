/* From ietf-te data to the rows of tunnels, through the mapping. */
#ifndef YANG_TE_IMPORT_H
#define YANG_TE_IMPORT_H

#include "mapping/recording.h"
#include "yang/schema.h"

/*
 * An entry that lacks our own nodes gets rows from its standard ones, with indexes chosen. `name`
 * is the source's, for warnings.
 */
bool yang_te_import(const struct yang_schema *schema, const char *name, const struct lyd_node *te,
                    struct recording *recording, struct error *error);

/* te_import_paths.c: the rows that such an entry's row refers to. They get the next free numbers.
 */

void te_import_paths(struct tunnel_state *state, const struct lyd_node *tunnel,
                     struct tunnel_row *row);
void te_import_actual_route(struct tunnel_state *state, const struct lyd_node *lsp,
                            struct tunnel_row *row);

#endif
