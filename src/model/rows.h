/*
 * The state, as plain structs: entities, their peers, their sessions. Sources write the fields and
 * mapping/ reads them by offset, so a mapped number is a uint32_t and a mapped time a usec_t.
 *
 * A time is a moment on the monotonic clock, or 0 for "never". Views turn it into sysUpTime or
 * into seconds left when they read it, which is why nothing here needs refreshing.
 */
#ifndef MODEL_ROWS_H
#define MODEL_ROWS_H

#include "base/address.h"
#include "base/clock.h"
#include "base/sorted.h"
#include "model/auth.h"
#include "model/lsp.h"
#include "model/topology.h"

/* A set of two bits. */
enum role {
    ROLE_UNKNOWN = 0,
    ROLE_PCC = 1,
    ROLE_PCE = 2,
    ROLE_PCC_AND_PCE = 3,
};

enum oper_status {
    OPER_UP = 1,
    OPER_DOWN,
    OPER_GOING_UP,
    OPER_GOING_DOWN,
    OPER_FAILED,
    OPER_FAILED_PERM,
};

enum initiator {
    INITIATOR_LOCAL = 1,
    INITIATOR_REMOTE = 2,
};

enum session_state {
    SESSION_IDLE = 0,
    SESSION_TCP_PENDING,
    SESSION_OPEN_WAIT,
    SESSION_KEEP_WAIT,
    SESSION_UP,
};

enum counter {
    COUNT_PCREQ_SENT,
    COUNT_PCREQ_RCVD,
    COUNT_PCREP_SENT,
    COUNT_PCREP_RCVD,
    COUNT_PCERR_SENT,
    COUNT_PCERR_RCVD,
    COUNT_PCNTF_SENT,
    COUNT_PCNTF_RCVD,
    COUNT_KEEPALIVE_SENT,
    COUNT_KEEPALIVE_RCVD,
    COUNT_UNKNOWN_RCVD,
    COUNT_CORRUPT_RCVD,
    COUNT_REQ_SENT,
    COUNT_SVEC_SENT,
    COUNT_SVEC_REQ_SENT,
    COUNT_REQ_SENT_PEND_REP,
    COUNT_REQ_SENT_ERO_RCVD,
    COUNT_REQ_SENT_NOPATH_RCVD,
    COUNT_REQ_SENT_CANCEL_RCVD,
    COUNT_REQ_SENT_ERROR_RCVD,
    COUNT_REQ_SENT_TIMEOUT,
    COUNT_REQ_SENT_CANCEL_SENT,
    COUNT_REQ_SENT_CLOSED,
    COUNT_REQ_RCVD,
    COUNT_SVEC_RCVD,
    COUNT_SVEC_REQ_RCVD,
    COUNT_REQ_RCVD_PEND_REP,
    COUNT_REQ_RCVD_ERO_SENT,
    COUNT_REQ_RCVD_NOPATH_SENT,
    COUNT_REQ_RCVD_CANCEL_SENT,
    COUNT_REQ_RCVD_ERROR_SENT,
    COUNT_REQ_RCVD_CANCEL_RCVD,
    COUNT_REQ_RCVD_CLOSED,
    COUNT_REP_RCVD_UNKNOWN,
    COUNT_REQ_RCVD_UNKNOWN,
    COUNT_PCRPT_SENT,
    COUNT_PCRPT_RCVD,
    COUNT_PCUPD_SENT,
    COUNT_PCUPD_RCVD,
    COUNT_PCINITIATE_SENT,
    COUNT_PCINITIATE_RCVD,
    COUNT_RPT_SENT,
    COUNT_RPT_RCVD,
    COUNT_RPT_RCVD_ERROR_SENT,
    COUNT_UPD_SENT,
    COUNT_UPD_RCVD,
    COUNT_UPD_RCVD_UNKNOWN,
    COUNT_UPD_RCVD_UNDELEGATED,
    COUNT_UPD_RCVD_ERROR_SENT,
    COUNT_INITIATE_SENT,
    COUNT_INITIATE_RCVD,
    COUNT_INITIATE_RCVD_ERROR_SENT,
    COUNT_UNKNOWN_PATH_KEY,
    COUNT_EXP_PATH_KEY,
    COUNT_DUP_PATH_KEY,
    COUNT_PATH_KEY_NO_ATTEMPT,
    COUNTERS,
    COUNT_NOTHING = COUNTERS,
};

#define ROW_SIZE_LIMIT 768

/* The start of every row. Key parts that a kind of row does not have are zero. */
struct row {
    uint32_t entity_index;
    uint32_t initiator;
    struct ip_address address;
    /* A bit for each four bytes of the row: its source did not give the field that starts there. */
    uint64_t absent[ROW_SIZE_LIMIT / 4 / 64];
};

struct statistics {
    usec_t discontinuity_time;
    uint32_t counters[COUNTERS];
    uint32_t response_avg_ms;
    uint32_t response_lwm_ms;
    uint32_t response_hwm_ms;
    uint64_t responses;
    usec_t response_total;
};

struct overload {
    uint32_t active;
    usec_t changed;
    usec_t until; /* 0 when the end is not known */
};

enum side {
    SIDE_LOCAL,
    SIDE_PEER,
    SIDES,
};

/* The part of a session that an event carries. */
struct session_status {
    struct row row;
    uint32_t state;
    usec_t state_last_change;
    struct overload overload[SIDES];
};

