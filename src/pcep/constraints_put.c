/* Writing constraints, and the objects that a response has in common with them. */
#include <math.h>

#include "pcep/constraints.h"
#include "pcep/route_object.h"

void pcep_put_metric(struct pcep_builder *builder, struct pcep_metric metric, bool mandatory)
{
    pcep_start_object(builder, PCEP_OBJ_METRIC, mandatory);
    buffer_put_u32(&builder->bytes, metric.flags << 8 | metric.type);
    buffer_put_float(&builder->bytes, metric.value);
}

void pcep_put_bandwidth(struct pcep_builder *builder, double bandwidth, bool mandatory)
{
    pcep_start_object(builder, PCEP_OBJ_BANDWIDTH, mandatory);
    buffer_put_float(&builder->bytes, (float)bandwidth);
}

void pcep_put_objective(struct pcep_builder *builder, enum path_objective objective, bool mandatory)
{
    pcep_start_object(builder, PCEP_OBJ_OF, mandatory);
    buffer_put_u32(&builder->bytes, (uint32_t)objective << 16);
}

void pcep_put_existing_bandwidth(struct pcep_builder *builder, float bandwidth)
{
    pcep_start_object(builder, PCEP_OBJ_EXISTING_BANDWIDTH, false);
    buffer_put_float(&builder->bytes, bandwidth);
}

bool pcep_needs_lspa(const struct path_request *request)
{
    return request->exclude_any | request->include_any | request->include_all ||
           LESSER(request->setup_priority, request->hold_priority) != TE_PRIORITIES - 1;
}

void pcep_put_lspa(struct pcep_builder *builder, const struct path_request *request)
{
    pcep_start_object(builder, PCEP_OBJ_LSPA, true);
    buffer_put_u32(&builder->bytes, request->exclude_any);
    buffer_put_u32(&builder->bytes, request->include_any);
    buffer_put_u32(&builder->bytes, request->include_all);
    buffer_put_u32(&builder->bytes, request->setup_priority << 24 | request->hold_priority << 16);
}

/* A float cannot hold every bound, and rounding up would loosen it. */
static void put_bound(struct pcep_builder *builder, unsigned type, uint64_t bound)
{
    float value = (float)bound;

    if ((double)value > (double)bound)
        value = nextafterf(value, 0);
    pcep_put_metric(
        builder, (struct pcep_metric){type, PCEP_METRIC_BOUND | PCEP_METRIC_COMPUTED, value}, true);
}

static void put_minimised(struct pcep_builder *builder, enum te_metric metric, bool mandatory)
{
    pcep_put_metric(builder,
                    (struct pcep_metric){pcep_metric_types[metric], PCEP_METRIC_COMPUTED, 0},
                    mandatory);
}

static void put_bounds(struct pcep_builder *builder, const struct path_request *request)
{
    for (size_t i = 0; i < TE_METRICS; i++)
        if (request->bounds[i] != PATH_UNBOUNDED)
            put_bound(builder, pcep_metric_types[i], request->bounds[i]);
    if (request->max_segments != TE_NONE)
        put_bound(builder, PCEP_METRIC_SID_DEPTH, request->max_segments);
}

static void put_inclusions(struct pcep_builder *builder, const struct path_places *places)
{
    struct route route = {0};

    for (size_t i = 0; i < LESSER(places->count, PCEP_PLACE_LIMIT); i++) {
        const struct path_place *place = &places->items[i];
        bool unnumbered = place->kind == PLACE_UNNUMBERED;
        route_add(&route,
                  (struct hop){.address = place->prefix.address,
                               .kind = unnumbered ? HOP_UNNUMBERED : HOP_ADDRESS,
                               .loose = !place->strict,
                               .number = unnumbered ? place->number : place->prefix.length});
    }
    pcep_start_object(builder, PCEP_OBJ_IRO, true);
    pcep_put_hops(builder, &route);
    route_free(&route);
}

static void put_exclusion(struct buffer *out, const struct path_place *place)
{
    const struct ip_address *address = &place->prefix.address;
    unsigned desired = place->best_effort ? 0x8000 : 0;
    size_t size = ip_family_size(address->family);
    unsigned type = address->family == IP_V4 ? PCEP_SUBOBJECT_IPV4 : PCEP_SUBOBJECT_IPV6;

    if (place->kind == PLACE_SRLG) {
        buffer_put_u16(out, (uint16_t)(desired | PCEP_SUBOBJECT_SRLG << 8 | 8));
        buffer_put_u32(out, place->number);
        buffer_put_u16(out, PCEP_EXCLUDE_SRLG);
    } else if (place->kind == PLACE_UNNUMBERED) {
        buffer_put_u16(out, (uint16_t)(desired | PCEP_SUBOBJECT_UNNUMBERED << 8 | 12));
        buffer_put_u16(out, PCEP_EXCLUDE_INTERFACE);
        buffer_append(out, address->octets, ip_family_size(IP_V4));
        buffer_put_u32(out, place->number);
    } else {
        buffer_put_u16(out, (uint16_t)(desired | type << 8 | (size + 4)));
        buffer_append(out, address->octets, size);
        buffer_put_u8(out, place->prefix.length);
        buffer_put_u8(out, place->kind == PLACE_LINK         ? PCEP_EXCLUDE_INTERFACE
                           : place->kind == PLACE_LINK_SRLGS ? PCEP_EXCLUDE_SRLG
                                                             : PCEP_EXCLUDE_NODE);
    }
}

static void put_exclusions(struct pcep_builder *builder, const struct path_places *places)
{
    pcep_start_object(builder, PCEP_OBJ_XRO, true);
    buffer_put_u32(&builder->bytes, 0);
    for (size_t i = 0; i < LESSER(places->count, PCEP_PLACE_LIMIT); i++)
        put_exclusion(&builder->bytes, &places->items[i]);
}

static void put_reservation(struct pcep_builder *builder, const struct path_request *request)
{
    if (pcep_needs_lspa(request))
        pcep_put_lspa(builder, request);
    if (request->bandwidth > 0)
        pcep_put_bandwidth(builder, request->bandwidth, true);
}

static void put_the_rest(struct pcep_builder *builder, const struct path_request *request)
{
    if (request->metric != METRIC_TE)
        put_minimised(builder, request->metric, true);
    put_bounds(builder, request);
    if (request->objective != OBJECTIVE_MCP)
        pcep_put_objective(builder, request->objective, true);
    if (request->included.count)
        put_inclusions(builder, &request->included);
    if (request->excluded.count)
        put_exclusions(builder, &request->excluded);
}

void pcep_put_constraints(struct pcep_builder *builder, const struct path_request *request)
{
    pcep_put_constraints_naming(builder, request, false);
}

void pcep_put_constraints_naming(struct pcep_builder *builder, const struct path_request *request,
                                 bool names_metric)
{
    put_reservation(builder, request);
    if (names_metric && request->metric == METRIC_TE)
        put_minimised(builder, METRIC_TE, true);
    put_the_rest(builder, request);
}

void pcep_put_constraints_asking_total(struct pcep_builder *builder,
                                       const struct path_request *request)
{
    put_reservation(builder, request);
    if (request->metric == METRIC_TE)
        put_minimised(builder, METRIC_TE, false);
    put_the_rest(builder, request);
}

void pcep_put_intended_attributes(struct pcep_builder *builder, const struct path_request *request)
{
    pcep_put_lspa(builder, request);
    pcep_put_bandwidth(builder, request->bandwidth, true);
    put_the_rest(builder, request);
}
