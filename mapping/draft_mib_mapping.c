/* PCE-PCEP-DRAFT-MIB (draft-ietf-pce-pcep-mib-03) = the model. Its YANG side is found by field. */
#include "mapping/types.h"

static bool read_row_status(const struct row *row, uint32_t *status)
{
    const struct entity *entity = (const struct entity *)row;

    if (entity->settings.address_pending)
        *status = ROW_STATUS_NOT_READY;
    else if (ROW_HAS(entity, settings.enabled) && !entity->settings.enabled)
        *status = ROW_STATUS_NOT_IN_SERVICE;
    else
        *status = ROW_STATUS_ACTIVE;
    return true;
}

static const struct map_label row_statuses[] = {
    {ROW_STATUS_ACTIVE, 1, "active", NULL},
    {ROW_STATUS_NOT_IN_SERVICE, 2, "notInService", NULL},
    {ROW_STATUS_NOT_READY, 3, "notReady", NULL},
    {ROW_STATUS_CREATE_AND_GO, 4, "createAndGo", NULL},
    {ROW_STATUS_CREATE_AND_WAIT, 5, "createAndWait", NULL},
    {ROW_STATUS_DESTROY, 6, "destroy", NULL},
    {0},
};

static const struct map_label states[] = {
    {SESSION_IDLE, 0, "idle", NULL},          {SESSION_TCP_PENDING, 1, "tcpPending", NULL},
    {SESSION_OPEN_WAIT, 2, "openWait", NULL}, {SESSION_KEEP_WAIT, 3, "keepWait", NULL},
    {SESSION_UP, 4, "sessionUp", NULL},       {0},
};

static const struct map_type type_row_status = {"RowStatus", MIB_INTEGER, .labels = row_statuses,
                                                .derive = read_row_status};
static const struct map_type type_state = {"INTEGER", MIB_INTEGER, .labels = states};
static const struct map_type type_index = {"Integer32", MIB_INTEGER, .min = 1, .max = INT32_MAX};
static const struct map_type type_next_index = {"Integer32", MIB_INTEGER, .max = INT32_MAX};
static const struct map_type type_session_id = {"Integer32", MIB_INTEGER, .max = UINT8_MAX};
static const struct map_type type_tcp_port = {"InetPortNumber", MIB_UNSIGNED, .max = UINT16_MAX};
static const struct map_type type_back_off = {"Unsigned32", MIB_UNSIGNED, .min = 1, .max = 604800,
                                              .units = "seconds"};
static const struct map_type type_hold_time = {"TimeInterval", MIB_INTEGER, FIELD_DEADLINE,
                                               .max = 100 * UINT8_MAX, .scale = 100};

/* Its range starts at 1, and its description has 0 for "not known". */
static const struct map_type type_response_time = {"Unsigned32", MIB_UNSIGNED, .max = UINT16_MAX,
                                                   .units = "seconds", .scale = 1000};

#define SUMMARY(field) offsetof(struct model_summary, field)
#define COUNTER(name) &type_counter, SESSION(statistics.counters[COUNT_##name]), NULL, 0, NULL
#define WRITABLE NULL, MAP_WRITABLE, NULL
#define READ_ONLY NULL, 0, NULL

/* clang-format off */

static const struct map_object scalars[] = {
    {"pcePcepEntityLastChange", 1, &type_time_stamp, SUMMARY(last_change), READ_ONLY},
    {"pcePcepEntityIndexNext", 2, &type_next_index, SUMMARY(next_index), READ_ONLY},
};

static const struct map_object entity_objects[] = {
    {"pcePcepEntityIndex", 1, &type_index, ENTITY(row.entity_index), NULL, MAP_INDEX, NULL},
    {"pcePcepEntityRowStatus", 2, &type_row_status, SETTING(enabled), NULL, MAP_WRITABLE | MAP_ROW_STATUS, NULL},
    {"pcePcepEntityAdminStatus", 3, &type_admin_status, SETTING(admin_status), WRITABLE},
    {"pcePcepEntityOperStatus", 4, &type_oper_status, ENTITY(oper_status), READ_ONLY},
    {"pcePcepEntityAddrType", 5, &type_address_type, SETTING(address_family), WRITABLE},
    {"pcePcepEntityAddr", 6, &type_address, SETTING(address), WRITABLE},
    {"pcePcepEntityTcpPort", 7, &type_tcp_port, SETTING(port), WRITABLE},
    {"pcePcepEntityConnectTimer", 8, &type_seconds_16_positive, SETTING(connect_timer), WRITABLE},
    {"pcePcepEntityOpenWaitTimer", 9, &type_seconds_16_positive, SETTING(open_wait_timer), WRITABLE},
    {"pcePcepEntityKeepWaitTimer", 10, &type_seconds_16_positive, SETTING(keep_wait_timer), WRITABLE},
    {"pcePcepEntityKeepAliveTimer", 11, &type_seconds_8, SETTING(keepalive_timer), WRITABLE},
    {"pcePcepEntityDeadTimer", 12, &type_seconds_8, SETTING(dead_timer), WRITABLE},
    {"pcePcepEntitySyncTimer", 13, &type_seconds_16_positive, SETTING(sync_timer), WRITABLE},
    {"pcePcepEntityRequestTimer", 14, &type_seconds_16_positive, SETTING(request_timer), WRITABLE},
    {"pcePcepEntityInitBackoffTimer", 15, &type_seconds_16_positive, SETTING(init_back_off_timer), WRITABLE},
    {"pcePcepEntityMaxBackoffTimer", 16, &type_back_off, SETTING(max_back_off_timer), WRITABLE},
    {"pcePcepEntityMaxSessions", 17, &type_unsigned, SETTING(max_sessions), WRITABLE},
    {"pcePcepEntityMaxReqPerSession", 18, &type_unsigned, SETTING(max_requests_per_session), WRITABLE},
    {"pcePcepEntityMaxUnknownReqs", 19, &type_unsigned, SETTING(max_unknown_reqs), WRITABLE},
    {"pcePcepEntityMaxUnknownMsgs", 20, &type_unsigned, SETTING(max_unknown_msgs), WRITABLE},
};

