#include "pcep/lsp_object.h"

#include <math.h>
#include <stdlib.h>

#include "model/topology.h"
#include "pcep/route_object.h"

#define SRP_REMOVE 0x1U
#define ASSOCIATION_REMOVE 0x1U
#define EVERY_ASSOCIATION 0xffff
#define PLSP_ID_SHIFT 12
#define RSVP_ERROR_SPEC_CLASS 6

/* With these, a report that repeats all of an LSP still fits a message. */
#define CONSTRAINTS_LIMIT 16384
#define ASSOCIATION_LIMIT 32
#define EXTENDED_ID_LIMIT 128

static struct pcep_srp read_srp(struct pcep_object *object)
{
    uint32_t flags = cursor_u32(&object->body);
    uint32_t setup_type = SETUP_RSVP;

    pcep_next_tlv_word(&object->tail, PCEP_TLV_PATH_SETUP_TYPE, &setup_type);
    return (struct pcep_srp){cursor_u32(&object->body), flags & SRP_REMOVE, (uint8_t)setup_type};
}

static bool take_if(struct cursor *objects, unsigned kind, struct pcep_object *object)
{
    struct cursor ahead = *objects;

    if (!pcep_next_object(&ahead, object) || object->kind != kind)
        return false;
    *objects = ahead;
    return true;
}

bool pcep_next_lsp_item(struct cursor *objects, struct pcep_lsp_item *item)
{
    struct pcep_object object;
    size_t length = 0;

    if (!objects->left)
        return false;
    *item = (struct pcep_lsp_item){0};
    if ((item->has_srp = take_if(objects, PCEP_OBJ_SRP, &object)))
        item->srp = read_srp(&object);
    if ((item->has_lsp = take_if(objects, PCEP_OBJ_LSP, &object))) {
        uint32_t word = cursor_u32(&object.body);
        item->plsp_id = word >> PLSP_ID_SHIFT;
        item->flags = word & ((1U << PLSP_ID_SHIFT) - 1);
        item->tlvs = object.tail;
    }

    struct cursor ahead = *objects;
    while (pcep_next_object(&ahead, &object) && object.kind != PCEP_OBJ_SRP &&
           object.kind != PCEP_OBJ_LSP)
        length = objects->left - ahead.left;
    item->objects = cursor_take(objects, length);
    return true;
}

/* The error follows its SRPs, but FRR writes it first. */
bool pcep_next_refused_srp(struct cursor *objects, struct cursor message, uint32_t *id,
                           struct pcep_object *error)
{
    struct pcep_object srp;

    if (!pcep_next_of_kind(objects, PCEP_OBJ_SRP, &srp))
        return false;
    *id = read_srp(&srp).id;
    if (!pcep_find_object(*objects, PCEP_OBJ_ERROR, error))
        pcep_find_object(message, PCEP_OBJ_ERROR, error);
    return true;
}

/* Its C-Types are 1 for IPv4 and 2 for IPv6. Those of RFC 3473 begin in the same way. */
bool pcep_read_rsvp_error(struct cursor tlvs, struct rsvp_error *error)
{
    struct cursor value;

    if (!pcep_find_tlv(tlvs, PCEP_TLV_RSVP_ERROR, &value))
        return false;
    cursor_u16(&value);

    unsigned class = cursor_u8(&value);
    unsigned type = cursor_u8(&value);
    struct rsvp_error read = {.node = pcep_read_address(&value, type % 2 ? IP_V4 : IP_V6)};
    read.flags = cursor_u8(&value);
    read.code = cursor_u8(&value);
    read.value = cursor_u16(&value);
    if (class != RSVP_ERROR_SPEC_CLASS || !type || type > 4 || value.overrun)
        return false;
    *error = read;
    return true;
}

void pcep_put_rsvp_error(struct pcep_builder *builder, const struct rsvp_error *error)
{
    bool is_v6 = error->node.family == IP_V6;
    size_t size = ip_family_size(is_v6 ? IP_V6 : IP_V4);
    struct buffer value = {0};

    buffer_put_u16(&value, (uint16_t)(size + 8));
    buffer_put_u8(&value, RSVP_ERROR_SPEC_CLASS);
    buffer_put_u8(&value, is_v6 ? 2 : 1);
    buffer_append(&value, error->node.octets, size);
    buffer_put_u8(&value, error->flags);
    buffer_put_u8(&value, error->code);
    buffer_put_u16(&value, error->value);
    pcep_put_tlv(builder, PCEP_TLV_RSVP_ERROR, value.data, value.length);
    buffer_free(&value);
}

