/*
 * A transport with three links, for one RSVP router. Link N is "linkN", of index N + 1, and is
 * 10.0.N.0/30: we are .1 and a neighbour .2. Our id is 10.9.9.9, and 10.(N+1).0.0/16 lies behind
 * it.
 */
#ifndef TESTS_FUZZ_RSVP_LINKS_H
#define TESTS_FUZZ_RSVP_LINKS_H

#include "base/buffer.h"
#include "rsvp/message.h"

#define FAKE_LINKS 3

enum link_trouble {
    LINK_DOWN = 1,
    LINK_ABSENT = 2,
    LINK_UNNUMBERED = 4,
    LINK_NARROW = 8,
    LINK_FULL = 16,
    LINK_ROUTED_AROUND = 32, /* what lies behind it is reached over the next */
    LINK_REPLACED = 64,      /* it has another index */
};

struct fake_link {
    uint8_t troubles;
    bool is_open;

    /* The last of each that was sent on it. */
    struct rsvp_id id;
    uint32_t instance;
    struct rsvp_challenge challenge;
};

/* All that is sent must decode. */
struct fake_links {
    struct rsvp_transport transport;
    struct fake_link at[FAKE_LINKS];
};

extern const struct ip_address fake_router_id;

struct fake_links fake_links_make(void);
uint32_t fake_link_index(const struct fake_links *links, size_t link);
struct ip_address fake_link_address(size_t link, uint8_t host);

#endif
