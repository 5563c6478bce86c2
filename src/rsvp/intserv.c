/* The Integrated Services objects of RFC 2210: SENDER_TSPEC, FLOWSPEC and ADSPEC. */
#include <math.h>

#include "rsvp/encode.h"

enum parameter {
    PARAMETER_HOPS = 4,
    PARAMETER_BANDWIDTH = 6,
    PARAMETER_MTU = 10,
    PARAMETER_TOKEN_BUCKET = 127,
    PARAMETER_MAX_PACKET_SIZE = 128, /* RFC 2997 */
    PARAMETER_RSPEC = 130,
};

#define BREAK_BIT 0x80
#define BUCKET_WORDS 5
#define RSPEC_WORDS 2

/* A count that rose for ever would make a Path in a routing loop news at every hop. */
#define HOP_COUNT_LIMIT 255

/* The object, a service's fragment and a parameter all have one form of header. */
struct block {
    uint8_t number;
    uint8_t flags;
    struct cursor body;
};

static bool next_block(struct cursor *blocks, struct block *block)
{
    if (!blocks->left)
        return false;
    block->number = cursor_u8(blocks);
    block->flags = cursor_u8(blocks);
    block->body = cursor_take(blocks, (size_t)cursor_u16(blocks) * 4);
    return !blocks->overrun;
}

static void put_header(struct buffer *out, uint8_t number, uint8_t flags, size_t words)
{
    buffer_put_u32(out, (uint32_t)number << 24 | (uint32_t)flags << 16 | (uint16_t)words);
}

static bool first_fragment(struct cursor body, struct block *fragment)
{
    struct block all;

    return next_block(&body, &all) && all.number >> 4 == 0 && next_block(&all.body, fragment);
}

static bool is_amount(float value)
{
    return isfinite(value) && value >= 0;
}

static struct token_bucket read_bucket(struct cursor *body)
{
    struct token_bucket bucket;

    bucket.rate = cursor_float(body);
    bucket.size = cursor_float(body);
    bucket.peak = cursor_float(body);
    bucket.min_policed_unit = cursor_u32(body);
    bucket.max_packet_size = cursor_u32(body);
    return bucket;
}

bool rsvp_read_intserv(struct cursor body, struct rsvp_flowspec *spec)
{
    struct block service;
    struct block parameter;
    bool has_bucket = false;
    bool has_rspec = false;

    *spec = (struct rsvp_flowspec){0};
    if (!first_fragment(body, &service))
        return false;
    spec->service = service.number;
    while (next_block(&service.body, &parameter)) {
        if (parameter.number == PARAMETER_TOKEN_BUCKET) {
            spec->bucket = read_bucket(&parameter.body);
            has_bucket = true;
        } else if (parameter.number == PARAMETER_RSPEC && spec->service == SERVICE_GUARANTEED) {
            spec->guaranteed_rate = cursor_float(&parameter.body);
            spec->slack = cursor_u32(&parameter.body);
            has_rspec = true;
        } else if (parameter.number == PARAMETER_MAX_PACKET_SIZE) {
            spec->bucket.max_packet_size = cursor_u32(&parameter.body);
        }
        service.body.overrun |= parameter.body.overrun;
    }
    return !service.body.overrun && (has_bucket || spec->service == SERVICE_NULL) &&
           (has_rspec || spec->service != SERVICE_GUARANTEED) && is_amount(spec->bucket.rate) &&
           is_amount(spec->bucket.size) && spec->bucket.peak >= 0 &&
           is_amount(spec->guaranteed_rate);
}

static void put_bucket(struct buffer *out, const struct token_bucket *bucket)
{
    put_header(out, PARAMETER_TOKEN_BUCKET, 0, BUCKET_WORDS);
    buffer_put_float(out, bucket->rate);
    buffer_put_float(out, bucket->size);
    buffer_put_float(out, bucket->peak);
    buffer_put_u32(out, bucket->min_policed_unit);
    buffer_put_u32(out, bucket->max_packet_size);
}

static void put_spec(struct buffer *out, enum rsvp_class class, const struct rsvp_flowspec *spec)
{
    size_t start = rsvp_begin_object(out, class, TYPE_INTSERV);
    bool is_guaranteed = spec->service == SERVICE_GUARANTEED;
    size_t words = spec->service == SERVICE_NULL
                       ? 2
                       : 1 + BUCKET_WORDS + (is_guaranteed ? 1 + RSPEC_WORDS : 0);

    put_header(out, 0, 0, words + 1);
    put_header(out, spec->service, 0, words);
    if (spec->service == SERVICE_NULL) {
        put_header(out, PARAMETER_MAX_PACKET_SIZE, 0, 1);
        buffer_put_u32(out, spec->bucket.max_packet_size);
    } else {
        put_bucket(out, &spec->bucket);
    }
    if (is_guaranteed) {
        put_header(out, PARAMETER_RSPEC, 0, RSPEC_WORDS);
        buffer_put_float(out, spec->guaranteed_rate);
        buffer_put_u32(out, spec->slack);
    }
    rsvp_end_object(out, start);
}

