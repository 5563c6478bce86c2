/* What an established session does about each message, once the ledger has counted it. */
#include "pcep/stateful.h"

#define OFFENCE_PERIOD (60 * USEC_PER_SEC)

static bool reaches_limit(struct rate_window **offences, uint32_t limit, usec_t now)
{
    if (!*offences) {
        *offences = xcalloc(1, sizeof **offences);
        rate_window_init(*offences, OFFENCE_PERIOD);
    }
    return rate_window_add(*offences, now) >= limit;
}

void pcep_exchange_note_unknown_request(struct pcep_session *session, usec_t now)
{
    uint32_t limit = pcep_settings(session->speaker)->max_unknown_reqs;

    if (session->row && reaches_limit(&session->unknown_requests, limit, now))
        pcep_session_close(session, PCEP_CLOSE_UNKNOWN_REQUESTS, now);
}

static void receive_unknown(struct pcep_session *session, usec_t now)
{
    uint32_t limit = pcep_settings(session->speaker)->max_unknown_msgs;

    pcep_session_send_error(session, NULL, PCEP_ERR_CAPABILITY, now);
    if (reaches_limit(&session->unknown_messages, limit, now))
        pcep_session_close(session, PCEP_CLOSE_UNKNOWN_MESSAGES, now);
}

/*
 * The first fault of a message that is not a request. Such a message is still acted on, so its
 * PCErr names no RP: that would read as the rejection of a request.
 */
static enum pcep_error fault_in_objects(const struct pcep_message *message)
{
    struct cursor objects = message->objects;
    struct pcep_object object;

    while (pcep_next_object(&objects, &object)) {
        enum pcep_error objection = object.mandatory ? pcep_object_objection(&object) : 0;
        /* Cisco's reports have a BANDWIDTH of its own type, with P set. */
        if (objection == PCEP_ERR_UNKNOWN_CLASS ||
            (objection == PCEP_ERR_UNKNOWN_TYPE && message->type != PCEP_PCRPT))
            return objection;
        if (object.kind == PCEP_OBJ_RP && object.mandatory != (message->type == PCEP_PCREP))
            return PCEP_ERR_P_FLAG;
    }
    return PCEP_NO_ERROR;
}

static void check_objects(struct pcep_session *session, const struct pcep_message *message,
                          unsigned needed, enum pcep_error if_missing, usec_t now)
{
    enum pcep_error fault =
        pcep_has_object(message->objects, needed) ? fault_in_objects(message) : if_missing;

    if (fault)
        pcep_session_send_error(session, NULL, fault, now);
}

static void receive_replies(struct pcep_session *session, const struct pcep_message *message,
                            const struct buffer *strays, usec_t now)
{
    struct cursor rps = cursor_over(strays->data, strays->length);

    check_objects(session, message, PCEP_OBJ_RP, PCEP_ERR_RP_MISSING, now);
    while (rps.left && session->row) {
        struct pcep_rp rp;
        cursor_copy(&rps, &rp, sizeof rp);
        pcep_session_send_error(session, &rp, PCEP_ERR_UNKNOWN_REQUEST, now);
        pcep_exchange_note_unknown_request(session, now);
    }
}

static void receive_errors(struct pcep_session *session, const struct pcep_message *message,
                           usec_t now)
{
    struct pcep_object error;

    pcep_find_object(message->objects, PCEP_OBJ_ERROR, &error);
    pcep_session_log_error(session, "received", pcep_read_code(&error));
    check_objects(session, message, PCEP_OBJ_ERROR, PCEP_NO_ERROR, now);
    pcep_operation_take_errors(session, message->objects, now);
}

static void receive_reports(struct pcep_session *session, const struct pcep_message *message,
                            const struct buffer *faults, usec_t now)
{
    if (!session->ledger.takes_reports) {
        pcep_session_send_error(session, NULL, PCEP_ERR_REPORT_NOT_STATEFUL, now);
        return;
    }
    if (!faults->length)
        check_objects(session, message, PCEP_OBJ_LSP, PCEP_ERR_LSP_MISSING, now);
    pcep_stateful_receive_reports(session, message, faults, now);
}

void pcep_exchange_receive(struct pcep_session *session, const struct pcep_message *message,
                           const struct buffer *strays, usec_t now)
{
    switch (message->type) {
    case PCEP_KEEPALIVE:
        break;
    case PCEP_OPEN:
        pcep_session_send_error(session, NULL, PCEP_ERR_SECOND_SESSION, now);
        break;
    case PCEP_PCREQ:
        pcep_responder_receive(session, message->objects, now);
        break;
    case PCEP_PCREP:
        receive_replies(session, message, strays, now);
        break;
    case PCEP_PCNTF:
        check_objects(session, message, PCEP_OBJ_NOTIFICATION, PCEP_ERR_OBJECT_MISSING, now);
        pcep_overload_review(session->speaker, now);
        break;
    case PCEP_PCERR:
        receive_errors(session, message, now);
        break;
    case PCEP_PCRPT:
        receive_reports(session, message, strays, now);
        break;
    case PCEP_PCUPD:
    case PCEP_PCINITIATE:
        pcep_pcc_receive_orders(session, message, now);
        break;
    default:
        receive_unknown(session, now);
    }
}
