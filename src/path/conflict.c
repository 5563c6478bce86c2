/* What can be wrong between the paths of a set, and the ways out of it. */
#include <stdlib.h>

#include "path/internal.h"

/* Its functions return false once the visitor has had enough, or the work limit is reached. */
struct inspection {
    const struct set *set;
    const struct topology *topology;
    const struct path *paths;
    conflict_fn *visit;
    void *context;
    struct restriction *ways_out; /* room for one a member */
};

static bool either_avoids(const struct inspection *inspection, size_t a, size_t b,
                          enum restriction_kind kind, uint32_t what)
{
    struct restriction ways_out[] = {{a, kind, what, 0}, {b, kind, what, 0}};

    return inspection->visit(inspection->context, ways_out, COUNT_OF(ways_out));
}

static bool is_end(const struct query *query, uint32_t node)
{
    return node == query->source || node == query->destination;
}

static bool inspect_node(const struct inspection *inspection, size_t a, size_t b, uint32_t node)
{
    const struct query *members = inspection->set->members;
    const struct path *path = &inspection->paths[b];
    bool is_shared = node == members[b].source;

    for (size_t i = 0; i < path->link_count; i++)
        is_shared |= inspection->topology->links[path->links[i]].to == node;
    return !is_shared || (is_end(&members[a], node) && is_end(&members[b], node)) ||
           either_avoids(inspection, a, b, AVOID_NODE, node);
}

static bool inspect_srlg(const struct inspection *inspection, size_t a, size_t b, uint32_t srlg)
{
    const struct path *path = &inspection->paths[b];

    for (size_t i = 0; i < path->link_count; i++)
        if (link_is_in_srlg(&inspection->topology->links[path->links[i]], srlg))
            return either_avoids(inspection, a, b, AVOID_SRLG, srlg);
    return work_spend(inspection->set->engine, path->link_count);
}

static bool inspect_pair(const struct inspection *inspection, size_t a, size_t b,
                         unsigned diversity)
{
    const struct path *other = &inspection->paths[b];

    if (diversity & DIVERSE_NODE &&
        !inspect_node(inspection, a, b, inspection->set->members[a].source))
        return false;
    for (size_t i = 0; i < inspection->paths[a].link_count; i++) {
        uint32_t index = inspection->paths[a].links[i];
        const struct te_link *link = &inspection->topology->links[index];

        if (!work_spend(inspection->set->engine, 1 + other->link_count / 2) ||
            (diversity & DIVERSE_NODE && !inspect_node(inspection, a, b, link->to)))
            return false;
        for (size_t j = 0; diversity & DIVERSE_SRLG && j < link->srlg_count; j++)
            if (!inspect_srlg(inspection, a, b, link->srlgs[j]))
                return false;
        if ((path_takes_link(other, index) || path_takes_link(other, link->reverse)) &&
            !either_avoids(inspection, a, b, AVOID_BOTH_WAYS, index))
            return false;
    }
    return true;
}

/* A sum comes down only if one of its terms does. */
static bool inspect_sum(const struct inspection *inspection, const struct path_group *group,
                        enum te_metric metric)
{
    uint64_t sum = 0;
    size_t count = 0;

    if (group->bounds[metric] == PATH_UNBOUNDED)
        return true;
    for (size_t i = 0; i < group->member_count; i++) {
        uint64_t total = inspection->paths[group->members[i]].totals[metric];
        sum += total;
        if (total)
            inspection->ways_out[count++] =
                (struct restriction){group->members[i], STAY_BELOW, metric, total};
    }
    return sum <= group->bounds[metric] ||
           inspection->visit(inspection->context, inspection->ways_out, count);
}

static bool inspect_group(const struct inspection *inspection, const struct path_group *group)
{
    unsigned diversity = group->was_relaxed ? 0 : group->diversity;

    for (enum te_metric metric = 0; metric < TE_METRICS; metric++)
        if (!inspect_sum(inspection, group, metric))
            return false;
    for (size_t i = 0; diversity && i < group->member_count; i++)
        for (size_t j = i + 1; j < group->member_count; j++)
            if (!inspect_pair(inspection, group->members[i], group->members[j], diversity))
                return false;
    return true;
}

