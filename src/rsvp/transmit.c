/* The common header, INTEGRITY and MESSAGE_ID in front of a message's objects; and Bundles. */
#include "base/log.h"
#include "rsvp/internal.h"

#define CHECKSUM_OFFSET 2
#define LENGTH_OFFSET 6

static uint8_t ttl_of(const struct rsvp_envelope *envelope)
{
    return envelope->ttl ? envelope->ttl : RSVP_TTL;
}

static void put_header(struct buffer *out, const struct rsvp_interface *interface,
                       const struct rsvp_neighbor *neighbor, const struct rsvp_envelope *envelope)
{
    bool is_capable = rsvp_reduction_is_allowed(interface, neighbor);

    buffer_put_u8(out, RSVP_VERSION << 4 | (is_capable ? RSVP_REDUCTION_CAPABLE : 0));
    buffer_put_u8(out, envelope->type);
    buffer_put_u16(out, 0);
    buffer_put_u32(out, (uint32_t)ttl_of(envelope) << 24);
}

/* Zero would mean that there is none, so a sum that comes to it is written the other way. */
static void put_checksum(struct buffer *out)
{
    uint16_t checksum = rsvp_checksum(cursor_over(out->data, out->length));

    buffer_patch_u16(out, CHECKSUM_OFFSET, checksum ? checksum : UINT16_MAX);
}

/* RFC 2747 section 5.3. */
static const struct key *usual_key(struct rsvp_interface *interface)
{
    const struct key_chain *keys = &interface->settings->keys;
    usec_t wall = clock_wall();
    const struct key *key = key_chain_sending_key(keys, wall);

    if (key && key->send.end <= wall && interface->last_key_end_reported != key->send.end) {
        interface->last_key_end_reported = key->send.end;
        log_warning("the last key of the chain %s has ended, and stays in use on %s", keys->name,
                    interface->row.name);
    }
    return key;
}

/* False, and counted, if it needs a key and there is none. */
static bool begin_message(struct buffer *out, struct rsvp_interface *interface,
                          const struct rsvp_neighbor *neighbor,
                          const struct rsvp_envelope *envelope, const struct key **key)
{
    bool is_signed = interface->settings->keys.count && envelope->type != RSVP_CHALLENGE;

    if (is_signed && !*key && !(*key = usual_key(interface))) {
        rsvp_count(interface, RSVP_OUT_DROPPED, 1);
        return false;
    }
    put_header(out, interface, neighbor, envelope);
    if (is_signed)
        rsvp_integrity_put(interface->router, out, *key);
    return true;
}

static bool end_message(struct buffer *out, struct rsvp_interface *interface, const struct key *key)
{
    if (out->length > RSVP_MESSAGE_LIMIT) {
        rsvp_count(interface, RSVP_OUT_ERRORS, 1);
        return false;
    }
    buffer_patch_u16(out, LENGTH_OFFSET, (uint16_t)out->length);
    if (key)
        rsvp_integrity_sign(out, key);
    if (!key || interface->settings->checksums_signed)
        put_checksum(out);
    return true;
}

static void count_sent(struct rsvp_interface *interface, unsigned type, uint32_t count)
{
    interface->row.statistics.sent[type] += count;
    interface->router->state->statistics.sent[type] += count;
}

static bool send_packet(struct rsvp_interface *interface, const struct ip_address *next_hop,
                        const struct rsvp_envelope *envelope, const struct buffer *bytes)
{
    static const enum rsvp_count counts[] = {[RSVP_SENT] = RSVP_PACKETS_SENT,
                                             [RSVP_NO_ROOM] = RSVP_OUT_DROPPED,
                                             [RSVP_REFUSED] = RSVP_OUT_ERRORS};
    struct rsvp_transport *transport = interface->router->transport;
    struct rsvp_packet packet = {
        .interface = interface->link.index,
        .source = envelope->source.family ? envelope->source
                                          : rsvp_interface_address(interface, next_hop),
        .destination = envelope->destination.family ? envelope->destination : *next_hop,
        .next_hop = *next_hop,
        .ttl = ttl_of(envelope),
        .router_alert = envelope->router_alert,
        .bytes = bytes->data,
        .length = bytes->length,
    };

    if (interface->router->is_silent)
        return false;

    enum rsvp_sending outcome = transport->send(transport, &packet);
    rsvp_count(interface, counts[outcome], 1);
    return outcome == RSVP_SENT;
}

