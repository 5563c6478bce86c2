/* PCE-PCEP-MIB (RFC 7420) = the model = ietf-pcep and ietf-pcep-stats (RFC 9826). */
#include "mapping/types.h"

#define STATS "ietf-pcep-stats:stats/"
#define PEER_COUNTER(name) &type_counter, PEER(statistics.counters[COUNT_##name])
#define SESSION_COUNTER(name) &type_counter, SESSION(statistics.counters[COUNT_##name])
#define OVERLOAD(side, field) SESSION(status.overload[SIDE_##side].field)

/* clang-format off */

#define CAPABILITIES(ROW, flags) \
    {NULL, 0, &type_truth, ROW(capabilities.pce_initiated), "capabilities/pce-initiated", flags, NULL}, \
    {NULL, 0, &type_truth, ROW(capabilities.include_db_ver), "capabilities/include-db-ver", flags, NULL}, \
    {NULL, 0, &type_truth, ROW(capabilities.trigger_resync), "capabilities/trigger-resync", flags, NULL}, \
    {NULL, 0, &type_truth, ROW(capabilities.trigger_initial_sync), "capabilities/trigger-initial-sync", flags, NULL}, \
    {NULL, 0, &type_truth, ROW(capabilities.incremental_sync), "capabilities/incremental-sync", flags, NULL}, \
    {NULL, 0, &type_truth, ROW(capabilities.sr_mpls), "capabilities/sr-mpls/enabled", flags, NULL}, \
    {NULL, 0, &type_truth, ROW(capabilities.no_msd_limit), "capabilities/sr-mpls/no-msd-limit", flags, NULL}, \
    {NULL, 0, &type_truth, ROW(capabilities.nai), "capabilities/sr-mpls/nai", flags, NULL}

#define STATEFUL_COUNTERS(COUNTER) \
    {NULL, 0, COUNTER(PCRPT_SENT), STATS "stateful/pce/pcrpt-sent", 0, &rule_pce_peer}, \
    {NULL, 0, COUNTER(PCUPD_RCVD), STATS "stateful/pce/pcupd-rcvd", 0, &rule_pce_peer}, \
    {NULL, 0, COUNTER(RPT_SENT), STATS "stateful/pce/rpt-sent", 0, &rule_pce_peer}, \
    {NULL, 0, COUNTER(UPD_RCVD), STATS "stateful/pce/upd-rcvd", 0, &rule_pce_peer}, \
    {NULL, 0, COUNTER(UPD_RCVD_UNKNOWN), STATS "stateful/pce/upd-rcvd-unknown", 0, &rule_pce_peer}, \
    {NULL, 0, COUNTER(UPD_RCVD_UNDELEGATED), STATS "stateful/pce/upd-rcvd-undelegated", 0, &rule_pce_peer}, \
    {NULL, 0, COUNTER(UPD_RCVD_ERROR_SENT), STATS "stateful/pce/upd-rcvd-error-sent", 0, &rule_pce_peer}, \
    {NULL, 0, COUNTER(PCRPT_RCVD), STATS "stateful/pcc/pcrpt-rcvd", 0, &rule_pcc_peer}, \
    {NULL, 0, COUNTER(PCUPD_SENT), STATS "stateful/pcc/pcupd-sent", 0, &rule_pcc_peer}, \
    {NULL, 0, COUNTER(RPT_RCVD), STATS "stateful/pcc/rpt-rcvd", 0, &rule_pcc_peer}, \
    {NULL, 0, COUNTER(RPT_RCVD_ERROR_SENT), STATS "stateful/pcc/rpt-rcvd-error-sent", 0, &rule_pcc_peer}, \
    {NULL, 0, COUNTER(UPD_SENT), STATS "stateful/pcc/upd-sent", 0, &rule_pcc_peer}, \
    {NULL, 0, COUNTER(PCINITIATE_SENT), STATS "stateful/initiation/pcc/pcinitiate-sent", 0, &rule_pcc_peer}, \
    {NULL, 0, COUNTER(INITIATE_SENT), STATS "stateful/initiation/pcc/initiate-sent", 0, &rule_pcc_peer}, \
    {NULL, 0, COUNTER(PCINITIATE_RCVD), STATS "stateful/initiation/pce/pcinitiate-rcvd", 0, &rule_pce_peer}, \
    {NULL, 0, COUNTER(INITIATE_RCVD), STATS "stateful/initiation/pce/initiate-rcvd", 0, &rule_pce_peer}, \
    {NULL, 0, COUNTER(INITIATE_RCVD_ERROR_SENT), STATS "stateful/initiation/pce/initiate-rcvd-error-sent", 0, &rule_pce_peer}, \
    {NULL, 0, COUNTER(UNKNOWN_PATH_KEY), STATS "path-key/unknown-path-key", 0, &rule_pcc_peer}, \
    {NULL, 0, COUNTER(EXP_PATH_KEY), STATS "path-key/exp-path-key", 0, &rule_pcc_peer}, \
    {NULL, 0, COUNTER(DUP_PATH_KEY), STATS "path-key/dup-path-key", 0, &rule_pcc_peer}, \
    {NULL, 0, COUNTER(PATH_KEY_NO_ATTEMPT), STATS "path-key/path-key-no-attempt", 0, &rule_pcc_peer}

