/* The PCE's side of a PCReq: each request is rejected, held for its SVEC, cancelled or answered. */
#include "pcep/batch.h"
#include "pcep/route_object.h"

/* A request's distinct errors. There are fewer kinds than places. */
struct faults {
    enum pcep_error codes[16];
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
    case PCEP_OBJ_XRO:
    case PCEP_OBJ_OF:
        return true;
    default:
        return false;
    }
}

bool pcep_has_constraint(struct cursor objects)
{
    struct pcep_object object;

    while (pcep_next_object(&objects, &object))
        if (object.mandatory && is_constraint(&object))
            return true;
    return false;
}

static void check_mandatory_objects(struct cursor objects, struct faults *faults)
{
    struct pcep_object object;

    while (pcep_next_object(&objects, &object))
        if (object.mandatory)
            add_fault(faults, pcep_object_objection(&object));
}

static enum pcep_error read_end_points(struct cursor attributes, struct pcep_question *question)
{
    struct pcep_object end_points;

    if (!find_end_points(attributes, &end_points))
        return PCEP_ERR_END_POINTS_MISSING;
    pcep_read_end_points(&end_points, &question->source, &question->destination);
    return end_points.mandatory ? PCEP_NO_ERROR : PCEP_ERR_P_FLAG;
}

/* Only the first subobject counts (RFC 5520 section 3.2.2). */
static enum pcep_error read_key(struct cursor attributes, struct pcep_question *question)
{
    struct pcep_object object;
    struct route route = {0};

    if (pcep_find_object(attributes, PCEP_OBJ_PATH_KEY, &object))
        route = pcep_read_route(object.tail);
    if (route.count)
        question->key = route.hops[0];
    route_free(&route);
    return question->key.kind == HOP_PATH_KEY ? PCEP_NO_ERROR : PCEP_ERR_OBJECT_MISSING;
}

static void read_question(struct cursor attributes, struct pcep_question *question,
                          struct faults *faults)
{
    if (question->rp.id == 0)
        add_fault(faults, PCEP_ERR_UNKNOWN_REQUEST);
    if (!question->rp.mandatory)
        add_fault(faults, PCEP_ERR_P_FLAG);
    check_mandatory_objects(attributes, faults);
    add_fault(faults, question->rp.flags & PCEP_RP_PATH_KEY
                          ? read_key(attributes, question)
                          : read_end_points(attributes, question));
    if (question->rp.flags & PCEP_RP_REOPTIMISATION && !pcep_has_object(attributes, PCEP_OBJ_RRO) &&
        (has_bandwidth(attributes, PCEP_OBJ_BANDWIDTH) ||
         has_bandwidth(attributes, PCEP_OBJ_EXISTING_BANDWIDTH)))
        add_fault(faults, PCEP_ERR_RRO_MISSING);
    question->constrained = pcep_has_constraint(attributes);
    question->metrics_wanted = pcep_metrics_wanted(attributes);
}

/* RFC 5541 section 3.1.1: an objective that is only desired gives way to the default. */
static enum pcep_error apply_objective_policy(const struct entity_settings *settings,
                                              struct cursor attributes,
                                              struct path_request *constraints)
{
    struct pcep_object object;

    if (settings->objectives >> constraints->objective & 1 ||
        !pcep_find_object(attributes, PCEP_OBJ_OF, &object))
        return PCEP_NO_ERROR;
    constraints->objective = OBJECTIVE_MCP;
    return object.mandatory ? PCEP_ERR_OBJECTIVE_NOT_ALLOWED : PCEP_NO_ERROR;
}

static enum pcep_error apply_setup_type(const struct pcep_session *session, unsigned type,
                                        struct path_request *constraints)
{
    const struct capabilities *theirs = &session->remote_open.capabilities;

    if (type == SETUP_RSVP)
        return PCEP_NO_ERROR;
    /* Then there is no path of any type, and FRR understands that answer better than a PCErr. */
    if (type == SETUP_SR && !pcep_settings(session->speaker)->topology) {
        constraints->segment_routing = true;
        return PCEP_NO_ERROR;
    }
    if (type != SETUP_SR || !theirs->sr_mpls || !session->local_open.capabilities.sr_mpls)
        return PCEP_ERR_UNSUPPORTED_SETUP_TYPE;
    constraints->segment_routing = true;
    if (theirs->no_msd_limit)
        return PCEP_NO_ERROR;
    if (constraints->max_segments == TE_NONE)
        constraints->max_segments = theirs->msd;
    return constraints->max_segments > theirs->msd ? PCEP_ERR_DEPTH_EXCEEDS_MSD : PCEP_NO_ERROR;
}

