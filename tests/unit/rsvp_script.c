#include "tests/unit/rsvp_script.h"

#include "rsvp/internal.h"

#define MD5_SIZE 16
#define PERIOD 30000

static const struct token_bucket bucket = {0, 1000, 0, 20, 1500};

struct rsvp_script script_new(struct rsvp_rig *rig)
{
    return (struct rsvp_script){.rig = rig,
                                .address = rig_address(SCRIPT_ADDRESS),
                                .destination = rig_address("10.0.0.2"),
                                .id = {RSVP_ACK_DESIRED, SCRIPT_EPOCH, 0},
                                .integrity_flags = RSVP_HANDSHAKE,
                                .sequence = 1000,
                                .instance = 0x1234};
}

void script_send_bytes(struct rsvp_script *script, struct buffer *bytes)
{
    struct rsvp_packet packet = {.interface = (uint32_t)script->link + 1,
                                 .source = script->address,
                                 .destination = script->destination,
                                 .ttl = RSVP_TTL,
                                 .bytes = bytes->data,
                                 .length = bytes->length};

    if (script->collects)
        buffer_append(script->collects, bytes->data, bytes->length);
    else
        rsvp_receive(rig_router(script->rig, 1), &packet, script->rig->network->now);
    buffer_free(bytes);
}

static void put_integrity(struct buffer *out, struct rsvp_script *script)
{
    size_t start = rsvp_begin_object(out, CLASS_INTEGRITY, TYPE_PLAIN);

    buffer_put_u64(out, (uint64_t)script->integrity_flags << 56 | script->key->id);
    buffer_put_u64(out, script->sequence++);
    memset(buffer_extend(out, MD5_SIZE), 0, MD5_SIZE);
    rsvp_end_object(out, start);
}

void script_send(struct rsvp_script *script, uint8_t type, struct buffer *objects)
{
    bool is_signed = script->key && type != RSVP_CHALLENGE;
    struct buffer out = {0};

    buffer_put_u8(&out, RSVP_VERSION << 4 | script->flags);
    buffer_put_u8(&out, type);
    buffer_put_u16(&out, 0);
    buffer_put_u32(&out, (uint32_t)RSVP_TTL << 24);
    if (is_signed)
        put_integrity(&out, script);
    if (script->id.number && type <= RSVP_RESV_CONF) {
        rsvp_put_id(&out, CLASS_MESSAGE_ID, TYPE_PLAIN, script->id);
        script->id.number++;
    }
    rsvp_put_bytes(&out, cursor_over(objects->data, objects->length));
    buffer_free(objects);
    buffer_patch_u16(&out, RSVP_HEADER_SIZE - sizeof(uint16_t), (uint16_t)out.length);
    if (is_signed)
        rsvp_integrity_sign(&out, script->key);
    script_send_bytes(script, &out);
}

static void put_pair(struct buffer *out, enum rsvp_class class, uint8_t type, uint32_t first,
                     uint32_t second)
{
    size_t start = rsvp_begin_object(out, class, type);

    buffer_put_u32(out, first);
    buffer_put_u32(out, second);
    rsvp_end_object(out, start);
}

void script_hello(struct rsvp_script *script, uint8_t type, uint32_t destination_instance)
{
    struct buffer out = {0};

    put_pair(&out, CLASS_HELLO, type, script->instance, destination_instance);
    if (script->has_restart_times)
        put_pair(&out, CLASS_RESTART_CAP, TYPE_PLAIN, script->restart_time, script->recovery_time);
    script_send(script, RSVP_HELLO, &out);
}

void script_challenge(struct rsvp_script *script, uint8_t type, struct rsvp_challenge challenge)
{
    struct buffer out = {0};

    rsvp_put_challenge(&out, &challenge);
    script_send(script, type, &out);
}

void script_ack(struct rsvp_script *script, uint8_t type, struct rsvp_id id)
{
    struct buffer out = {0};

    put_pair(&out, CLASS_MESSAGE_ID_ACK, type, id.epoch, id.number);
    script_send(script, RSVP_ACK, &out);
}

void script_summary(struct rsvp_script *script, uint32_t count)
{
    struct buffer out = {0};
    size_t start = rsvp_begin_object(&out, CLASS_MESSAGE_ID_LIST, TYPE_PLAIN);

    buffer_put_u32(&out, script->id.epoch);
    for (uint32_t number = 1; number <= count; number++)
        buffer_put_u32(&out, number);
    rsvp_end_object(&out, start);
    script_send(script, RSVP_SREFRESH, &out);
}

void script_path(struct rsvp_script *script, uint8_t type, struct rsvp_lsp_id id)
{
    struct buffer out = {0};

    rsvp_put_session(&out, &id.session);
    rsvp_put_hop(&out, &script->address, 0);
    if (type == RSVP_PATH) {
        rsvp_put_word(&out, CLASS_TIME_VALUES, PERIOD);
        rsvp_put_word(&out, CLASS_LABEL_REQUEST, PAYLOAD_IPV4);
    }
    rsvp_put_sender(&out, CLASS_SENDER_TEMPLATE, true, &id.sender);
    rsvp_put_tspec(&out, &bucket);
    script_send(script, type, &out);
}

void script_resv(struct rsvp_script *script, struct rsvp_lsp_id id, uint32_t label)
{
    struct buffer out = {0};

    rsvp_put_session(&out, &id.session);
    rsvp_put_hop(&out, &script->address, 0);
    rsvp_put_word(&out, CLASS_TIME_VALUES, PERIOD);
    rsvp_put_word(&out, CLASS_STYLE, RSVP_SHARED_EXPLICIT);
    rsvp_put_flowspec(&out, &(struct rsvp_flowspec){SERVICE_CONTROLLED_LOAD, .bucket = bucket});
    rsvp_put_sender(&out, CLASS_FILTER_SPEC, true, &id.sender);
    rsvp_put_word(&out, CLASS_LABEL, label);
    script_send(script, RSVP_RESV, &out);
}