static const struct map_object entity_objects[] = {
    {"pcePcepEntityIndex", 1, &type_unsigned, ENTITY(row.entity_index), "index", MAP_INDEX, NULL},
    {"pcePcepEntityAdminStatus", 2, &type_admin_status, SETTING(admin_status), "admin-status", MAP_CONFIG, NULL},
    {"pcePcepEntityOperStatus", 3, &type_oper_status, ENTITY(oper_status), "oper-status", 0, NULL},
    {"pcePcepEntityAddrType", 4, &type_address_type, SETTING(address_family), "addr", MAP_CONFIG | MAP_STRUCTURE, NULL},
    {"pcePcepEntityAddr", 5, &type_address, SETTING(address), "addr", MAP_CONFIG | MAP_STRUCTURE, NULL},
    {"pcePcepEntityConnectTimer", 6, &type_seconds_16_positive, SETTING(connect_timer), "connect-timer", MAP_CONFIG, NULL},
    {"pcePcepEntityConnectMaxRetry", 7, &type_unsigned, SETTING(connect_max_retry), "connect-max-retry", MAP_CONFIG, NULL},
    {"pcePcepEntityInitBackoffTimer", 8, &type_seconds_16_positive, SETTING(init_back_off_timer), "init-back-off-timer", MAP_CONFIG, NULL},
    {"pcePcepEntityMaxBackoffTimer", 9, &type_seconds, SETTING(max_back_off_timer), "max-back-off-timer", MAP_CONFIG, NULL},
    {"pcePcepEntityOpenWaitTimer", 10, &type_seconds_16_positive, SETTING(open_wait_timer), "open-wait-timer", 0, NULL},
    {"pcePcepEntityKeepWaitTimer", 11, &type_seconds_16_positive, SETTING(keep_wait_timer), "keep-wait-timer", 0, NULL},
    {"pcePcepEntityKeepAliveTimer", 12, &type_seconds_8, SETTING(keepalive_timer), "keepalive-timer", MAP_CONFIG, &rule_keepalive_timer},
    {"pcePcepEntityDeadTimer", 13, &type_seconds_8, SETTING(dead_timer), "dead-timer", MAP_CONFIG, &rule_dead_timer},
    {"pcePcepEntityAllowNegotiation", 14, &type_truth, SETTING(allow_negotiation), "allow-negotiation", MAP_CONFIG, NULL},
    {"pcePcepEntityMaxKeepAliveTimer", 15, &type_seconds_8, SETTING(max_keepalive_timer), "max-keepalive-timer", MAP_CONFIG, NULL},
    {"pcePcepEntityMaxDeadTimer", 16, &type_seconds_8, SETTING(max_dead_timer), "max-dead-timer", MAP_CONFIG, NULL},
    {"pcePcepEntityMinKeepAliveTimer", 17, &type_seconds_8, SETTING(min_keepalive_timer), "min-keepalive-timer", MAP_CONFIG, NULL},
    {"pcePcepEntityMinDeadTimer", 18, &type_seconds_8, SETTING(min_dead_timer), "min-dead-timer", MAP_CONFIG, NULL},
    {"pcePcepEntitySyncTimer", 19, &type_seconds_16, SETTING(sync_timer), "sync-timer", MAP_CONFIG, NULL},
    {"pcePcepEntityRequestTimer", 20, &type_seconds_16_positive, SETTING(request_timer), "request-timer", MAP_CONFIG, NULL},
    {"pcePcepEntityMaxSessions", 21, &type_unsigned, SETTING(max_sessions), "max-sessions", MAP_CONFIG, NULL},
    {"pcePcepEntityMaxUnknownReqs", 22, &type_unsigned, SETTING(max_unknown_reqs), "max-unknown-reqs", MAP_CONFIG, NULL},
    {"pcePcepEntityMaxUnknownMsgs", 23, &type_unsigned, SETTING(max_unknown_msgs), "max-unknown-msgs", MAP_CONFIG, NULL},
};