void rsvp_put_tspec(struct buffer *out, const struct token_bucket *tspec)
{
    put_spec(out, CLASS_SENDER_TSPEC, &(struct rsvp_flowspec){SERVICE_GENERAL, .bucket = *tspec});
}

void rsvp_put_flowspec(struct buffer *out, const struct rsvp_flowspec *flowspec)
{
    put_spec(out, CLASS_FLOWSPEC, flowspec);
}

void rsvp_merge_flowspec(struct rsvp_flowspec *into, const struct rsvp_flowspec *other)
{
    struct token_bucket *bucket = &into->bucket;

    if (!into->service || into->service == SERVICE_NULL) {
        *into = *other;
        return;
    }
    if (other->service == SERVICE_NULL)
        return;
    bucket->rate = fmaxf(bucket->rate, other->bucket.rate);
    bucket->size = fmaxf(bucket->size, other->bucket.size);
    bucket->peak = fmaxf(bucket->peak, other->bucket.peak);
    bucket->min_policed_unit = LESSER(bucket->min_policed_unit, other->bucket.min_policed_unit);
    bucket->max_packet_size = LESSER(bucket->max_packet_size, other->bucket.max_packet_size);
    if (other->service != SERVICE_GUARANTEED)
        return;
    into->guaranteed_rate = fmaxf(into->guaranteed_rate, other->guaranteed_rate);
    into->slack =
        into->service == SERVICE_GUARANTEED ? LESSER(into->slack, other->slack) : other->slack;
    into->service = SERVICE_GUARANTEED;
}

uint32_t rsvp_adspec_mtu(struct cursor body)
{
    struct block general;
    struct block parameter;

    if (first_fragment(body, &general) && general.number == SERVICE_GENERAL)
        while (next_block(&general.body, &parameter))
            if (parameter.number == PARAMETER_MTU)
                return cursor_u32(&parameter.body);
    return 0;
}

static void put_parameter(struct buffer *out, struct block parameter,
                          const struct rsvp_advertisement *hop)
{
    put_header(out, parameter.number, parameter.flags, parameter.body.left / 4);
    if (parameter.body.left && parameter.number == PARAMETER_HOPS) {
        uint32_t hops = cursor_u32(&parameter.body);
        buffer_put_u32(out, LESSER(hops, HOP_COUNT_LIMIT - 1) + 1);
    } else if (parameter.body.left && parameter.number == PARAMETER_BANDWIDTH) {
        buffer_put_float(out, fminf(cursor_float(&parameter.body), hop->bandwidth));
    } else if (parameter.body.left && parameter.number == PARAMETER_MTU) {
        uint32_t mtu = cursor_u32(&parameter.body);
        buffer_put_u32(out, LESSER(mtu, hop->mtu));
    }
    rsvp_put_bytes(out, parameter.body);
}

/* Of the services we offer controlled load alone: no delay bound is ours to promise. */
static void put_fragment(struct buffer *out, struct block fragment,
                         const struct rsvp_advertisement *hop)
{
    bool breaks = fragment.number == SERVICE_GENERAL ? hop->crossed_plain_router
                                                     : fragment.number != SERVICE_CONTROLLED_LOAD &&
                                                           fragment.number != SERVICE_NULL;
    struct cursor rest = fragment.body;
    struct block parameter;

    put_header(out, fragment.number, fragment.flags | (breaks ? BREAK_BIT : 0), rest.left / 4);
    for (; next_block(&rest, &parameter); fragment.body = rest)
        put_parameter(out, parameter, hop);
    rsvp_put_bytes(out, fragment.body);
}

/* Whatever cannot be read is passed on as it is. */
void rsvp_put_adspec(struct buffer *out, struct cursor body, const struct rsvp_advertisement *hop)
{
    size_t start = rsvp_begin_object(out, CLASS_ADSPEC, TYPE_INTSERV);
    struct block fragment;

    rsvp_put_bytes(out, cursor_take(&body, LESSER(body.left, 4)));
    for (struct cursor rest = body; next_block(&rest, &fragment); body = rest)
        put_fragment(out, fragment, hop);
    rsvp_put_bytes(out, body);
    rsvp_end_object(out, start);
}
