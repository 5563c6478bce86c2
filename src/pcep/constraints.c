#include "pcep/constraints.h"

#include <math.h>

#include "pcep/route_object.h"

#define LSPA_LOCAL_PROTECTION 0x01U
#define WEAKEST_PRIORITY (TE_PRIORITIES - 1)

const uint8_t pcep_metric_types[TE_METRICS] = {
    [METRIC_TE] = PCEP_METRIC_TE,
    [METRIC_IGP] = PCEP_METRIC_IGP,
    [METRIC_DELAY] = PCEP_METRIC_DELAY,
    [METRIC_HOPS] = PCEP_METRIC_HOPS,
};

const uint8_t pcep_set_metric_types[TE_METRICS] = {
    [METRIC_TE] = PCEP_METRIC_SET_TE,
    [METRIC_IGP] = PCEP_METRIC_SET_IGP,
};

/* Where the METRICs of a request, or of a set, go. */
struct metric_reader {
    const uint8_t *types;
    uint64_t *bounds;
    enum te_metric *minimised;
    uint32_t *max_segments; /* NULL for a set */
    bool has_minimised;
    uint32_t bounds_seen; /* a bit for each type: only the first counts (RFC 5440 section 7.8) */
};

static enum pcep_error objection_if(bool unsupported)
{
    return unsupported ? PCEP_ERR_UNSUPPORTED_PARAMETER : PCEP_NO_ERROR;
}

struct pcep_metric pcep_read_metric(struct cursor body)
{
    uint32_t word = cursor_u32(&body);

    return (struct pcep_metric){word & 0xff, word >> 8 & 0xff, cursor_float(&body)};
}

uint32_t pcep_metrics_wanted(struct cursor objects)
{
    struct pcep_object object;
    uint32_t wanted = 0;

    while (pcep_next_of_kind(&objects, PCEP_OBJ_METRIC, &object)) {
        struct pcep_metric metric = pcep_read_metric(object.body);
        if (metric.flags & PCEP_METRIC_COMPUTED && metric.type < 32)
            wanted |= 1U << metric.type;
    }
    return wanted;
}

static enum te_metric metric_of_type(const uint8_t *types, unsigned type)
{
    enum te_metric metric = 0;

    while (metric < TE_METRICS && (!type || types[metric] != type))
        metric++;
    return metric;
}

static enum pcep_error take_bound(struct metric_reader *reader, struct pcep_metric metric,
                                  enum te_metric which)
{
    if (reader->bounds_seen >> metric.type & 1)
        return PCEP_NO_ERROR;
    if (isnan(metric.value) || metric.value < 0)
        return PCEP_ERR_UNSUPPORTED_PARAMETER;
    reader->bounds_seen |= 1U << metric.type;

    uint64_t bound = metric.value < 0x1p64F ? (uint64_t)metric.value : PATH_UNBOUNDED;
    if (which < TE_METRICS)
        reader->bounds[which] = bound;
    else if (reader->max_segments)
        *reader->max_segments = (uint32_t)LESSER(bound, TE_NONE);
    return PCEP_NO_ERROR;
}

static enum pcep_error read_metric(struct metric_reader *reader, struct cursor body)
{
    struct pcep_metric metric = pcep_read_metric(body);
    enum te_metric which = metric_of_type(reader->types, metric.type);
    bool is_depth = metric.type == PCEP_METRIC_SID_DEPTH && reader->max_segments;

    if (metric.type > PCEP_METRIC_DELAY && metric.type <= PCEP_METRIC_LAST_OF_PERFORMANCE)
        return PCEP_ERR_UNSUPPORTED_PERFORMANCE;
    if (which == TE_METRICS && !is_depth)
        return PCEP_ERR_UNSUPPORTED_PARAMETER;
    if (metric.flags & PCEP_METRIC_BOUND)
        return take_bound(reader, metric, which);

    /* One metric is minimised. A later one can only ask for its total. */
    if (reader->has_minimised)
        return objection_if(which != *reader->minimised && !(metric.flags & PCEP_METRIC_COMPUTED));
    if (is_depth)
        return PCEP_ERR_UNSUPPORTED_PARAMETER;
    reader->has_minimised = true;
    *reader->minimised = which;
    return PCEP_NO_ERROR;
}