static const struct map_object peer_objects[] = {
    {"pcePcepPeerAddrType", 1, &type_address_type, PEER(row.address), "addr", MAP_CONFIG | MAP_INDEX | MAP_STRUCTURE, NULL},
    {"pcePcepPeerAddr", 2, &type_address, PEER(row.address), "addr", MAP_CONFIG | MAP_INDEX | MAP_STRUCTURE, NULL},
    {"pcePcepPeerRole", 3, &type_role, PEER(role), "role", MAP_CONFIG, &rule_peer_role},
    {"pcePcepPeerDiscontinuityTime", 4, &type_time_stamp, PEER(statistics.discontinuity_time), "discontinuity-time", 0, NULL},
    {"pcePcepPeerInitiateSession", 5, &type_truth, PEER(initiate_session), "initiate-session", 0, NULL},
    {"pcePcepPeerSessionExists", 6, &type_truth, PEER(session_exists), "session-exists", 0, NULL},
    {"pcePcepPeerNumSessSetupOK", 7, &type_counter, PEER(setups_ok), STATS "sess-setup-ok", 0, NULL},
    {"pcePcepPeerNumSessSetupFail", 8, &type_counter, PEER(setups_failed), STATS "sess-setup-fail", 0, NULL},
    {"pcePcepPeerSessionUpTime", 9, &type_time_stamp, PEER(session_up_time), "session-up-time", 0, NULL},
    {"pcePcepPeerSessionFailTime", 10, &type_time_stamp, PEER(session_fail_time), "session-fail-time", 0, NULL},
    {"pcePcepPeerSessionFailUpTime", 11, &type_time_stamp, PEER(session_fail_up_time), "session-fail-up-time", 0, NULL},
    {"pcePcepPeerAvgRspTime", 12, &type_milliseconds, PEER(statistics.response_avg_ms), STATS "pce/rsp-time-avg", 0, &rule_pce_peer},
    {"pcePcepPeerLWMRspTime", 13, &type_milliseconds, PEER(statistics.response_lwm_ms), STATS "pce/rsp-time-lwm", 0, &rule_pce_peer},
    {"pcePcepPeerHWMRspTime", 14, &type_milliseconds, PEER(statistics.response_hwm_ms), STATS "pce/rsp-time-hwm", 0, &rule_pce_peer},
    {"pcePcepPeerNumPCReqSent", 15, PEER_COUNTER(PCREQ_SENT), STATS "pce/pcreq-sent", 0, &rule_pce_peer},
    {"pcePcepPeerNumPCReqRcvd", 16, PEER_COUNTER(PCREQ_RCVD), STATS "pce/pcreq-rcvd", 0, &rule_pce_peer},
    {"pcePcepPeerNumPCRepSent", 17, PEER_COUNTER(PCREP_SENT), STATS "pce/pcrep-sent", 0, &rule_pce_peer},
    {"pcePcepPeerNumPCRepRcvd", 18, PEER_COUNTER(PCREP_RCVD), STATS "pce/pcrep-rcvd", 0, &rule_pce_peer},
    {"pcePcepPeerNumPCErrSent", 19, PEER_COUNTER(PCERR_SENT), STATS "pcerr-sent", 0, NULL},
    {"pcePcepPeerNumPCErrRcvd", 20, PEER_COUNTER(PCERR_RCVD), STATS "pcerr-rcvd", 0, NULL},
    {"pcePcepPeerNumPCNtfSent", 21, PEER_COUNTER(PCNTF_SENT), STATS "pcntf-sent", 0, NULL},
    {"pcePcepPeerNumPCNtfRcvd", 22, PEER_COUNTER(PCNTF_RCVD), STATS "pcntf-rcvd", 0, NULL},
    {"pcePcepPeerNumKeepaliveSent", 23, PEER_COUNTER(KEEPALIVE_SENT), STATS "keepalive-sent", 0, NULL},
    {"pcePcepPeerNumKeepaliveRcvd", 24, PEER_COUNTER(KEEPALIVE_RCVD), STATS "keepalive-rcvd", 0, NULL},
    {"pcePcepPeerNumUnknownRcvd", 25, PEER_COUNTER(UNKNOWN_RCVD), STATS "unknown-rcvd", 0, NULL},
    {"pcePcepPeerNumCorruptRcvd", 26, PEER_COUNTER(CORRUPT_RCVD), STATS "corrupt-rcvd", 0, NULL},
    {"pcePcepPeerNumReqSent", 27, PEER_COUNTER(REQ_SENT), STATS "pce/req-sent", 0, &rule_pce_peer},
    {"pcePcepPeerNumSvecSent", 28, PEER_COUNTER(SVEC_SENT), STATS "svec/pce/svec-sent", 0, &rule_pce_peer},
    {"pcePcepPeerNumSvecReqSent", 29, PEER_COUNTER(SVEC_REQ_SENT), STATS "svec/pce/svec-req-sent", 0, &rule_pce_peer},
    {"pcePcepPeerNumReqSentPendRep", 30, PEER_COUNTER(REQ_SENT_PEND_REP), STATS "pce/req-sent-pend-rep", 0, &rule_pce_peer},
    {"pcePcepPeerNumReqSentEroRcvd", 31, PEER_COUNTER(REQ_SENT_ERO_RCVD), STATS "pce/req-sent-ero-rcvd", 0, &rule_pce_peer},
    {"pcePcepPeerNumReqSentNoPathRcvd", 32, PEER_COUNTER(REQ_SENT_NOPATH_RCVD), STATS "pce/req-sent-nopath-rcvd", 0, &rule_pce_peer},
    {"pcePcepPeerNumReqSentCancelRcvd", 33, PEER_COUNTER(REQ_SENT_CANCEL_RCVD), STATS "pce/req-sent-cancel-rcvd", 0, &rule_pce_peer},
    {"pcePcepPeerNumReqSentErrorRcvd", 34, PEER_COUNTER(REQ_SENT_ERROR_RCVD), STATS "pce/req-sent-error-rcvd", 0, &rule_pce_peer},
    {"pcePcepPeerNumReqSentTimeout", 35, PEER_COUNTER(REQ_SENT_TIMEOUT), STATS "pce/req-sent-timeout", 0, &rule_pce_peer},
    {"pcePcepPeerNumReqSentCancelSent", 36, PEER_COUNTER(REQ_SENT_CANCEL_SENT), STATS "pce/req-sent-cancel-sent", 0, &rule_pce_peer},
    {"pcePcepPeerNumReqSentClosed", 37, PEER_COUNTER(REQ_SENT_CLOSED), STATS "req-sent-closed", 0, &rule_pce_peer},
    {"pcePcepPeerNumReqRcvd", 38, PEER_COUNTER(REQ_RCVD), STATS "pcc/req-rcvd", 0, &rule_pcc_peer},
    {"pcePcepPeerNumSvecRcvd", 39, PEER_COUNTER(SVEC_RCVD), STATS "svec/pcc/svec-rcvd", 0, &rule_pcc_peer},
    {"pcePcepPeerNumSvecReqRcvd", 40, PEER_COUNTER(SVEC_REQ_RCVD), STATS "svec/pcc/svec-req-rcvd", 0, &rule_pcc_peer},
    {"pcePcepPeerNumReqRcvdPendRep", 41, PEER_COUNTER(REQ_RCVD_PEND_REP), STATS "pcc/req-rcvd-pend-rep", 0, &rule_pcc_peer},
    {"pcePcepPeerNumReqRcvdEroSent", 42, PEER_COUNTER(REQ_RCVD_ERO_SENT), STATS "pcc/req-rcvd-ero-sent", 0, &rule_pcc_peer},
    {"pcePcepPeerNumReqRcvdNoPathSent", 43, PEER_COUNTER(REQ_RCVD_NOPATH_SENT), STATS "pcc/req-rcvd-nopath-sent", 0, &rule_pcc_peer},
    {"pcePcepPeerNumReqRcvdCancelSent", 44, PEER_COUNTER(REQ_RCVD_CANCEL_SENT), STATS "pcc/req-rcvd-cancel-sent", 0, &rule_pcc_peer},
    {"pcePcepPeerNumReqRcvdErrorSent", 45, PEER_COUNTER(REQ_RCVD_ERROR_SENT), STATS "pcc/req-rcvd-error-sent", 0, &rule_pcc_peer},
    {"pcePcepPeerNumReqRcvdCancelRcvd", 46, PEER_COUNTER(REQ_RCVD_CANCEL_RCVD), STATS "pcc/req-rcvd-cancel-rcvd", 0, &rule_pcc_peer},
    {"pcePcepPeerNumReqRcvdClosed", 47, PEER_COUNTER(REQ_RCVD_CLOSED), STATS "req-rcvd-closed", 0, &rule_pcc_peer},
    {"pcePcepPeerNumRepRcvdUnknown", 48, PEER_COUNTER(REP_RCVD_UNKNOWN), STATS "pce/rep-rcvd-unknown", 0, &rule_pce_peer},
    {"pcePcepPeerNumReqRcvdUnknown", 49, PEER_COUNTER(REQ_RCVD_UNKNOWN), STATS "pcc/req-rcvd-unknown", 0, &rule_pcc_peer},
};

