/* Interfaces: the settings, the kernel's view, and what follows when either changes. */
#include <stdlib.h>

#include "base/log.h"
#include "rsvp/session.h"

#define SMALLEST_MTU 68

void rsvp_count(struct rsvp_interface *interface, enum rsvp_count count, uint64_t amount)
{
    interface->row.statistics.counts[count] += amount;
    interface->router->state->statistics.counts[count] += amount;
}

struct rsvp_interface *rsvp_interface_by_index(const struct rsvp_router *router, uint32_t index)
{
    for (size_t i = 0; i < router->state->interfaces.count; i++) {
        struct rsvp_interface *interface = router->state->interfaces.items[i];
        if (index && interface->link.index == index)
            return interface;
    }
    return NULL;
}

bool rsvp_interface_is_usable(const struct rsvp_interface *interface)
{
    const struct rsvp_link *link = &interface->link;

    return interface->row.runs_rsvp && link->is_up && link->is_open && link->address_count;
}

/* A link that has just been deleted has taken its addresses with it, and is still to be blamed. */
const struct ip_address *rsvp_interface_facing(const struct rsvp_interface *interface,
                                               const struct ip_address *address)
{
    const struct rsvp_link *link = &interface->link;

    for (size_t i = 0; i < link->address_count; i++)
        if (ip_prefix_contains(&link->addresses[i].subnet, address))
            return &link->addresses[i].own;
    return interface->last_address.own.family && !link->address_count &&
                   ip_prefix_contains(&interface->last_address.subnet, address)
               ? &interface->last_address.own
               : NULL;
}

struct ip_address rsvp_interface_address(const struct rsvp_interface *interface,
                                         const struct ip_address *towards)
{
    const struct ip_address *facing = rsvp_interface_facing(interface, towards);

    return facing ? *facing : interface->row.address;
}

size_t rsvp_interface_mtu(const struct rsvp_interface *interface)
{
    size_t mtu = GREATER(interface->link.mtu, SMALLEST_MTU);

    return LESSER(mtu - RSVP_IP_HEADER_SIZE, RSVP_MESSAGE_LIMIT);
}

size_t rsvp_interface_room(const struct rsvp_interface *interface, size_t message_size)
{
    size_t size = LESSER(message_size, rsvp_interface_mtu(interface));
    size_t taken =
        RSVP_HEADER_SIZE + (interface->settings->keys.count ? RSVP_INTEGRITY_SIZE_LIMIT : 0);

    return size > taken ? size - taken : 0;
}

/* Nothing comes or goes over it any more. Paths that went out on it wait for another way. */
static void lose_link(struct rsvp_interface *interface, const char *why, usec_t now)
{
    struct rsvp_neighbor *neighbor;

    LIST_FOREACH (neighbor, &interface->neighbors, link) {
        rsvp_hello_fail(neighbor, why, now);

        struct sorted paths = rsvp_neighbor_onward_paths(neighbor);
        for (size_t i = 0; i < paths.count; i++)
            rsvp_onward_tear(paths.items[i], (struct cursor){0}, now);
        sorted_free(&paths, NULL);
        rsvp_outgoing_empty(neighbor, interface->link.is_up && interface->link.is_open, now);
    }
}

static bool stays(const struct rsvp_interface *interface, const struct rsvp_settings *settings)
{
    for (size_t i = 0; settings && settings->is_enabled && i < settings->interface_count; i++)
        if (strcmp(settings->interfaces[i].name, interface->row.name) == 0)
            return settings->interfaces[i].runs_rsvp;
    return false;
}

static void abandon_if_cut_off(struct rsvp_path *path, usec_t now)
{
    if (path->from.neighbor && !path->from.neighbor->interface->row.runs_rsvp)
        rsvp_path_abandon(path, now);
}

void rsvp_interfaces_retire(struct rsvp_router *router, const struct rsvp_settings *settings,
                            usec_t now)
{
    const struct sorted *interfaces = &router->state->interfaces;
    struct sorted leaving = {0};

    for (size_t i = 0; i < interfaces->count; i++) {
        struct rsvp_interface *interface = interfaces->items[i];
        if (interface->row.runs_rsvp && !stays(interface, settings)) {
            interface->row.runs_rsvp = false;
            sorted_append(&leaving, interface);
        }
    }
    if (leaving.count)
        rsvp_each_path(router, abandon_if_cut_off, now);
    for (size_t i = 0; i < leaving.count; i++) {
        struct rsvp_interface *interface = leaving.items[i];
        lose_link(interface, "RSVP is leaving its interface", now);
        while (!LIST_EMPTY(&interface->neighbors))
            rsvp_neighbor_free(LIST_FIRST(&interface->neighbors));
    }
    sorted_free(&leaving, NULL);
}

