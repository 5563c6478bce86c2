/* What an operation is given, and the operations themselves. rpc.c has their table. */
#ifndef PCEPD_RPC_OPERATIONS_H
#define PCEPD_RPC_OPERATIONS_H

#include "pcepd/rpc.h"

struct rpc {
    struct daemon *daemon;
    struct lyd_node *input;
    struct lyd_node *output; /* empty; to be filled with LYD_NEW_VAL_OUTPUT */
    struct error *error;
};

/*
 * Makes the data that the input's references need, before it is validated. Where the operation can
 * say more plainly that a thing is not there, the reference is simply made to hold. On failure
 * libyang has the cause.
 */
typedef bool rpc_refer_fn(const struct rpc *rpc, struct lyd_node **referents);
typedef bool rpc_perform_fn(struct rpc *rpc);

/* The part of an operation that runs on the loop, once its input has been read. */
typedef bool rpc_step_fn(struct rpc *rpc, void *argument, usec_t now);

/* Both wait for the step, and give its result. The second fails if there is no PCEP speaker. */
bool rpc_on_loop(struct rpc *rpc, rpc_step_fn *step, void *argument);
bool rpc_on_speaker(struct rpc *rpc, rpc_step_fn *step, void *argument);

/* For an operation that needs the speaker only to have been there. */
bool rpc_has_speaker(struct rpc *rpc);

/* The text of a leaf; empty if it was not given. */
const char *rpc_text(const struct lyd_node *parent, const char *leaf);
bool rpc_put_output(struct rpc *rpc, const char *path, const char *value);

/* rpc_pcep.c */
rpc_refer_fn rpc_refer_to_pcc;
rpc_perform_fn rpc_trigger_resync, rpc_reset_statistics, rpc_reset_all, rpc_set_overload;

/* rpc_rsvp.c */
rpc_refer_fn rpc_refer_to_rsvp;
rpc_perform_fn rpc_clear_session, rpc_clear_neighbor, rpc_clear_authentication;

/* rpc_tunnels.c */
rpc_perform_fn rpc_tunnels_actions, rpc_tunnel_action, rpc_protection_command,
    rpc_report_measurements;

/* rpc_transient.c */
rpc_refer_fn rpc_refer_to_kept_paths;
rpc_perform_fn rpc_path_compute, rpc_delete_kept_paths;

#endif
