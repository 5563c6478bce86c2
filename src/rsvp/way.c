/* Where a Path goes next: by its explicit route (RFC 3209 section 4.3.4), or else by routing. */
#include "rsvp/session.h"

struct search {
    struct rsvp_router *router;
    struct rsvp_way *way;
    struct rsvp_interface *interface;
    struct ip_address next_hop;
    struct ip_prefix own_node; /* the last hop that named us; of unknown family for none */
    struct cursor from_own_node;
};

static bool is_followable(const struct hop *hop)
{
    return (hop->kind == HOP_ADDRESS || hop->kind == HOP_UNNUMBERED) &&
           hop->address.family == IP_V4;
}

/* An unnumbered link is known here only by its router. */
static struct ip_prefix prefix_of(const struct hop *hop)
{
    return (struct ip_prefix){hop->address, hop->kind == HOP_ADDRESS ? hop->number : 32};
}

static bool names_us(struct rsvp_router *router, const struct hop *hop)
{
    return is_followable(hop) && rsvp_is_local(router, &hop->address, prefix_of(hop).length);
}

bool rsvp_has_loop(struct rsvp_router *router, struct cursor subobjects)
{
    struct hop hop;

    while (rsvp_next_hop(&subobjects, &hop))
        if (is_followable(&hop) && rsvp_is_local(router, &hop.address, 32))
            return true;
    return false;
}

/* Steps over the hops that name us. `next` is of the kind HOP_OTHER if none is left. */
static rsvp_fault skip_own_hops(struct search *search, bool must_begin_here, struct hop *next)
{
    struct cursor *left = &search->way->explicit_route;
    struct cursor rest = *left;

    for (bool is_first = true; rsvp_next_hop(&rest, next); *left = rest, is_first = false) {
        if (names_us(search->router, next)) {
            search->own_node = prefix_of(next);
            search->from_own_node = *left;
            continue;
        }
        if (!is_followable(next))
            return FAULT_BAD_EXPLICIT_ROUTE;
        return is_first && must_begin_here && !next->loose ? FAULT_BAD_INITIAL_SUBOBJECT : 0;
    }
    next->kind = HOP_OTHER;
    return rest.overrun ? FAULT_BAD_EXPLICIT_ROUTE : 0;
}

static bool find_on_link(struct search *search, const struct ip_address *address)
{
    const struct sorted *interfaces = &search->router->state->interfaces;

    for (size_t i = 0; i < interfaces->count; i++) {
        struct rsvp_interface *interface = interfaces->items[i];
        const struct ip_address *own = rsvp_interface_facing(interface, address);
        if (own && rsvp_interface_is_usable(interface)) {
            search->interface = interface;
            search->next_hop = *address;
            return true;
        }
        if (own)
            search->way->blamed = *own;
    }
    return false;
}

static bool find_by_routing(struct search *search, const struct ip_address *address,
                            bool needs_host_route)
{
    struct rsvp_transport *transport = search->router->transport;
    struct rsvp_route route;

    if (!transport->route(transport, address, &route) || (needs_host_route && !route.is_host_route))
        return false;
    search->interface = rsvp_interface_by_index(search->router, route.interface);
    search->next_hop = route.next_hop;
    return search->interface && rsvp_interface_is_usable(search->interface);
}

/* Step 5: the way to the next hop may lead through others of the abstract node that we are in. */
static bool find_within_own_node(struct search *search, const struct ip_prefix *next)
{
    if (!search->own_node.address.family || search->own_node.length == 32 ||
        !find_by_routing(search, &next->address, false) ||
        ip_prefix_contains(next, &search->next_hop) ||
        !ip_prefix_contains(&search->own_node, &search->next_hop))
        return false;
    search->way->explicit_route = search->from_own_node;
    return true;
}

/*
 * Without a TE database, whether a router id is a neighbour's is not known. A host route is taken
 * for it; if that is wrong, the next router finds that the route does not begin there.
 */
