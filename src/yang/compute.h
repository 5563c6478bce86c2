/* The documents of ietf-te-path-computation: the RPC's input and output, and the state it leaves.
 */
#ifndef YANG_COMPUTE_H
#define YANG_COMPUTE_H

#include "model/computation.h"
#include "yang/schema.h"

/* Names in the input are looked up in the topology, which may be NULL, and in the kept paths. */
bool compute_read(struct te_computation *computation, struct lyd_node *operation,
                  const struct topology *topology, const struct transient_snapshot *kept,
                  struct error *error);

/* These fail with libyang's complaint, for yang_fail. */
bool compute_write_reply(const struct te_computation *computation, struct lyd_node *output);

/* Into a tree. The names that real tunnels have go to `left_out`, if it is given. */
bool compute_add_state(const struct yang_schema *schema, const struct transient_snapshot *kept,
                       struct lyd_node **tree, struct sorted *left_out);

/* Only what the input's references and conditions are checked against. */
bool compute_write_referents(const struct yang_schema *schema,
                             const struct transient_snapshot *kept, struct lyd_node **tree);

#endif
