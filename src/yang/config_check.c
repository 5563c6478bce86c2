#include "yang/config_check.h"

#include <string.h>

#include "base/log.h"
#include "mapping/mapping.h"
#include "yang/config_check_stateful.h"

static bool check_limits(const char *timer, uint32_t minimum, uint32_t maximum, struct error *error)
{
    return !maximum || minimum <= maximum ||
           FAIL(error, "%s/min-%s-timer: %u is above max-%s-timer, %u", map_row_paths[ROW_ENTITY],
                timer, minimum, timer, maximum);
}

/* Multicast, and IPv4's broadcast: TCP can use neither. */
static bool is_group_address(const struct ip_address *address)
{
    if (address->family == IP_V6)
        return address->octets[0] == 0xff;
    return address->octets[0] >> 4 == 0xe || memcmp(address->octets, "\xff\xff\xff\xff", 4) == 0;
}

static bool is_loopback(const struct ip_address *address)
{
    static const uint8_t v6[16] = {[15] = 1};

    return address->family == IP_V4 ? address->octets[0] == 127
                                    : memcmp(address->octets, v6, sizeof v6) == 0;
}

/* A PCC may share its address with a PCE, since it need not listen. */
static bool dials_itself(const struct entity_settings *settings, const struct peer *peer)
{
    if (!(settings->role & peer->role & ROLE_PCE) || (peer->port && peer->port != settings->port))
        return false;
    for (size_t i = 0; i < settings->address_count; i++)
        if (ip_address_compare(&settings->addresses[i], &peer->row.address) == 0)
            return true;
    return false;
}

static bool check_peer(const struct entity *entity, const struct peer *peer, struct error *error)
{
    const char *cause = NULL;

    if (ip_address_is_wildcard(&peer->row.address))
        cause = "this is no host's address; pcep-bridge:accept-from takes prefixes";
    else if (is_group_address(&peer->row.address))
        cause = "this is a multicast or broadcast address";
    else if (dials_itself(&entity->settings, peer))
        cause = "this is the entity's own address and port, so it would dial itself";
    else if (!entity->settings.address_pending &&
             !entity_address_for(entity, peer->row.address.family))
        cause = "the entity has no address of this family";
    else if (peer->port && !(peer->role & ROLE_PCE))
        cause = "pcep-bridge:port is the port to dial, and only a PCE is dialled";
    return !cause || FAIL(error, "%s[addr='%s']: %s", map_row_paths[ROW_PEER],
                          ip_address_text(&peer->row.address).text, cause);
}

static bool check_addresses(const struct entity_settings *settings, struct error *error)
{
    for (size_t i = 0; i < settings->address_count; i++) {
        if (is_group_address(&settings->addresses[i]))
            return FAIL(error, "%s/addr: %s is a multicast or broadcast address",
                        map_row_paths[ROW_ENTITY], ip_address_text(&settings->addresses[i]).text);
        for (size_t j = 0; j < i; j++) {
            const struct ip_address *a = &settings->addresses[j];
            const struct ip_address *b = &settings->addresses[i];
            if (a->family == b->family && (ip_address_is_wildcard(a) || ip_address_is_wildcard(b) ||
                                           ip_address_compare(a, b) == 0))
                return FAIL(error, "%s/addr: %s and %s overlap", map_row_paths[ROW_ENTITY],
                            ip_address_text(a).text, ip_address_text(b).text);
        }
    }
    return true;
}

bool config_check_rows(const struct entity *entity, struct error *error)
{
    const struct entity_settings *settings = &entity->settings;

    if (settings->max_back_off_timer < settings->init_back_off_timer)
        return FAIL(error, "%s/max-back-off-timer: %u is below init-back-off-timer, %u",
                    map_row_paths[ROW_ENTITY], settings->max_back_off_timer,
                    settings->init_back_off_timer);
    for (size_t i = 0; i < entity->peers.count; i++)
        if (!check_peer(entity, entity->peers.items[i], error))
            return false;
    return check_addresses(settings, error) &&
           check_limits("keepalive", settings->min_keepalive_timer, settings->max_keepalive_timer,
                        error) &&
           check_limits("dead", settings->min_dead_timer, settings->max_dead_timer, error) &&
           config_check_stateful(entity, error);
}

void config_warn_of_unreachable(const struct entity *entity, const char *name)
{
    for (size_t i = 0; i < entity->settings.accept_from_count; i++) {
        const struct ip_prefix *prefix = &entity->settings.accept_from[i];
        if (!entity_address_for(entity, prefix->address.family))
            log_warning("%s: nobody in %s/%u can connect: the entity has no address of that family",
                        name, ip_address_text(&prefix->address).text, prefix->length);
    }
    for (size_t i = 0; i < entity->peers.count; i++) {
        const struct peer *peer = entity->peers.items[i];
        const struct ip_address *source = entity_address_for(entity, peer->row.address.family);
        if (peer->role & ROLE_PCE && is_loopback(source) && !is_loopback(&peer->row.address))
            log_warning("%s: %s is dialled from %s, which reaches this host only", name,
                        ip_address_text(&peer->row.address).text, ip_address_text(source).text);
    }
}