struct session {
    struct session_status status;
    struct peer *peer;
    usec_t creation_time;
    usec_t hold_until;
    uint32_t connect_retry;
    uint32_t local_id;
    uint32_t remote_id;
    uint32_t keepalive_timer;
    uint32_t peer_keepalive_timer;
    uint32_t dead_timer;
    uint32_t peer_dead_timer;
    uint32_t unreadable;          /* observed, and encrypted */
    uint32_t lspdb_sync;          /* absent unless both sides are stateful */
    uint64_t received_db_version; /* 0 for none */

    /* From the peer's Open: a bit for each code below 32, and its name, which may be NULL. */
    uint32_t setup_types;
    uint32_t objectives;
    uint32_t association_types;
    char *speaker_entity_id;
    struct statistics statistics;
    struct protection protection;
};

struct peer {
    struct row row;
    struct session *sessions[2]; /* by initiator, less one */
    char *description;
    uint32_t role;
    uint32_t port; /* 0 for the entity's */
    uint32_t delegation_pref;
    struct capabilities capabilities; /* of its last Open; absent before the first */
    uint32_t initiate_session;
    uint32_t session_exists;
    uint32_t setups_ok;
    uint32_t setups_failed;
    usec_t session_up_time;
    usec_t session_fail_time;
    usec_t session_fail_up_time;
    struct statistics statistics;
    struct auth *auth; /* NULL for the entity's */
    uint64_t auth_failures[AUTH_FAILURES];
};

#define STATIC_PATH_HOP_LIMIT 64

struct static_path {
    struct ip_address source;
    struct ip_address destination;
    size_t hop_count;
    struct ip_address hops[STATIC_PATH_HOP_LIMIT];
};

/* What the configuration decides. Timers are in seconds. */
struct entity_settings {
    struct ip_address address; /* the first of `addresses` */
    uint32_t address_family;   /* a walk may give this and not the address, or the reverse */
    uint32_t address_pending;  /* the row was created by SNMP, and has a placeholder so far */
    uint32_t enabled;
    uint32_t admin_status;
    uint32_t role;
    uint32_t port;
    uint32_t connect_timer;
    uint32_t connect_max_retry;
    uint32_t init_back_off_timer;
    uint32_t max_back_off_timer;
    uint32_t open_wait_timer;
    uint32_t keep_wait_timer;
    uint32_t keepalive_timer;
    uint32_t dead_timer;
    uint32_t allow_negotiation;
    uint32_t max_keepalive_timer;
    uint32_t max_dead_timer;
    uint32_t min_keepalive_timer;
    uint32_t min_dead_timer;
    uint32_t sync_timer;
    uint32_t request_timer;
    uint32_t max_sessions;
    uint32_t max_unknown_reqs;
    uint32_t max_unknown_msgs;
    uint32_t notification_max_rate;
    uint32_t state_timeout;
    uint32_t redelegation_timeout;
    uint32_t max_pending_requests;
    uint32_t max_requests_per_session;
    uint32_t max_idle_peers;
    struct capabilities capabilities;
    uint32_t objectives; /* a bit for each code that peers may ask for */
    uint32_t path_key_enabled;
    uint32_t path_key_discard_minutes;
    uint32_t path_key_reuse_minutes;
    struct ip_address pce_id; /* of unknown family for the session's own address */
    char *speaker_entity_id;
    struct topology *topology; /* may be NULL */
    struct auth *auth;         /* likewise */
    char *description;
    struct ip_address *addresses;
    size_t address_count;
    struct ip_prefix *accept_from;
    size_t accept_from_count;
    struct static_path *static_paths; /* in order of source, then destination */
    size_t static_path_count;
};

/* What an observer could not see of an entity. */
struct capture_losses {
    uint32_t gaps;
    uint32_t unreadable;
    uint32_t untracked;
};

struct entity {
    struct row row;
    uint32_t oper_status;
    bool recorded; /* from a file: its times are on recorded_clock, and stand still */
    bool observed; /* another speaker, seen through its traffic */
    struct capture_losses capture;
    struct entity_settings settings;
    struct sorted peers;
    struct sorted sessions;
    struct lsp_db lsp_db;
    struct sorted path_keys;
    uint64_t auth_failures[AUTH_FAILURES]; /* of all that tried, with a row or not */
};

_Static_assert(sizeof(struct entity) <= ROW_SIZE_LIMIT && sizeof(struct peer) <= ROW_SIZE_LIMIT &&
                   sizeof(struct session) <= ROW_SIZE_LIMIT,
               "every field needs a bit in row.absent");

static inline bool row_has(const struct row *row, size_t offset)
{
    return !(row->absent[offset / 4 / 64] >> (offset / 4 % 64) & 1);
}

/* For a pointer to any struct that starts with a row. */
#define ROW_HAS(pointer, field)                                                                    \
    row_has((const struct row *)(pointer), offsetof(__typeof__(*(pointer)), field))
#define ROW_SET_HAS(pointer, field, has)                                                           \
    row_set_has((struct row *)(pointer), offsetof(__typeof__(*(pointer)), field), has)

#define ROW_GIVE(pointer, field, value)                                                            \
    ((pointer)->field = (value), ROW_SET_HAS(pointer, field, true))

static inline void row_set_has(struct row *row, size_t offset, bool has)
{
    uint64_t bit = (uint64_t)1 << (offset / 4 % 64);
    uint64_t *word = &row->absent[offset / 4 / 64];

    *word = has ? *word & ~bit : *word | bit;
}

void row_set_has_range(struct row *row, size_t from, size_t to, bool has);

/* All but the key. */
void row_mark_all_absent(struct row *row);

/* Index order, as a sorted_compare_fn on two rows. */
int row_compare(const void *a, const void *b);
int static_path_compare(const void *a, const void *b);

#endif