/* What the members put on a link must fit at the setup priority of each of them. */
static bool inspect_bandwidth(const struct inspection *inspection, size_t asker, uint32_t link)
{
    const struct set *set = inspection->set;
    uint32_t reverse = inspection->topology->links[link].reverse;
    uint32_t priorities = 0;
    double sum = 0;
    size_t count = 0;
    bool fits = true;

    for (size_t i = 0; i < set->member_count; i++) {
        const struct path_request *request = set->members[i].request;
        const struct path *path = &inspection->paths[i];

        set->engine->steps += 1 + path->link_count / 4;
        if (!(request->bandwidth > 0) ||
            !(path_takes_link(path, link) ||
              (request->bidirectional && path_takes_link(path, reverse))))
            continue;
        if (i < asker)
            return !work_is_spent(set->engine);
        sum += request->bandwidth;
        priorities |= 1U << LESSER(request->setup_priority, TE_PRIORITIES - 1);
        inspection->ways_out[count++] =
            (struct restriction){i, request->bidirectional ? AVOID_BOTH_WAYS : AVOID_LINK, link, 0};
    }
    for (uint32_t priority = 0; priority < TE_PRIORITIES; priority++)
        if (priorities >> priority & 1)
            fits &= sum <= link_available(set->engine, link, priority);
    return fits ? !work_is_spent(set->engine)
                : inspection->visit(inspection->context, inspection->ways_out, count);
}

static bool inspect_member(const struct inspection *inspection, size_t member)
{
    const struct path_request *request = inspection->set->members[member].request;
    const struct path *path = &inspection->paths[member];

    for (size_t i = 0; request->bandwidth > 0 && i < path->link_count; i++) {
        uint32_t reverse = inspection->topology->links[path->links[i]].reverse;
        if (!inspect_bandwidth(inspection, member, path->links[i]) ||
            (request->bidirectional && !inspect_bandwidth(inspection, member, reverse)))
            return false;
    }
    return true;
}

void conflicts_visit(const struct set *set, const struct path *paths, conflict_fn *visit,
                     void *context)
{
    struct inspection inspection = {
        set,     set->engine->topology,
        paths,   visit,
        context, xcalloc(set->member_count, sizeof(struct restriction)),
    };
    bool goes_on = true;

    for (size_t i = 0; goes_on && i < set->group_count; i++)
        goes_on = work_spend(set->engine, set->groups[i].member_count) &&
                  inspect_group(&inspection, &set->groups[i]);
    for (size_t i = 0; goes_on && i < set->member_count; i++)
        goes_on = inspect_member(&inspection, i);
    free(inspection.ways_out);
}

static bool note(void *exists, const struct restriction *ways_out, size_t count)
{
    (void)ways_out, (void)count;
    *(bool *)exists = true;
    return false;
}

bool conflicts_exist(const struct set *set, const struct path *paths)
{
    bool exists = false;

    conflicts_visit(set, paths, note, &exists);
    return exists || work_is_spent(set->engine);
}

void restriction_apply(struct path_engine *engine, const struct restriction *restriction,
                       struct query *query)
{
    const struct topology *topology = engine->topology;
    uint32_t what = restriction->what;

    switch (restriction->kind) {
    case AVOID_LINK:
    case AVOID_BOTH_WAYS:
        query->blocked[what] = true;
        if (restriction->kind == AVOID_BOTH_WAYS && topology->links[what].reverse != TE_NONE)
            query->blocked[topology->links[what].reverse] = true;
        break;
    case AVOID_NODE:
        query_block_node(engine, query, what);
        break;
    case AVOID_SRLG:
        work_spend(engine, topology->link_count / 2);
        for (size_t i = 0; i < topology->link_count; i++)
            query->blocked[i] |= link_is_in_srlg(&topology->links[i], what);
        break;
    case STAY_BELOW:
        query->bounds[what] = LESSER(query->bounds[what], restriction->total - 1);
        break;
    }
}
