/*
 * The model = ietf-pcep and ietf-pcep-stats of draft-ietf-pce-pcep-yang-05. Our own module does not
 * fit that revision, so what its constraints rule out has no refuge, and is reported as left out.
 */
#include "mapping/types.h"

static enum map_fit fit_if(bool legal)
{
    return legal ? FIT_EXACT : FIT_ELSEWHERE;
}

static const struct session_status *status_at(const struct map_place *place)
{
    return (const struct session_status *)place->row;
}

/* A session's role leaf refers to the entity's role, though it is meant to be the peer's. */
static enum role role_at(const struct map_place *place)
{
    return place->row->initiator ? place->entity->settings.role : place->peer->role;
}

static enum map_fit fit_pce(const struct map_place *place, uint32_t *value)
{
    (void)value;
    return fit_if(role_at(place) & ROLE_PCE);
}

static enum map_fit fit_pcc(const struct map_place *place, uint32_t *value)
{
    (void)value;
    return fit_if(role_at(place) & ROLE_PCC);
}

static enum map_fit fit_session_role(const struct map_place *place, uint32_t *value)
{
    *value = role_at(place);
    return FIT_EXACT;
}

static enum map_fit fit_from_state(const struct map_place *place, uint32_t value,
                                   enum session_state first)
{
    const struct session_status *status = status_at(place);

    return fit_if(ROW_HAS(status, state) && (status->state >= first || !value));
}

static enum map_fit fit_from_keep_wait(const struct map_place *place, uint32_t *value)
{
    return fit_from_state(place, *value, SESSION_KEEP_WAIT);
}

static enum map_fit fit_when_up(const struct map_place *place, uint32_t *value)
{
    return fit_from_state(place, *value, SESSION_UP);
}

/* The constraint compares the flag with true(), which libyang fails if it is absent. */
static enum map_fit fit_local_overload(const struct map_place *place, uint32_t *value)
{
    (void)value;
    return fit_if(ROW_HAS(status_at(place), overload[SIDE_LOCAL].active));
}

static enum map_fit fit_peer_overload(const struct map_place *place, uint32_t *value)
{
    (void)value;
    return fit_if(ROW_HAS(status_at(place), overload[SIDE_PEER].active));
}

/* With the stateful feature on, no document is valid without this leaf. */
static enum map_fit fit_stateful(const struct map_place *place, uint32_t *value)
{
    *value = place->entity->settings.capabilities.stateful;
    return FIT_EXACT;
}

/* It needs the active stateful capability, which is not written. So it is only read. */
static enum map_fit fit_delegation(const struct map_place *place, uint32_t *value)
{
    (void)place;
    (void)value;
    return FIT_ELSEWHERE;
}

static const struct map_rule rule_delegation = {.fit = fit_delegation};
static const struct map_rule rule_pce = {.fit = fit_pce};
static const struct map_rule rule_pcc = {.fit = fit_pcc};
static const struct map_rule rule_entity_role = {.fit = fit_session_role};
static const struct map_rule rule_from_keep_wait = {.fit = fit_from_keep_wait};
static const struct map_rule rule_when_up = {.fit = fit_when_up};
static const struct map_rule rule_local_overload = {.fit = fit_local_overload};
static const struct map_rule rule_peer_overload = {.fit = fit_peer_overload};
static const struct map_rule rule_stateful = {.fit = fit_stateful};

static const struct map_label admin_statuses[] = {
    {true, 1, "adminStatusUp", "admin-status-up"},
    {false, 2, "adminStatusDown", "admin-status-down"},
    {0},
};
static const struct map_type type_admin_word = {"INTEGER", MIB_INTEGER, .labels = admin_statuses};

/* clang-format off */

#define STATS "ietf-pcep-stats:pcep-stats/"
#define LEAF(type, offset, leaf, flags, rule) {NULL, 0, &(type), offset, leaf, flags, rule}
#define CONFIG(type, field, leaf) LEAF(type, SETTING(field), leaf, MAP_CONFIG, NULL)
#define COUNTER(ROW, name, leaf, rule) LEAF(type_counter, ROW(statistics.counters[COUNT_##name]), STATS leaf, 0, rule)

