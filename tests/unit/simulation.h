/* A speaker with one peer, on a clock and a network that the test controls. */
#ifndef TESTS_SIMULATION_H
#define TESTS_SIMULATION_H

#include "base/buffer.h"
#include "pcep/speaker.h"

#define SIMULATION_START (1000 * USEC_PER_SEC)
#define PEER_OPEN "2001000c 01100008 200a2809" /* keepalive 10, dead timer 40 */
#define PEER_KEEPALIVE "20020004"

struct simulation {
    struct pcep_transport transport;
    struct model model;
    struct timer_queue timers;
    struct pcep_speaker *speaker;
    struct path_service *paths;
    usec_t now;
    bool refuse_connections;
    struct pcep_session *session; /* of the open connection, or NULL */
    struct buffer transcript;
    struct buffer heard;
    struct buffer last_message;
};

/* The peer is configured with the given role; the entity is a PCC and a PCE. */
void simulation_start(struct simulation *simulation, enum role peer_role);
void simulation_end(struct simulation *simulation);

/* The speaker's settings, to change before a session begins. */
struct entity_settings *simulation_settings(const struct simulation *simulation);

/* Routers 10.0.0.1, 10.0.0.2 and so on in a line, with the SIDs 16001, 16002 and so on. */
void simulation_set_line(struct simulation *simulation, uint32_t routers);

void simulation_pass(struct simulation *simulation, usec_t time);
void simulation_connect(struct simulation *simulation);
void simulation_send(struct simulation *simulation, const char *hex);

/* Connects and comes up, and forgets what was said. */
void simulation_establish(struct simulation *simulation);

/* What the speaker did since the last call, each with its second: "0 Open, 60 PCErr 1/2, 60 FIN".
 */
const char *simulation_heard(struct simulation *simulation);

struct peer *simulation_peer(const struct simulation *simulation);

/* NULL if there is none. */
struct session *simulation_row(const struct simulation *simulation);

#endif
