/*
 * A network without sockets, with room for a connection in each direction, so that they can
 * collide. It requires that all that the speaker sends decodes, and that a link that is to have TLS
 * carries only StartTLS and PCErr before it.
 */
#ifndef TESTS_FUZZ_NETWORK_H
#define TESTS_FUZZ_NETWORK_H

#include "base/buffer.h"
#include "pcep/speaker.h"

struct link {
    struct network *network;
    struct pcep_session *session; /* NULL while it is closed */
    bool is_connected;
    bool wants_tls;
    bool is_in_handshake;
    bool is_secured;
    struct buffer unread;
};

struct network {
    struct pcep_transport transport;
    struct link dialled;
    struct link accepted;
    bool is_distrustful; /* no new settings for TLS or TCP-MD5 work */
};

extern const struct ip_address network_local;
extern const struct ip_address network_peer;

/* A PCC and PCE at the one address, with the other as its peer, and a static path. */
extern const char network_configuration[];
const struct entity *network_entity(void);

void network_init(struct network *network);
void network_free(struct network *network);

/* The peer answers our call if there is one, and else calls. */
void link_connect(struct link *link, struct pcep_speaker *speaker, const struct ip_address *peer,
                  usec_t now);

/* Each does nothing if the link is not in a state for it. */
void network_connect(struct network *network, struct link *link, struct pcep_speaker *speaker,
                     usec_t now);
void link_deliver(struct link *link, struct cursor bytes, usec_t now);

/* Ends a handshake: 0 is success, and any other number some failure. */
void link_secure(struct link *link, uint8_t outcome, usec_t now);
void link_break(struct link *link, usec_t now);

#endif
