/* The PCE's side of a PCReq: each request is rejected, held for its SVEC, cancelled or answered. */
#include "pcep/internal.h"

/* A request's distinct errors. There are fewer kinds than places. */
struct faults {
    enum pcep_error codes[12];
    size_t count;
};

static void add_fault(struct faults *faults, enum pcep_error code)
{
    for (size_t i = 0; i < faults->count; i++)
        if (faults->codes[i] == code)
            return;
    if (code && faults->count < COUNT_OF(faults->codes))
        faults->codes[faults->count++] = code;
}

static void send_faults(struct pcep_session *session, const struct pcep_rp *rp,
                        const struct faults *faults, usec_t now)
{
    struct pcep_builder builder = pcep_build(PCEP_PCERR);

    if (rp)
        pcep_put_rp(&builder, rp);
    for (size_t i = 0; i < faults->count; i++)
        pcep_put_code(&builder, PCEP_OBJ_ERROR, faults->codes[i]);
    pcep_session_log_error(session, "sent", faults->codes[0]);
    pcep_session_send(session, &builder, now);
}

static bool find_end_points(struct cursor objects, struct pcep_object *object)
{
    while (pcep_next_object(&objects, object))
        if (PCEP_CLASS_OF(object->kind) == PCEP_CLASS_OF(PCEP_OBJ_END_POINTS_V4))
            return true;
    return false;
}

static bool has_bandwidth(struct cursor objects, unsigned kind)
{
    struct pcep_object object;

    return pcep_find_object(objects, kind, &object) && cursor_float(&object.body) != 0;
}

static bool is_constraint(struct pcep_object *object)
{
    switch (object->kind) {
    case PCEP_OBJ_BANDWIDTH:
        return cursor_float(&object->body) != 0;
    case PCEP_OBJ_METRIC:
    case PCEP_OBJ_LSPA:
    case PCEP_OBJ_IRO:
    case PCEP_OBJ_LOAD_BALANCING:
        return true;
    default:
        return false;
    }
}

/* Notes the mandatory objects that we do not know. Returns whether any other is a constraint. */
static bool read_mandatory_objects(struct cursor objects, struct faults *faults)
{
    struct pcep_object object;
    bool constrained = false;

    while (pcep_next_object(&objects, &object)) {
        if (!object.mandatory)
            continue;
        add_fault(faults, pcep_object_objection(&object));
        constrained |= is_constraint(&object);
    }
    return constrained;
}

static void read_request(struct cursor attributes, struct pcep_question *question,
                         struct faults *faults)
{
    struct pcep_object end_points;

    if (question->rp.id == 0)
        add_fault(faults, PCEP_ERR_UNKNOWN_REQUEST);
    if (!question->rp.mandatory)
        add_fault(faults, PCEP_ERR_P_FLAG);
    question->constrained |= read_mandatory_objects(attributes, faults);

    if (!find_end_points(attributes, &end_points))
        add_fault(faults, PCEP_ERR_END_POINTS_MISSING);
    else if (!end_points.mandatory)
        add_fault(faults, PCEP_ERR_P_FLAG);
    else
        pcep_read_end_points(&end_points, &question->source, &question->destination);

    if (question->rp.flags & PCEP_RP_REOPTIMISATION && !pcep_has_object(attributes, PCEP_OBJ_RRO) &&
        (has_bandwidth(attributes, PCEP_OBJ_BANDWIDTH) ||
         has_bandwidth(attributes, PCEP_OBJ_EXISTING_BANDWIDTH)))
        add_fault(faults, PCEP_ERR_RRO_MISSING);
}

void pcep_responder_answer(struct pcep_session *session, const struct pcep_question *question,
                           usec_t now)
{
    struct pcep_builder builder = pcep_build(PCEP_PCREP);

    pcep_put_answer(&builder, pcep_settings(session->speaker), question);
    pcep_session_send(session, &builder, now);
}

static void take_request(struct pcep_session *session, struct pcep_question *question,
                         struct cursor attributes, struct faults faults, usec_t now)
{
    read_request(attributes, question, &faults);
    if (faults.count) {
        send_faults(session, &question->rp, &faults, now);
        pcep_sync_reject(session, question->rp.id);
        if (question->rp.id == 0)
            pcep_exchange_note_unknown_request(session, now);
    } else if (pcep_sync_hold(session, question)) {
        return;
    } else if (session->speaker->overload_commanded) {
        pcep_session_send_notification(session, &question->rp, PCEP_NOTIFY_PCE_CANCELS, now);
    } else {
        pcep_responder_answer(session, question, now);
    }
}

/* A request without an RP shows as END-POINTS before the first RP, or as no RP at all. */
static void check_for_missing_rp(struct pcep_session *session, struct cursor preamble,
                                 struct cursor requests, usec_t now)
{
    struct pcep_object end_points;
    struct faults faults = {0};
    bool has_end_points = find_end_points(preamble, &end_points);

    if (requests.left && !has_end_points)
        return;
    add_fault(&faults, PCEP_ERR_RP_MISSING);
    add_fault(&faults, has_end_points ? PCEP_NO_ERROR : PCEP_ERR_END_POINTS_MISSING);
    read_mandatory_objects(preamble, &faults);
    send_faults(session, NULL, &faults, now);
}

void pcep_responder_receive(struct pcep_session *session, struct cursor objects, usec_t now)
{
    struct cursor svecs = objects;
    struct cursor preamble = pcep_take_until_rp(&objects);
    struct faults common = {0};
    struct pcep_object svec;
    struct cursor attributes;
    struct pcep_rp rp;

    check_for_missing_rp(session, preamble, objects, now);
    if (!(pcep_settings(session->speaker)->role & ROLE_PCE))
        add_fault(&common, PCEP_ERR_CAPABILITY);

    /* What comes before the first request applies to all, so it fails them all. */
    bool constrained = read_mandatory_objects(preamble, &common);
    while (!common.count && pcep_next_of_kind(&svecs, PCEP_OBJ_SVEC, &svec))
        pcep_sync_declare(session, &svec, now);
    while (session->row && pcep_next_request(&objects, &rp, &attributes)) {
        struct pcep_question question = {.rp = rp, .constrained = constrained};
        take_request(session, &question, attributes, common, now);
    }
    pcep_sync_resolve(session, now);
    pcep_overload_review(session->speaker, now);
}