#define STATISTICS(ROW) \
    LEAF(type_milliseconds, ROW(statistics.response_avg_ms), STATS "avg-rsp-time", 0, &rule_pce), \
    LEAF(type_milliseconds, ROW(statistics.response_lwm_ms), STATS "lwm-rsp-time", 0, &rule_pce), \
    LEAF(type_milliseconds, ROW(statistics.response_hwm_ms), STATS "hwm-rsp-time", 0, &rule_pce), \
    COUNTER(ROW, PCREQ_SENT, "num-pcreq-sent", &rule_pce), \
    COUNTER(ROW, PCREQ_RCVD, "num-pcreq-rcvd", &rule_pcc), \
    COUNTER(ROW, PCREP_SENT, "num-pcrep-sent", &rule_pcc), \
    COUNTER(ROW, PCREP_RCVD, "num-pcrep-rcvd", &rule_pce), \
    COUNTER(ROW, PCERR_SENT, "num-pcerr-sent", NULL), \
    COUNTER(ROW, PCERR_RCVD, "num-pcerr-rcvd", NULL), \
    COUNTER(ROW, PCNTF_SENT, "num-pcntf-sent", NULL), \
    COUNTER(ROW, PCNTF_RCVD, "num-pcntf-rcvd", NULL), \
    COUNTER(ROW, KEEPALIVE_SENT, "num-keepalive-sent", NULL), \
    COUNTER(ROW, KEEPALIVE_RCVD, "num-keepalive-rcvd", NULL), \
    COUNTER(ROW, UNKNOWN_RCVD, "num-unknown-rcvd", NULL), \
    COUNTER(ROW, CORRUPT_RCVD, "num-corrupt-rcvd", NULL), \
    COUNTER(ROW, REQ_SENT, "num-req-sent", &rule_pce), \
    COUNTER(ROW, REQ_SENT_PEND_REP, "num-req-sent-pend-rep", &rule_pce), \
    COUNTER(ROW, REQ_SENT_ERO_RCVD, "num-req-sent-ero-rcvd", &rule_pce), \
    COUNTER(ROW, REQ_SENT_NOPATH_RCVD, "num-req-sent-nopath-rcvd", &rule_pce), \
    COUNTER(ROW, REQ_SENT_CANCEL_RCVD, "num-req-sent-cancel-rcvd", &rule_pce), \
    COUNTER(ROW, REQ_SENT_ERROR_RCVD, "num-req-sent-error-rcvd", &rule_pce), \
    COUNTER(ROW, REQ_SENT_TIMEOUT, "num-req-sent-timeout", &rule_pce), \
    COUNTER(ROW, REQ_SENT_CANCEL_SENT, "num-req-sent-cancel-sent", &rule_pce), \
    COUNTER(ROW, REQ_RCVD, "num-req-rcvd", &rule_pcc), \
    COUNTER(ROW, REQ_RCVD_PEND_REP, "num-req-rcvd-pend-rep", &rule_pcc), \
    COUNTER(ROW, REQ_RCVD_ERO_SENT, "num-req-rcvd-ero-sent", &rule_pcc), \
    COUNTER(ROW, REQ_RCVD_NOPATH_SENT, "num-req-rcvd-nopath-sent", &rule_pcc), \
    COUNTER(ROW, REQ_RCVD_CANCEL_SENT, "num-req-rcvd-cancel-sent", &rule_pcc), \
    COUNTER(ROW, REQ_RCVD_ERROR_SENT, "num-req-rcvd-error-sent", &rule_pcc), \
    COUNTER(ROW, REQ_RCVD_CANCEL_RCVD, "num-req-rcvd-cancel-rcvd", &rule_pcc), \
    COUNTER(ROW, REP_RCVD_UNKNOWN, "num-rep-rcvd-unknown", &rule_pce), \
    COUNTER(ROW, REQ_RCVD_UNKNOWN, "num-req-rcvd-unknown", &rule_pcc), \
    COUNTER(ROW, SVEC_SENT, "svec/num-svec-sent", &rule_pce), \
    COUNTER(ROW, SVEC_REQ_SENT, "svec/num-svec-req-sent", &rule_pce), \
    COUNTER(ROW, SVEC_RCVD, "svec/num-svec-rcvd", &rule_pcc), \
    COUNTER(ROW, SVEC_REQ_RCVD, "svec/num-svec-req-rcvd", &rule_pcc)

static const struct map_object entity_leaves[] = {
    CONFIG(type_truth, enabled, "enabled"),
    CONFIG(type_role, role, "role"),
    CONFIG(type_admin_word, admin_status, "admin-status"),
    LEAF(type_unsigned, ENTITY(row.entity_index), "index", 0, NULL),
    LEAF(type_oper_status, ENTITY(oper_status), "oper-status", 0, NULL),
    LEAF(type_truth, 0, "capability/stateful/enabled", MAP_CONFIG | MAP_DERIVED, &rule_stateful),
    CONFIG(type_seconds_16_positive, connect_timer, "connect-timer"),
    CONFIG(type_unsigned, connect_max_retry, "connect-max-retry"),
    CONFIG(type_seconds_16_positive, init_back_off_timer, "init-backoff-timer"),
    CONFIG(type_seconds, max_back_off_timer, "max-backoff-timer"),
    CONFIG(type_seconds_16_positive, open_wait_timer, "open-wait-timer"),
    CONFIG(type_seconds_16_positive, keep_wait_timer, "keep-wait-timer"),
    LEAF(type_seconds_8, SETTING(keepalive_timer), "keep-alive-timer", MAP_CONFIG, &rule_keepalive_timer),
    LEAF(type_seconds_8, SETTING(dead_timer), "dead-timer", MAP_CONFIG, &rule_dead_timer),
    CONFIG(type_truth, allow_negotiation, "allow-negotiation"),
    CONFIG(type_seconds_8, max_keepalive_timer, "max-keep-alive-timer"),
    CONFIG(type_seconds_8, max_dead_timer, "max-dead-timer"),
    CONFIG(type_seconds_8, min_keepalive_timer, "min-keep-alive-timer"),
    CONFIG(type_seconds_8, min_dead_timer, "min-dead-timer"),
    CONFIG(type_seconds_16, sync_timer, "sync-timer"),
    CONFIG(type_seconds_16_positive, request_timer, "request-timer"),
    CONFIG(type_unsigned, max_sessions, "max-sessions"),
    CONFIG(type_unsigned, max_unknown_reqs, "max-unknown-reqs"),
    CONFIG(type_unsigned, max_unknown_msgs, "max-unknown-msgs"),
    CONFIG(type_unsigned, notification_max_rate, "pcep-notification-max-rate"),
    CONFIG(type_seconds, state_timeout, "stateful-parameter/state-timeout"),
    LEAF(type_seconds, SETTING(redelegation_timeout), "stateful-parameter/redelegation-timeout", MAP_CONFIG, &rule_redelegation_timeout),
};

