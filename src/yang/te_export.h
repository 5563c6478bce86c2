/*
 * The rows of tunnels as ietf-te data, in one tree with the configuration and the rest of the live
 * state. Give it copies, not live rows.
 */
#ifndef YANG_TE_EXPORT_H
#define YANG_TE_EXPORT_H

#include "yang/export.h"
#include "yang/routing_state.h"

struct te_source {
    const struct tunnel_state *tunnels;
    struct view_clock clock;

    /* For a router of our own. */
    const struct routing_state *live;
    struct ip_address router_id;

    /* For rows from a document: the kinds of node that it had, to say which are left out. */
    const struct sorted *read_nodes;
};

/* Adds to `export->tree`, which yang_export then prints. */
bool yang_te_export(const struct yang_schema *schema, const struct te_source *source,
                    struct yang_export *export, struct error *error);

/* Adds the schema nodes of a tree to a set of them. */
void yang_te_collect_nodes(const struct lyd_node *tree, struct sorted *nodes);

#endif
