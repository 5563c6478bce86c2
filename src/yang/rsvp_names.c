#include "yang/rsvp_names.h"

#include <string.h>

#define EXTENDED "ietf-rsvp-extended:"
#define AT(member) offsetof(struct rsvp_statistics, member)

/* clang-format off */
#define MESSAGES(name, type) \
    {"messages", name "-sent", AT(sent[type])}, {"messages", name "-received", AT(received[type])}
/* clang-format on */

const struct rsvp_counter rsvp_counters[] = {
    MESSAGES("ack", RSVP_ACK),
    MESSAGES("bundle", RSVP_BUNDLE),
    MESSAGES("hello", RSVP_HELLO),
    MESSAGES("integrity-challenge", RSVP_CHALLENGE),
    MESSAGES("integrity-response", RSVP_RESPONSE),
    MESSAGES("notify", RSVP_NOTIFY),
    MESSAGES("path", RSVP_PATH),
    MESSAGES("path-err", RSVP_PATH_ERR),
    MESSAGES("path-tear", RSVP_PATH_TEAR),
    MESSAGES("resv", RSVP_RESV),
    MESSAGES("resv-confirm", RSVP_RESV_CONF),
    MESSAGES("resv-err", RSVP_RESV_ERR),
    MESSAGES("resv-tear", RSVP_RESV_TEAR),
    MESSAGES("srefresh", RSVP_SREFRESH),
    {"messages", "unknown-messages-received", AT(counts[RSVP_UNKNOWN_RECEIVED])},
    {"packets", "sent", AT(counts[RSVP_PACKETS_SENT])},
    {"packets", "received", AT(counts[RSVP_PACKETS_RECEIVED])},
    {"packets", EXTENDED "out-dropped", AT(counts[RSVP_OUT_DROPPED])},
    {"packets", EXTENDED "in-dropped", AT(counts[RSVP_IN_DROPPED])},
    {"packets", EXTENDED "out-errors", AT(counts[RSVP_OUT_ERRORS])},
    {"packets", EXTENDED "in-errors", AT(counts[RSVP_IN_ERRORS])},
    {"errors", "authenticate", AT(counts[RSVP_BAD_AUTHENTICATION])},
    {"errors", "checksum", AT(counts[RSVP_BAD_CHECKSUM])},
    {"errors", "packet-length", AT(counts[RSVP_BAD_LENGTH])},
    {0},
};

uint64_t rsvp_counter_read(const struct rsvp_counter *counter,
                           const struct rsvp_statistics *statistics)
{
    uint64_t value;

    memcpy(&value, (const char *)statistics + counter->offset, sizeof value);
    return value;
}

const char *rsvp_neighbor_status_name(enum rsvp_neighbor_status status)
{
    static const char *const names[] = {
        [NEIGHBOR_DOWN] = "down",
        [NEIGHBOR_UP] = "up",
        [NEIGHBOR_NO_HELLOS] = "hello-disable",
        [NEIGHBOR_RESTARTING] = "restarting",
        [NEIGHBOR_RECOVERING] = "restarting",
    };

    return names[status];
}

const char *interface_status_name(const struct interface_row *interface)
{
    return !interface->index ? "not-present" : interface->is_up ? "up" : "down";
}

bool rsvp_session_is_up(const struct rsvp_session_row *session)
{
    for (size_t i = 0; i < session->paths.count; i++)
        if (((const struct rsvp_path_row *)session->paths.items[i])->reservation)
            return true;
    return session->wildcard != NULL;
}
