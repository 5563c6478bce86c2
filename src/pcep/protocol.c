#include "pcep/protocol.h"

#include <stdio.h>

const char *pcep_message_name(unsigned type)
{
    static const char *const names[] = {
        [PCEP_OPEN] = "Open",   [PCEP_KEEPALIVE] = "Keepalive",
        [PCEP_PCREQ] = "PCReq", [PCEP_PCREP] = "PCRep",
        [PCEP_PCNTF] = "PCNtf", [PCEP_PCERR] = "PCErr",
        [PCEP_CLOSE] = "Close", [PCEP_PCRPT] = "PCRpt",
        [PCEP_PCUPD] = "PCUpd", [PCEP_PCINITIATE] = "PCInitiate",
    };

    return type < COUNT_OF(names) ? names[type] : NULL;
}

const char *pcep_close_reason_name(unsigned reason)
{
    static const char *const names[] = {
        [PCEP_CLOSE_UNEXPLAINED] = "no explanation",
        [PCEP_CLOSE_DEAD_TIMER] = "dead timer expired",
        [PCEP_CLOSE_MALFORMED] = "malformed message",
        [PCEP_CLOSE_UNKNOWN_REQUESTS] = "too many unknown requests or replies",
        [PCEP_CLOSE_UNKNOWN_MESSAGES] = "too many unknown messages",
    };

    return reason < COUNT_OF(names) && names[reason] ? names[reason] : "unassigned reason";
}

