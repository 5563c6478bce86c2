/* The router's transport on Linux: a raw socket for each interface, and netlink. */
#ifndef RSVP_SOCKETS_H
#define RSVP_SOCKETS_H

#include "base/error.h"
#include "base/loop.h"
#include "rsvp/transport.h"

/* It opens nothing, and needs no privilege, until it is given interfaces. */
struct rsvp_transport *rsvp_sockets_new(struct loop *loop);
void rsvp_sockets_free(struct rsvp_transport *transport);

/* From any thread: whether this process may open raw sockets, and if not, what to do about it. */
bool rsvp_sockets_are_allowed(struct error *error);

#endif
