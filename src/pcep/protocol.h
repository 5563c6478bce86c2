/* PCEP's numbers, from RFC 5440 unless another is named, and their names for people. */
#ifndef PCEP_PROTOCOL_H
#define PCEP_PROTOCOL_H

#include "base/util.h"

#define PCEP_PORT 4189
#define PCEP_VERSION 1
#define PCEP_HEADER_SIZE 4 /* of a message, an object or a TLV */

enum pcep_message_type {
    PCEP_OPEN = 1,
    PCEP_KEEPALIVE = 2,
    PCEP_PCREQ = 3,
    PCEP_PCREP = 4,
    PCEP_PCNTF = 5,
    PCEP_PCERR = 6,
    PCEP_CLOSE = 7,
    PCEP_PCRPT = 10,      /* RFC 8231 */
    PCEP_PCUPD = 11,      /* RFC 8231 */
    PCEP_PCINITIATE = 12, /* RFC 8281 */
    PCEP_START_TLS = 13,  /* RFC 8253 */
};

/* An object's class and type in one number, as the first two octets of its header have them. */
#define PCEP_KIND(class, type) ((class) << 8 | (type) << 4)
#define PCEP_CLASS_OF(kind) ((kind) >> 8)

enum pcep_object_kind {
    PCEP_OBJ_OPEN = PCEP_KIND(1, 1),
    PCEP_OBJ_RP = PCEP_KIND(2, 1),
    PCEP_OBJ_NO_PATH = PCEP_KIND(3, 1),
    PCEP_OBJ_END_POINTS_V4 = PCEP_KIND(4, 1),
    PCEP_OBJ_END_POINTS_V6 = PCEP_KIND(4, 2),
    PCEP_OBJ_BANDWIDTH = PCEP_KIND(5, 1),
    PCEP_OBJ_EXISTING_BANDWIDTH = PCEP_KIND(5, 2),
    PCEP_OBJ_METRIC = PCEP_KIND(6, 1),
    PCEP_OBJ_ERO = PCEP_KIND(7, 1),
    PCEP_OBJ_RRO = PCEP_KIND(8, 1),
    PCEP_OBJ_LSPA = PCEP_KIND(9, 1),
    PCEP_OBJ_IRO = PCEP_KIND(10, 1),
    PCEP_OBJ_SVEC = PCEP_KIND(11, 1),
    PCEP_OBJ_NOTIFICATION = PCEP_KIND(12, 1),
    PCEP_OBJ_ERROR = PCEP_KIND(13, 1),
    PCEP_OBJ_LOAD_BALANCING = PCEP_KIND(14, 1),
    PCEP_OBJ_CLOSE = PCEP_KIND(15, 1),
    PCEP_OBJ_PATH_KEY = PCEP_KIND(16, 1),       /* RFC 5520 */
    PCEP_OBJ_XRO = PCEP_KIND(17, 1),            /* RFC 5521 */
    PCEP_OBJ_OF = PCEP_KIND(21, 1),             /* RFC 5541 */
    PCEP_OBJ_LSP = PCEP_KIND(32, 1),            /* RFC 8231 */
    PCEP_OBJ_SRP = PCEP_KIND(33, 1),            /* RFC 8231 */
    PCEP_OBJ_VENDOR = PCEP_KIND(34, 1),         /* RFC 7470 */
    PCEP_OBJ_ASSOCIATION_V4 = PCEP_KIND(40, 1), /* RFC 8697 */
    PCEP_OBJ_ASSOCIATION_V6 = PCEP_KIND(40, 2), /* RFC 8697 */
};

#define PCEP_OBJECT_FLAG_P 0x02