static const struct map_object session_objects[] = {
    {"pcePcepSessInitiator", 1, &type_initiator, SESSION(status.row.initiator), "initiator", MAP_INDEX | MAP_STRUCTURE, NULL},
    {"pcePcepSessStateLastChange", 2, &type_time_stamp, SESSION(status.state_last_change), "state-last-change", 0, NULL},
    {"pcePcepSessState", 3, &type_session_state, SESSION(status.state), "state", 0, NULL},
    {"pcePcepSessConnectRetry", 4, &type_counter, SESSION(connect_retry), "connect-retry", 0, NULL},
    {"pcePcepSessLocalID", 5, &type_octet, SESSION(local_id), "local-id", 0, NULL},
    {"pcePcepSessRemoteID", 6, &type_octet, SESSION(remote_id), "remote-id", 0, NULL},
    {"pcePcepSessKeepaliveTimer", 7, &type_seconds_8, SESSION(keepalive_timer), "keepalive-timer", 0, NULL},
    {"pcePcepSessPeerKeepaliveTimer", 8, &type_seconds_8, SESSION(peer_keepalive_timer), "peer-keepalive-timer", 0, NULL},
    {"pcePcepSessDeadTimer", 9, &type_seconds_8, SESSION(dead_timer), "dead-timer", 0, NULL},
    {"pcePcepSessPeerDeadTimer", 10, &type_seconds_8, SESSION(peer_dead_timer), "peer-dead-timer", 0, NULL},
    {"pcePcepSessKAHoldTimeRem", 11, &type_seconds_left_8, SESSION(hold_until), "ka-hold-time-rem", 0, NULL},
    {"pcePcepSessOverloaded", 12, &type_truth, OVERLOAD(LOCAL, active), "overloaded", 0, NULL},
    {"pcePcepSessOverloadTime", 13, &type_seconds_left, OVERLOAD(LOCAL, until), "overload-time", 0, NULL},
    {"pcePcepSessPeerOverloaded", 14, &type_truth, OVERLOAD(PEER, active), "peer-overloaded", 0, NULL},
    {"pcePcepSessPeerOverloadTime", 15, &type_seconds_left, OVERLOAD(PEER, until), "peer-overload-time", 0, NULL},
    {"pcePcepSessDiscontinuityTime", 16, &type_time_stamp, SESSION(statistics.discontinuity_time), STATS "discontinuity-time", 0, NULL},
    {"pcePcepSessAvgRspTime", 17, &type_milliseconds, SESSION(statistics.response_avg_ms), STATS "pce/rsp-time-avg", 0, &rule_pce_peer},
    {"pcePcepSessLWMRspTime", 18, &type_milliseconds, SESSION(statistics.response_lwm_ms), STATS "pce/rsp-time-lwm", 0, &rule_pce_peer},
    {"pcePcepSessHWMRspTime", 19, &type_milliseconds, SESSION(statistics.response_hwm_ms), STATS "pce/rsp-time-hwm", 0, &rule_pce_peer},
    {"pcePcepSessNumPCReqSent", 20, SESSION_COUNTER(PCREQ_SENT), STATS "pce/pcreq-sent", 0, &rule_pce_peer},
    {"pcePcepSessNumPCReqRcvd", 21, SESSION_COUNTER(PCREQ_RCVD), STATS "pce/pcreq-rcvd", 0, &rule_pce_peer},
    {"pcePcepSessNumPCRepSent", 22, SESSION_COUNTER(PCREP_SENT), STATS "pce/pcrep-sent", 0, &rule_pce_peer},
    {"pcePcepSessNumPCRepRcvd", 23, SESSION_COUNTER(PCREP_RCVD), STATS "pce/pcrep-rcvd", 0, &rule_pce_peer},
    {"pcePcepSessNumPCErrSent", 24, SESSION_COUNTER(PCERR_SENT), STATS "pcerr-sent", 0, NULL},
    {"pcePcepSessNumPCErrRcvd", 25, SESSION_COUNTER(PCERR_RCVD), STATS "pcerr-rcvd", 0, NULL},
    {"pcePcepSessNumPCNtfSent", 26, SESSION_COUNTER(PCNTF_SENT), STATS "pcntf-sent", 0, NULL},
    {"pcePcepSessNumPCNtfRcvd", 27, SESSION_COUNTER(PCNTF_RCVD), STATS "pcntf-rcvd", 0, NULL},
    {"pcePcepSessNumKeepaliveSent", 28, SESSION_COUNTER(KEEPALIVE_SENT), STATS "keepalive-sent", 0, NULL},
    {"pcePcepSessNumKeepaliveRcvd", 29, SESSION_COUNTER(KEEPALIVE_RCVD), STATS "keepalive-rcvd", 0, NULL},
    {"pcePcepSessNumUnknownRcvd", 30, SESSION_COUNTER(UNKNOWN_RCVD), STATS "unknown-rcvd", 0, NULL},
    {"pcePcepSessNumCorruptRcvd", 31, SESSION_COUNTER(CORRUPT_RCVD), STATS "corrupt-rcvd", 0, NULL},
    {"pcePcepSessNumReqSent", 32, SESSION_COUNTER(REQ_SENT), STATS "pce/req-sent", 0, &rule_pce_peer},
    {"pcePcepSessNumSvecSent", 33, SESSION_COUNTER(SVEC_SENT), STATS "svec/pce/svec-sent", 0, &rule_pce_peer},
    {"pcePcepSessNumSvecReqSent", 34, SESSION_COUNTER(SVEC_REQ_SENT), STATS "svec/pce/svec-req-sent", 0, &rule_pce_peer},
    {"pcePcepSessNumReqSentPendRep", 35, SESSION_COUNTER(REQ_SENT_PEND_REP), STATS "pce/req-sent-pend-rep", 0, &rule_pce_peer},
    {"pcePcepSessNumReqSentEroRcvd", 36, SESSION_COUNTER(REQ_SENT_ERO_RCVD), STATS "pce/req-sent-ero-rcvd", 0, &rule_pce_peer},
    {"pcePcepSessNumReqSentNoPathRcvd", 37, SESSION_COUNTER(REQ_SENT_NOPATH_RCVD), STATS "pce/req-sent-nopath-rcvd", 0, &rule_pce_peer},
    {"pcePcepSessNumReqSentCancelRcvd", 38, SESSION_COUNTER(REQ_SENT_CANCEL_RCVD), STATS "pce/req-sent-cancel-rcvd", 0, &rule_pce_peer},
    {"pcePcepSessNumReqSentErrorRcvd", 39, SESSION_COUNTER(REQ_SENT_ERROR_RCVD), STATS "pce/req-sent-error-rcvd", 0, &rule_pce_peer},
    {"pcePcepSessNumReqSentTimeout", 40, SESSION_COUNTER(REQ_SENT_TIMEOUT), STATS "pce/req-sent-timeout", 0, &rule_pce_peer},
    {"pcePcepSessNumReqSentCancelSent", 41, SESSION_COUNTER(REQ_SENT_CANCEL_SENT), STATS "pce/req-sent-cancel-sent", 0, &rule_pce_peer},
    {"pcePcepSessNumReqRcvd", 42, SESSION_COUNTER(REQ_RCVD), STATS "pcc/req-rcvd", 0, &rule_pcc_peer},
    {"pcePcepSessNumSvecRcvd", 43, SESSION_COUNTER(SVEC_RCVD), STATS "svec/pcc/svec-rcvd", 0, &rule_pcc_peer},
    {"pcePcepSessNumSvecReqRcvd", 44, SESSION_COUNTER(SVEC_REQ_RCVD), STATS "svec/pcc/svec-req-rcvd", 0, &rule_pcc_peer},
    {"pcePcepSessNumReqRcvdPendRep", 45, SESSION_COUNTER(REQ_RCVD_PEND_REP), STATS "pcc/req-rcvd-pend-rep", 0, &rule_pcc_peer},
    {"pcePcepSessNumReqRcvdEroSent", 46, SESSION_COUNTER(REQ_RCVD_ERO_SENT), STATS "pcc/req-rcvd-ero-sent", 0, &rule_pcc_peer},
    {"pcePcepSessNumReqRcvdNoPathSent", 47, SESSION_COUNTER(REQ_RCVD_NOPATH_SENT), STATS "pcc/req-rcvd-nopath-sent", 0, &rule_pcc_peer},
    {"pcePcepSessNumReqRcvdCancelSent", 48, SESSION_COUNTER(REQ_RCVD_CANCEL_SENT), STATS "pcc/req-rcvd-cancel-sent", 0, &rule_pcc_peer},
    {"pcePcepSessNumReqRcvdErrorSent", 49, SESSION_COUNTER(REQ_RCVD_ERROR_SENT), STATS "pcc/req-rcvd-error-sent", 0, &rule_pcc_peer},
    {"pcePcepSessNumReqRcvdCancelRcvd", 50, SESSION_COUNTER(REQ_RCVD_CANCEL_RCVD), STATS "pcc/req-rcvd-cancel-rcvd", 0, &rule_pcc_peer},
    {"pcePcepSessNumRepRcvdUnknown", 51, SESSION_COUNTER(REP_RCVD_UNKNOWN), STATS "pce/rep-rcvd-unknown", 0, &rule_pce_peer},
    {"pcePcepSessNumReqRcvdUnknown", 52, SESSION_COUNTER(REQ_RCVD_UNKNOWN), STATS "pcc/req-rcvd-unknown", 0, &rule_pcc_peer},
};

