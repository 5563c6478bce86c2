/* Whether a user's operation can be asked of a PCC, and why not. */
#include <stdlib.h>

#include "pcep/route_object.h"
#include "pcep/stateful.h"

static struct pcep_session *session_with(struct pcep_speaker *speaker, const struct ip_address *pcc,
                                         struct error *error)
{
    const struct pcep_neighbor *neighbor = pcep_neighbor_find(speaker, pcc);
    struct pcep_session *session = neighbor ? pcep_neighbor_up_session(neighbor) : NULL;
    const char *cause = !(pcep_settings(speaker)->role & ROLE_PCE)   ? "this speaker is no PCE"
                        : !session                                   ? "there is no session"
                        : pcep_is_pcc_towards(neighbor)              ? "it is our PCE"
                        : !PCEP_BOTH_CAN(&session->ledger, stateful) ? "the session is not stateful"
                                                                     : NULL;

    if (cause)
        error_format(error, "%s: %s", ip_address_text(pcc).text, cause);
    return cause ? NULL : session;
}

static bool need(const struct pcep_session *session, bool both_can, bool we_can,
                 const char *capability, struct error *error)
{
    if (both_can)
        return true;
    if (!we_can)
        return FAIL(error, "our capability %s is off in the configuration", capability);
    return FAIL(error, "%s: it did not advertise the capability %s",
                ip_address_text(&session->neighbor->address).text, capability);
}

#define NEED(session, field, name, error)                                                          \
    need(session, PCEP_BOTH_CAN(&(session)->ledger, field),                                        \
         (session)->local_open.capabilities.field, name, error)

static struct lsp *find_lsp(const struct lsp_db *db, const struct pcep_operation *operation)
{
    uint32_t plsp_id = operation->plsp_id;
    const struct lsp *lsp;

    for (size_t at = lsp_db_position(db, &operation->pcc, 0);
         !plsp_id && (lsp = lsp_db_at(db, at, &operation->pcc)); at++)
        if (lsp->name && strcmp(lsp->name, operation->name) == 0)
            plsp_id = lsp->key.plsp_id;
    return lsp_db_newest(db, &operation->pcc, plsp_id);
}

static bool check_lsp(struct pcep_operation *operation, const struct lsp *lsp, struct error *error)
{
    struct ip_text pcc = ip_address_text(&operation->pcc);

    if (!lsp)
        return FAIL(error, "%s has reported no LSP %s", pcc.text, operation->name);
    if (!lsp->delegated.family)
        return FAIL(error, "%s has not delegated LSP %s", pcc.text, operation->name);
    if (operation->kind == OPERATION_DELETE && !lsp->initiated.family)
        return FAIL(error, "LSP %s is the router's own: no PCE initiated it", operation->name);
    operation->plsp_id = lsp->key.plsp_id;
    if (lsp->setup_type > SETUP_SR)
        return FAIL(error, "LSP %s has the set-up type %u, which we do not know", operation->name,
                    lsp->setup_type);
    operation->owner = operation->kind == OPERATION_UPDATE ? lsp->serial : 0;
    operation->source = lsp->source;
    operation->is_admin_down = !lsp->admin_up;
    operation->segment_routing = lsp->setup_type == SETUP_SR;
    return true;
}

static struct pcep_session *check(struct pcep_operation *operation, struct pcep_speaker *speaker,
                                  struct error *error)
{
    struct pcep_session *session = session_with(speaker, &operation->pcc, error);

    if (!session || !NEED(session, active, "active", error) ||
        (operation->kind != OPERATION_UPDATE &&
         !NEED(session, pce_initiated, "pce-initiated", error)))
        return NULL;
    if (session->row->lspdb_sync != SYNC_FINISHED) {
        error_format(error, "%s has not finished reporting its LSPs",
                     ip_address_text(&operation->pcc).text);
        return NULL;
    }
    if (operation->kind != OPERATION_INITIATE &&
        !check_lsp(operation, find_lsp(&speaker->entity->lsp_db, operation), error))
        return NULL;
    return !operation->segment_routing || NEED(session, sr_mpls, "sr-mpls", error) ? session : NULL;
}

