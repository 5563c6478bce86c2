#include "tests/fuzz/rsvp_links.h"

#include "tests/fuzz/fuzz.h"

const struct ip_address fake_router_id = {IP_V4, {10, 9, 9, 9}};

static struct fake_links *links_of(struct rsvp_transport *transport)
{
    return CONTAINER_OF(transport, struct fake_links, transport);
}

static size_t link_named(const char *name)
{
    return (size_t)(name[strlen("link")] - '0');
}

uint32_t fake_link_index(const struct fake_links *links, size_t link)
{
    return (uint32_t)link + 1 + (links->at[link].troubles & LINK_REPLACED ? FAKE_LINKS : 0);
}

struct ip_address fake_link_address(size_t link, uint8_t host)
{
    return (struct ip_address){IP_V4, {10, 0, (uint8_t)link, host}};
}

static void use_interfaces(struct rsvp_transport *transport, const char *const *names, size_t count,
                           bool watches)
{
    (void)watches;
    for (size_t i = 0; i < FAKE_LINKS; i++)
        links_of(transport)->at[i].is_open = false;
    for (size_t i = 0; i < count; i++)
        links_of(transport)->at[link_named(names[i])].is_open = true;
}

static struct rsvp_link describe(struct rsvp_transport *transport, const char *name)
{
    size_t number = link_named(name);
    const struct fake_link *link = &links_of(transport)->at[number];

    if (link->troubles & LINK_ABSENT)
        return (struct rsvp_link){0};
    return (struct rsvp_link){
        .index = fake_link_index(links_of(transport), number),
        .is_admin_up = true,
        .is_up = !(link->troubles & LINK_DOWN),
        .is_open = link->is_open,
        .mtu = link->troubles & LINK_NARROW ? 68 : 1500,
        .speed = link->troubles & LINK_NARROW ? 0 : 2000,
        .addresses = {{fake_link_address(number, 1), {fake_link_address(number, 0), 30}}},
        .address_count = !(link->troubles & LINK_UNNUMBERED),
    };
}

static bool is_local(struct rsvp_transport *transport, const struct ip_prefix *prefix)
{
    for (size_t i = 0; i < FAKE_LINKS; i++) {
        struct ip_address own = fake_link_address(i, 1);
        if (!(links_of(transport)->at[i].troubles & (LINK_ABSENT | LINK_UNNUMBERED)) &&
            ip_prefix_contains(prefix, &own))
            return true;
    }
    return ip_prefix_contains(prefix, &fake_router_id);
}

static bool find_route(struct rsvp_transport *transport, const struct ip_address *destination,
                       struct rsvp_route *route)
{
    const struct fake_links *links = links_of(transport);
    bool is_on_link = destination->octets[1] == 0;
    size_t link = is_on_link ? destination->octets[2] : destination->octets[1] - 1U;

    if (destination->octets[0] != 10 || link >= FAKE_LINKS)
        return false;
    if (!is_on_link && links->at[link].troubles & LINK_ROUTED_AROUND)
        link = (link + 1) % FAKE_LINKS;
    *route = (struct rsvp_route){fake_link_index(links, link),
                                 is_on_link ? *destination : fake_link_address(link, 2),
                                 !is_on_link && destination->octets[3] == 1};
    return !(links->at[link].troubles & LINK_ABSENT);
}

/* Only an error may repeat an object that was not understood. */
static struct rsvp_message take_message(struct fake_link *link, struct cursor *bytes)
{
    struct rsvp_message message;

    REQUIRE(rsvp_decode(bytes, &message) == RSVP_SOUND);
    REQUIRE(rsvp_type_name(message.type));
    REQUIRE_WITH(!message.fault || message.type == RSVP_PATH_ERR || message.type == RSVP_RESV_ERR,
                 rsvp_type_name(message.type));
    if (message.parts & PART_ID)
        link->id = message.id;
    if (message.type == RSVP_HELLO)
        link->instance = message.source_instance;
    if (message.type == RSVP_CHALLENGE)
        link->challenge = message.challenge;
    return message;
}

static enum rsvp_sending send_packet(struct rsvp_transport *transport,
                                     const struct rsvp_packet *packet)
{
    struct fake_link *link = &links_of(transport)->at[(packet->interface - 1) % FAKE_LINKS];
    struct cursor bytes = cursor_over(packet->bytes, packet->length);
    struct rsvp_message message = take_message(link, &bytes);

    REQUIRE(!bytes.left && packet->length <= RSVP_MESSAGE_LIMIT);
    REQUIRE(packet->ttl && packet->ttl == message.ttl);
    REQUIRE(packet->destination.family == IP_V4 && packet->next_hop.family == IP_V4);
    while (message.type == RSVP_BUNDLE && message.objects.left)
        REQUIRE(take_message(link, &message.objects).type != RSVP_BUNDLE);
    if (!packet->interface || !link->is_open)
        return RSVP_REFUSED;
    return link->troubles & LINK_FULL ? RSVP_NO_ROOM : RSVP_SENT;
}

struct fake_links fake_links_make(void)
{
    return (struct fake_links){
        .transport = {NULL, use_interfaces, describe, is_local, find_route, send_packet},
    };
}
