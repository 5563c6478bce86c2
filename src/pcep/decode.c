#include "pcep/decode.h"

#include "base/buffer.h"

enum tail_shape {
    TAIL_OPAQUE,
    TAIL_TLVS,
    TAIL_SUBOBJECTS,
};

static const struct object_shape {
    unsigned kind;
    uint8_t fixed_size;
    enum tail_shape tail;
    bool unsupported; /* routers send it, but a request cannot rely on it */
} shapes[] = {
    {PCEP_OBJ_OPEN, 4, TAIL_TLVS, false},
    {PCEP_OBJ_RP, 8, TAIL_TLVS, false},
    {PCEP_OBJ_NO_PATH, 4, TAIL_TLVS, false},
    {PCEP_OBJ_END_POINTS_V4, 8, TAIL_OPAQUE, false},
    {PCEP_OBJ_END_POINTS_V6, 32, TAIL_OPAQUE, false},
    {PCEP_OBJ_BANDWIDTH, 4, TAIL_OPAQUE, false},
    {PCEP_OBJ_EXISTING_BANDWIDTH, 4, TAIL_OPAQUE, false},
    {PCEP_OBJ_METRIC, 8, TAIL_OPAQUE, false},
    {PCEP_OBJ_ERO, 0, TAIL_SUBOBJECTS, false},
    {PCEP_OBJ_RRO, 0, TAIL_SUBOBJECTS, false},
    {PCEP_OBJ_LSPA, 16, TAIL_TLVS, false},
    {PCEP_OBJ_IRO, 0, TAIL_SUBOBJECTS, false},
    {PCEP_OBJ_SVEC, 4, TAIL_OPAQUE, false},
    {PCEP_OBJ_NOTIFICATION, 4, TAIL_TLVS, false},
    {PCEP_OBJ_ERROR, 4, TAIL_TLVS, false},
    {PCEP_OBJ_LOAD_BALANCING, 8, TAIL_OPAQUE, true},
    {PCEP_OBJ_CLOSE, 4, TAIL_TLVS, false},
    {PCEP_OBJ_LSP, 4, TAIL_TLVS, false},
    {PCEP_OBJ_SRP, 8, TAIL_TLVS, false},
    {PCEP_OBJ_PATH_KEY, 0, TAIL_SUBOBJECTS, false},
    {PCEP_OBJ_XRO, 4, TAIL_SUBOBJECTS, false},
    {PCEP_OBJ_OF, 4, TAIL_TLVS, false},
    {PCEP_OBJ_VENDOR, 0, TAIL_OPAQUE, true},
    {PCEP_OBJ_ASSOCIATION_V4, 12, TAIL_OPAQUE, true},
    {PCEP_OBJ_ASSOCIATION_V6, 24, TAIL_OPAQUE, true},
};

static const struct object_shape *shape_of(unsigned kind)
{
    for (size_t i = 0; i < COUNT_OF(shapes); i++)
        if (shapes[i].kind == kind)
            return &shapes[i];
    return NULL;
}

enum pcep_error pcep_object_objection(const struct pcep_object *object)
{
    const struct object_shape *shape = shape_of(object->kind);

    if (shape)
        return shape->unsupported ? PCEP_ERR_UNSUPPORTED_CLASS : PCEP_NO_ERROR;
    return shape_of(PCEP_KIND(PCEP_CLASS_OF(object->kind), 1)) ? PCEP_ERR_UNKNOWN_TYPE
                                                               : PCEP_ERR_UNKNOWN_CLASS;
}

/* Takes what is left of an item whose length counts its header and is a multiple of 4. */
static struct cursor take_rest(struct cursor *from, size_t length, size_t header_size)
{
    return cursor_take(from, length && length % 4 == 0 ? length - header_size : SIZE_MAX);
}

bool pcep_next_object(struct cursor *objects, struct pcep_object *object)
{
    if (!objects->left)
        return false;

    unsigned start = cursor_u16(objects);
    object->kind = start & 0xfff0;
    object->mandatory = start & PCEP_OBJECT_FLAG_P;
    object->tail = take_rest(objects, cursor_u16(objects), PCEP_HEADER_SIZE);

    const struct object_shape *shape = shape_of(object->kind);
    object->body = cursor_take(&object->tail, shape ? shape->fixed_size : object->tail.left);
    return !objects->overrun;
}