static const struct map_object peer_leaves[] = {
    LEAF(type_role, PEER(role), "role", MAP_CONFIG, NULL),
    LEAF(type_octet, PEER(delegation_pref), "delegation-pref", MAP_CONFIG, &rule_delegation),
    LEAF(type_time_stamp, PEER(statistics.discontinuity_time), "discontinuity-time", 0, NULL),
    LEAF(type_truth, PEER(initiate_session), "initiate-session", 0, NULL),
    LEAF(type_truth, PEER(session_exists), "session-exists", 0, NULL),
    LEAF(type_time_stamp, PEER(session_up_time), "session-up-time", 0, NULL),
    LEAF(type_time_stamp, PEER(session_fail_time), "session-fail-time", 0, NULL),
    LEAF(type_time_stamp, PEER(session_fail_up_time), "session-fail-up-time", 0, NULL),
    LEAF(type_counter, PEER(setups_ok), "ietf-pcep-stats:num-sess-setup-ok", 0, NULL),
    LEAF(type_counter, PEER(setups_failed), "ietf-pcep-stats:num-sess-setup-fail", 0, NULL),
    STATISTICS(PEER),
    COUNTER(PEER, REQ_SENT_CLOSED, "num-req-sent-closed", &rule_pce),
    COUNTER(PEER, REQ_RCVD_CLOSED, "num-req-rcvd-closed", &rule_pcc),
};

static const struct map_object session_leaves[] = {
    LEAF(type_role, 0, "role", MAP_DERIVED, &rule_entity_role),
    LEAF(type_time_stamp, SESSION(status.state_last_change), "state-last-change", 0, NULL),
    LEAF(type_session_state, SESSION(status.state), "state", 0, NULL),
    LEAF(type_time_stamp, SESSION(creation_time), "session-creation", 0, NULL),
    LEAF(type_counter, SESSION(connect_retry), "connect-retry", 0, NULL),
    LEAF(type_octet, SESSION(local_id), "local-id", 0, NULL),
    LEAF(type_octet, SESSION(remote_id), "remote-id", 0, &rule_from_keep_wait),
    LEAF(type_seconds_8, SESSION(keepalive_timer), "keepalive-timer", 0, &rule_when_up),
    LEAF(type_seconds_8, SESSION(peer_keepalive_timer), "peer-keepalive-timer", 0, &rule_when_up),
    LEAF(type_seconds_8, SESSION(dead_timer), "dead-timer", 0, NULL),
    LEAF(type_seconds_8, SESSION(peer_dead_timer), "peer-dead-timer", 0, &rule_from_keep_wait),
    LEAF(type_seconds_left_8, SESSION(hold_until), "ka-hold-time-rem", 0, &rule_from_keep_wait),
    LEAF(type_truth, SESSION(status.overload[SIDE_LOCAL].active), "overloaded", 0, NULL),
    LEAF(type_seconds_left, SESSION(status.overload[SIDE_LOCAL].until), "overload-time", 0, &rule_local_overload),
    LEAF(type_truth, SESSION(status.overload[SIDE_PEER].active), "peer-overloaded", 0, NULL),
    LEAF(type_seconds_left, SESSION(status.overload[SIDE_PEER].until), "peer-overload-time", 0, &rule_peer_overload),
    LEAF(type_time_stamp, SESSION(statistics.discontinuity_time), "discontinuity-time", 0, NULL),
    STATISTICS(SESSION),
};

/* clang-format on */

static const struct map_table tables[] = {
    {ROW_ENTITY, INDEX_ENTITY, {0}, 0, ROWS(entity_leaves), NULL},
    {ROW_PEER, INDEX_PEER, {0}, 0, ROWS(peer_leaves), NULL},
    {ROW_SESSION, INDEX_SESSION, {0}, 0, ROWS(session_leaves), NULL},
};

const struct mapping yang_2017_mapping = {
    .revision = "2017-07-01",
    .tables = tables,
    .table_count = COUNT_OF(tables),
};