bool pcep_read_identifiers(struct cursor tlvs, struct lsp *lsp)
{
    struct cursor value;
    bool is_v4 = pcep_find_tlv(tlvs, PCEP_TLV_LSP_IDENTIFIERS_V4, &value);
    enum ip_family family = is_v4 ? IP_V4 : IP_V6;

    if ((!is_v4 && !pcep_find_tlv(tlvs, PCEP_TLV_LSP_IDENTIFIERS_V6, &value)) ||
        value.left < 3 * ip_family_size(family) + 4)
        return false;
    lsp->source = pcep_read_address(&value, family);
    lsp->key.lsp_id = cursor_u16(&value);
    lsp->tunnel_id = cursor_u16(&value);
    lsp->extended_tunnel_id = pcep_read_address(&value, family);
    lsp->destination = pcep_read_address(&value, family);
    return true;
}

void pcep_read_lsp_route(struct cursor objects, struct lsp *lsp)
{
    struct pcep_object ero;

    if (!pcep_find_object(objects, PCEP_OBJ_ERO, &ero))
        return;
    route_free(&lsp->route);
    lsp->route = pcep_read_route(ero.tail);
}

/* In the order that they take in a message. */
static const enum pcep_object_kind constraint_kinds[] = {
    PCEP_OBJ_LSPA, PCEP_OBJ_BANDWIDTH, PCEP_OBJ_METRIC, PCEP_OBJ_OF, PCEP_OBJ_IRO, PCEP_OBJ_XRO};

static bool is_constraint(unsigned kind)
{
    for (size_t i = 0; i < COUNT_OF(constraint_kinds); i++)
        if (kind == constraint_kinds[i])
            return true;
    return false;
}

bool pcep_has_constraints(struct cursor objects)
{
    struct pcep_object object;

    while (pcep_next_object(&objects, &object))
        if (is_constraint(object.kind))
            return true;
    return false;
}

static float read_bandwidth(struct cursor objects, unsigned kind)
{
    struct pcep_object object;
    float bandwidth = pcep_find_object(objects, kind, &object) ? cursor_float(&object.body) : 0;

    return isfinite(bandwidth) && bandwidth > 0 ? bandwidth : 0;
}

static void read_reservation(struct cursor intended, struct cursor all, struct lsp *lsp)
{
    struct pcep_object object;

    lsp->bandwidth = lsp->signalled_bandwidth = read_bandwidth(
        pcep_has_object(intended, PCEP_OBJ_BANDWIDTH) ? intended : all, PCEP_OBJ_BANDWIDTH);
    lsp->setup_priority = lsp->hold_priority = TE_PRIORITIES - 1;
    if (!pcep_find_object(all, PCEP_OBJ_LSPA, &object))
        return;
    cursor_take(&object.body, 3 * sizeof(uint32_t));
    lsp->setup_priority = cursor_u8(&object.body) % TE_PRIORITIES;
    lsp->hold_priority = cursor_u8(&object.body) % TE_PRIORITIES;
}

/* What comes before an RRO is what the LSP has, and what comes after is what it should have. */
static struct cursor intended_part(struct cursor objects)
{
    struct cursor after = objects;
    struct pcep_object rro;

    return pcep_next_of_kind(&after, PCEP_OBJ_RRO, &rro) ? after : objects;
}

bool pcep_has_intended_bandwidth(struct cursor objects)
{
    return pcep_has_object(intended_part(objects), PCEP_OBJ_BANDWIDTH);
}

/* Without an intended one, it stands for that too (RFC 8231 section 6.1). */
bool pcep_read_signalled_bandwidth(struct cursor objects, struct lsp *lsp)
{
    if ((lsp->state != LSP_UP && lsp->state != LSP_ACTIVE) ||
        !pcep_has_object(objects, PCEP_OBJ_EXISTING_BANDWIDTH))
        return false;
    lsp->signalled_bandwidth = read_bandwidth(objects, PCEP_OBJ_EXISTING_BANDWIDTH);
    if (lsp->bandwidth == 0 && !pcep_has_intended_bandwidth(objects))
        lsp->bandwidth = lsp->signalled_bandwidth;
    return true;
}

