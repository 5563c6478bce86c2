#include "pcep/answer.h"

#include "path/static_path.h"
#include "pcep/route_object.h"

bool pcep_static_route(const struct entity_settings *settings, const struct pcep_question *question,
                       struct route *route)
{
    const struct pcep_rp *rp = &question->rp;
    bool plain = !question->constrained && !rp->setup_type && !(rp->flags & PCEP_RP_BIDIRECTIONAL);
    const struct static_path *path =
        plain ? static_path_find(settings, &question->source, &question->destination) : NULL;

    for (size_t i = 0; path && i < path->hop_count; i++)
        route_add(route, (struct hop){.address = path->hops[i],
                                      .kind = HOP_ADDRESS,
                                      .number = ip_family_bits(path->hops[i].family)});
    return path != NULL;
}

/* No priority is echoed, as none was applied (RFC 5440 section 7.4.1). */
static void put_rp(struct pcep_builder *reply, struct pcep_rp rp, uint32_t further_flags)
{
    rp.flags &= PCEP_RP_REOPTIMISATION | PCEP_RP_BIDIRECTIONAL | PCEP_RP_PATH_KEY | further_flags;
    pcep_put_rp(reply, &rp);
}

void pcep_put_refusal(struct pcep_builder *reply, const struct pcep_question *question,
                      uint32_t vector)
{
    put_rp(reply, question->rp, 0);
    pcep_put_no_path(reply);
    if (vector)
        pcep_put_tlv_word(reply, PCEP_TLV_NO_PATH_VECTOR, vector);
}

void pcep_put_answer(struct pcep_builder *reply, const struct pcep_question *question,
                     const struct route *route, bool tells_objective)
{
    put_rp(reply, question->rp, tells_objective ? PCEP_RP_SUPPLY_OF : 0);
    pcep_put_route(reply, PCEP_OBJ_ERO, route);
}

static void put_total(struct pcep_builder *reply, const struct pcep_question *question,
                      unsigned type, uint64_t total)
{
    if (question->metrics_wanted >> type & 1 && total != PATH_UNBOUNDED)
        pcep_put_metric(reply, (struct pcep_metric){type, PCEP_METRIC_COMPUTED, (float)total},
                        false);
}

void pcep_put_attributes(struct pcep_builder *reply, const struct pcep_question *question,
                         const struct path_request *request)
{
    const struct path *path = &request->paths[0];

    if (request->bandwidth > 0)
        pcep_put_bandwidth(reply, request->bandwidth, false);
    for (size_t i = 0; i < TE_METRICS; i++)
        put_total(reply, question, pcep_metric_types[i], path->totals[i]);
    if (request->segment_routing)
        put_total(reply, question, PCEP_METRIC_SID_DEPTH, path->route.count);
}

uint32_t pcep_vector_of(enum path_verdict verdict)
{
    switch (verdict) {
    case PATH_UNKNOWN_SOURCE:
        return PCEP_NO_PATH_UNKNOWN_SOURCE;
    case PATH_UNKNOWN_DESTINATION:
        return PCEP_NO_PATH_UNKNOWN_DESTINATION;
    case PATH_UNKNOWN_END_POINTS:
        return PCEP_NO_PATH_UNKNOWN_SOURCE | PCEP_NO_PATH_UNKNOWN_DESTINATION;
    case PATH_WORK_LIMIT:
        return PCEP_NO_PATH_UNAVAILABLE;
    default:
        return 0;
    }
}

struct path_request *pcep_question_pose(const struct pcep_question *question,
                                        const struct path_request *constraints,
                                        struct path_problem *problem)
{
    struct path_request *request = path_problem_add_request(problem);

    *request = path_constraints_copy(constraints);
    request->source = question->source;
    request->destination = question->destination;
    return request;
}