static struct rsvp_interface *take_or_make(struct rsvp_router *router, const char *name)
{
    struct rsvp_interface *interface =
        (struct rsvp_interface *)rsvp_state_interface(router->state, name);

    if (!interface) {
        interface = xcalloc(1, sizeof *interface);
        interface->router = router;
        interface->row.statistics.discontinuity_wall = clock_wall();
        memcpy(interface->row.name, name, sizeof interface->row.name);
    }
    return interface;
}

void rsvp_interfaces_configure(struct rsvp_router *router)
{
    const struct rsvp_settings *settings = router->settings;
    struct sorted *old = &router->state->interfaces;
    struct sorted interfaces = {0};
    struct sorted names = {0};

    for (size_t i = 0; i < old->count; i++)
        ((struct rsvp_interface *)old->items[i])->settings = NULL;
    for (size_t i = 0; settings && i < settings->interface_count; i++) {
        struct rsvp_interface *interface = take_or_make(router, settings->interfaces[i].name);
        interface->settings = &settings->interfaces[i];
        interface->row.runs_rsvp = settings->is_enabled && interface->settings->runs_rsvp;
        sorted_append(&interfaces, interface);
        if (interface->row.runs_rsvp)
            sorted_append(&names, interface->row.name);
    }
    for (size_t i = 0; i < old->count; i++)
        if (!((struct rsvp_interface *)old->items[i])->settings)
            free(old->items[i]);
    sorted_free(old, NULL);
    *old = interfaces;
    router->transport->use_interfaces(router->transport, (const char *const *)names.items,
                                      names.count, interfaces.count || router->state->is_running);
    sorted_free(&names, NULL);
}

static bool is_same_link(const struct rsvp_link *a, const struct rsvp_link *b)
{
    return a->index == b->index && a->is_admin_up == b->is_admin_up && a->is_up == b->is_up &&
           a->is_open == b->is_open && a->mtu == b->mtu && a->speed == b->speed &&
           a->address_count == b->address_count &&
           memcmp(a->addresses, b->addresses, a->address_count * sizeof *a->addresses) == 0;
}

/* A link that is down has no speed, and nothing to lose by that. */
static uint64_t reservable_on(const struct rsvp_interface *interface)
{
    const struct rsvp_interface_settings *settings = interface->settings;
    double share = (double)interface->link.speed * settings->reservable_percent / 100;

    if (!settings->has_reservable_percent)
        return settings->reservable;
    return share < 0x1p63 ? (uint64_t)share : BANDWIDTH_UNLIMITED;
}

static void take_link(struct rsvp_interface *interface, const struct rsvp_link *link, usec_t now)
{
    bool was_usable = rsvp_interface_is_usable(interface);
    bool is_another = link->index != interface->link.index;

    interface->link = *link;
    interface->row.index = link->index;
    interface->row.is_admin_up = link->is_admin_up;
    interface->row.is_up = link->is_up;
    if (was_usable && (is_another || !rsvp_interface_is_usable(interface))) {
        log_info("RSVP has lost the interface %s", interface->row.name);
        lose_link(interface, "its link has failed", now);
    }
    if (link->address_count) {
        interface->last_address = link->addresses[0];
        interface->row.address = link->addresses[0].own;
    }
    if (rsvp_interface_is_usable(interface) && interface->settings->has_reservable_percent &&
        !link->speed)
        log_warning("%s has no known speed, so a percentage of it is nothing: give absolute-value",
                    interface->row.name);
}

bool rsvp_interfaces_refresh(struct rsvp_router *router, usec_t now)
{
    bool has_changed = false;

    for (size_t i = 0; i < router->state->interfaces.count; i++) {
        struct rsvp_interface *interface = router->state->interfaces.items[i];
        struct rsvp_link link = router->transport->describe(router->transport, interface->row.name);

        if (!is_same_link(&link, &interface->link)) {
            take_link(interface, &link, now);
            has_changed = true;
        }
        interface->row.reservable = reservable_on(interface);
        rsvp_admission_enforce(interface, now);
    }
    return has_changed;
}