bool pcep_next_subobject(struct cursor *tail, struct pcep_subobject *subobject)
{
    if (!tail->left)
        return false;

    uint8_t start = cursor_u8(tail);
    subobject->loose = start & 0x80;
    subobject->type = start & 0x7f;
    subobject->body = take_rest(tail, cursor_u8(tail), 2);
    return !tail->overrun;
}

bool pcep_next_tlv(struct cursor *tail, unsigned *type, struct cursor *value)
{
    if (!tail->left)
        return false;
    *type = cursor_u16(tail);

    size_t length = cursor_u16(tail);
    *value = cursor_take(tail, length);
    cursor_take(tail, (4 - length % 4) % 4);
    return !tail->overrun;
}

bool pcep_next_tlv_word(struct cursor *tail, enum pcep_tlv_type type, uint32_t *word)
{
    struct cursor value;

    for (unsigned found; pcep_next_tlv(tail, &found, &value);) {
        if (found == type && value.left >= sizeof *word) {
            *word = cursor_u32(&value);
            return true;
        }
    }
    return false;
}

static const char *object_fault(struct pcep_object *object)
{
    const struct object_shape *shape = shape_of(object->kind);
    struct pcep_subobject subobject;
    struct cursor value;
    unsigned type;

    if (!shape)
        return NULL;
    if (object->tail.overrun)
        return "an object is too short for its kind";
    while (shape->tail == TAIL_TLVS && pcep_next_tlv(&object->tail, &type, &value))
        continue;
    while (shape->tail == TAIL_SUBOBJECTS && pcep_next_subobject(&object->tail, &subobject))
        continue;
    return object->tail.overrun ? "a TLV or subobject has a wrong length" : NULL;
}

static const char *open_fault(struct cursor objects)
{
    struct pcep_object object;
    struct pcep_open open;

    if (!pcep_next_of_kind(&objects, PCEP_OBJ_OPEN, &object) ||
        pcep_has_object(objects, PCEP_OBJ_OPEN))
        return "an Open needs exactly one OPEN object";
    return pcep_read_open(&object, &open) ? NULL : "the OPEN object is not of version 1";
}

static const char *body_fault(const struct pcep_message *message)
{
    struct cursor objects = message->objects;
    struct pcep_object object;

    while (pcep_next_object(&objects, &object)) {
        const char *fault = object_fault(&object);
        if (fault)
            return fault;
    }
    if (objects.overrun)
        return "an object has a wrong length";

    switch (message->type) {
    case PCEP_OPEN:
        return open_fault(message->objects);
    case PCEP_KEEPALIVE:
        return message->objects.left ? "a Keepalive has a body" : NULL;
    case PCEP_PCERR:
        return pcep_has_object(message->objects, PCEP_OBJ_ERROR) ? NULL : "a PCErr names no error";
    case PCEP_CLOSE:
        return pcep_has_object(message->objects, PCEP_OBJ_CLOSE) ? NULL : "a Close has no reason";
    default:
        return NULL;
    }
}

bool pcep_next_message(struct cursor *stream, struct pcep_message *message)
{
    struct cursor rest = *stream;
    unsigned version = cursor_u8(&rest) >> 5;

    *message = (struct pcep_message){.type = cursor_u8(&rest)};
    size_t length = cursor_u16(&rest);
    if (rest.overrun)
        return false;

    if (version != PCEP_VERSION) {
        message->fault = "the version is not 1";
    } else if (length < PCEP_HEADER_SIZE) {
        message->fault = "the length is less than the header's";
    } else {
        message->objects = cursor_take(&rest, length - PCEP_HEADER_SIZE);
        if (rest.overrun)
            return false;
        if (pcep_message_name(message->type))
            message->fault = body_fault(message);
    }
    *stream = rest;
    return true;
}

bool pcep_next_of_kind(struct cursor *objects, unsigned kind, struct pcep_object *object)
{
    while (pcep_next_object(objects, object))
        if (object->kind == kind)
            return true;
    return false;
}

bool pcep_find_object(struct cursor objects, unsigned kind, struct pcep_object *object)
{
    return pcep_next_of_kind(&objects, kind, object);
}

bool pcep_has_object(struct cursor objects, unsigned kind)
{
    struct pcep_object object;

    return pcep_next_of_kind(&objects, kind, &object);
}

