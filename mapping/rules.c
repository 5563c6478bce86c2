/* Where RFC 9826 allows less than RFC 7420: what the standard leaf gets, and where the rest goes.
 */
#include "mapping/types.h"

#define DEFAULT_KEEPALIVE 30
#define BESIDE "pcep-bridge:"
#define OTHER_ROLE "ietf-pcep-stats:stats/pcep-bridge:other-role/"

static enum role legal_role(const struct peer *peer)
{
    return peer->role == ROLE_PCC_AND_PCE ? ROLE_PCE : peer->role;
}

static enum map_fit fit_to_role(const struct map_place *place, uint32_t value, enum role role)
{
    if (legal_role(place->peer) == role)
        return FIT_EXACT;
    return value ? FIT_ELSEWHERE : FIT_NOWHERE;
}

static enum map_fit fit_pce_peer(const struct map_place *place, uint32_t *value)
{
    return fit_to_role(place, *value, ROLE_PCE);
}

static enum map_fit fit_pcc_peer(const struct map_place *place, uint32_t *value)
{
    return fit_to_role(place, *value, ROLE_PCC);
}

const struct map_rule rule_pce_peer = {fit_pce_peer, OTHER_ROLE, "PCE peers; else in other-role"};
const struct map_rule rule_pcc_peer = {fit_pcc_peer, OTHER_ROLE, "PCC peers; else in other-role"};

static enum map_fit fit_peer_role(const struct map_place *place, uint32_t *value)
{
    *value = legal_role(place->peer);
    return *value == place->peer->role ? FIT_EXACT : FIT_NEAREST;
}

const struct map_rule rule_peer_role = {fit_peer_role, BESIDE,
                                        "pcc-and-pce is in pcep-bridge:role"};

static enum map_fit fit_session_role(const struct map_place *place, uint32_t *value)
{
    *value = legal_role(place->peer);
    return FIT_EXACT;
}

const struct map_rule rule_session_role = {fit_session_role, NULL, "the peer's role"};

/* The dead timer must exceed it, and cannot exceed 255. */
static uint32_t legal_keepalive(const struct entity *entity)
{
    if (!ROW_HAS(entity, settings.keepalive_timer))
        return DEFAULT_KEEPALIVE;
    return LESSER(entity->settings.keepalive_timer, UINT8_MAX - 1);
}

static enum map_fit fit_keepalive_timer(const struct map_place *place, uint32_t *value)
{
    if (*value == legal_keepalive(place->entity))
        return FIT_EXACT;
    *value = legal_keepalive(place->entity);
    return FIT_NEAREST;
}

const struct map_rule rule_keepalive_timer = {fit_keepalive_timer, BESIDE,
                                              "255 is in pcep-bridge:keepalive-timer"};

static enum map_fit fit_dead_timer(const struct map_place *place, uint32_t *value)
{
    if (*value > legal_keepalive(place->entity))
        return FIT_EXACT;
    *value = legal_keepalive(place->entity) + 1;
    return FIT_NEAREST;
}

const struct map_rule rule_dead_timer = {fit_dead_timer, BESIDE,
                                         "if not above the keepalive, in pcep-bridge:dead-timer"};

static enum map_fit only_if(bool condition)
{
    return condition ? FIT_EXACT : FIT_NOWHERE;
}

static enum map_fit fit_redelegation_timeout(const struct map_place *place, uint32_t *value)
{
    const struct entity *entity = place->entity;
    uint32_t limit =
        ROW_HAS(entity, settings.state_timeout) ? entity->settings.state_timeout : STATE_TIMEOUT;

    if (!(entity->settings.role & ROLE_PCC) || *value < limit)
        return only_if(entity->settings.role & ROLE_PCC);
    *value = limit / 2;
    return FIT_NEAREST;
}

const struct map_rule rule_redelegation_timeout = {fit_redelegation_timeout, NULL,
                                                   "only if the entity is a PCC"};

static enum map_fit fit_pce_entity(const struct map_place *place, uint32_t *value)
{
    (void)value;
    return only_if(place->entity->settings.role & ROLE_PCE);
}

const struct map_rule rule_pce_entity = {fit_pce_entity, NULL, "only if the entity is a PCE"};

static enum map_fit fit_pce_id(const struct map_place *place, uint32_t *value)
{
    return only_if(place->entity->settings.role & ROLE_PCE && *value != IP_UNKNOWN);
}

const struct map_rule rule_pce_id = {fit_pce_id, NULL, "only if set"};

static enum map_fit fit_overloaded(const struct map_place *place, enum side side)
{
    return only_if(((const struct session_status *)place->row)->overload[side].active);
}

static enum map_fit fit_locally_overloaded(const struct map_place *place, uint32_t *value)
{
    (void)value;
    return fit_overloaded(place, SIDE_LOCAL);
}

static enum map_fit fit_peer_overloaded(const struct map_place *place, uint32_t *value)
{
    (void)value;
    return fit_overloaded(place, SIDE_PEER);
}

const struct map_rule rule_locally_overloaded = {fit_locally_overloaded, NULL, "while overloaded"};
const struct map_rule rule_peer_overloaded = {fit_peer_overloaded, NULL, "while overloaded"};

static enum map_fit fit_unless_zero(const struct map_place *place, uint32_t *value)
{
    (void)place;
    return only_if(*value);
}

const struct map_rule rule_unless_zero = {fit_unless_zero, NULL, "only if set"};

static enum map_fit fit_observed(const struct map_place *place, uint32_t *value)
{
    (void)value;
    return only_if(place->entity->observed || place->entity->recorded);
}

const struct map_rule rule_observed = {fit_observed, NULL, "only for an observed speaker"};

static enum map_fit fit_unless_a_minute(const struct map_place *place, uint32_t *value)
{
    (void)place;
    return only_if(*value != 60);
}

const struct map_rule rule_unless_a_minute = {fit_unless_a_minute, NULL, "only if not 60"};

/* Another device's data is not given a node of ours just to state the default. */
static enum map_fit fit_mib_index(const struct map_place *place, uint32_t *value)
{
    return only_if(entity_is_ours(place->entity) || *value != 1);
}

const struct map_rule rule_mib_index = {fit_mib_index, NULL, NULL};