/* A row with the value 0 names the whole type. */
static const struct {
    unsigned code;
    const char *name;
} error_names[] = {
    {PCEP_CODE(1, 0), "session set-up failed"},
    {PCEP_ERR_INVALID_OPEN, "invalid Open, or another message in its place"},
    {PCEP_ERR_OPEN_WAIT_EXPIRED, "no Open in time"},
    {PCEP_ERR_NOT_NEGOTIABLE, "unacceptable Open, not negotiable"},
    {PCEP_ERR_NEGOTIABLE, "unacceptable Open, negotiable"},
    {PCEP_ERR_SECOND_OPEN_UNACCEPTABLE, "second Open still unacceptable"},
    {PCEP_ERR_PROPOSAL_UNACCEPTABLE, "unacceptable proposal"},
    {PCEP_ERR_KEEP_WAIT_EXPIRED, "no Keepalive or PCErr in time"},
    {PCEP_ERR_CAPABILITY, "capability not supported"},
    {PCEP_CODE(3, 0), "unknown object"},
    {PCEP_ERR_UNKNOWN_CLASS, "class"},
    {PCEP_ERR_UNKNOWN_TYPE, "type"},
    {PCEP_CODE(4, 0), "unsupported object"},
    {PCEP_ERR_UNSUPPORTED_CLASS, "class"},
    {PCEP_CODE(4, 2), "type"},
    {PCEP_ERR_UNSUPPORTED_PARAMETER, "parameter"},
    {PCEP_ERR_UNSUPPORTED_PERFORMANCE, "network performance constraint"},
    {PCEP_CODE(5, 0), "policy violation"},
    {PCEP_ERR_OBJECTIVE_NOT_ALLOWED, "objective function not allowed"},
    {PCEP_ERR_OBJECT_MISSING, "mandatory object missing"},
    {PCEP_ERR_RP_MISSING, "RP"},
    {PCEP_ERR_RRO_MISSING, "RRO"},
    {PCEP_ERR_END_POINTS_MISSING, "END-POINTS"},
    {PCEP_ERR_LSP_MISSING, "LSP"},
    {PCEP_ERR_SYNC_MISSING, "synchronised request missing"},
    {PCEP_ERR_UNKNOWN_REQUEST, "unknown request"},
    {PCEP_CODE(9, 0), "second session"},
    {PCEP_CODE(10, 0), "invalid object"},
    {PCEP_ERR_P_FLAG, "wrong P flag"},
    {PCEP_ERR_DEPTH_EXCEEDS_MSD, "SID depth beyond the session's"},
    {PCEP_CODE(19, 0), "invalid operation"},
    {PCEP_ERR_UPDATE_NOT_STATEFUL, "update without the stateful capability"},
    {PCEP_ERR_REPORT_NOT_STATEFUL, "report without the stateful capability"},
    {PCEP_ERR_ERO_MISSING, "ERO"},
    {PCEP_ERR_SRP_MISSING, "SRP"},
    {PCEP_CODE(6, 11), "LSP-IDENTIFIERS"},
    {PCEP_ERR_DB_VERSION_MISSING, "LSP-DB-VERSION"},
    {PCEP_ERR_BAD_LABEL, "bad label value"},
    {PCEP_CODE(10, 3), "too many segments"},
    {PCEP_CODE(10, 4), "bad label format"},
    {PCEP_ERR_MIXED_ERO, "the ERO mixes segments with other hops"},
    {PCEP_CODE(10, 6), "a segment has neither SID nor NAI"},
    {PCEP_ERR_NAME_MISSING, "no symbolic name"},
    {PCEP_CODE(10, 11), "malformed"},
    {PCEP_ERR_SR_CAPABILITY_MISSING, "no SR capability"},
    {PCEP_CODE(10, 14), "unknown SID"},
    {PCEP_ERR_ZERO_MSD, "the maximum SID depth is 0"},
    {PCEP_ERR_NOT_DELEGATED, "the LSP is not delegated"},
    {PCEP_ERR_UNKNOWN_PLSP_ID, "unknown PLSP-ID"},
    {PCEP_ERR_LSP_LIMIT, "limit of PCE-initiated LSPs reached"},
    {PCEP_ERR_CANNOT_REVOKE, "a PCE-initiated LSP's delegation cannot be revoked"},
    {PCEP_ERR_NONZERO_PLSP_ID, "a new LSP has a PLSP-ID"},
    {PCEP_ERR_NOT_INITIATED, "the LSP is not PCE-initiated"},
    {PCEP_CODE(19, 10), "too many operations in a short time"},
    {PCEP_CODE(20, 0), "LSP state synchronisation failed"},
    {PCEP_ERR_CANNOT_PROCESS_REPORT, "a report cannot be processed"},
    {PCEP_ERR_DB_VERSION_MISMATCH, "the database versions differ"},
    {PCEP_CODE(20, 3), "begun before the PCE's trigger"},
    {PCEP_ERR_SYNC_NOT_ADVERTISED, "triggered without the capability"},
    {PCEP_ERR_CANNOT_SYNC, "the PCC cannot complete it"},
    {PCEP_ERR_INVALID_DB_VERSION, "invalid database version"},
    {PCEP_ERR_INVALID_ENTITY_ID, "invalid speaker entity id"},
    {PCEP_CODE(23, 0), "bad parameter value"},
    {PCEP_ERR_NAME_IN_USE, "the symbolic name is in use"},
    {PCEP_CODE(23, 2), "a speaker id for an LSP that is not PCE-initiated"},
    {PCEP_CODE(24, 0), "the LSP cannot be created"},
    {PCEP_ERR_UNACCEPTABLE_INSTANTIATION, "unacceptable parameters"},
    {PCEP_CODE(24, 2), "internal error"},
    {PCEP_ERR_SIGNALLING, "signalling error"},
    {PCEP_CODE(25, 0), "StartTLS failed"},
    {PCEP_ERR_LATE_START_TLS, "it came after other messages"},
    {PCEP_ERR_NOT_START_TLS, "another message came in its place"},
    {PCEP_ERR_NO_TLS_NOR_PLAIN, "no session without TLS is possible"},
    {PCEP_ERR_NO_TLS_BUT_PLAIN, "a session without TLS is possible"},
    {PCEP_ERR_START_TLS_WAIT_EXPIRED, "none in time"},
    {PCEP_CODE(26, 0), "association error"},
    {PCEP_CODE(26, 1), "the type is not supported"},
    {PCEP_ERR_UNKNOWN_ASSOCIATION, "unknown association"},
    {PCEP_CODE(21, 0), "invalid path set-up type"},
    {PCEP_ERR_UNSUPPORTED_SETUP_TYPE, "not supported"},
};

static const char *error_name(unsigned code)
{
    for (size_t i = 0; i < COUNT_OF(error_names); i++)
        if (error_names[i].code == code)
            return error_names[i].name;
    return NULL;
}

struct pcep_error_text pcep_error_text(unsigned code)
{
    const char *type = error_name(PCEP_CODE(PCEP_CODE_TYPE(code), 0));
    const char *value = PCEP_CODE_VALUE(code) ? error_name(code) : NULL;
    struct pcep_error_text out;

    snprintf(out.text, sizeof out.text, "PCErr %u/%u (%s%s%s)", PCEP_CODE_TYPE(code),
             PCEP_CODE_VALUE(code), type ? type : "unknown to us", value ? ": " : "",
             value ? value : "");
    return out;
}
