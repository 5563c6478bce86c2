#include "mapping/types.h"

#define UNSIGNED(kind, low, high, unit)                                                            \
    {                                                                                              \
        "Unsigned32", MIB_UNSIGNED, kind, low, high, .units = (unit)                               \
    }

const struct map_type type_unsigned = UNSIGNED(FIELD_NUMBER, 0, UINT32_MAX, NULL);
const struct map_type type_octet = UNSIGNED(FIELD_NUMBER, 0, UINT8_MAX, NULL);
const struct map_type type_port = UNSIGNED(FIELD_NUMBER, 0, UINT16_MAX, NULL);
const struct map_type type_seconds = UNSIGNED(FIELD_NUMBER, 0, UINT32_MAX, "seconds");
const struct map_type type_seconds_8 = UNSIGNED(FIELD_NUMBER, 0, UINT8_MAX, "seconds");
const struct map_type type_seconds_16 = UNSIGNED(FIELD_NUMBER, 0, UINT16_MAX, "seconds");
const struct map_type type_seconds_16_positive = UNSIGNED(FIELD_NUMBER, 1, UINT16_MAX, "seconds");
const struct map_type type_minutes = UNSIGNED(FIELD_NUMBER, 0, UINT32_MAX, "minutes");
const struct map_type type_milliseconds = UNSIGNED(FIELD_NUMBER, 0, UINT32_MAX, "milliseconds");
const struct map_type type_seconds_left = UNSIGNED(FIELD_DEADLINE, 0, UINT32_MAX, "seconds");
const struct map_type type_seconds_left_8 = UNSIGNED(FIELD_DEADLINE, 0, UINT8_MAX, "seconds");

const struct map_type type_counter = {"Counter32", MIB_COUNTER, FIELD_NUMBER, .max = UINT32_MAX};
const struct map_type type_time_stamp = {"TimeStamp", MIB_TIMETICKS, FIELD_MOMENT,
                                         .max = UINT32_MAX};
const struct map_type type_address = {"InetAddress", MIB_OCTETS, .field = FIELD_ADDRESS};

static const struct map_label address_types[] = {
    {IP_UNKNOWN, 0, "unknown", NULL},
    {IP_V4, 1, "ipv4", NULL},
    {IP_V6, 2, "ipv6", NULL},
    {0},
};
const struct map_type type_address_type = {"InetAddressType", MIB_INTEGER, .labels = address_types};

static const struct map_label truths[] = {
    {true, 1, "true", "true"},
    {false, 2, "false", "false"},
    {0},
};
const struct map_type type_truth = {"TruthValue", MIB_INTEGER, .labels = truths};

static const struct map_label admin_statuses[] = {
    {true, 1, "adminStatusUp", "true"},
    {false, 2, "adminStatusDown", "false"},
    {0},
};
const struct map_type type_admin_status = {"INTEGER", MIB_INTEGER, .labels = admin_statuses};

static const struct map_label oper_statuses[] = {
    {OPER_UP, 1, "operStatusUp", "oper-status-up"},
    {OPER_DOWN, 2, "operStatusDown", "oper-status-down"},
    {OPER_GOING_UP, 3, "operStatusGoingUp", "oper-status-going-up"},
    {OPER_GOING_DOWN, 4, "operStatusGoingDown", "oper-status-going-down"},
    {OPER_FAILED, 5, "operStatusFailed", "oper-status-failed"},
    {OPER_FAILED_PERM, 6, "operStatusFailedPerm", "oper-status-failed-perm"},
    {0},
};
const struct map_type type_oper_status = {"INTEGER", MIB_INTEGER, .labels = oper_statuses};

static const struct map_label roles[] = {
    {ROLE_UNKNOWN, 0, "unknown", "unknown"},
    {ROLE_PCC, 1, "pcc", "pcc"},
    {ROLE_PCE, 2, "pce", "pce"},
    {ROLE_PCC_AND_PCE, 3, "pccAndPce", "pcc-and-pce"},
    {0},
};
const struct map_type type_role = {"INTEGER", MIB_INTEGER, .labels = roles};

static const struct map_label initiators[] = {
    {INITIATOR_LOCAL, 1, "local", "local"},
    {INITIATOR_REMOTE, 2, "remote", "remote"},
    {0},
};
const struct map_type type_initiator = {"INTEGER", MIB_INTEGER, .labels = initiators};

/* No row is ever idle; pcePcepSessDown carries it as 0 (RFC 7420 erratum 4673). */
static const struct map_label session_states[] = {
    {SESSION_TCP_PENDING, 1, "tcpPending", "tcp-pending"},
    {SESSION_OPEN_WAIT, 2, "openWait", "open-wait"},
    {SESSION_KEEP_WAIT, 3, "keepWait", "keep-wait"},
    {SESSION_UP, 4, "sessionUp", "session-up"},
    {0},
};
const struct map_type type_session_state = {"INTEGER", MIB_INTEGER, .labels = session_states};

static const struct map_label sync_states[] = {
    {SYNC_PENDING, 0, "pending", "pending"},
    {SYNC_ONGOING, 1, "ongoing", "ongoing"},
    {SYNC_FINISHED, 2, "finished", "finished"},
    {0},
};
const struct map_type type_sync_state = {"INTEGER", MIB_INTEGER, .labels = sync_states};
