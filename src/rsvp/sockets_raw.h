/*
 * One interface's raw socket. It takes packets with Router Alert out of forwarding only if they
 * arrive there. We write the IP header ourselves, since a Path carries its sender's and its
 * session's addresses and yet goes to a next hop of our choice; so we must also make the fragments.
 */
#ifndef RSVP_SOCKETS_RAW_H
#define RSVP_SOCKETS_RAW_H

#include "base/buffer.h"
#include "rsvp/transport.h"

#define RAW_PACKET_LIMIT UINT16_MAX

struct raw_socket {
    int fd;
    uint32_t interface;
    uint32_t drops; /* the kernel's count, as of the last packet */
};

/* What all sockets share. */
struct raw_sender {
    uint16_t last_id;
    struct buffer header;
};

enum raw_reading {
    RAW_NOTHING,
    RAW_PACKET,
    RAW_MALFORMED,
};

/* Both return 0 or an errno. */
int raw_socket_try(void);
int raw_socket_open(struct raw_socket *raw, uint32_t interface);
void raw_socket_close(struct raw_socket *raw);

/* The packet points into `room`. `lost` is how many the socket had no room for before this one. */
enum raw_reading raw_socket_read(struct raw_socket *raw, uint8_t room[RAW_PACKET_LIMIT],
                                 struct rsvp_packet *packet, uint32_t *lost);
enum rsvp_sending raw_socket_send(const struct raw_socket *raw, struct raw_sender *sender,
                                  uint32_t mtu, const struct rsvp_packet *packet);

/* Of the interface with that name, in bytes a second; 0 if its driver does not say. */
uint64_t raw_socket_speed(const struct raw_socket *raw, const char *name);

#endif
