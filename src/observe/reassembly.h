/* One flow's segments on their way to the listener. Only the flow table uses this. */
#ifndef OBSERVE_REASSEMBLY_H
#define OBSERVE_REASSEMBLY_H

#include "observe/flow.h"

void reassembly_take(struct flow *flow, int from, const struct segment *segment, usec_t now);

/* Passes on all that is held, with gaps where something is missing. */
void reassembly_flush(struct flow *flow, usec_t now);
void reassembly_free(struct flow *flow);

#endif