static const struct map_object scalars[] = {
    {"pcePcepNotificationsMaxRate", 4, &type_unsigned, SETTING(notification_max_rate), "pcep-notification-max-rate", MAP_CONFIG | MAP_WRITABLE | MAP_LAST, NULL},
};

static const struct map_object entity_leaves[] = {
    {NULL, 0, &type_truth, SETTING(enabled), "enabled", MAP_CONFIG, NULL},
    {NULL, 0, &type_role, SETTING(role), "role", MAP_CONFIG, NULL},
    {NULL, 0, &type_seconds, SETTING(state_timeout), "stateful-parameter/state-timeout", MAP_CONFIG, NULL},
    {NULL, 0, &type_seconds, SETTING(redelegation_timeout), "stateful-parameter/redelegation-timeout", MAP_CONFIG, &rule_redelegation_timeout},
    CAPABILITIES(SETTING, MAP_CONFIG | MAP_SPARSE),
    {NULL, 0, &type_octet, SETTING(capabilities.msd), "msd", 0, &rule_unless_zero},
    {NULL, 0, &type_truth, SETTING(path_key_enabled), "pce-info/path-key/enabled", MAP_CONFIG | MAP_SPARSE, &rule_pce_entity},
    {NULL, 0, &type_minutes, SETTING(path_key_discard_minutes), "pce-info/path-key/discard-timer", MAP_CONFIG | MAP_SPARSE, &rule_pce_entity},
    {NULL, 0, &type_minutes, SETTING(path_key_reuse_minutes), "pce-info/path-key/reuse-time", MAP_CONFIG | MAP_SPARSE, &rule_pce_entity},
    {NULL, 0, &type_address, SETTING(pce_id), "pce-info/path-key/pce-id", MAP_CONFIG, &rule_pce_id},
    {NULL, 0, &type_unsigned, ENTITY(row.entity_index), "pcep-bridge:mib-index", MAP_CONFIG, &rule_mib_index},
    {NULL, 0, &type_truth, SETTING(address_pending), "pcep-bridge:addr-pending", MAP_CONFIG, &rule_unless_zero},
    {NULL, 0, &type_seconds_16_positive, SETTING(open_wait_timer), "pcep-bridge:open-wait-timer", MAP_CONFIG, &rule_unless_a_minute},
    {NULL, 0, &type_seconds_16_positive, SETTING(keep_wait_timer), "pcep-bridge:keep-wait-timer", MAP_CONFIG, &rule_unless_a_minute},
    {NULL, 0, &type_unsigned, SETTING(max_requests_per_session), "pcep-bridge:max-requests-per-session", MAP_CONFIG, NULL},
    {NULL, 0, &type_port, SETTING(port), "pcep-bridge:port", MAP_CONFIG, NULL},
    {NULL, 0, &type_unsigned, SETTING(max_pending_requests), "pcep-bridge:max-pending-requests", MAP_CONFIG, NULL},
    {NULL, 0, &type_unsigned, SETTING(max_idle_peers), "pcep-bridge:max-idle-peers", MAP_CONFIG, NULL},
    {NULL, 0, &type_counter, ENTITY(capture.gaps), "pcep-bridge:capture-gaps", 0, &rule_observed},
    {NULL, 0, &type_counter, ENTITY(capture.unreadable), "pcep-bridge:unreadable-sessions", 0, &rule_observed},
    {NULL, 0, &type_counter, ENTITY(capture.untracked), "pcep-bridge:untracked-segments", 0, &rule_observed},
};