enum pcep_tlv_type {
    PCEP_TLV_NO_PATH_VECTOR = 1,
    PCEP_TLV_OVERLOAD_DURATION = 2,
    PCEP_TLV_REQ_MISSING = 3,
    PCEP_TLV_OF_LIST = 4,              /* RFC 5541 */
    PCEP_TLV_STATEFUL_CAPABILITY = 16, /* RFC 8231, and the next four */
    PCEP_TLV_SYMBOLIC_NAME = 17,
    PCEP_TLV_LSP_IDENTIFIERS_V4 = 18,
    PCEP_TLV_LSP_IDENTIFIERS_V6 = 19,
    PCEP_TLV_LSP_ERROR = 20,
    PCEP_TLV_DB_VERSION = 23,                /* RFC 8232 */
    PCEP_TLV_SPEAKER_ENTITY_ID = 24,         /* RFC 8232 */
    PCEP_TLV_SR_CAPABILITY = 26,             /* RFC 8664 */
    PCEP_TLV_PATH_SETUP_TYPE = 28,           /* RFC 8408 */
    PCEP_TLV_GLOBAL_ASSOCIATION_SOURCE = 30, /* RFC 8697 */
    PCEP_TLV_EXTENDED_ASSOCIATION_ID = 31,   /* RFC 8697 */
    PCEP_TLV_SETUP_TYPE_CAPABILITY = 34,     /* RFC 8408 */
    PCEP_TLV_ASSOCIATION_TYPES = 35,         /* RFC 8697 */
};

enum pcep_subobject_type {
    PCEP_SUBOBJECT_IPV4 = 1,
    PCEP_SUBOBJECT_IPV6 = 2,
    PCEP_SUBOBJECT_UNNUMBERED = 4,
    PCEP_SUBOBJECT_AS = 32,
    PCEP_SUBOBJECT_SRLG = 34,   /* RFC 5521 */
    PCEP_SUBOBJECT_SR = 36,     /* RFC 8664 */
    PCEP_SUBOBJECT_KEY_V4 = 64, /* RFC 5520 */
    PCEP_SUBOBJECT_KEY_V6 = 65,
};

#define PCEP_STATEFUL_UPDATE 0x01U /* RFC 8231 */

#define PCEP_RP_REOPTIMISATION 0x08U
#define PCEP_RP_BIDIRECTIONAL 0x10U
#define PCEP_RP_SUPPLY_OF 0x80U /* RFC 5541 */
#define PCEP_RP_PATH_KEY 0x100U /* RFC 5520 */

#define PCEP_NO_PATH_UNAVAILABLE 0x01U
#define PCEP_NO_PATH_UNKNOWN_DESTINATION 0x02U
#define PCEP_NO_PATH_UNKNOWN_SOURCE 0x04U
#define PCEP_NO_PATH_EXPANSION_FAILED 0x10U /* RFC 5520 */

#define PCEP_METRIC_BOUND 0x01U
#define PCEP_METRIC_COMPUTED 0x02U

enum pcep_metric_type {
    PCEP_METRIC_IGP = 1,
    PCEP_METRIC_TE = 2,
    PCEP_METRIC_HOPS = 3,
    PCEP_METRIC_SET_IGP = 6,    /* RFC 5541 */
    PCEP_METRIC_SET_TE = 7,     /* RFC 5541 */
    PCEP_METRIC_SID_DEPTH = 11, /* RFC 8664 */
    PCEP_METRIC_DELAY = 12,     /* RFC 8233, like all up to the next */
    PCEP_METRIC_LAST_OF_PERFORMANCE = 17,
};

/* What a subobject of an XRO stands for (RFC 5521). */
enum pcep_exclusion {
    PCEP_EXCLUDE_INTERFACE,
    PCEP_EXCLUDE_NODE,
    PCEP_EXCLUDE_SRLG,
};

#define PCEP_SVEC_LINK_DIVERSE 0x01U
#define PCEP_SVEC_NODE_DIVERSE 0x02U
#define PCEP_SVEC_SRLG_DIVERSE 0x04U
#define PCEP_SVEC_DIVERSITY 0x07U

/* A type and a value in one number, as the last two octets of the object's first word have them. */
#define PCEP_CODE(type, value) ((type) << 8 | (value))
#define PCEP_CODE_TYPE(code) ((unsigned)(code) >> 8)
#define PCEP_CODE_VALUE(code) ((unsigned)(code)&0xff)

