/* The Path and PathTear messages that go downstream. */
#include <math.h>

#include "rsvp/session.h"

struct writer {
    struct buffer out;
    const struct rsvp_path *path;
    const struct rsvp_way *way;
    bool records_route;
    uint64_t written; /* a bit for each class below 64 */
};

/* It is addressed as the data will be, so that a router without RSVP passes it on. */
static struct rsvp_envelope envelope_of(const struct rsvp_path *path, enum rsvp_type type)
{
    const struct ip_address *sender = &path->row.sender.address;

    return (struct rsvp_envelope){type, path->ttl, true,
                                  rsvp_is_unicast(sender) ? *sender : (struct ip_address){0},
                                  path->session->row.id.destination};
}

void rsvp_put_own_hop(struct buffer *out, const struct rsvp_neighbor *neighbor)
{
    struct ip_address own = rsvp_own_address(neighbor);

    rsvp_put_hop(out, &own, neighbor->interface->link.index);
}

/* `first` goes in front of the subobjects, if it is given. */
static void put_route(struct buffer *out, enum rsvp_class class, const struct ip_address *first,
                      struct cursor subobjects)
{
    size_t start = rsvp_begin_object(out, class, TYPE_PLAIN);

    if (first)
        rsvp_put_subobject(out, &(struct hop){*first, HOP_ADDRESS, false, 32});
    rsvp_put_bytes(out, subobjects);
    rsvp_end_object(out, start);
}

static void put_adspec(struct writer *writer, struct cursor body)
{
    const struct rsvp_interface *interface = writer->way->neighbor->interface;
    uint64_t speed = interface->link.speed ? interface->link.speed : BANDWIDTH_UNLIMITED;
    uint64_t bandwidth = LESSER(speed, interface->row.reservable);

    rsvp_put_adspec(
        &writer->out, body,
        &(struct rsvp_advertisement){interface->link.mtu,
                                     bandwidth == BANDWIDTH_UNLIMITED ? INFINITY : (float)bandwidth,
                                     writer->path->crossed_plain_router});
}

/* The objects keep their order. Of those that we rewrite, any but the first is left out. */
static void put_object(struct writer *writer, const struct rsvp_object *object)
{
    const struct rsvp_way *way = writer->way;
    struct ip_address own = rsvp_own_address(way->neighbor);
    uint64_t bit = object->class < 64 && !rsvp_is_opaque(object) ? (uint64_t)1 << object->class : 0;

    if (writer->written & bit)
        return;
    writer->written |= bit;
    switch (object->class) {
    case CLASS_HOP:
        rsvp_put_own_hop(&writer->out, way->neighbor);
        break;
    case CLASS_TIME_VALUES:
        rsvp_put_word(&writer->out, CLASS_TIME_VALUES,
                      way->neighbor->interface->settings->refresh_interval * 1000);
        break;
    case CLASS_EXPLICIT_ROUTE:
        if (way->explicit_route.left)
            put_route(&writer->out, CLASS_EXPLICIT_ROUTE,
                      way->names_next_hop ? &way->neighbor->row.address : NULL,
                      way->explicit_route);
        break;
    case CLASS_RECORD_ROUTE:
        if (writer->records_route)
            put_route(&writer->out, CLASS_RECORD_ROUTE, &own, object->body);
        break;
    case CLASS_ADSPEC:
        put_adspec(writer, object->body);
        break;
    default:
        rsvp_put_bytes(&writer->out, object->whole);
    }
}

static struct buffer write_path(const struct rsvp_path *path, const struct rsvp_way *way,
                                bool records_route)
{
    struct writer writer = {.path = path, .way = way, .records_route = records_route};
    struct cursor objects = rsvp_bytes_cursor(path->objects);
    struct rsvp_object object;

    while (rsvp_next_object(&objects, &object))
        put_object(&writer, &object);
    return writer.out;
}

void rsvp_onward_send(struct rsvp_path *path, const struct rsvp_way *way, usec_t now)
{
    if (path->onward.neighbor != way->neighbor || path->is_egress != way->is_egress) {
        rsvp_onward_tear(path, (struct cursor){0}, now);
        path->is_egress = way->is_egress;
    }
    if (way->is_egress)
        return;

    struct buffer objects = write_path(path, way, true);
    bool is_too_large =
        path->records_route && objects.length + RSVP_ID_OBJECT_SIZE >
                                   rsvp_interface_room(way->neighbor->interface, SIZE_MAX);
    if (is_too_large) {
        buffer_free(&objects);
        objects = write_path(path, way, false);
    }
    if (!rsvp_advertise(&path->onward, way->neighbor, envelope_of(path, RSVP_PATH), &objects, now))
        return;
    rsvp_path_touch(path, now);
    if (is_too_large && path->from.neighbor)
        rsvp_path_fail(path, FAULT_RECORD_TOO_LARGE, (struct ip_address){0}, now);
}

void rsvp_onward_tear(struct rsvp_path *path, struct cursor tear, usec_t now)
{
    struct rsvp_neighbor *neighbor = path->onward.neighbor;
    struct cursor objects = rsvp_bytes_cursor(path->objects);
    struct buffer out = {0};

    rsvp_reservation_free(rsvp_reservation_of(path), now);
    rsvp_path_touch(path, now);
    path->is_egress = false;
    if (!neighbor)
        return;
    rsvp_copy_object(&out, objects, CLASS_SESSION);
    rsvp_put_own_hop(&out, neighbor);
    rsvp_copy_opaque(&out, tear);
    rsvp_copy_object(&out, objects, CLASS_SENDER_TEMPLATE);
    rsvp_copy_object(&out, objects, CLASS_SENDER_TSPEC);
    rsvp_send(neighbor, envelope_of(path, RSVP_PATH_TEAR), &out, now);
    rsvp_withdraw(&path->onward, now);
}

void rsvp_onward_remind(struct rsvp_path *path, usec_t now)
{
    const struct rsvp_reservation *reservation = rsvp_reservation_of(path);
    struct buffer object = {0};

    if (!reservation || reservation->label == LABEL_NONE)
        return;
    rsvp_put_word(&object, CLASS_RECOVERY_LABEL, reservation->label);
    rsvp_outgoing_add_once(&path->onward, path->onward.objects.length, &object, true, now);
}
