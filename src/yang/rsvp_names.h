/* RSVP's counters and states by their YANG names, for the export and for `show`. */
#ifndef YANG_RSVP_NAMES_H
#define YANG_RSVP_NAMES_H

#include "model/rsvp.h"

/* The table ends with a NULL leaf. */
extern const struct rsvp_counter {
    const char *container; /* of `statistics` */
    const char *leaf;      /* with its module, if that is not ietf-rsvp */
    size_t offset;
} rsvp_counters[];

uint64_t rsvp_counter_read(const struct rsvp_counter *counter,
                           const struct rsvp_statistics *statistics);

const char *rsvp_neighbor_status_name(enum rsvp_neighbor_status status);
const char *interface_status_name(const struct interface_row *interface);

/* Whether a sender has a reservation. */
bool rsvp_session_is_up(const struct rsvp_session_row *session);

#endif