static enum pcep_error read_lspa(struct cursor body, struct path_request *request)
{
    request->exclude_any = cursor_u32(&body);
    request->include_any = cursor_u32(&body);
    request->include_all = cursor_u32(&body);

    unsigned setup = cursor_u8(&body);
    unsigned hold = cursor_u8(&body);
    request->setup_priority = LESSER(setup, WEAKEST_PRIORITY);
    request->hold_priority = LESSER(hold, WEAKEST_PRIORITY);
    return objection_if(GREATER(setup, hold) > WEAKEST_PRIORITY ||
                        cursor_u8(&body) & LSPA_LOCAL_PROTECTION);
}

static enum pcep_error read_bandwidth(struct cursor body, struct path_request *request)
{
    float bandwidth = cursor_float(&body);

    if (!isfinite(bandwidth) || bandwidth < 0)
        return PCEP_ERR_UNSUPPORTED_PARAMETER;
    request->bandwidth = bandwidth;
    return PCEP_NO_ERROR;
}

static enum pcep_error read_objective(struct cursor body, struct path_request *request)
{
    unsigned code = cursor_u16(&body);

    if ((code < OBJECTIVE_MCP || code > OBJECTIVE_MBP) && code != OBJECTIVE_MCC)
        return PCEP_ERR_UNSUPPORTED_PARAMETER;
    request->objective = code;
    return PCEP_NO_ERROR;
}

static bool add_place(struct path_places *places, struct path_place place)
{
    if (places->count >= PCEP_PLACE_LIMIT ||
        place.prefix.length > ip_family_bits(place.prefix.address.family))
        return false;
    path_places_add(places, place);
    return true;
}

/* The L bit has no meaning in an IRO (RFC 5440 section 7.12), so no place is strict. */
static bool include(struct path_places *places, const struct hop *hop)
{
    struct path_place place = {.kind = PLACE_ADDRESS,
                               .prefix = {hop->address, ip_family_bits(hop->address.family)}};

    if (hop->address.family == IP_UNKNOWN || hop->kind == HOP_PATH_KEY)
        return false;
    if (hop->kind == HOP_ADDRESS)
        place.prefix.length = (uint8_t)hop->number;
    if (hop->kind == HOP_UNNUMBERED) {
        place.kind = PLACE_UNNUMBERED;
        place.number = hop->number;
    }
    return add_place(places, place);
}

static enum pcep_error read_inclusions(struct cursor subobjects, struct path_places *places)
{
    struct route route = pcep_read_route(subobjects);
    bool all_taken = true;

    for (size_t i = 0; i < route.count; i++)
        all_taken &= include(places, &route.hops[i]);
    route_free(&route);
    return objection_if(!all_taken);
}

static bool read_excluded_prefix(struct cursor *body, enum ip_family family,
                                 struct path_place *place)
{
    static const enum place_kind kinds[] = {[PCEP_EXCLUDE_INTERFACE] = PLACE_LINK,
                                            [PCEP_EXCLUDE_NODE] = PLACE_NODE,
                                            [PCEP_EXCLUDE_SRLG] = PLACE_LINK_SRLGS};

    place->prefix.address = pcep_read_address(body, family);
    place->prefix.length = cursor_u8(body);

    unsigned attribute = cursor_u8(body);
    if (attribute >= COUNT_OF(kinds))
        return false;
    place->kind = kinds[attribute];
    return true;
}

static bool read_excluded_interface(struct cursor *body, struct path_place *place)
{
    unsigned attribute = cursor_u16(body) & 0xff;

    place->kind = attribute == PCEP_EXCLUDE_NODE ? PLACE_NODE : PLACE_UNNUMBERED;
    place->prefix.address = pcep_read_address(body, IP_V4);
    place->prefix.length = ip_family_bits(place->prefix.address.family);
    place->number = cursor_u32(body);
    return attribute <= PCEP_EXCLUDE_NODE;
}

