/* A whole message: each object read by its row of a table, and the verdict on all of them. */
#include "rsvp/message.h"

typedef void object_reader(struct rsvp_object *object, struct rsvp_message *message);

static void read_session(struct rsvp_object *object, struct rsvp_message *message)
{
    struct rsvp_session_id *session = &message->session;

    session->is_te = object->type == TYPE_LSP_TUNNEL;
    session->destination = rsvp_read_address(&object->body);
    if (session->is_te) {
        session->call_id = cursor_u16(&object->body);
    } else {
        session->protocol = cursor_u8(&object->body);
        session->flags = cursor_u8(&object->body);
    }
    session->port = cursor_u16(&object->body);
    session->extended_id = session->is_te ? cursor_u32(&object->body) : 0;
}

static void read_hop(struct rsvp_object *object, struct rsvp_message *message)
{
    message->hop = rsvp_read_address(&object->body);
    message->handle = cursor_u32(&object->body);
}

static void read_integrity(struct rsvp_object *object, struct rsvp_message *message)
{
    uint64_t head = cursor_u64(&object->body);

    message->integrity.flags = (uint8_t)(head >> 56);
    message->integrity.key_id = head & RSVP_KEY_ID_LIMIT;
    message->integrity.sequence = cursor_u64(&object->body);
    message->integrity.digest = object->body;
}

static void read_time_values(struct rsvp_object *object, struct rsvp_message *message)
{
    message->refresh_period = cursor_u32(&object->body);
    object->body.overrun |= !message->refresh_period;
}

static void read_error(struct rsvp_object *object, struct rsvp_message *message)
{
    message->error.node = rsvp_read_address(&object->body);
    message->error.flags = cursor_u8(&object->body);
    message->error.code = cursor_u8(&object->body);
    message->error.value = cursor_u16(&object->body);
}

static void read_scope(struct rsvp_object *object, struct rsvp_message *message)
{
    message->scope = object->body;
}

static void read_style(struct rsvp_object *object, struct rsvp_message *message)
{
    message->style = cursor_u32(&object->body) & 0x1f;
}

static void read_sender(struct rsvp_object *object, struct rsvp_message *message)
{
    message->sender = rsvp_read_sender(object->body);
}

static void note_fault(struct rsvp_message *message, rsvp_fault fault)
{
    if (!message->fault)
        message->fault = fault;
}

static void read_tspec(struct rsvp_object *object, struct rsvp_message *message)
{
    struct rsvp_flowspec spec;

    if (!rsvp_read_intserv(object->body, &spec))
        note_fault(message, FAULT_BAD_TSPEC);
    message->tspec = spec.bucket;
    message->tspec_service = spec.service;
}

static void read_adspec(struct rsvp_object *object, struct rsvp_message *message)
{
    message->adspec = object->body;
}

static void read_confirm(struct rsvp_object *object, struct rsvp_message *message)
{
    message->confirm = rsvp_read_address(&object->body);
}

static void read_label_request(struct rsvp_object *object, struct rsvp_message *message)
{
    message->payload = (uint16_t)cursor_u32(&object->body);
}

static void read_explicit_route(struct rsvp_object *object, struct rsvp_message *message)
{
    message->explicit_route = object->body;
}

static void read_recorded_route(struct rsvp_object *object, struct rsvp_message *message)
{
    message->recorded_route = object->body;
}

static void read_hello(struct rsvp_object *object, struct rsvp_message *message)
{
    message->is_hello_request = object->type == TYPE_HELLO_REQUEST;
    message->source_instance = cursor_u32(&object->body);
    message->destination_instance = cursor_u32(&object->body);
}

static void read_id(struct rsvp_object *object, struct rsvp_message *message)
{
    message->id = rsvp_read_id(object->body);
}

static void read_recovery_label(struct rsvp_object *object, struct rsvp_message *message)
{
    message->recovery_label = cursor_u32(&object->body);
}

static void read_challenge(struct rsvp_object *object, struct rsvp_message *message)
{
    message->challenge.key_id = cursor_u64(&object->body) & RSVP_KEY_ID_LIMIT;
    message->challenge.cookie = cursor_u64(&object->body);
}

