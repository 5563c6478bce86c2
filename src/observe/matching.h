/* Which of the flows between two ends a segment belongs to. Only the flow table uses this. */
#ifndef OBSERVE_MATCHING_H
#define OBSERVE_MATCHING_H

#include "observe/flow.h"

#define MATCHING_NONE UINT32_MAX

/* How far a segment from one end is from where the flow stands. */
uint32_t matching_distance(const struct flow *flow, int from, const struct segment *segment,
                           usec_t now);

#endif
