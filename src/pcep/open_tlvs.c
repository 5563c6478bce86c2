/* What a speaker says of itself in its Open, beyond the timers. */
#include "base/text.h"
#include "pcep/encode.h"

#define SR_NO_MSD_LIMIT 0x100U
#define SR_RESOLVES_NAI 0x200U

#define FLAG(field, bit)                                                                           \
    {                                                                                              \
        offsetof(struct capabilities, field), bit                                                  \
    }

static const struct {
    size_t offset;
    uint32_t bit;
} stateful_flags[] = {
    FLAG(active, 0x01),         FLAG(include_db_ver, 0x02),   FLAG(pce_initiated, 0x04),
    FLAG(trigger_resync, 0x08), FLAG(incremental_sync, 0x10), FLAG(trigger_initial_sync, 0x20),
};

static uint32_t bit_of(unsigned code)
{
    return code < 32 ? 1U << code : 0;
}

static uint32_t read_codes(struct cursor value)
{
    uint32_t codes = 0;

    while (value.left >= 2)
        codes |= bit_of(cursor_u16(&value));
    return codes;
}

static void read_stateful(uint32_t flags, struct capabilities *capabilities)
{
    capabilities->stateful = true;
    for (size_t i = 0; i < COUNT_OF(stateful_flags); i++)
        *(uint32_t *)((char *)capabilities + stateful_flags[i].offset) =
            (flags & stateful_flags[i].bit) != 0;
}

static void read_sr(struct cursor tlvs, struct capabilities *capabilities)
{
    uint32_t word;

    if (!pcep_next_tlv_word(&tlvs, PCEP_TLV_SR_CAPABILITY, &word))
        return;
    capabilities->sr_mpls = true;
    capabilities->no_msd_limit = (word & SR_NO_MSD_LIMIT) != 0;
    capabilities->nai = (word & SR_RESOLVES_NAI) != 0;
    capabilities->msd = word & 0xff;
}

/* The list is padded only if sub-TLVs follow (RFC 8408 section 3). */
static void read_setup_types(struct cursor value, struct pcep_open *open)
{
    size_t count = cursor_u32(&value) & 0xff;
    struct cursor types = cursor_take(&value, LESSER((count + 3) / 4 * 4, value.left));

    for (size_t i = 0; i < count && types.left; i++)
        open->setup_types |= bit_of(cursor_u8(&types));
    if (open->setup_types & 1U << SETUP_SR)
        read_sr(value, &open->capabilities);
}

/* Routers from before RFC 8664 have the SR capability at the top (its Appendix A). */
void pcep_read_open_tlvs(struct cursor tlvs, struct pcep_open *open)
{
    struct cursor all = tlvs;
    struct cursor value;

    for (unsigned type; pcep_next_tlv(&tlvs, &type, &value);) {
        if (type == PCEP_TLV_STATEFUL_CAPABILITY && value.left >= 4)
            read_stateful(cursor_u32(&value), &open->capabilities);
        else if (type == PCEP_TLV_SETUP_TYPE_CAPABILITY && !open->setup_types)
            read_setup_types(value, open);
        else if (type == PCEP_TLV_OF_LIST)
            open->objectives = read_codes(value);
        else if (type == PCEP_TLV_ASSOCIATION_TYPES)
            open->association_types = read_codes(value);
    }
    open->has_db_version = pcep_find_db_version(all, &open->db_version);
    if (open->setup_types)
        return;
    read_sr(all, &open->capabilities);
    open->setup_types = 1U << SETUP_RSVP | open->capabilities.sr_mpls << SETUP_SR;
}

static void put_objectives(struct pcep_builder *builder, uint32_t objectives)
{
    struct buffer codes = {0};

    for (uint16_t code = 0; code < 32; code++)
        if (objectives & 1U << code)
            buffer_put_u16(&codes, code);
    pcep_put_tlv(builder, PCEP_TLV_OF_LIST, codes.data, codes.length);
    buffer_free(&codes);
}

/* A PCE has no depth to limit, and our PCC takes any (RFC 8664 section 5.1). */
static void put_sr(struct pcep_builder *builder)
{
    struct buffer value = {0};

    buffer_put_u32(&value, 2);
    buffer_put_u32(&value, SETUP_RSVP << 24 | SETUP_SR << 16);
    buffer_put_u32(&value, PCEP_TLV_SR_CAPABILITY << 16 | 4);
    buffer_put_u32(&value, SR_NO_MSD_LIMIT);
    pcep_put_tlv(builder, PCEP_TLV_SETUP_TYPE_CAPABILITY, value.data, value.length);
    buffer_free(&value);
}

void pcep_put_open_tlvs(struct pcep_builder *builder, const struct pcep_open *open)
{
    const struct capabilities *capabilities = &open->capabilities;
    uint32_t flags = 0;

    for (size_t i = 0; i < COUNT_OF(stateful_flags); i++)
        if (*(const uint32_t *)((const char *)capabilities + stateful_flags[i].offset))
            flags |= stateful_flags[i].bit;
    if (capabilities->stateful)
        pcep_put_tlv_word(builder, PCEP_TLV_STATEFUL_CAPABILITY, flags);
    if (open->has_db_version)
        pcep_put_db_version(builder, open->db_version);
    if (capabilities->sr_mpls)
        put_sr(builder);
    if (open->objectives)
        put_objectives(builder, open->objectives);
}
