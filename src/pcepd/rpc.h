/*
 * The RPCs and actions of the YANG modules, apart from how they arrive and how the reply leaves: an
 * operation goes in as a libyang tree, and its output comes back as one. All of it blocks, so it is
 * called on a client's thread and never on the loop.
 */
#ifndef PCEPD_RPC_H
#define PCEPD_RPC_H

#include "pcepd/daemon.h"

/*
 * Each gives the operation's node, below the keys that lead to it, or NULL with the error set. The
 * caller frees it with lyd_free_all. The document is JSON or XML, bare or in a NETCONF <rpc>.
 */
struct lyd_node *rpc_parse(const struct yang_schema *schema, const char *document,
                           struct error *error);
struct lyd_node *rpc_perform(struct daemon *daemon, struct lyd_node *input, struct error *error);

/* All do, but for a computation of paths that are not to be kept. */
bool rpc_changes_something(const struct lyd_node *input);

/* A failure of either function as NETCONF words it. The input is NULL if it was not parsed. */
void rpc_explain(const struct yang_schema *schema, const struct lyd_node *input,
                 const struct error *complaint, struct rpc_error *refusal);

#endif
