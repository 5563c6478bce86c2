/* The speaker's transport over real TCP sockets, on the protocol loop. */
#ifndef PCEP_TCP_H
#define PCEP_TCP_H

#include "base/loop.h"
#include "pcep/transport.h"

struct pcep_transport *pcep_tcp_new(struct loop *loop);

/* Whether any connection, even a closed one, still has something to send. */
bool pcep_tcp_is_busy(const struct pcep_transport *transport);
void pcep_tcp_free(struct pcep_transport *transport);

#endif
