/* EROs and RROs, to and from routes. */
#ifndef PCEP_ROUTE_OBJECT_H
#define PCEP_ROUTE_OBJECT_H

#include "model/route.h"
#include "pcep/encode.h"

/* More hops would not leave a message room for its other objects. */
#define PCEP_ROUTE_LIMIT 1024

/* A subobject that is too short for its type is a HOP_OTHER. Hops beyond the limit are left out. */
struct route pcep_read_route(struct cursor subobjects);

/* A HOP_OTHER is left out, as its content is not kept. */
void pcep_put_route(struct pcep_builder *builder, enum pcep_object_kind kind,
                    const struct route *route);

/* Its labels are those that RSVP recorded, and no segments. */
void pcep_put_recorded_route(struct pcep_builder *builder, const struct route *route);

/* Into an object that has been started. */
void pcep_put_hops(struct pcep_builder *builder, const struct route *route);

#endif