static rsvp_fault follow_hop(struct search *search, const struct hop *hop)
{
    struct ip_prefix prefix = prefix_of(hop);

    if (prefix.length == 32 && find_on_link(search, &hop->address))
        return 0;
    if (hop->loose) {
        bool is_found = find_by_routing(search, &hop->address, false);
        search->way->names_next_hop = is_found && !ip_prefix_contains(&prefix, &search->next_hop);
        return is_found ? 0 : FAULT_BAD_LOOSE_NODE;
    }
    if (search->way->blamed.family)
        return FAULT_NO_ROUTE;
    if (find_within_own_node(search, &prefix))
        return 0;
    return find_by_routing(search, &hop->address, prefix.length == 32) &&
                   (prefix.length == 32 || ip_prefix_contains(&prefix, &search->next_hop))
               ? 0
               : FAULT_BAD_STRICT_NODE;
}

/* RFC 3209 section 4.7.4. */
static bool meets_affinities(const struct rsvp_interface_settings *link,
                             const struct rsvp_attributes *wanted)
{
    return !link->has_admin_group ||
           (!(link->admin_group & wanted->exclude_any) &&
            (!wanted->include_any || link->admin_group & wanted->include_any) &&
            (link->admin_group & wanted->include_all) == wanted->include_all);
}

/* Bandwidth is a question only for what has none on that link yet, or is asking anew. */
static rsvp_fault check_link(struct search *search, const struct rsvp_message *message,
                             const struct rsvp_path *path)
{
    bool is_as_before = path && message->objects.at == path->objects.at && path->onward.neighbor &&
                        path->onward.neighbor->interface == search->interface;

    search->way->blamed = rsvp_interface_address(search->interface, &search->next_hop);
    if (!message->session.is_te)
        return 0;
    if (!meets_affinities(search->interface->settings, &message->attributes))
        return FAULT_NO_ROUTE;
    return is_as_before || rsvp_admission_has_room(
                               search->interface,
                               rsvp_session_find(search->router, &message->session), path, message)
               ? 0
               : FAULT_NO_BANDWIDTH;
}

static rsvp_fault end_here(const struct rsvp_message *message, bool is_ingress,
                           struct rsvp_way *way)
{
    way->is_egress = true;
    if (is_ingress)
        return FAULT_NO_ROUTE;
    return message->session.is_te && message->payload != PAYLOAD_IPV4 &&
                   message->payload != PAYLOAD_IPV6 && message->payload != PAYLOAD_MPLS
               ? FAULT_UNSUPPORTED_PAYLOAD
               : 0;
}

rsvp_fault rsvp_find_way(struct rsvp_router *router, const struct rsvp_message *message,
                         const struct rsvp_path *path, bool is_ingress, struct rsvp_way *way,
                         usec_t now)
{
    const struct ip_address *destination = &message->session.destination;
    struct search search = {.router = router, .way = way};
    struct hop next;

    *way = (struct rsvp_way){.explicit_route = message->explicit_route};
    if (!rsvp_is_unicast(destination))
        return FAULT_NO_ROUTE;
    if (message->parts & PART_EXPLICIT_ROUTE && !message->explicit_route.left)
        return FAULT_BAD_EXPLICIT_ROUTE;

    rsvp_fault fault = skip_own_hops(&search, !is_ingress, &next);
    if (fault)
        return fault;
    if (rsvp_is_local(router, destination, 32))
        return end_here(message, is_ingress, way);
    if (next.kind != HOP_OTHER)
        fault = follow_hop(&search, &next);
    else if (!find_by_routing(&search, destination, false))
        fault = FAULT_NO_ROUTE;
    if (fault || (fault = check_link(&search, message, path)))
        return fault;
    if (!rsvp_is_unicast(&search.next_hop))
        return FAULT_NO_ROUTE;
    if (ip_address_compare(&search.next_hop, &message->hop) == 0)
        return FAULT_LOOP;
    way->neighbor = rsvp_neighbor_on(search.interface, &search.next_hop, now);
    return way->neighbor ? 0 : FAULT_NO_ROOM;
}