void pcep_read_lsp_constraints(struct cursor objects, struct lsp *lsp)
{
    struct cursor intended = intended_part(objects);
    struct pcep_object object;
    struct buffer kept = {0};

    read_reservation(intended, objects, lsp);
    for (struct cursor from = intended; pcep_next_object(&intended, &object); from = intended) {
        size_t length = from.left - intended.left;
        if (is_constraint(object.kind) && kept.length + length <= CONSTRAINTS_LIMIT)
            cursor_copy(&from, buffer_extend(&kept, length), length);
    }
    free(lsp->constraints);
    lsp->constraints = xmemdup(kept.data, kept.length);
    lsp->constraints_length = (uint32_t)kept.length;
    buffer_free(&kept);
}

static bool copy_of_kind(struct buffer *out, struct cursor objects, unsigned kind)
{
    struct pcep_object object;
    size_t before = out->length;

    for (struct cursor from = objects; pcep_next_object(&objects, &object); from = objects) {
        size_t length = from.left - objects.left;
        if (object.kind == kind)
            cursor_copy(&from, buffer_extend(out, length), length);
    }
    return out->length > before;
}

void pcep_amend_lsp_constraints(struct cursor objects, struct cursor earlier, struct lsp *lsp)
{
    struct cursor intended = intended_part(objects);
    struct buffer merged = {0};

    for (size_t i = 0; i < COUNT_OF(constraint_kinds); i++)
        if (!copy_of_kind(&merged, intended, constraint_kinds[i]))
            copy_of_kind(&merged, earlier, constraint_kinds[i]);

    struct cursor all = cursor_over(merged.data, merged.length);
    pcep_read_lsp_constraints(all, lsp);
    if (!pcep_has_object(all, PCEP_OBJ_BANDWIDTH))
        lsp->bandwidth = lsp->signalled_bandwidth = read_bandwidth(objects, PCEP_OBJ_BANDWIDTH);
    buffer_free(&merged);
}

static struct lsp_association read_association(struct pcep_object *object, bool *removes)
{
    struct cursor *body = &object->body;
    struct lsp_association group = {0};
    struct buffer hex = {0};
    struct cursor value;

    *removes = cursor_u32(body) & ASSOCIATION_REMOVE;
    group.type = cursor_u16(body);
    group.id = cursor_u16(body);
    group.source = pcep_read_address(body, object->kind == PCEP_OBJ_ASSOCIATION_V4 ? IP_V4 : IP_V6);

    struct cursor tlvs = object->tail.left ? object->tail : *body;
    if (pcep_find_tlv(tlvs, PCEP_TLV_GLOBAL_ASSOCIATION_SOURCE, &value))
        group.global_source = cursor_u32(&value);
    if (pcep_find_tlv(tlvs, PCEP_TLV_EXTENDED_ASSOCIATION_ID, &value))
        for (size_t i = 0; value.left && i < EXTENDED_ID_LIMIT; i++)
            buffer_printf(&hex, "%02x", cursor_u8(&value));
    group.extended_id = hex.data;
    return group;
}

static bool names(const struct lsp_association *name, const struct lsp_association *group)
{
    return name->type == group->type && ip_address_compare(&name->source, &group->source) == 0 &&
           (name->id == EVERY_ASSOCIATION ||
            (name->id == group->id && name->global_source == group->global_source &&
             strcmp(name->extended_id ?: "", group->extended_id ?: "") == 0));
}

static bool leave(struct lsp *lsp, const struct lsp_association *name)
{
    uint32_t before = lsp->association_count;

    lsp->association_count = 0;
    for (size_t i = 0; i < before; i++) {
        if (names(name, &lsp->associations[i]))
            free(lsp->associations[i].extended_id);
        else
            lsp->associations[lsp->association_count++] = lsp->associations[i];
    }
    return lsp->association_count < before;
}

