/* Writing RSVP's objects. The common header and what is hop by hop are added when they are sent. */
#ifndef RSVP_ENCODE_H
#define RSVP_ENCODE_H

#include "base/buffer.h"
#include "rsvp/message.h"

/* Begins an object, and returns what rsvp_end_object needs. */
size_t rsvp_begin_object(struct buffer *out, enum rsvp_class class, uint8_t type);
void rsvp_end_object(struct buffer *out, size_t start);

/* An object of the first C-Type whose body is one number. */
void rsvp_put_word(struct buffer *out, enum rsvp_class class, uint32_t value);
void rsvp_put_address(struct buffer *out, const struct ip_address *address);
void rsvp_put_bytes(struct buffer *out, struct cursor bytes);

void rsvp_put_session(struct buffer *out, const struct rsvp_session_id *session);
void rsvp_put_hop(struct buffer *out, const struct ip_address *address, uint32_t handle);
void rsvp_put_error(struct buffer *out, const struct rsvp_error *error);
void rsvp_put_confirm(struct buffer *out, const struct ip_address *receiver);

/* The addresses are in order; one that repeats is written once. */
void rsvp_put_scope(struct buffer *out, const struct ip_address *senders, size_t count);
void rsvp_put_attributes(struct buffer *out, const struct rsvp_attributes *attributes);
void rsvp_put_id(struct buffer *out, enum rsvp_class class, uint8_t type, struct rsvp_id id);
void rsvp_put_challenge(struct buffer *out, const struct rsvp_challenge *challenge);

/* A SENDER_TEMPLATE or a FILTER_SPEC. */
void rsvp_put_sender(struct buffer *out, enum rsvp_class class, bool is_te,
                     const struct rsvp_sender *sender);

/* These copy objects as they are: the first of a class, or all that are passed on unread. */
void rsvp_copy_object(struct buffer *out, struct cursor objects, enum rsvp_class class);
void rsvp_copy_opaque(struct buffer *out, struct cursor objects);

void rsvp_put_tspec(struct buffer *out, const struct token_bucket *tspec);
void rsvp_put_flowspec(struct buffer *out, const struct rsvp_flowspec *flowspec);

/* The least one that covers both (RFC 2211 section 8, RFC 2212). */
void rsvp_merge_flowspec(struct rsvp_flowspec *into, const struct rsvp_flowspec *other);

/* What this hop does to an ADSPEC. */
struct rsvp_advertisement {
    uint32_t mtu;
    float bandwidth;
    bool crossed_plain_router;
};

void rsvp_put_adspec(struct buffer *out, struct cursor body, const struct rsvp_advertisement *hop);

/* A subobject: an address, an unnumbered link or a label. False for another kind. */
bool rsvp_put_subobject(struct buffer *out, const struct hop *hop);

#endif
