/*
 * RSVP's state, as views see it. The router's own structs begin with these rows and it alone writes
 * them. What concerns an LSP rather than RSVP (labels, routes) is in model/tunnel.h.
 */
#ifndef MODEL_RSVP_H
#define MODEL_RSVP_H

#include "base/address.h"
#include "base/clock.h"
#include "base/ordered.h"
#include "model/topology.h"

#define INTERFACE_NAME_SIZE 16
#define BANDWIDTH_UNLIMITED UINT64_MAX

/* The numbers on the wire. */
enum rsvp_type {
    RSVP_PATH = 1,
    RSVP_RESV,
    RSVP_PATH_ERR,
    RSVP_RESV_ERR,
    RSVP_PATH_TEAR,
    RSVP_RESV_TEAR,
    RSVP_RESV_CONF,
    RSVP_BUNDLE = 12,
    RSVP_ACK,
    RSVP_SREFRESH = 15,
    RSVP_HELLO = 20,
    RSVP_NOTIFY,
    RSVP_CHALLENGE = 25,
    RSVP_RESPONSE,
    RSVP_TYPES,
};

enum rsvp_style {
    RSVP_FIXED_FILTER = 0x0a,
    RSVP_WILDCARD_FILTER = 0x11,
    RSVP_SHARED_EXPLICIT = 0x12,
};

enum rsvp_session_flag {
    RSVP_LOCAL_PROTECTION = 0x01,
    RSVP_LABEL_RECORDING = 0x02,
    RSVP_SE_STYLE = 0x04,
    RSVP_BANDWIDTH_PROTECTION = 0x08,
    RSVP_NODE_PROTECTION = 0x10,
    RSVP_PATH_REEVALUATION = 0x20,
    RSVP_SOFT_PREEMPTION = 0x40,
};

enum rsvp_count {
    RSVP_UNKNOWN_RECEIVED, /* messages of a type that we do not know */
    RSVP_PACKETS_SENT,
    RSVP_PACKETS_RECEIVED,
    RSVP_OUT_DROPPED, /* no room in a queue, or no key to sign with */
    RSVP_IN_DROPPED,  /* no room in the socket or for state; out of order; not for this router */
    RSVP_OUT_ERRORS,  /* the kernel refused it */
    RSVP_IN_ERRORS,   /* malformed, or one of the next three */
    RSVP_BAD_AUTHENTICATION,
    RSVP_BAD_CHECKSUM,
    RSVP_BAD_LENGTH,
    RSVP_COUNTS,
};

struct rsvp_statistics {
    uint64_t sent[RSVP_TYPES];
    uint64_t received[RSVP_TYPES];
    uint64_t counts[RSVP_COUNTS];
    usec_t discontinuity_wall;
};

/* Every configured interface has one, whether RSVP runs on it or not. */
struct interface_row {
    char name[INTERFACE_NAME_SIZE];
    uint32_t index;   /* the kernel's; 0 while there is no such interface */
    bool is_admin_up; /* in the kernel */
    bool is_up;
    bool runs_rsvp;
    struct ip_address address; /* its first, or the last that it had */

    /* Bytes a second. `reserved` is what is held at a priority or a stronger one. */
    uint64_t reservable;
    uint64_t reserved[TE_PRIORITIES];
    struct rsvp_statistics statistics;
};

enum rsvp_neighbor_status {
    NEIGHBOR_DOWN, /* its Hellos have stopped, or have yet to come */
    NEIGHBOR_UP,
    NEIGHBOR_NO_HELLOS,  /* they are disabled on its interface */
    NEIGHBOR_RESTARTING, /* silent, and we keep its state until `help_until` */
    NEIGHBOR_RECOVERING, /* back, and has until `help_until` to refresh that state */
};

struct rsvp_neighbor_row {
    struct ip_address address;
    char interface[INTERFACE_NAME_SIZE];
    enum rsvp_neighbor_status status;
    usec_t help_until;
    bool reduces_refreshes; /* both sides can, and may */
    bool has_epoch;
    uint32_t epoch;
    usec_t expires_at; /* 0 while it is in use, or configured */
    bool has_restart_times;
    uint32_t restart_time; /* milliseconds, as its Hellos give them; UINT32_MAX for no limit */
    uint32_t recovery_time;
    uint32_t restart_count;
    usec_t restart_wall; /* 0 for never */
};

struct rsvp_session_id {
    bool is_te;
    struct ip_address destination;
    uint8_t protocol; /* plain IP only */
    uint8_t flags;    /* likewise; they are passed on, and do not tell sessions apart */
    uint16_t port;    /* or the tunnel id */
    uint16_t call_id; /* RFC 4974; TE only */
    uint32_t extended_id;
};

struct rsvp_sender {
    struct ip_address address;
    uint16_t port; /* or the LSP id */
};

/* RFC 2210, in bytes and bytes a second. */
struct token_bucket {
    float rate;
    float size;
    float peak; /* may be infinite */
    uint32_t min_policed_unit;
    uint32_t max_packet_size;
};

struct rsvp_error {
    struct ip_address node;
    uint8_t flags;
    uint8_t code;
    uint16_t value;
};

struct rsvp_reservation_row {
    enum rsvp_style style;
    struct token_bucket flowspec;
    usec_t expires_at; /* 0 at the egress, which makes it itself */
};

/* Sessions are unicast, so a sender has one next hop, and at most one reservation. */
struct rsvp_path_row {
    struct rsvp_sender sender;
    struct token_bucket tspec;
    usec_t expires_at;                        /* 0 at the ingress */
    struct rsvp_reservation_row *reservation; /* may be NULL */
};

struct rsvp_session_row {
    struct rsvp_session_id id;
    struct sorted paths;                   /* by sender; never empty */
    struct rsvp_reservation_row *wildcard; /* may be NULL */
};

struct rsvp_state {
    bool is_running;
    usec_t recovering_until; /* after our own start; 0 when that is over */
    struct rsvp_statistics statistics;
    struct sorted interfaces; /* by name */
    struct sorted neighbors;  /* by address */
    struct ordered sessions;  /* by id */
};

/* Each is a sorted_compare_fn for rows that begin with that key. */
int rsvp_session_id_compare(const void *a, const void *b);
int rsvp_sender_compare(const void *a, const void *b);

struct interface_row *rsvp_state_interface(const struct rsvp_state *state, const char *name);

/* Such as "no route to the destination (24/5) at 192.0.2.1". */
struct error rsvp_error_text(const struct rsvp_error *error);

/* The rows alone, for a view to work on outside the lock. */
struct rsvp_state rsvp_state_copy(const struct rsvp_state *state);
void rsvp_state_free_copy(struct rsvp_state *copy);

#endif
