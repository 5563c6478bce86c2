/*
 * The bandwidth that a PCC's LSPs hold. The instances of one share their reservations (RFC 3209
 * section 2.5), so one claim leads, and the others add link by link only what goes beyond it.
 */
#include "path/engine.h"
#include "pcep/stateful.h"

/* Beyond these, sharing is not worked out, and an instance holds its whole path. */
#define SHARING_INSTANCES 8
#define SHARING_LINKS 64

/* A serial number never gets this far. */
#define PIECE_SHIFT 56

struct path pcep_trace(struct pcep_speaker *speaker, const struct ip_address *source,
                       const struct route *route)
{
    struct topology *topology = pcep_settings(speaker)->topology;

    if (!topology)
        return (struct path){0};
    if (!speaker->tracer)
        speaker->tracer = path_engine_new(topology);
    return path_engine_trace(speaker->tracer, source, route);
}

void pcep_trace_forget_topology(struct pcep_speaker *speaker)
{
    path_engine_free(speaker->tracer);
    speaker->tracer = NULL;
}

static uint64_t piece_owner(const struct lsp *lsp, uint64_t piece)
{
    return lsp->serial | piece << PIECE_SHIFT;
}

static void release_pieces(struct path_service *paths, struct lsp *lsp)
{
    for (; lsp->claimed_pieces; lsp->claimed_pieces--)
        path_service_release(paths, piece_owner(lsp, lsp->claimed_pieces));
}

void pcep_claims_release(struct pcep_speaker *speaker, struct lsp *lsp)
{
    release_pieces(speaker->paths, lsp);
    path_service_release(speaker->paths, lsp->serial);
}

static void claim_piece(struct pcep_speaker *speaker, struct lsp *lsp, uint32_t index,
                        double bandwidth, uint32_t priority)
{
    const struct topology *topology = pcep_settings(speaker)->topology;
    const struct te_link *link = &topology->links[index];
    struct hop hop = {.address = link->far.address, .kind = HOP_ADDRESS};

    if (!hop.address.family)
        hop =
            (struct hop){topology->nodes[link->to].id, HOP_UNNUMBERED, .number = link->far.number};
    path_service_claim(speaker->paths, &(struct path_claim){piece_owner(lsp, ++lsp->claimed_pieces),
                                                            topology->nodes[link->from].id,
                                                            {&hop, 1},
                                                            bandwidth,
                                                            priority});
}

/* False if the two have no link in common. */
static bool claim_beyond(struct pcep_speaker *speaker, struct lsp *lsp,
                         const struct path_claim *own, const struct path_claim *lead)
{
    struct path ours = pcep_trace(speaker, &own->source, &own->route);
    struct path theirs = pcep_trace(speaker, &lead->source, &lead->route);
    bool shares = false;

    for (size_t i = 0; ours.link_count <= SHARING_LINKS && i < ours.link_count; i++)
        shares |= path_takes_link(&theirs, ours.links[i]);
    if (shares)
        path_service_release(speaker->paths, lsp->serial);
    for (size_t i = 0; shares && i < ours.link_count; i++) {
        double more =
            own->bandwidth - (path_takes_link(&theirs, ours.links[i]) ? lead->bandwidth : 0);
        if (more > 0)
            claim_piece(speaker, lsp, ours.links[i], more, own->hold_priority);
    }
    path_free(&ours);
    path_free(&theirs);
    return shares;
}

/* The path that it is being given, or else its own. */
static struct path_claim claim_of(const struct pcep_session *session, const struct lsp *lsp)
{
    const struct pcep_operation *update = pcep_operation_owned_by(session, lsp->serial);

    if (update)
        return pcep_operation_claim(update);
    return (struct path_claim){lsp->serial, *pcep_source_of(lsp), lsp->route,
                               lsp->signalled_bandwidth, lsp->hold_priority};
}

/* `lead` may be NULL. A search under way makes the claim itself. */
static void claim_instance(struct pcep_session *session, struct lsp *lsp,
                           const struct path_claim *lead)
{
    struct pcep_speaker *speaker = session->speaker;
    struct path_claim own = claim_of(session, lsp);
    bool may_share = lead && lead->owner != own.owner && own.bandwidth > 0 && lead->bandwidth > 0;

    release_pieces(speaker->paths, lsp);
    if (!pcep_reroute_is_searching(session, lsp) &&
        !(may_share && claim_beyond(speaker, lsp, &own, lead)))
        path_service_claim(speaker->paths, &own);
}

struct instances {
    struct lsp *items[SHARING_INSTANCES];
    size_t count; /* 0 if there are too many */
    const struct lsp *newest;
};

static struct instances instances_of(const struct pcep_session *session, uint32_t plsp_id,
                                     const struct lsp *left_out)
{
    struct instances all = {0};

    for (struct lsp *lsp = pcep_first_instance(session, plsp_id); lsp;
         lsp = pcep_next_instance(session, lsp)) {
        if (all.count == SHARING_INSTANCES)
            return (struct instances){0};
        if (lsp == left_out)
            continue;
        all.items[all.count++] = lsp;
        all.newest = !all.newest || lsp->serial > all.newest->serial ? lsp : all.newest;
    }
    return all;
}

/* An update keeps its claim when the instance that it was sent for has gone. */
static void claim_all(struct pcep_session *session, uint32_t plsp_id, const struct instances *all)
{
    const struct pcep_operation *update = pcep_operation_latest_update(session, plsp_id);
    struct path_claim lead = update ? pcep_operation_claim(update) : claim_of(session, all->newest);
    bool has_owner = false;

    for (size_t i = 0; i < all->count; i++) {
        claim_instance(session, all->items[i], &lead);
        has_owner |= all->items[i]->serial == lead.owner;
    }
    if (!has_owner)
        path_service_claim(session->speaker->paths, &lead);
}

void pcep_claims_renew(struct pcep_session *session, struct lsp *lsp)
{
    struct instances all = instances_of(session, lsp->key.plsp_id, NULL);

    if (all.count)
        claim_all(session, lsp->key.plsp_id, &all);
    else
        claim_instance(session, lsp, NULL);
}

void pcep_claims_withdraw(struct pcep_session *session, struct lsp *lsp)
{
    struct instances rest = instances_of(session, lsp->key.plsp_id, lsp);

    pcep_claims_release(session->speaker, lsp);
    if (rest.count)
        claim_all(session, lsp->key.plsp_id, &rest);
}

/* The service keeps to the order of the calls, so only this job finds the bandwidth free. */
void pcep_claims_submit(struct pcep_session *session, struct lsp *lsp, struct path_job *job)
{
    const struct pcep_operation *update = pcep_operation_latest_update(session, lsp->key.plsp_id);
    struct instances others = instances_of(session, lsp->key.plsp_id, lsp);
    struct pcep_speaker *speaker = session->speaker;

    if (update && update->owner != lsp->serial)
        path_service_release(speaker->paths, update->owner);
    for (size_t i = 0; i < others.count; i++)
        pcep_claims_release(speaker, others.items[i]);
    path_service_submit(speaker->paths, job);
    pcep_claims_renew(session, lsp);
}