static bool exclude(struct path_places *places, struct pcep_subobject *subobject)
{
    struct path_place place = {.kind = PLACE_SRLG, .best_effort = subobject->loose};
    struct cursor *body = &subobject->body;
    unsigned type = subobject->type;
    bool known = type == PCEP_SUBOBJECT_SRLG;

    if (known)
        place.number = cursor_u32(body);
    else if (type == PCEP_SUBOBJECT_IPV4 || type == PCEP_SUBOBJECT_IPV6)
        known = read_excluded_prefix(body, type == PCEP_SUBOBJECT_IPV4 ? IP_V4 : IP_V6, &place);
    else if (type == PCEP_SUBOBJECT_UNNUMBERED)
        known = read_excluded_interface(body, &place);
    return known && !body->overrun && add_place(places, place);
}

static enum pcep_error read_exclusions(struct cursor subobjects, struct path_places *places)
{
    struct pcep_subobject subobject;
    bool all_taken = true;

    while (pcep_next_subobject(&subobjects, &subobject))
        all_taken &= exclude(places, &subobject) || subobject.loose;
    return objection_if(!all_taken);
}

static enum pcep_error read_constraint(const struct pcep_object *object,
                                       struct path_request *request)
{
    switch (object->kind) {
    case PCEP_OBJ_LSPA:
        return read_lspa(object->body, request);
    case PCEP_OBJ_BANDWIDTH:
        return read_bandwidth(object->body, request);
    case PCEP_OBJ_IRO:
        return read_inclusions(object->tail, &request->included);
    case PCEP_OBJ_XRO:
        return read_exclusions(object->tail, &request->excluded);
    case PCEP_OBJ_OF:
        return read_objective(object->body, request);
    default:
        return PCEP_NO_ERROR;
    }
}

/* Of each kind but METRIC, only the first counts (RFC 5521 section 2.1.2). */
static bool is_first_of_kind(const struct pcep_object *object, uint32_t *classes_seen)
{
    unsigned class = PCEP_CLASS_OF(object->kind);

    if (class >= 32 || object->kind != PCEP_KIND(class, 1) || *classes_seen >> class & 1)
        return false;
    *classes_seen |= 1U << class;
    return true;
}

enum pcep_error pcep_read_constraints(struct cursor objects, struct path_request *request)
{
    struct metric_reader metrics = {.types = pcep_metric_types,
                                    .bounds = request->bounds,
                                    .minimised = &request->metric,
                                    .max_segments = &request->max_segments};
    enum pcep_error first = PCEP_NO_ERROR;
    struct pcep_object object;
    uint32_t classes_seen = 0;

    while (pcep_next_object(&objects, &object)) {
        enum pcep_error objection = PCEP_NO_ERROR;
        if (object.kind == PCEP_OBJ_METRIC)
            objection = read_metric(&metrics, object.body);
        else if (is_first_of_kind(&object, &classes_seen))
            objection = read_constraint(&object, request);
        if (object.mandatory && !first)
            first = objection;
    }
    return first;
}

static enum pcep_error read_set_constraint(struct pcep_object *object, struct path_places *excluded)
{
    unsigned code;

    switch (object->kind) {
    case PCEP_OBJ_XRO:
        return read_exclusions(object->tail, excluded);
    case PCEP_OBJ_OF:
        code = cursor_u16(&object->body);
        return objection_if(code != OBJECTIVE_MCC);
    case PCEP_OBJ_LSPA:
    case PCEP_OBJ_BANDWIDTH:
    case PCEP_OBJ_IRO:
        return PCEP_ERR_UNSUPPORTED_CLASS;
    default:
        return PCEP_NO_ERROR;
    }
}

enum pcep_error pcep_read_set_constraints(struct cursor objects, struct path_group *group,
                                          enum te_metric *metric, struct path_places *excluded)
{
    struct metric_reader metrics = {.types = pcep_set_metric_types, .bounds = group->bounds};
    enum pcep_error first = PCEP_NO_ERROR;
    struct pcep_object object;
    uint32_t classes_seen = 0;

    metrics.minimised = metric;
    while (pcep_next_object(&objects, &object)) {
        enum pcep_error objection = PCEP_NO_ERROR;
        if (object.kind == PCEP_OBJ_METRIC)
            objection = read_metric(&metrics, object.body);
        else if (is_first_of_kind(&object, &classes_seen))
            objection = read_set_constraint(&object, excluded);
        if (object.mandatory && !first)
            first = objection;
    }
    return first;
}
