#include "pcep/encode.h"

#include <assert.h>

struct pcep_builder pcep_build(enum pcep_message_type type)
{
    struct pcep_builder builder = {0};

    buffer_put_u8(&builder.bytes, PCEP_VERSION << 5);
    buffer_put_u8(&builder.bytes, (uint8_t)type);
    buffer_put_u16(&builder.bytes, 0);
    return builder;
}

static enum pcep_message_type type_of(const struct pcep_builder *builder)
{
    return (uint8_t)builder->bytes.data[1];
}

/* A message and an object both keep their length two octets in. */
static void set_length(struct pcep_builder *builder, size_t start)
{
    assert(builder->bytes.length <= UINT16_MAX);
    buffer_patch_u16(&builder->bytes, start + 2, (uint16_t)(builder->bytes.length - start));
}

void pcep_start_object(struct pcep_builder *builder, enum pcep_object_kind kind, bool mandatory)
{
    set_length(builder, builder->object_at);
    builder->object_at = builder->bytes.length;
    buffer_put_u16(&builder->bytes, (uint16_t)(kind | (mandatory ? PCEP_OBJECT_FLAG_P : 0)));
    buffer_put_u16(&builder->bytes, 0);
}

struct pcep_message pcep_build_finish(struct pcep_builder *builder)
{
    struct cursor objects = cursor_over(builder->bytes.data, builder->bytes.length);

    set_length(builder, builder->object_at);
    set_length(builder, 0);
    cursor_take(&objects, PCEP_HEADER_SIZE);
    return (struct pcep_message){.type = type_of(builder), .objects = objects};
}

void pcep_put_tlv_word(struct pcep_builder *builder, enum pcep_tlv_type type, uint32_t word)
{
    buffer_put_u16(&builder->bytes, (uint16_t)type);
    buffer_put_u16(&builder->bytes, sizeof word);
    buffer_put_u32(&builder->bytes, word);
}

void pcep_put_open(struct pcep_builder *builder, const struct pcep_open *open)
{
    pcep_start_object(builder, PCEP_OBJ_OPEN, false);
    buffer_put_u8(&builder->bytes, PCEP_VERSION << 5);
    buffer_put_u8(&builder->bytes, open->keepalive);
    buffer_put_u8(&builder->bytes, open->dead_timer);
    buffer_put_u8(&builder->bytes, open->session_id);
    pcep_put_open_tlvs(builder, open);
}

void pcep_put_rp(struct pcep_builder *builder, const struct pcep_rp *rp)
{
    enum pcep_message_type type = type_of(builder);

    pcep_start_object(builder, PCEP_OBJ_RP, type == PCEP_PCREQ || type == PCEP_PCREP);
    buffer_put_u32(&builder->bytes, rp->flags);
    buffer_put_u32(&builder->bytes, rp->id);
    if (rp->setup_type)
        pcep_put_tlv_word(builder, PCEP_TLV_PATH_SETUP_TYPE, rp->setup_type);
}

static void put_address(struct pcep_builder *builder, const struct ip_address *address)
{
    buffer_append(&builder->bytes, address->octets, ip_family_size(address->family));
}

void pcep_put_end_points(struct pcep_builder *builder, const struct ip_address *source,
                         const struct ip_address *destination)
{
    pcep_start_object(
        builder, source->family == IP_V4 ? PCEP_OBJ_END_POINTS_V4 : PCEP_OBJ_END_POINTS_V6, true);
    put_address(builder, source);
    put_address(builder, destination);
}

void pcep_put_svec(struct pcep_builder *builder, uint32_t flags, const struct pcep_rp *requests,
                   size_t count)
{
    pcep_start_object(builder, PCEP_OBJ_SVEC, true);
    buffer_put_u32(&builder->bytes, flags);
    for (size_t i = 0; i < count; i++)
        buffer_put_u32(&builder->bytes, requests[i].id);
}

void pcep_put_no_path(struct pcep_builder *builder)
{
    pcep_start_object(builder, PCEP_OBJ_NO_PATH, false);
    buffer_put_u32(&builder->bytes, 0);
}

void pcep_put_code(struct pcep_builder *builder, enum pcep_object_kind kind, unsigned code)
{
    pcep_start_object(builder, kind, false);
    buffer_put_u32(&builder->bytes, code);
}

void pcep_put_tlv(struct pcep_builder *builder, enum pcep_tlv_type type, const void *value,
                  size_t length)
{
    buffer_put_u16(&builder->bytes, (uint16_t)type);
    buffer_put_u16(&builder->bytes, (uint16_t)length);
    buffer_append(&builder->bytes, value, length);
    buffer_append(&builder->bytes, "\0\0\0", (4 - length % 4) % 4);
}

void pcep_put_db_version(struct pcep_builder *builder, uint64_t version)
{
    buffer_put_u32(&builder->bytes, PCEP_TLV_DB_VERSION << 16 | sizeof version);
    buffer_put_u64(&builder->bytes, version);
}