static const struct map_object peer_leaves[] = {
    {NULL, 0, &type_octet, PEER(delegation_pref), "delegation-pref", MAP_CONFIG, NULL},
    CAPABILITIES(PEER, MAP_SPARSE),
    {NULL, 0, &type_octet, PEER(capabilities.msd), "msd", 0, NULL},
    STATEFUL_COUNTERS(PEER_COUNTER),
    {NULL, 0, &type_time_stamp, PEER(statistics.discontinuity_time), STATS "discontinuity-time", 0, NULL},
    {NULL, 0, &type_port, PEER(port), "pcep-bridge:port", MAP_CONFIG, &rule_unless_zero},
};

static const struct map_object session_leaves[] = {
    {NULL, 0, &type_role, 0, "role", MAP_DERIVED, &rule_session_role},
    {NULL, 0, &type_time_stamp, SESSION(creation_time), "session-creation", 0, NULL},
    {NULL, 0, &type_time_stamp, OVERLOAD(LOCAL, changed), "overloaded-timestamp", 0, &rule_locally_overloaded},
    {NULL, 0, &type_time_stamp, OVERLOAD(PEER, changed), "peer-overloaded-timestamp", 0, &rule_peer_overloaded},
    {NULL, 0, &type_truth, SESSION(unreadable), "pcep-bridge:unreadable", 0, &rule_unless_zero},
    {NULL, 0, &type_sync_state, SESSION(lspdb_sync), "lspdb-sync", 0, NULL},
    STATEFUL_COUNTERS(SESSION_COUNTER),
};