bool pcep_read_associations(struct cursor objects, struct lsp *lsp)
{
    struct pcep_object object;
    bool all_known = true;
    bool removes;

    while (pcep_next_object(&objects, &object)) {
        if (object.kind != PCEP_OBJ_ASSOCIATION_V4 && object.kind != PCEP_OBJ_ASSOCIATION_V6)
            continue;

        struct lsp_association group = read_association(&object, &removes);
        bool is_wildcard = group.id == EVERY_ASSOCIATION;
        bool was_member = (removes || !is_wildcard) && leave(lsp, &group);
        all_known &= !removes || was_member || is_wildcard;
        if (removes || is_wildcard || object.body.overrun ||
            lsp->association_count == ASSOCIATION_LIMIT) {
            free(group.extended_id);
            continue;
        }
        lsp->associations = xrealloc(lsp->associations, lsp->association_count + 1, sizeof group);
        lsp->associations[lsp->association_count++] = group;
    }
    return all_known;
}

void pcep_put_srp(struct pcep_builder *builder, const struct pcep_srp *srp)
{
    pcep_start_object(builder, PCEP_OBJ_SRP, false);
    buffer_put_u32(&builder->bytes, srp->removes ? SRP_REMOVE : 0);
    buffer_put_u32(&builder->bytes, srp->id);
    if (srp->setup_type != SETUP_RSVP)
        pcep_put_tlv_word(builder, PCEP_TLV_PATH_SETUP_TYPE, srp->setup_type);
}

void pcep_put_lsp(struct pcep_builder *builder, uint32_t plsp_id, unsigned flags)
{
    pcep_start_object(builder, PCEP_OBJ_LSP, false);
    buffer_put_u32(&builder->bytes, plsp_id << PLSP_ID_SHIFT | flags);
}

void pcep_put_identifiers(struct pcep_builder *builder, const struct lsp *lsp)
{
    enum ip_family family = lsp->source.family == IP_V6 ? IP_V6 : IP_V4;
    struct buffer value = {0};

    buffer_append(&value, lsp->source.octets, ip_family_size(family));
    buffer_put_u16(&value, lsp->key.lsp_id);
    buffer_put_u16(&value, lsp->tunnel_id);
    buffer_append(&value, lsp->extended_tunnel_id.octets, ip_family_size(family));
    buffer_append(&value, lsp->destination.octets, ip_family_size(family));
    pcep_put_tlv(builder,
                 family == IP_V4 ? PCEP_TLV_LSP_IDENTIFIERS_V4 : PCEP_TLV_LSP_IDENTIFIERS_V6,
                 value.data, value.length);
    buffer_free(&value);
}

static void put_extended_id(struct pcep_builder *builder, const char *hex)
{
    struct buffer value = {0};

    for (; hex[0] && hex[1]; hex += 2)
        buffer_put_u8(&value, (uint8_t)strtoul((char[]){hex[0], hex[1], '\0'}, NULL, 16));
    pcep_put_tlv(builder, PCEP_TLV_EXTENDED_ASSOCIATION_ID, value.data, value.length);
    buffer_free(&value);
}

void pcep_put_association(struct pcep_builder *builder, const struct lsp_association *group,
                          bool removes)
{
    bool is_v4 = group->source.family == IP_V4;

    pcep_start_object(builder, is_v4 ? PCEP_OBJ_ASSOCIATION_V4 : PCEP_OBJ_ASSOCIATION_V6, false);
    buffer_put_u32(&builder->bytes, removes ? ASSOCIATION_REMOVE : 0);
    buffer_put_u16(&builder->bytes, group->type);
    buffer_put_u16(&builder->bytes, group->id);
    buffer_append(&builder->bytes, group->source.octets, ip_family_size(group->source.family));
    if (group->global_source)
        pcep_put_tlv_word(builder, PCEP_TLV_GLOBAL_ASSOCIATION_SOURCE, group->global_source);
    if (group->extended_id)
        put_extended_id(builder, group->extended_id);
}

bool pcep_is_in_association(const struct lsp *lsp, const struct lsp_association *group)
{
    for (size_t i = 0; i < lsp->association_count; i++)
        if (names(group, &lsp->associations[i]))
            return true;
    return false;
}

void pcep_put_objects(struct pcep_builder *builder, struct cursor objects)
{
    struct pcep_object object;

    while (pcep_next_object(&objects, &object)) {
        size_t length = object.body.left + object.tail.left;

        pcep_start_object(builder, object.kind, object.mandatory);
        char *content = buffer_extend(&builder->bytes, length);
        cursor_copy(&object.tail, content + object.body.left, object.tail.left);
        cursor_copy(&object.body, content, object.body.left);
    }
}
