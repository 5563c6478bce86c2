/* What the files of routing_state.h share. */
#ifndef YANG_ROUTING_STATE_INTERNAL_H
#define YANG_ROUTING_STATE_INTERNAL_H

#include "yang/routing_state.h"
#include "yang/state_writer.h"

#define RSVP_TE "ietf-rsvp-te:"

/* The entries of a list in a container, which may be NULL. */
#define EACH_ENTRY(entry, container, list)                                                         \
    for (struct lyd_node * (entry) = yang_child(container, list); (entry);                         \
         (entry) = yang_next_instance(entry))

static inline const char *routing_state_key(const struct lyd_node *entry)
{
    return lyd_get_value(lyd_child(entry));
}

void routing_state_put_sessions(struct state_writer *writer, const struct routing_state *state,
                                struct lyd_node *rsvp);
void routing_state_put_key_chains(struct state_writer *writer, struct lyd_node *chains,
                                  usec_t wall);
void routing_state_put_label_blocks(struct state_writer *writer, struct lyd_node *blocks,
                                    const struct forwarding_table *table);

#endif