enum pcep_notification {
    PCEP_NOTIFY_PCC_CANCELS = PCEP_CODE(1, 1),
    PCEP_NOTIFY_PCE_CANCELS = PCEP_CODE(1, 2),
    PCEP_NOTIFY_OVERLOADED = PCEP_CODE(2, 1),
    PCEP_NOTIFY_OVERLOAD_OVER = PCEP_CODE(2, 2),
};

enum pcep_error {
    PCEP_NO_ERROR = 0,
    PCEP_ERR_INVALID_OPEN = PCEP_CODE(1, 1),
    PCEP_ERR_OPEN_WAIT_EXPIRED = PCEP_CODE(1, 2),
    PCEP_ERR_NOT_NEGOTIABLE = PCEP_CODE(1, 3),
    PCEP_ERR_NEGOTIABLE = PCEP_CODE(1, 4),
    PCEP_ERR_SECOND_OPEN_UNACCEPTABLE = PCEP_CODE(1, 5),
    PCEP_ERR_PROPOSAL_UNACCEPTABLE = PCEP_CODE(1, 6),
    PCEP_ERR_KEEP_WAIT_EXPIRED = PCEP_CODE(1, 7),
    PCEP_ERR_CAPABILITY = PCEP_CODE(2, 0),
    PCEP_ERR_UNKNOWN_CLASS = PCEP_CODE(3, 1),
    PCEP_ERR_UNKNOWN_TYPE = PCEP_CODE(3, 2),
    PCEP_ERR_UNSUPPORTED_CLASS = PCEP_CODE(4, 1),
    PCEP_ERR_UNSUPPORTED_PARAMETER = PCEP_CODE(4, 4),   /* RFC 5541 */
    PCEP_ERR_UNSUPPORTED_PERFORMANCE = PCEP_CODE(4, 5), /* RFC 8233 */
    PCEP_ERR_OBJECTIVE_NOT_ALLOWED = PCEP_CODE(5, 3),   /* RFC 5541 */
    PCEP_ERR_OBJECT_MISSING = PCEP_CODE(6, 0),
    PCEP_ERR_RP_MISSING = PCEP_CODE(6, 1),
    PCEP_ERR_RRO_MISSING = PCEP_CODE(6, 2),
    PCEP_ERR_END_POINTS_MISSING = PCEP_CODE(6, 3),
    PCEP_ERR_LSP_MISSING = PCEP_CODE(6, 8), /* RFC 8231 */
    PCEP_ERR_SYNC_MISSING = PCEP_CODE(7, 0),
    PCEP_ERR_UNKNOWN_REQUEST = PCEP_CODE(8, 0),
    PCEP_ERR_SECOND_SESSION = PCEP_CODE(9, 1),
    PCEP_ERR_P_FLAG = PCEP_CODE(10, 1),
    PCEP_ERR_DEPTH_EXCEEDS_MSD = PCEP_CODE(10, 9),   /* RFC 8664 */
    PCEP_ERR_UPDATE_NOT_STATEFUL = PCEP_CODE(19, 2), /* RFC 8231 */
    PCEP_ERR_REPORT_NOT_STATEFUL = PCEP_CODE(19, 5), /* RFC 8231 */
};

enum pcep_close_reason {
    PCEP_CLOSE_UNEXPLAINED = 1,
    PCEP_CLOSE_DEAD_TIMER = 2,
    PCEP_CLOSE_MALFORMED = 3,
    PCEP_CLOSE_UNKNOWN_REQUESTS = 4,
    PCEP_CLOSE_UNKNOWN_MESSAGES = 5,
};

struct pcep_error_text {
    char text[128];
};

/* NULL for a type that we do not know. */
const char *pcep_message_name(unsigned type);
const char *pcep_close_reason_name(unsigned reason);

/* Such as "PCErr 6/1 (mandatory object missing: RP)". */
struct pcep_error_text pcep_error_text(unsigned code);

#endif