static const struct map_table tables[] = {
    {ROW_ENTITY, INDEX_ENTITY, {1, 1, 1}, 3, ROWS(entity_objects), NULL},
    {ROW_PEER, INDEX_PEER, {1, 2, 1}, 3, ROWS(peer_objects), NULL},
    {ROW_SESSION, INDEX_SESSION, {1, 3, 1}, 3, ROWS(session_objects), NULL},
    {ROW_ENTITY, INDEX_SCALAR, {1}, 1, ROWS(scalars), NULL},
    {ROW_ENTITY, INDEX_ENTITY, {0}, 0, ROWS(entity_leaves), NULL},
    {ROW_PEER, INDEX_PEER, {0}, 0, ROWS(peer_leaves), NULL},
    {ROW_SESSION, INDEX_SESSION, {0}, 0, ROWS(session_leaves), NULL},
};

#define LEAF(name, type, offset) {NULL, 0, &(type), offset, name, 0, NULL}
#define PEER_ADDR LEAF("peer-addr", type_address, SESSION(status.row.address))
#define INITIATOR LEAF("session-initiator", type_initiator, SESSION(status.row.initiator))

/* The state of a session that is down has no spelling in YANG, and is left out. */
static const struct map_object state_change[] = {
    PEER_ADDR,
    INITIATOR,
    LEAF("state-last-change", type_time_stamp, SESSION(status.state_last_change)),
    LEAF("state", type_session_state, SESSION(status.state)),
};

