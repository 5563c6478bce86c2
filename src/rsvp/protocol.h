/* RSVP's numbers: RFC 2205, 2210, 2747 with 3097, 2961, 3209 and 3473. */
#ifndef RSVP_PROTOCOL_H
#define RSVP_PROTOCOL_H

#include "model/rsvp.h"

#define RSVP_VERSION 1
#define RSVP_HEADER_SIZE 8
#define RSVP_OBJECT_HEADER_SIZE 4
#define RSVP_ID_OBJECT_SIZE 12
#define RSVP_INTEGRITY_SIZE_LIMIT 84
#define RSVP_MESSAGE_LIMIT (UINT16_MAX - RSVP_IP_HEADER_SIZE)
#define RSVP_IP_HEADER_SIZE 24 /* with Router Alert */
#define RSVP_TTL 255

#define RSVP_REDUCTION_CAPABLE 0x01 /* in the common header */
#define RSVP_ACK_DESIRED 0x01
#define RSVP_HANDSHAKE 0x80
#define RSVP_HANDSHAKE_AS_CISCO 0x01 /* the RFC's "bit 0", counted from the other end */
#define RSVP_IN_PLACE 0x01           /* these two are ERROR_SPEC's flags */
#define RSVP_PATH_STATE_REMOVED 0x04

enum rsvp_class {
    CLASS_NULL = 0,
    CLASS_SESSION = 1,
    CLASS_HOP = 3,
    CLASS_INTEGRITY,
    CLASS_TIME_VALUES,
    CLASS_ERROR_SPEC,
    CLASS_SCOPE,
    CLASS_STYLE,
    CLASS_FLOWSPEC,
    CLASS_FILTER_SPEC,
    CLASS_SENDER_TEMPLATE,
    CLASS_SENDER_TSPEC,
    CLASS_ADSPEC,
    CLASS_POLICY_DATA,
    CLASS_RESV_CONFIRM,
    CLASS_LABEL,
    CLASS_LABEL_REQUEST = 19,
    CLASS_EXPLICIT_ROUTE,
    CLASS_RECORD_ROUTE,
    CLASS_HELLO,
    CLASS_MESSAGE_ID,
    CLASS_MESSAGE_ID_ACK,
    CLASS_MESSAGE_ID_LIST,
    CLASS_RECOVERY_LABEL = 34,
    CLASS_CHALLENGE = 64,
    CLASS_RESTART_CAP = 131,
    CLASS_SESSION_ATTRIBUTE = 207,
};

/* RFC 2205 section 3.10: what becomes of an unknown class depends on its top bits. */
#define CLASS_IGNORED_FROM 128
#define CLASS_FORWARDED_FROM 192

enum rsvp_c_type {
    TYPE_PLAIN = 1,
    TYPE_INTSERV = 2,
    TYPE_LSP_TUNNEL = 7,
    TYPE_WITH_AFFINITIES = 1,
    TYPE_HELLO_REQUEST = 1,
    TYPE_HELLO_ACK = 2,
    TYPE_ACK = 1,
    TYPE_NACK = 2,
};

enum rsvp_service {
    SERVICE_GENERAL = 1,
    SERVICE_GUARANTEED = 2,
    SERVICE_CONTROLLED_LOAD = 5,
    SERVICE_NULL = 6,
};

enum rsvp_payload {
    PAYLOAD_IPV4 = 0x0800,
    PAYLOAD_IPV6 = 0x86dd,
    PAYLOAD_MPLS = 0x8847,
};

/* An error code and its value in one number; 0 is none. */
typedef uint32_t rsvp_fault;

#define RSVP_FAULT(code, value) ((rsvp_fault)(code) << 16 | (value))
#define FAULT_NO_BANDWIDTH RSVP_FAULT(1, 2)
#define FAULT_PREEMPTED RSVP_FAULT(2, 5)
#define FAULT_NO_PATH_STATE RSVP_FAULT(3, 0)
#define FAULT_NO_SENDER RSVP_FAULT(4, 0)
#define FAULT_CONFLICTING_STYLE(style) RSVP_FAULT(5, style)
#define FAULT_UNKNOWN_STYLE RSVP_FAULT(6, 0)
#define FAULT_DESTINATION_PORTS RSVP_FAULT(7, 0)
#define FAULT_SENDER_PORTS RSVP_FAULT(8, 0)
#define FAULT_UNKNOWN_CLASS(class, type) RSVP_FAULT(13, (class) << 8 | (type))
#define FAULT_UNKNOWN_TYPE(class, type) RSVP_FAULT(14, (class) << 8 | (type))
#define FAULT_UNSUPPORTED_SERVICE RSVP_FAULT(21, 2)
#define FAULT_BAD_FLOWSPEC RSVP_FAULT(21, 3)
#define FAULT_BAD_TSPEC RSVP_FAULT(21, 4)
#define FAULT_NO_ROOM RSVP_FAULT(23, 0)
#define FAULT_BAD_EXPLICIT_ROUTE RSVP_FAULT(24, 1)
#define FAULT_BAD_STRICT_NODE RSVP_FAULT(24, 2)
#define FAULT_BAD_LOOSE_NODE RSVP_FAULT(24, 3)
#define FAULT_BAD_INITIAL_SUBOBJECT RSVP_FAULT(24, 4)
#define FAULT_NO_ROUTE RSVP_FAULT(24, 5)
#define FAULT_UNACCEPTABLE_LABEL RSVP_FAULT(24, 6)
#define FAULT_LOOP RSVP_FAULT(24, 7)
#define FAULT_PLAIN_ROUTER RSVP_FAULT(24, 8)
#define FAULT_NO_LABEL RSVP_FAULT(24, 9)
#define FAULT_UNSUPPORTED_PAYLOAD RSVP_FAULT(24, 10)
#define FAULT_RECORD_TOO_LARGE RSVP_FAULT(RSVP_NOTICE, 1)
#define FAULT_RECORD_NOTICE RSVP_FAULT(RSVP_NOTICE, 2)
#define RSVP_NOTICE 25

static inline rsvp_fault rsvp_fault_of(const struct rsvp_error *error)
{
    return RSVP_FAULT(error->code, error->value);
}

static inline struct rsvp_error rsvp_error_of(rsvp_fault fault, struct ip_address node)
{
    return (struct rsvp_error){node, 0, (uint8_t)(fault >> 16), (uint16_t)fault};
}

#endif
