#include "rsvp/encode.h"

size_t rsvp_begin_object(struct buffer *out, enum rsvp_class class, uint8_t type)
{
    size_t start = out->length;

    buffer_put_u32(out, (uint32_t) class << 8 | type);
    return start;
}

void rsvp_end_object(struct buffer *out, size_t start)
{
    while ((out->length - start) % 4)
        buffer_put_u8(out, 0);
    buffer_patch_u16(out, start, (uint16_t)(out->length - start));
}

void rsvp_put_word(struct buffer *out, enum rsvp_class class, uint32_t value)
{
    size_t start = rsvp_begin_object(out, class, TYPE_PLAIN);

    buffer_put_u32(out, value);
    rsvp_end_object(out, start);
}

void rsvp_put_address(struct buffer *out, const struct ip_address *address)
{
    buffer_append(out, address->octets, ip_family_size(IP_V4));
}

void rsvp_put_bytes(struct buffer *out, struct cursor bytes)
{
    if (bytes.left)
        buffer_append(out, bytes.at, bytes.left);
}

void rsvp_put_session(struct buffer *out, const struct rsvp_session_id *session)
{
    size_t start =
        rsvp_begin_object(out, CLASS_SESSION, session->is_te ? TYPE_LSP_TUNNEL : TYPE_PLAIN);

    rsvp_put_address(out, &session->destination);
    buffer_put_u16(out, session->is_te ? session->call_id
                                       : (uint16_t)(session->protocol << 8 | session->flags));
    buffer_put_u16(out, session->port);
    if (session->is_te)
        buffer_put_u32(out, session->extended_id);
    rsvp_end_object(out, start);
}

static void put_address_and_word(struct buffer *out, enum rsvp_class class, uint8_t type,
                                 const struct ip_address *address, uint32_t word)
{
    size_t start = rsvp_begin_object(out, class, type);

    rsvp_put_address(out, address);
    buffer_put_u32(out, word);
    rsvp_end_object(out, start);
}

void rsvp_put_hop(struct buffer *out, const struct ip_address *address, uint32_t handle)
{
    put_address_and_word(out, CLASS_HOP, TYPE_PLAIN, address, handle);
}

void rsvp_put_error(struct buffer *out, const struct rsvp_error *error)
{
    put_address_and_word(out, CLASS_ERROR_SPEC, TYPE_PLAIN, &error->node,
                         (uint32_t)error->flags << 24 | rsvp_fault_of(error));
}

void rsvp_put_sender(struct buffer *out, enum rsvp_class class, bool is_te,
                     const struct rsvp_sender *sender)
{
    put_address_and_word(out, class, is_te ? TYPE_LSP_TUNNEL : TYPE_PLAIN, &sender->address,
                         sender->port);
}

void rsvp_put_confirm(struct buffer *out, const struct ip_address *receiver)
{
    size_t start = rsvp_begin_object(out, CLASS_RESV_CONFIRM, TYPE_PLAIN);

    rsvp_put_address(out, receiver);
    rsvp_end_object(out, start);
}

void rsvp_put_scope(struct buffer *out, const struct ip_address *senders, size_t count)
{
    size_t start = rsvp_begin_object(out, CLASS_SCOPE, TYPE_PLAIN);

    for (size_t i = 0; i < count; i++)
        if (!i || ip_address_compare(&senders[i - 1], &senders[i]) != 0)
            rsvp_put_address(out, &senders[i]);
    rsvp_end_object(out, start);
}

void rsvp_put_attributes(struct buffer *out, const struct rsvp_attributes *attributes)
{
    bool has_affinities =
        attributes->exclude_any | attributes->include_any | attributes->include_all;
    size_t start = rsvp_begin_object(out, CLASS_SESSION_ATTRIBUTE,
                                     has_affinities ? TYPE_WITH_AFFINITIES : TYPE_LSP_TUNNEL);

    if (has_affinities) {
        buffer_put_u32(out, attributes->exclude_any);
        buffer_put_u32(out, attributes->include_any);
        buffer_put_u32(out, attributes->include_all);
    }
    buffer_put_u8(out, attributes->setup_priority);
    buffer_put_u8(out, attributes->hold_priority);
    buffer_put_u8(out, attributes->flags);
    buffer_put_u8(out, attributes->name_length);
    buffer_append(out, attributes->name, attributes->name_length);
    rsvp_end_object(out, start);
}

void rsvp_put_id(struct buffer *out, enum rsvp_class class, uint8_t type, struct rsvp_id id)
{
    size_t start = rsvp_begin_object(out, class, type);

    buffer_put_u32(out, (uint32_t)id.flags << 24 | id.epoch);
    buffer_put_u32(out, id.number);
    rsvp_end_object(out, start);
}

void rsvp_put_challenge(struct buffer *out, const struct rsvp_challenge *challenge)
{
    size_t start = rsvp_begin_object(out, CLASS_CHALLENGE, TYPE_PLAIN);

    buffer_put_u64(out, challenge->key_id);
    buffer_put_u64(out, challenge->cookie);
    rsvp_end_object(out, start);
}

void rsvp_copy_object(struct buffer *out, struct cursor objects, enum rsvp_class class)
{
    struct rsvp_object object;

    if (rsvp_find_object(objects, class, &object))
        rsvp_put_bytes(out, object.whole);
}

void rsvp_copy_opaque(struct buffer *out, struct cursor objects)
{
    struct rsvp_object object;

    while (rsvp_next_object(&objects, &object))
        if (rsvp_is_opaque(&object))
            rsvp_put_bytes(out, object.whole);
}