static const struct map_object local_overload[] = {
    PEER_ADDR,
    INITIATOR,
    LEAF("overloaded", type_truth, OVERLOAD(LOCAL, active)),
    LEAF("overloaded-timestamp", type_time_stamp, OVERLOAD(LOCAL, changed)),
    LEAF("overload-time", type_seconds_left, OVERLOAD(LOCAL, until)),
};

static const struct map_object local_overload_clear[] = {
    PEER_ADDR,
    LEAF("overloaded", type_truth, OVERLOAD(LOCAL, active)),
    LEAF("overloaded-clear-timestamp", type_time_stamp, OVERLOAD(LOCAL, changed)),
};

static const struct map_object peer_overload[] = {
    PEER_ADDR,
    INITIATOR,
    LEAF("peer-overloaded", type_truth, OVERLOAD(PEER, active)),
    LEAF("peer-overloaded-timestamp", type_time_stamp, OVERLOAD(PEER, changed)),
    LEAF("peer-overload-time", type_seconds_left, OVERLOAD(PEER, until)),
};

static const struct map_object peer_overload_clear[] = {
    PEER_ADDR,
    LEAF("peer-overloaded", type_truth, OVERLOAD(PEER, active)),
    LEAF("peer-overloaded-clear-timestamp", type_time_stamp, OVERLOAD(PEER, changed)),
};

static const struct map_notification notifications[] = {
    {EVENT_SESSION_UP, "pcePcepSessUp", 1, {3, 2}, "pcep-session-up", ROWS(state_change)},
    {EVENT_SESSION_DOWN, "pcePcepSessDown", 2, {3, 2}, "pcep-session-down", ROWS(state_change)},
    {EVENT_LOCAL_OVERLOAD, "pcePcepSessLocalOverload", 3, {12, 13}, "pcep-session-local-overload", ROWS(local_overload)},
    {EVENT_LOCAL_OVERLOAD_CLEAR, "pcePcepSessLocalOverloadClear", 4, {12}, "pcep-session-local-overload-clear", ROWS(local_overload_clear)},
    {EVENT_PEER_OVERLOAD, "pcePcepSessPeerOverload", 5, {14, 15}, "pcep-session-peer-overload", ROWS(peer_overload)},
    {EVENT_PEER_OVERLOAD_CLEAR, "pcePcepSessPeerOverloadClear", 6, {14}, "pcep-session-peer-overload-clear", ROWS(peer_overload_clear)},
};

/* clang-format on */

const struct mapping pcep_mapping = {
    "PCE-PCEP-MIB", {1, 3, 6, 1, 2, 1, 227}, 7, "2025-09-12", ROWS(tables), ROWS(notifications),
};
