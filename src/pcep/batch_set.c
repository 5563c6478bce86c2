/* SVECs as the engine's groups, with the OF, METRICs and XRO that follow each (RFC 5541). */
#include <stdlib.h>

#include "pcep/batch.h"

/* Leaves a PCRep room for responses. */
#define SET_OBJECTS_LIMIT 24576

_Static_assert(PCEP_SVEC_LINK_DIVERSE == DIVERSE_LINK && PCEP_SVEC_NODE_DIVERSE == DIVERSE_NODE &&
                   PCEP_SVEC_SRLG_DIVERSE == DIVERSE_SRLG,
               "an SVEC's flags are the engine's");

struct place_in_batch {
    uint32_t id;
    size_t request;
    size_t last_group; /* from 1; an SVEC may name an id twice */
};

bool pcep_next_svec(struct cursor *objects, struct cursor *svec)
{
    struct pcep_object object;
    struct cursor ahead = *objects;

    while (pcep_next_object(&ahead, &object) && object.kind != PCEP_OBJ_SVEC)
        *objects = ahead;

    size_t length = objects->left - ahead.left;
    while (pcep_next_object(&ahead, &object) && object.kind != PCEP_OBJ_SVEC &&
           object.kind != PCEP_OBJ_RP)
        length = objects->left - ahead.left;
    *svec = cursor_take(objects, length);
    return length != 0;
}

enum pcep_error pcep_svec_objection(const struct entity_settings *settings, struct cursor svec)
{
    struct path_group group = {0};
    struct path_places excluded = {0};
    struct pcep_object objective;
    enum te_metric metric = TE_METRICS;
    enum pcep_error objection = pcep_read_set_constraints(svec, &group, &metric, &excluded);

    free(excluded.items);
    if (!objection && pcep_find_object(svec, PCEP_OBJ_OF, &objective) && objective.mandatory &&
        !(settings->objectives >> OBJECTIVE_MCC & 1))
        return PCEP_ERR_OBJECTIVE_NOT_ALLOWED;
    return objection;
}

static bool apply_to_members(struct path_problem *problem, struct path_group *group,
                             struct cursor svec)
{
    struct path_places excluded = {0};
    enum te_metric metric = TE_METRICS;
    bool fits = true;

    pcep_read_set_constraints(svec, group, &metric, &excluded);
    for (size_t i = 0; i < group->member_count && fits; i++) {
        struct path_request *request = &problem->requests[group->members[i]];
        if (metric != TE_METRICS)
            request->metric = metric;
        fits = request->excluded.count + excluded.count <= PCEP_PLACE_LIMIT;
        for (size_t j = 0; j < excluded.count; j++)
            path_places_add(&request->excluded, excluded.items[j]);
    }
    free(excluded.items);
    return fits;
}

static bool add_group(struct pcep_batch *batch, const struct sorted *places, struct cursor svec)
{
    struct path_problem *problem = &batch->job.problem;
    struct path_group *group = NULL;
    struct pcep_object object;

    pcep_find_object(svec, PCEP_OBJ_SVEC, &object);
    while (object.tail.left) {
        uint32_t id = cursor_u32(&object.tail);
        struct place_in_batch *place = sorted_find(places, sorted_compare_u32, &id);
        if (place && !group)
            group = path_problem_add_group(problem);
        if (place && place->last_group != problem->group_count) {
            place->last_group = problem->group_count;
            path_group_add(group, place->request);
        }
    }
    if (!group)
        return true;
    group->diversity = cursor_u32(&object.body) & PCEP_SVEC_DIVERSITY;
    batch->metrics_wanted =
        xrealloc(batch->metrics_wanted, problem->group_count, sizeof *batch->metrics_wanted);
    batch->metrics_wanted[problem->group_count - 1] = pcep_metrics_wanted(svec);
    return apply_to_members(problem, group, svec);
}

bool pcep_batch_add_groups(struct pcep_batch *batch, struct cursor svecs)
{
    struct sorted places = {0};
    bool fits = true;

    if (!svecs.left)
        return true;
    for (size_t i = 0; i < batch->members.count; i++) {
        const struct pcep_batch_member *member = batch->members.items[i];
        struct place_in_batch place = {.id = member->id, .request = i};
        sorted_append(&places, xmemdup(&place, sizeof place));
    }
    sorted_sort(&places, sorted_compare_u32);
    for (struct cursor svec; fits && pcep_next_svec(&svecs, &svec);)
        fits = add_group(batch, &places, svec);
    sorted_free(&places, free);
    return fits;
}

static void put_sum(struct pcep_builder *reply, const struct path_problem *problem,
                    const struct path_group *group, enum te_metric metric)
{
    double sum = 0;

    for (size_t i = 0; i < group->member_count; i++) {
        uint64_t total = problem->requests[group->members[i]].paths[0].totals[metric];
        if (total == PATH_UNBOUNDED)
            return;
        sum += (double)total;
    }
    pcep_put_metric(
        reply,
        (struct pcep_metric){pcep_set_metric_types[metric], PCEP_METRIC_COMPUTED, (float)sum},
        false);
}

static void put_set(struct pcep_builder *reply, const struct pcep_batch *batch,
                    const struct path_group *group, uint32_t metrics_wanted)
{
    const struct path_problem *problem = &batch->job.problem;
    struct buffer ids = {0};
    uint32_t flags = 0;
    bool found = true;

    for (size_t i = 0; i < group->member_count; i++) {
        const struct pcep_batch_member *member = batch->members.items[group->members[i]];
        found &= problem->requests[group->members[i]].path_count != 0;
        flags |= member->question.rp.flags;
        buffer_put_u32(&ids, member->id);
    }
    if (found && (metrics_wanted || flags & PCEP_RP_SUPPLY_OF) &&
        reply->bytes.length + ids.length < SET_OBJECTS_LIMIT) {
        pcep_start_object(reply, PCEP_OBJ_SVEC, false);
        buffer_put_u32(&reply->bytes, group->diversity);
        buffer_append(&reply->bytes, ids.data, ids.length);
        if (flags & PCEP_RP_SUPPLY_OF)
            pcep_put_objective(reply, OBJECTIVE_MCC, false);
        for (enum te_metric metric = 0; metric < TE_METRICS; metric++)
            if (pcep_set_metric_types[metric] &&
                metrics_wanted >> pcep_set_metric_types[metric] & 1)
                put_sum(reply, problem, group, metric);
    }
    buffer_free(&ids);
}

bool pcep_batch_put_sets(struct pcep_builder *reply, const struct pcep_batch *batch)
{
    const struct path_problem *problem = &batch->job.problem;

    for (size_t i = 0; i < problem->group_count; i++)
        put_set(reply, batch, &problem->groups[i], batch->metrics_wanted[i]);
    return reply->bytes.length > PCEP_HEADER_SIZE;
}