static const struct map_object peer_objects[] = {
    {"pcePcepPeerAddrType", 2, &type_address_type, PEER(row.address), NULL, MAP_INDEX, NULL},
    {"pcePcepPeerAddr", 3, &type_address, PEER(row.address), NULL, MAP_INDEX, NULL},
    {"pcePcepPeerSessionExists", 4, &type_truth, PEER(session_exists), READ_ONLY},
    {"pcePcepPeerNumSessSetupOK", 5, &type_counter, PEER(setups_ok), READ_ONLY},
    {"pcePcepPeerNumSessSetupFail", 6, &type_counter, PEER(setups_failed), READ_ONLY},
    {"pcePcepPeerSessionUpTime", 7, &type_time_stamp, PEER(session_up_time), READ_ONLY},
    {"pcePcepPeerSessionFailTime", 8, &type_time_stamp, PEER(session_fail_time), READ_ONLY},
    {"pcePcepPeerResponseTime", 9, &type_response_time, PEER(statistics.response_avg_ms), READ_ONLY},
};

static const struct map_object session_objects[] = {
    {"pcePcepSessionStateLastChange", 1, &type_time_stamp, SESSION(status.state_last_change), READ_ONLY},
    {"pcePcepSessionState", 2, &type_state, SESSION(status.state), READ_ONLY},
    {"pcePcepSessionLocalID", 3, &type_session_id, SESSION(local_id), READ_ONLY},
    {"pcePcepSessionPeerID", 4, &type_session_id, SESSION(remote_id), READ_ONLY},
    {"pcePcepSessionKeepaliveTimer", 5, &type_seconds_8, SESSION(keepalive_timer), READ_ONLY},
    {"pcePcepSessionPeerKeepaliveTimer", 6, &type_seconds_8, SESSION(peer_keepalive_timer), READ_ONLY},
    {"pcePcepSessionDeadTimer", 7, &type_seconds_8, SESSION(dead_timer), READ_ONLY},
    {"pcePcepSessionPeerDeadTimer", 8, &type_seconds_8, SESSION(peer_dead_timer), READ_ONLY},
    {"pcePcepSessionKAHoldTimeRem", 9, &type_hold_time, SESSION(hold_until), READ_ONLY},
    {"pcePcepSessionNumPCReqSent", 10, COUNTER(PCREQ_SENT)},
    {"pcePcepSessionNumPCReqRcvd", 11, COUNTER(PCREQ_RCVD)},
    {"pcePcepSessionNumPCRepSent", 12, COUNTER(PCREP_SENT)},
    {"pcePcepSessionNumPCRepRcvd", 13, COUNTER(PCREP_RCVD)},
    {"pcePcepSessionNumPCErrSent", 14, COUNTER(PCERR_SENT)},
    {"pcePcepSessionNumPCErrRcvd", 15, COUNTER(PCERR_RCVD)},
    {"pcePcepSessionNumPCNtfSent", 16, COUNTER(PCNTF_SENT)},
    {"pcePcepSessionNumPCNtfRcvd", 17, COUNTER(PCNTF_RCVD)},
    {"pcePcepSessionNumKeepaliveSent", 18, COUNTER(KEEPALIVE_SENT)},
    {"pcePcepSessionNumKeepaliveRcvd", 19, COUNTER(KEEPALIVE_RCVD)},
    {"pcePcepSessionNumUnknownRcvd", 20, COUNTER(UNKNOWN_RCVD)},
};

/* clang-format on */

static bool has_legal_index(const struct row *row)
{
    return row->entity_index >= type_index.min && row->entity_index <= type_index.max;
}

static bool shows_peer(const struct row *row)
{
    return has_legal_index(row) && row->address.family != IP_UNKNOWN;
}

/* There is one row for a peer, so of two colliding sessions it is the one that has come further. */
static bool shows_session(const struct row *row)
{
    struct session *const *pair = ((const struct session *)row)->peer->sessions;
    bool second = !pair[0] || (pair[1] && pair[1]->status.state > pair[0]->status.state);

    return shows_peer(row) && row == &pair[second]->status.row;
}

static const struct map_table tables[] = {
    {ROW_SUMMARY, INDEX_SCALAR, {1, 1}, 2, ROWS(scalars), NULL},
    {ROW_ENTITY, INDEX_ENTITY, {1, 1, 3, 1}, 4, ROWS(entity_objects), has_legal_index},
    {ROW_PEER, INDEX_PEER, {1, 2, 1, 1}, 4, ROWS(peer_objects), shows_peer},
    {ROW_SESSION, INDEX_PEER, {1, 3, 1, 1}, 4, ROWS(session_objects), shows_session},
};

static const struct map_notification notifications[] = {
    {EVENT_SESSION_UP, "pcePcepSessionUp", 1, {2, 1}, "pcep-session-up", NULL, 0},
    {EVENT_SESSION_DOWN, "pcePcepSessionDown", 2, {2, 1}, "pcep-session-down", NULL, 0},
};

const struct mapping draft_mib_mapping = {
    .mib = "PCE-PCEP-DRAFT-MIB",
    .root = {1, 3, 6, 1, 3, 9999},
    .root_length = 6,
    .tables = tables,
    .table_count = COUNT_OF(tables),
    .notifications = notifications,
    .notification_count = COUNT_OF(notifications),
};
