/* The objects that say what a path is to meet, to and from the engine's requests. */
#ifndef PCEP_CONSTRAINTS_H
#define PCEP_CONSTRAINTS_H

#include "path/problem.h"
#include "pcep/encode.h"

/*
 * Reads LSPA, BANDWIDTH, METRIC, IRO, XRO and OF, and steps over other objects. Returns the PCErr
 * for the first one with P set that asks for something which the engine cannot do.
 */
enum pcep_error pcep_read_constraints(struct cursor objects, struct path_request *request);

/* The reverse, for all that differs from a request without constraints. Each has P set. */
void pcep_put_constraints(struct pcep_builder *builder, const struct path_request *request);

#endif