static void read_restart(struct rsvp_object *object, struct rsvp_message *message)
{
    message->restart_time = cursor_u32(&object->body);
    message->recovery_time = cursor_u32(&object->body);
}

static void read_attributes(struct rsvp_object *object, struct rsvp_message *message)
{
    struct rsvp_attributes *attributes = &message->attributes;
    struct cursor *body = &object->body;

    if (object->type == TYPE_WITH_AFFINITIES) {
        attributes->exclude_any = cursor_u32(body);
        attributes->include_any = cursor_u32(body);
        attributes->include_all = cursor_u32(body);
    }
    attributes->setup_priority = cursor_u8(body);
    attributes->hold_priority = cursor_u8(body);
    attributes->flags = cursor_u8(body);
    attributes->name_length = cursor_u8(body);
    cursor_copy(body, attributes->name, attributes->name_length);
    body->overrun |= (attributes->setup_priority | attributes->hold_priority) >= TE_PRIORITIES;

    /* Some routers count the padding. */
    while (attributes->name_length && !attributes->name[attributes->name_length - 1])
        attributes->name_length--;
}

#define ANY_TYPE 0
#define OR_MORE 0x100

static const struct object_kind {
    uint8_t class;
    uint8_t type;
    unsigned size; /* of the body */
    enum rsvp_part part;
    object_reader *read;
} kinds[] = {
    {CLASS_SESSION, TYPE_PLAIN, 8, PART_SESSION, read_session},
    {CLASS_SESSION, TYPE_LSP_TUNNEL, 12, PART_SESSION, read_session},
    {CLASS_HOP, TYPE_PLAIN, 8, PART_HOP, read_hop},
    {CLASS_INTEGRITY, TYPE_PLAIN, 20 | OR_MORE, PART_INTEGRITY, read_integrity},
    {CLASS_TIME_VALUES, TYPE_PLAIN, 4, PART_TIME_VALUES, read_time_values},
    {CLASS_ERROR_SPEC, TYPE_PLAIN, 8, PART_ERROR, read_error},
    {CLASS_SCOPE, TYPE_PLAIN, OR_MORE, PART_SCOPE, read_scope},
    {CLASS_STYLE, TYPE_PLAIN, 4, PART_STYLE, read_style},
    {CLASS_FLOWSPEC, TYPE_INTSERV, OR_MORE, PART_FLOWSPEC, NULL},
    {CLASS_FILTER_SPEC, TYPE_PLAIN, 8, PART_FILTER, NULL},
    {CLASS_FILTER_SPEC, TYPE_LSP_TUNNEL, 8, PART_FILTER, NULL},
    {CLASS_SENDER_TEMPLATE, TYPE_PLAIN, 8, PART_SENDER, read_sender},
    {CLASS_SENDER_TEMPLATE, TYPE_LSP_TUNNEL, 8, PART_SENDER, read_sender},
    {CLASS_SENDER_TSPEC, TYPE_INTSERV, OR_MORE, PART_TSPEC, read_tspec},
    {CLASS_ADSPEC, TYPE_INTSERV, OR_MORE, PART_ADSPEC, read_adspec},
    {CLASS_POLICY_DATA, ANY_TYPE, OR_MORE, PART_POLICY, NULL},
    {CLASS_RESV_CONFIRM, TYPE_PLAIN, 4, PART_CONFIRM, read_confirm},
    {CLASS_LABEL, TYPE_PLAIN, 4, PART_LABEL, NULL},
    {CLASS_LABEL_REQUEST, TYPE_PLAIN, 4, PART_LABEL_REQUEST, read_label_request},
    {CLASS_EXPLICIT_ROUTE, TYPE_PLAIN, OR_MORE, PART_EXPLICIT_ROUTE, read_explicit_route},
    {CLASS_RECORD_ROUTE, TYPE_PLAIN, OR_MORE, PART_RECORDED_ROUTE, read_recorded_route},
    {CLASS_HELLO, TYPE_HELLO_REQUEST, 8, PART_HELLO, read_hello},
    {CLASS_HELLO, TYPE_HELLO_ACK, 8, PART_HELLO, read_hello},
    {CLASS_MESSAGE_ID, TYPE_PLAIN, 8, PART_ID, read_id},
    {CLASS_MESSAGE_ID_ACK, TYPE_ACK, 8, PART_ACK, NULL},
    {CLASS_MESSAGE_ID_ACK, TYPE_NACK, 8, PART_ACK, NULL},
    {CLASS_MESSAGE_ID_LIST, TYPE_PLAIN, 4 | OR_MORE, PART_ID_LIST, NULL},
    {CLASS_RECOVERY_LABEL, TYPE_PLAIN, 4, PART_RECOVERY_LABEL, read_recovery_label},
    {CLASS_CHALLENGE, TYPE_PLAIN, 16, PART_CHALLENGE, read_challenge},
    {CLASS_RESTART_CAP, TYPE_PLAIN, 8, PART_RESTART, read_restart},
    {CLASS_SESSION_ATTRIBUTE, TYPE_WITH_AFFINITIES, 16 | OR_MORE, PART_ATTRIBUTES, read_attributes},
    {CLASS_SESSION_ATTRIBUTE, TYPE_LSP_TUNNEL, 4 | OR_MORE, PART_ATTRIBUTES, read_attributes},
};

