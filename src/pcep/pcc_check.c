/* Why our PCC cannot take the path of an update or an initiation. */
#include <math.h>

#include "pcep/pcc.h"
#include "pcep/route_object.h"

/* With these, all that is taken is also kept and reported. */
#define GROUP_LIMIT 16
#define ATTRIBUTES_LIMIT 16384

/* RFC 3032: it never stands in a label stack. */
#define IMPLICIT_NULL 3

/* RFC 8664 section 4.3.1. */
#define SR_NO_NAI 0x8U
#define SR_NO_SID 0x4U
#define SR_WHOLE_ENTRY 0x2U
#define SR_IS_LABEL 0x1U
#define NAI_TYPE_SHIFT 12
#define LABEL_SHIFT 12

#define UNSUPPORTED_PARAMETER PCEP_CODE(4, 4)
#define NO_SID_OR_NAI PCEP_CODE(10, 6)
#define MALFORMED_OBJECT PCEP_CODE(10, 11)
#define UNSUPPORTED_NAI_TYPE PCEP_CODE(10, 13)
#define NO_SRGB PCEP_CODE(10, 16)
#define UNSUPPORTED_SETUP_TYPE PCEP_CODE(21, 1)
#define MISMATCHED_SETUP_TYPE PCEP_CODE(21, 2)
#define TOO_MANY_GROUPS PCEP_CODE(26, 3)

/* RFC 8664 section 5.2. We know no SRGB and resolve no NAI, so a segment must be a label. */
static enum pcep_error segment_fault(struct cursor body)
{
    static const uint8_t nai_sizes[] = {0, 4, 16, 8, 32, 16, 40};
    unsigned flags = cursor_u16(&body);
    unsigned nai_type = flags >> NAI_TYPE_SHIFT;
    bool has_sid = !(flags & SR_NO_SID);
    bool has_nai = !(flags & SR_NO_NAI);

    if (!has_sid && !has_nai)
        return NO_SID_OR_NAI;
    if (nai_type >= COUNT_OF(nai_sizes))
        return UNSUPPORTED_NAI_TYPE;
    if (has_nai != (nai_type != 0) || body.left != nai_sizes[nai_type] + (has_sid ? 4U : 0) ||
        (!has_sid && flags & SR_IS_LABEL) || (flags & SR_WHOLE_ENTRY && !(flags & SR_IS_LABEL)))
        return MALFORMED_OBJECT;
    if (!(flags & SR_IS_LABEL))
        return has_sid ? NO_SRGB : UNSUPPORTED_PARAMETER;
    return cursor_u32(&body) >> LABEL_SHIFT == IMPLICIT_NULL ? PCEP_ERR_BAD_LABEL : PCEP_NO_ERROR;
}

static enum pcep_error route_fault(struct cursor subobjects, bool segment_routing)
{
    enum pcep_error fault = PCEP_NO_ERROR;
    struct route route = pcep_read_route(subobjects);
    struct pcep_subobject subobject;

    for (size_t i = 0; !fault && pcep_next_subobject(&subobjects, &subobject); i++) {
        if ((subobject.type == PCEP_SUBOBJECT_SR) != segment_routing)
            fault = PCEP_ERR_MIXED_ERO;
        else if (i == route.count || (!segment_routing && route.hops[i].kind == HOP_OTHER))
            fault = UNSUPPORTED_PARAMETER;
        else if (segment_routing)
            fault = segment_fault(subobject.body);
    }
    route_free(&route);
    return fault;
}

static enum pcep_error objects_fault(struct cursor objects)
{
    struct pcep_object object;

    while (pcep_next_object(&objects, &object)) {
        enum pcep_error fault = object.mandatory ? pcep_object_objection(&object) : PCEP_NO_ERROR;
        if (fault == PCEP_ERR_UNKNOWN_CLASS || fault == PCEP_ERR_UNKNOWN_TYPE)
            return fault;
    }
    return PCEP_NO_ERROR;
}

/* RFC 8697 section 6.4. It is tried on a copy, since a refusal must change nothing. */
static enum pcep_error associations_fault(struct cursor objects, const struct lsp *lsp)
{
    struct lsp_db scratch = {0};
    struct lsp *trial = lsp_db_add(&scratch, &(struct lsp_key){0});

    if (lsp)
        lsp_inherit(trial, lsp);

    bool knows_all = pcep_read_associations(objects, trial);
    bool fits = trial->association_count <= GROUP_LIMIT;
    lsp_db_free(&scratch);
    if (!knows_all)
        return PCEP_ERR_UNKNOWN_ASSOCIATION;
    return fits ? PCEP_NO_ERROR : TOO_MANY_GROUPS;
}

enum pcep_error pcep_pcc_path_fault(const struct pcep_session *session,
                                    const struct pcep_lsp_item *item, const struct lsp *lsp)
{
    unsigned setup_type = item->srp.setup_type;
    struct pcep_object ero;

    if (setup_type != SETUP_RSVP &&
        (setup_type != SETUP_SR || !PCEP_BOTH_CAN(&session->ledger, sr_mpls)))
        return UNSUPPORTED_SETUP_TYPE;
    if (lsp && lsp->setup_type != setup_type)
        return MISMATCHED_SETUP_TYPE;
    if (!pcep_find_object(item->objects, PCEP_OBJ_ERO, &ero))
        return PCEP_ERR_ERO_MISSING;
    if (item->objects.left - ero.tail.left > ATTRIBUTES_LIMIT)
        return UNSUPPORTED_PARAMETER;

    enum pcep_error fault = objects_fault(item->objects);
    if (!fault)
        fault = route_fault(ero.tail, setup_type == SETUP_SR);
    return fault ? fault : associations_fault(item->objects, lsp);
}

bool pcep_pcc_can_follow(const struct route *route)
{
    for (size_t i = 0; i < route->count; i++) {
        const struct hop *hop = &route->hops[i];
        if (hop->address.family != IP_V4 ||
            !(hop->kind == HOP_UNNUMBERED || (hop->kind == HOP_ADDRESS && hop->number <= 32)))
            return false;
    }
    return route->count <= TUNNEL_HOP_LIMIT;
}

static bool has_sound_bandwidth(struct cursor objects)
{
    struct pcep_object object;
    float bandwidth =
        pcep_find_object(objects, PCEP_OBJ_BANDWIDTH, &object) ? cursor_float(&object.body) : 0;

    return isfinite(bandwidth) && bandwidth >= 0;
}

/* Two LSPs that set up more strongly than they hold would preempt each other for ever. */
static bool has_sound_priorities(struct cursor objects)
{
    struct pcep_object object;

    if (!pcep_find_object(objects, PCEP_OBJ_LSPA, &object))
        return true;
    cursor_take(&object.body, 3 * sizeof(uint32_t));

    unsigned setup = cursor_u8(&object.body);
    return setup < TE_PRIORITIES && cursor_u8(&object.body) <= setup;
}

bool pcep_pcc_is_signallable(struct cursor objects)
{
    struct lsp read = {0};

    pcep_read_lsp_route(objects, &read);

    bool can_follow = pcep_pcc_can_follow(&read.route);
    route_free(&read.route);
    return can_follow && has_sound_bandwidth(objects) && has_sound_priorities(objects);
}
