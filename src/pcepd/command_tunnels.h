/* The RPCs of ietf-te, and the transient state that they work on. */
#ifndef PCEPD_COMMAND_TUNNELS_H
#define PCEPD_COMMAND_TUNNELS_H

#include "pcepd/command.h"

/* The data that an RPC's input may refer to. The caller frees the tree. */
bool command_tunnel_referents(struct command *command, struct lyd_node **tree);

bool command_tunnels_path_compute(struct command *command, struct lyd_node *input,
                                  struct lyd_node *output);
bool command_tunnels_actions(struct command *command, struct lyd_node *input,
                             struct lyd_node *output);
bool command_show_tunnels(struct command *command);

#endif
