/*
 * Reading RSVP. A decoded message holds the first of each kind of object, and cursors into the
 * bytes, which must outlive it. Lists (flow descriptors, acknowledgements) are walked on demand.
 */
#ifndef RSVP_MESSAGE_H
#define RSVP_MESSAGE_H

#include "base/cursor.h"
#include "rsvp/protocol.h"
#include "rsvp/router.h"

#define RSVP_ROUTE_LIMIT (2 * (size_t)TUNNEL_HOP_LIMIT)

struct rsvp_object {
    uint8_t class;
    uint8_t type;
    struct cursor body;
    struct cursor whole;
};

enum rsvp_part {
    PART_SESSION = 1 << 0,
    PART_HOP = 1 << 1,
    PART_INTEGRITY = 1 << 2,
    PART_TIME_VALUES = 1 << 3,
    PART_ERROR = 1 << 4,
    PART_SCOPE = 1 << 5,
    PART_STYLE = 1 << 6,
    PART_FLOWSPEC = 1 << 7,
    PART_FILTER = 1 << 8,
    PART_SENDER = 1 << 9,
    PART_TSPEC = 1 << 10,
    PART_ADSPEC = 1 << 11,
    PART_POLICY = 1 << 12,
    PART_CONFIRM = 1 << 13,
    PART_LABEL = 1 << 14,
    PART_LABEL_REQUEST = 1 << 15,
    PART_EXPLICIT_ROUTE = 1 << 16,
    PART_RECORDED_ROUTE = 1 << 17,
    PART_HELLO = 1 << 18,
    PART_ID = 1 << 19,
    PART_ACK = 1 << 20,
    PART_ID_LIST = 1 << 21,
    PART_RECOVERY_LABEL = 1 << 22,
    PART_CHALLENGE = 1 << 23,
    PART_RESTART = 1 << 24,
    PART_ATTRIBUTES = 1 << 25,
};

struct rsvp_id {
    uint8_t flags;
    uint32_t epoch;
    uint32_t number;
};

struct rsvp_integrity {
    uint8_t flags;
    uint64_t key_id;
    uint64_t sequence;
    struct cursor digest;
};

struct rsvp_challenge {
    uint64_t key_id;
    uint64_t cookie;
};

struct rsvp_message {
    uint8_t type;
    uint8_t flags;
    uint8_t ttl;
    struct cursor whole;
    struct cursor objects; /* of a Bundle: its messages */
    uint32_t parts;
    rsvp_fault fault; /* for the first object that is not understood; parts may then be missing */

    struct rsvp_session_id session;
    struct ip_address hop;
    uint32_t handle;
    uint32_t refresh_period; /* milliseconds */
    struct rsvp_error error;
    uint32_t style;
    struct ip_address confirm;
    struct cursor scope;

    struct rsvp_sender sender;
    struct token_bucket tspec;
    uint8_t tspec_service;
    struct cursor adspec;
    uint16_t payload;
    struct cursor explicit_route;
    struct cursor recorded_route;
    struct rsvp_attributes attributes; /* without the object, the priorities are the weakest */
    uint32_t recovery_label;

    bool is_hello_request;
    uint32_t source_instance;
    uint32_t destination_instance;
    uint32_t restart_time; /* milliseconds */
    uint32_t recovery_time;

    struct rsvp_id id;
    struct rsvp_integrity integrity;
    struct rsvp_challenge challenge;
};

enum rsvp_verdict {
    RSVP_SOUND,
    RSVP_WRONG_LENGTH,
    RSVP_WRONG_CHECKSUM,
    RSVP_MALFORMED,
};

/* Steps over one message. That of an unknown type is sound if its objects are. */
enum rsvp_verdict rsvp_decode(struct cursor *bytes, struct rsvp_message *message);

/* For objects that were sound when they were stored. */
void rsvp_decode_stored(struct cursor objects, struct rsvp_message *message);

/* NULL for a type that we do not know. */
const char *rsvp_type_name(unsigned type);

/* Of bytes whose length is even; 0 if they hold their right checksum. */
uint16_t rsvp_checksum(struct cursor bytes);

/* False at the end, and at an object that does not fit, which leaves `overrun` set. */
bool rsvp_next_object(struct cursor *objects, struct rsvp_object *object);
bool rsvp_find_object(struct cursor objects, enum rsvp_class class, struct rsvp_object *object);

/* Whether it concerns only the two neighbours, and not the state. */
bool rsvp_is_hop_by_hop(const struct rsvp_object *object);

/* Whether it is to be passed on unread. */
bool rsvp_is_opaque(const struct rsvp_object *object);

/* An IPv4 address; and the body of a SENDER_TEMPLATE or a FILTER_SPEC. */
struct ip_address rsvp_read_address(struct cursor *body);
struct rsvp_sender rsvp_read_sender(struct cursor body);

/* The body of a MESSAGE_ID, or of an ACK or a NACK. */
struct rsvp_id rsvp_read_id(struct cursor body);

struct rsvp_flowspec {
    uint8_t service;
    struct token_bucket bucket;
    float guaranteed_rate;
    uint32_t slack;
};

struct rsvp_flow {
    bool has_flowspec; /* one that could be read */
    struct rsvp_flowspec flowspec;
    bool has_sender;
    struct rsvp_sender sender;
    bool has_label;
    uint32_t label;

    /* Whole objects; empty for none. */
    struct cursor flowspec_object;
    struct cursor filter_object;
    struct cursor recorded_route;
};

/*
 * The next FILTER_SPEC with what belongs to it. Start with a zeroed flow, since a FLOWSPEC holds
 * until the next. At the end, the flow has a wildcard's FLOWSPEC. In a message with a fault, only
 * the whole objects mean anything.
 */
bool rsvp_next_flow(struct cursor *objects, struct rsvp_flow *flow);
bool rsvp_lists_sender(struct cursor objects, const struct rsvp_sender *sender);

/* Whether the SCOPE among the objects has the sender, or there is none. */
bool rsvp_is_in_scope(struct cursor objects, const struct ip_address *sender);

/* Of a FLOWSPEC or a SENDER_TSPEC. False if it is not well-formed, or a rate is not a rate. */
bool rsvp_read_intserv(struct cursor body, struct rsvp_flowspec *spec);

/* The path's MTU, or 0 if it is not told. */
uint32_t rsvp_adspec_mtu(struct cursor body);

/*
 * A subobject of an explicit or a recorded route. False at the end, and at one that is malformed,
 * which leaves `overrun` set.
 */
bool rsvp_next_hop(struct cursor *subobjects, struct hop *hop);

/* No more than RSVP_ROUTE_LIMIT of them. */
struct route rsvp_read_route(struct cursor subobjects);

#endif