struct cursor pcep_take_until_rp(struct cursor *objects)
{
    struct cursor ahead = *objects;
    struct pcep_object object;
    size_t length = 0;

    while (pcep_next_object(&ahead, &object) && object.kind != PCEP_OBJ_RP)
        length = objects->left - ahead.left;
    return cursor_take(objects, length);
}

bool pcep_next_request(struct cursor *objects, struct pcep_rp *rp, struct cursor *attributes)
{
    struct pcep_object object;
    uint32_t setup_type = 0;

    if (!pcep_next_of_kind(objects, PCEP_OBJ_RP, &object))
        return false;
    rp->mandatory = object.mandatory;
    rp->flags = cursor_u32(&object.body);
    rp->id = cursor_u32(&object.body);
    pcep_next_tlv_word(&object.tail, PCEP_TLV_PATH_SETUP_TYPE, &setup_type);
    rp->setup_type = (uint8_t)setup_type;
    if (attributes)
        *attributes = pcep_take_until_rp(objects);
    return true;
}

bool pcep_next_group(struct cursor *objects, unsigned kind, struct cursor *group)
{
    struct cursor ahead = *objects;
    struct pcep_object object;

    if (!pcep_next_of_kind(&ahead, kind, &object))
        return false;
    pcep_take_until_rp(&ahead);

    /* RPs with nothing after them join the last group: FRR writes its cancellations that way. */
    size_t left_over = pcep_has_object(ahead, kind) ? ahead.left : 0;
    *group = cursor_take(objects, objects->left - left_over);
    return true;
}

bool pcep_read_open(const struct pcep_object *object, struct pcep_open *open)
{
    struct cursor body = object->body;
    unsigned version = cursor_u8(&body) >> 5;

    *open = (struct pcep_open){0};
    open->keepalive = cursor_u8(&body);
    open->dead_timer = cursor_u8(&body);
    open->session_id = cursor_u8(&body);
    pcep_read_open_tlvs(object->tail, open);
    return version == PCEP_VERSION;
}

struct ip_address pcep_read_address(struct cursor *body, enum ip_family family)
{
    struct ip_address address = {.family = (uint8_t)family};

    cursor_copy(body, address.octets, ip_family_size(family));
    return address;
}

bool pcep_read_end_points(const struct pcep_object *object, struct ip_address *source,
                          struct ip_address *destination)
{
    enum ip_family family = object->kind == PCEP_OBJ_END_POINTS_V4 ? IP_V4 : IP_V6;
    struct cursor body = object->body;

    if (object->kind != PCEP_OBJ_END_POINTS_V4 && object->kind != PCEP_OBJ_END_POINTS_V6)
        return false;
    *source = pcep_read_address(&body, family);
    *destination = pcep_read_address(&body, family);
    return true;
}

unsigned pcep_read_code(const struct pcep_object *object)
{
    struct cursor body = object->body;

    return cursor_u32(&body) & (object->kind == PCEP_OBJ_CLOSE ? 0xff : 0xffff);
}

bool pcep_find_tlv(struct cursor tlvs, enum pcep_tlv_type type, struct cursor *value)
{
    for (unsigned found; pcep_next_tlv(&tlvs, &found, value);)
        if (found == type)
            return true;
    return false;
}

bool pcep_find_db_version(struct cursor tlvs, uint64_t *version)
{
    struct cursor value;

    if (!pcep_find_tlv(tlvs, PCEP_TLV_DB_VERSION, &value) || value.left < sizeof *version)
        return false;
    *version = cursor_u64(&value);
    return true;
}

/* Some routers count the padding in the length. */
char *pcep_read_text_tlv(struct cursor tlvs, enum pcep_tlv_type type)
{
    struct buffer text = {0};
    struct cursor value;
    size_t length = 0;

    if (!pcep_find_tlv(tlvs, type, &value))
        return NULL;
    for (size_t i = 0; value.left && i < PCEP_TEXT_LIMIT; i++) {
        uint8_t octet = cursor_u8(&value);
        if (octet >= ' ' && octet <= '~')
            buffer_put_u8(&text, octet);
        else
            buffer_printf(&text, "\\x%02x", octet);
        length = octet ? text.length : length;
    }
    buffer_truncate(&text, length);

    char *exact = length ? xstrdup(text.data) : NULL;
    buffer_free(&text);
    return exact;
}