#define OF_A_HOP (PART_SESSION | PART_HOP)

static const struct {
    const char *name;
    uint32_t required;
} types[RSVP_TYPES] = {
    [RSVP_PATH] = {"Path", OF_A_HOP | PART_TIME_VALUES | PART_SENDER | PART_TSPEC},
    [RSVP_RESV] = {"Resv", OF_A_HOP | PART_TIME_VALUES | PART_STYLE | PART_FLOWSPEC},
    [RSVP_PATH_ERR] = {"PathErr", PART_SESSION | PART_ERROR},
    [RSVP_RESV_ERR] = {"ResvErr", OF_A_HOP | PART_ERROR | PART_STYLE},
    [RSVP_PATH_TEAR] = {"PathTear", OF_A_HOP},
    [RSVP_RESV_TEAR] = {"ResvTear", OF_A_HOP | PART_STYLE},
    [RSVP_RESV_CONF] = {"ResvConf", PART_SESSION | PART_ERROR | PART_CONFIRM | PART_STYLE},
    [RSVP_BUNDLE] = {"Bundle", 0},
    [RSVP_ACK] = {"Ack", PART_ACK},
    [RSVP_SREFRESH] = {"Srefresh", PART_ID_LIST},
    [RSVP_HELLO] = {"Hello", PART_HELLO},
    [RSVP_NOTIFY] = {"Notify", 0},
    [RSVP_CHALLENGE] = {"Integrity Challenge", PART_CHALLENGE},
    [RSVP_RESPONSE] = {"Integrity Response", PART_CHALLENGE | PART_INTEGRITY},
};

const char *rsvp_type_name(unsigned type)
{
    return type < RSVP_TYPES ? types[type].name : NULL;
}

static const struct object_kind *kind_of(const struct rsvp_object *object,
                                         struct rsvp_message *message)
{
    bool is_known = false;

    for (const struct object_kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
        if (kind->class != object->class)
            continue;
        if (kind->type == object->type || kind->type == ANY_TYPE)
            return kind;
        is_known = true;
    }
    if (is_known)
        note_fault(message, FAULT_UNKNOWN_TYPE(object->class, object->type));
    else if (object->class != CLASS_NULL && object->class < CLASS_IGNORED_FROM)
        note_fault(message, FAULT_UNKNOWN_CLASS(object->class, object->type));
    return NULL;
}

static bool read_object(struct rsvp_object *object, struct rsvp_message *message)
{
    const struct object_kind *kind = kind_of(object, message);

    if (!kind)
        return true;
    if (kind->size & OR_MORE ? object->body.left < kind->size - OR_MORE
                             : object->body.left != kind->size)
        return false;
    if (kind->read && !(message->parts & kind->part))
        kind->read(object, message);
    message->parts |= kind->part;
    return !object->body.overrun;
}

