/*
 * The live state of RSVP and of tunnels that no MIB object has, added to a libyang tree. Give these
 * copies, not live rows. On failure libyang has the cause, for yang_fail.
 */
#ifndef YANG_ROUTING_STATE_H
#define YANG_ROUTING_STATE_H

#include "yang/routing.h"

struct routing_state {
    const struct yang_schema *schema;
    const struct rsvp_state *rsvp;
    const struct tunnel_state *tunnels;
    usec_t now;
    usec_t wall_time;
};

/* To a public tree: the state of the interfaces, of RSVP and of the key chains. */
bool routing_state_add_rsvp(const struct routing_state *state, struct lyd_node **tree);

/*
 * To a finished tree of state: the kernel's main table, in the obsolete /routing-state. libyang 2
 * demands a RIB there wherever ietf-routing is implemented, which ietf-te-mpls also brings about.
 */
bool routing_state_add_rib(const struct yang_schema *schema, struct lyd_node **tree);

/* To /te. */
bool routing_state_add_forwarding(const struct routing_state *state, struct lyd_node *te);

/* To the entry of te/tunnels/tunnel or te/lsps/lsp of a row that has such a detail. */
bool routing_state_add_tunnel(const struct routing_state *state, const struct tunnel_row *row,
                              struct lyd_node *tunnel);
bool routing_state_add_lsp(const struct routing_state *state, const struct tunnel_row *row,
                           struct lyd_node *lsp);

/* To the entry for an LSP in the `lsps` of its path: the performance metrics. */
bool routing_state_add_path_lsp(const struct tunnel_row *row, struct lyd_node *reference);

#endif