/* The bandwidth that an LSP holds is free for its own new path. */
static uint64_t owner_of(const struct pcep_session *session, struct cursor attributes)
{
    const struct lsp_db *db = &session->speaker->entity->lsp_db;
    const struct ip_address *pcc = &session->neighbor->address;
    struct pcep_object object;

    if (!pcep_find_object(attributes, PCEP_OBJ_LSP, &object))
        return 0;

    const struct lsp *lsp = lsp_db_newest(db, pcc, cursor_u32(&object.body) >> 12);
    return lsp ? lsp->serial : 0;
}

static struct path_request read_constraints(const struct pcep_session *session,
                                            const struct pcep_rp *rp, struct cursor attributes,
                                            struct faults *faults)
{
    struct path_request constraints = path_no_constraints();
    enum pcep_error objection = pcep_read_constraints(attributes, &constraints);

    if (!objection)
        objection =
            apply_objective_policy(pcep_settings(session->speaker), attributes, &constraints);
    add_fault(faults, objection);
    add_fault(faults, apply_setup_type(session, rp->setup_type, &constraints));
    constraints.bidirectional = rp->flags & PCEP_RP_BIDIRECTIONAL;
    constraints.owner = owner_of(session, attributes);
    return constraints;
}

static void take_alone(struct pcep_session *session, const struct pcep_question *question,
                       const struct path_request *constraints, usec_t now)
{
    struct pcep_batch *batch = NULL;

    if (session->speaker->overload_commanded)
        pcep_session_send_notification(session, &question->rp, PCEP_NOTIFY_PCE_CANCELS, now);
    else
        pcep_batch_take(&batch, session, question, constraints, now);
    pcep_batch_queue(batch, (struct cursor){0}, now);
}

static void take_request(struct pcep_session *session, const struct pcep_rp *rp,
                         struct cursor attributes, struct faults faults, usec_t now)
{
    struct pcep_question question = {.rp = *rp};

    read_question(attributes, &question, &faults);

    struct path_request constraints = read_constraints(session, rp, attributes, &faults);
    if (faults.count) {
        send_faults(session, rp, &faults, now);
        pcep_sync_reject(session, rp->id);
        if (rp->id == 0)
            pcep_exchange_note_unknown_request(session, now);
    } else if (!pcep_sync_hold(session, &question, &constraints)) {
        take_alone(session, &question, &constraints, now);
    }
    path_constraints_free(&constraints);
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
    check_mandatory_objects(preamble, &faults);
    send_faults(session, NULL, &faults, now);
}

/* What comes before the first request applies to all, so it fails them all. */
static void check_preamble(const struct entity_settings *settings, struct cursor objects,
                           struct faults *faults)
{
    struct cursor rest = objects;
    struct cursor preamble = pcep_take_until_rp(&rest);
    struct pcep_object object;

    if (!(settings->role & ROLE_PCE))
        add_fault(faults, PCEP_ERR_CAPABILITY);
    check_mandatory_objects(preamble, faults);
    while (pcep_next_object(&preamble, &object) && object.kind != PCEP_OBJ_SVEC)
        if (object.mandatory && is_constraint(&object))
            add_fault(faults, PCEP_ERR_UNSUPPORTED_CLASS);
    for (struct cursor svec; pcep_next_svec(&objects, &svec);)
        add_fault(faults, pcep_svec_objection(settings, svec));
}

void pcep_responder_receive(struct pcep_session *session, struct cursor objects, usec_t now)
{
    struct cursor requests = objects;
    struct cursor preamble = pcep_take_until_rp(&requests);
    struct faults common = {0};
    struct cursor attributes;
    struct pcep_rp rp;

    check_for_missing_rp(session, preamble, requests, now);
    check_preamble(pcep_settings(session->speaker), objects, &common);
    for (struct cursor svec; !common.count && pcep_next_svec(&objects, &svec);)
        pcep_sync_declare(session, svec, now);
    while (session->row && pcep_next_request(&requests, &rp, &attributes))
        take_request(session, &rp, attributes, common, now);
    pcep_sync_resolve(session, now);
    pcep_overload_review(session->speaker, now);
}