bool pcep_operation_prepare(struct pcep_operation *operation, struct pcep_speaker *speaker,
                            struct path_request *request, struct error *error)
{
    struct pcep_session *session = check(operation, speaker, error);
    struct lsp fresh = {.source = operation->source,
                        .destination = operation->destination,
                        .setup_type = operation->segment_routing ? SETUP_SR : SETUP_RSVP};

    if (!session || operation->kind == OPERATION_DELETE)
        return session != NULL;

    const struct lsp *lsp = operation->kind == OPERATION_INITIATE
                                ? &fresh
                                : find_lsp(&speaker->entity->lsp_db, operation);
    buffer_append(&operation->constraints, lsp->constraints, lsp->constraints_length);

    enum pcep_error objection = pcep_reroute_request(session, lsp, request);
    return !objection || operation->route.count ||
           FAIL(error, "the LSP has a constraint that we cannot meet: %s",
                pcep_error_text(objection).text);
}

static bool check_route(const struct pcep_operation *operation, const struct capabilities *theirs,
                        struct error *error)
{
    const struct route *route = &operation->route;

    if (route->count > PCEP_ROUTE_LIMIT)
        return FAIL(error, "the path has more than %d hops", PCEP_ROUTE_LIMIT);
    for (size_t i = 0; i < route->count; i++)
        if ((route->hops[i].kind == HOP_LABEL) != operation->segment_routing)
            return FAIL(error, operation->segment_routing ? "an SR path is given by labels"
                                                          : "an RSVP path is given by addresses");
    return !operation->segment_routing || theirs->no_msd_limit || route->count <= theirs->msd ||
           FAIL(error, "%zu labels are more than the router's MSD, %u", route->count, theirs->msd);
}

/* A PCC may keep what an update leaves out, so a return to the default is said in so many words. */
static void spell_out_defaults(struct pcep_operation *operation, const struct lsp *lsp)
{
    struct cursor given = cursor_over(operation->constraints.data, operation->constraints.length);
    struct path_request present = path_no_constraints();
    struct path_request defaults = path_no_constraints();
    struct pcep_builder builder = pcep_build(PCEP_PCUPD);
    struct lsp amended = {0};

    pcep_read_constraints(cursor_over(lsp->constraints, lsp->constraints_length), &present);
    if (pcep_needs_lspa(&present) && !pcep_has_object(given, PCEP_OBJ_LSPA))
        pcep_put_lspa(&builder, &defaults);
    if (present.bandwidth > 0 && !pcep_has_object(given, PCEP_OBJ_BANDWIDTH))
        pcep_put_bandwidth(&builder, 0, true);

    struct cursor added = pcep_build_finish(&builder).objects;
    if (added.left) {
        pcep_amend_lsp_constraints(given, added, &amended);
        buffer_truncate(&operation->constraints, 0);
        buffer_append(&operation->constraints, amended.constraints, amended.constraints_length);
    }
    free(amended.constraints);
    buffer_free(&builder.bytes);
    path_constraints_free(&present);
}

bool pcep_operation_start(struct pcep_operation *operation, struct pcep_speaker *speaker,
                          usec_t now, struct error *error)
{
    struct pcep_session *session = check(operation, speaker, error);

    if (!session || !check_route(operation, &session->remote_open.capabilities, error))
        return false;
    if (operation->kind == OPERATION_UPDATE)
        spell_out_defaults(operation, find_lsp(&speaker->entity->lsp_db, operation));
    pcep_operation_send(session, operation, now);
    return true;
}

bool pcep_speaker_trigger_resync(struct pcep_speaker *speaker, const struct ip_address *pcc,
                                 usec_t now, struct error *error)
{
    struct pcep_session *session = session_with(speaker, pcc, error);

    if (!session || !NEED(session, trigger_resync, "trigger-resync", error))
        return false;
    if (session->row->lspdb_sync != SYNC_FINISHED)
        return FAIL(error, "%s is synchronising already", ip_address_text(pcc).text);
    pcep_operation_trigger_sync(session, now);
    return true;
}