/* RFC 2205 sections 3.1.5 and 3.1.6: nothing in these may keep a tear from working. */
static bool is_ignored(const struct rsvp_object *object, unsigned type)
{
    if (type == RSVP_PATH_TEAR)
        return object->class == CLASS_SENDER_TSPEC || object->class == CLASS_ADSPEC;
    return type == RSVP_RESV_TEAR &&
           (object->class == CLASS_FLOWSPEC || object->class == CLASS_SCOPE);
}

static bool is_whole_route(struct cursor subobjects)
{
    for (struct hop hop; rsvp_next_hop(&subobjects, &hop);)
        continue;
    return !subobjects.overrun;
}

/* What takes the session to judge; and every recorded route, since each flow may have one. */
static bool check_flows(struct rsvp_message *message)
{
    struct cursor objects = message->objects;
    struct rsvp_object object;

    while (message->parts & PART_SESSION && rsvp_next_object(&objects, &object)) {
        bool is_sender = object.class == CLASS_SENDER_TEMPLATE || object.class == CLASS_FILTER_SPEC;
        if (is_sender && (object.type == TYPE_LSP_TUNNEL) != message->session.is_te)
            note_fault(message, FAULT_UNKNOWN_TYPE(object.class, object.type));
        if (object.class == CLASS_RECORD_ROUTE && object.type == TYPE_PLAIN &&
            !is_whole_route(object.body))
            return false;
    }
    return true;
}

static enum rsvp_verdict read_objects(struct cursor objects, struct rsvp_message *message)
{
    struct rsvp_object object;

    message->attributes.setup_priority = message->attributes.hold_priority = TE_PRIORITIES - 1;
    while (rsvp_next_object(&objects, &object)) {
        rsvp_fault before = message->fault;
        if (!read_object(&object, message))
            return RSVP_MALFORMED;
        if (is_ignored(&object, message->type))
            message->fault = before;
    }
    return objects.overrun ? RSVP_WRONG_LENGTH : RSVP_SOUND;
}

void rsvp_decode_stored(struct cursor objects, struct rsvp_message *message)
{
    *message = (struct rsvp_message){.objects = objects};
    read_objects(objects, message);
}

/* A message begins with its version, and an INTEGRITY object with the high byte of its length. */
static enum rsvp_verdict read_bundle(struct rsvp_message *message)
{
    struct cursor peek = message->objects;
    struct rsvp_object object;

    if (!cursor_u8(&peek) && !(rsvp_next_object(&message->objects, &object) &&
                               read_object(&object, message) && message->parts == PART_INTEGRITY))
        return RSVP_MALFORMED;
    return message->objects.left ? RSVP_SOUND : RSVP_MALFORMED;
}

uint16_t rsvp_checksum(struct cursor bytes)
{
    uint32_t sum = 0;

    while (bytes.left)
        sum += cursor_u16(&bytes);
    while (sum > UINT16_MAX)
        sum = (sum >> 16) + (sum & UINT16_MAX);
    return (uint16_t)~sum;
}

enum rsvp_verdict rsvp_decode(struct cursor *bytes, struct rsvp_message *message)
{
    struct cursor header = *bytes;
    uint8_t first = cursor_u8(&header);

    *message = (struct rsvp_message){.flags = first & 0xf, .type = cursor_u8(&header)};

    uint16_t checksum = cursor_u16(&header);
    message->ttl = (uint8_t)(cursor_u16(&header) >> 8);
    message->whole = message->objects = cursor_take(bytes, cursor_u16(&header));
    cursor_take(&message->objects, RSVP_HEADER_SIZE);
    if (message->objects.overrun || message->whole.left % 4)
        return RSVP_WRONG_LENGTH;
    if (checksum && rsvp_checksum(message->whole))
        return RSVP_WRONG_CHECKSUM;
    if (first >> 4 != RSVP_VERSION)
        return RSVP_MALFORMED;
    if (message->type == RSVP_BUNDLE)
        return read_bundle(message);

    enum rsvp_verdict verdict = read_objects(message->objects, message);
    if (verdict != RSVP_SOUND)
        return verdict;
    if (!check_flows(message))
        return RSVP_MALFORMED;
    return !message->fault && message->type < RSVP_TYPES &&
                   types[message->type].required & ~message->parts
               ? RSVP_MALFORMED
               : RSVP_SOUND;
}