void rsvp_transmit_to(struct rsvp_interface *interface, const struct ip_address *next_hop,
                      const struct rsvp_letter *letter)
{
    const struct rsvp_neighbor *neighbor = rsvp_neighbor_find(interface->router, next_hop);
    const struct key *key = letter->key;
    struct buffer bytes = {0};

    if (begin_message(&bytes, interface, neighbor, &letter->envelope, &key)) {
        rsvp_put_bytes(&bytes, letter->objects);
        if (end_message(&bytes, interface, key) &&
            send_packet(interface, next_hop, &letter->envelope, &bytes))
            count_sent(interface, letter->envelope.type, 1);
    }
    buffer_free(&bytes);
}

void rsvp_transmit(struct rsvp_neighbor *neighbor, struct rsvp_envelope envelope,
                   const struct buffer *objects)
{
    rsvp_transmit_to(
        neighbor->interface, &neighbor->row.address,
        &(struct rsvp_letter){envelope, cursor_over(objects->data, objects->length), NULL});
}

/* Its messages are signed one by one, which every reader of Bundles understands. */
static bool send_bundle(const struct rsvp_batch *batch, struct rsvp_neighbor *neighbor)
{
    struct rsvp_envelope envelope = {.type = RSVP_BUNDLE};
    struct buffer bytes = {0};

    put_header(&bytes, neighbor->interface, neighbor, &envelope);
    buffer_append(&bytes, batch->bytes.data, batch->bytes.length);

    bool is_sent = end_message(&bytes, neighbor->interface, NULL) &&
                   send_packet(neighbor->interface, &neighbor->row.address, &envelope, &bytes);
    count_sent(neighbor->interface, RSVP_BUNDLE, is_sent);
    buffer_free(&bytes);
    return is_sent;
}

void rsvp_batch_finish(struct rsvp_batch *batch, struct rsvp_neighbor *neighbor)
{
    bool is_sent = batch->count == 1 ? send_packet(neighbor->interface, &neighbor->row.address,
                                                   &batch->first, &batch->bytes)
                                     : batch->count && send_bundle(batch, neighbor);

    for (unsigned type = 0; is_sent && type < RSVP_TYPES; type++)
        count_sent(neighbor->interface, type, batch->counts[type]);
    buffer_free(&batch->bytes);
    *batch = (struct rsvp_batch){0};
}

static bool write_message(struct buffer *out, const struct rsvp_outgoing *outgoing)
{
    struct rsvp_interface *interface = outgoing->neighbor->interface;
    struct cursor objects = rsvp_bytes_cursor(outgoing->objects);
    const struct key *key = NULL;

    if (!begin_message(out, interface, outgoing->neighbor, &outgoing->envelope, &key))
        return false;
    if (outgoing->has_id)
        rsvp_put_id(out, CLASS_MESSAGE_ID, TYPE_PLAIN,
                    (struct rsvp_id){RSVP_ACK_DESIRED, interface->router->epoch, outgoing->id});
    if (outgoing->once_at) {
        rsvp_put_bytes(out, cursor_take(&objects, outgoing->once_at));
        buffer_append(out, outgoing->once, sizeof outgoing->once);
    }
    rsvp_put_bytes(out, objects);
    return end_message(out, interface, key);
}

void rsvp_batch_add(struct rsvp_batch *batch, const struct rsvp_outgoing *outgoing)
{
    struct rsvp_neighbor *neighbor = outgoing->neighbor;
    size_t limit =
        LESSER(neighbor->interface->settings->bundle_size, rsvp_interface_mtu(neighbor->interface));
    struct buffer message = {0};

    if (write_message(&message, outgoing)) {
        if (!neighbor->row.reduces_refreshes ||
            RSVP_HEADER_SIZE + batch->bytes.length + message.length > limit)
            rsvp_batch_finish(batch, neighbor);
        if (!batch->count++)
            batch->first = outgoing->envelope;
        batch->counts[outgoing->envelope.type]++;
        buffer_append(&batch->bytes, message.data, message.length);
    }
    buffer_free(&message);
}
