#include "yang/config_check_stateful.h"

#include <string.h>

#include "mapping/types.h"
#include "yang/capabilities.h"
#include "yang/defaults.h"
#include "yang/identities.h"

#define PATH_KEY_DISCARD_MINUTES 10
#define PATH_KEY_REUSE_MINUTES 30
#define SPEAKER_ID_LIMIT 255

#define NEEDS_STATEFUL "it has no effect without the capability active or passive"
#define NEEDS_ACTIVE "it has no effect without the capability active"
#define NEEDS_PATH_KEYS "it has no effect unless path keys are enabled"

struct fault {
    bool is_there;
    const char *leaf;
    const char *cause;
};

static bool check(const struct fault *faults, size_t count, struct error *error)
{
    for (size_t i = 0; i < count; i++)
        if (faults[i].is_there)
            return FAIL(error, "%s/%s: %s", map_row_paths[ROW_ENTITY], faults[i].leaf,
                        faults[i].cause);
    return true;
}

static bool check_stateless(const struct entity_settings *settings, struct error *error)
{
    const struct capabilities *has = &settings->capabilities;
    const struct fault faults[] = {
        {!has->include_db_ver, "capabilities/include-db-ver", NEEDS_STATEFUL},
        {!has->trigger_resync, "capabilities/trigger-resync", NEEDS_STATEFUL},
        {!has->trigger_initial_sync, "capabilities/trigger-initial-sync", NEEDS_STATEFUL},
        {!has->incremental_sync, "capabilities/incremental-sync", NEEDS_STATEFUL},
        {settings->speaker_entity_id != NULL, "speaker-entity-id", NEEDS_STATEFUL},
        {settings->state_timeout != STATE_TIMEOUT, "stateful-parameter/state-timeout",
         NEEDS_STATEFUL},
    };

    return has->stateful || check(faults, COUNT_OF(faults), error);
}

static bool check_capabilities(const struct entity_settings *settings, struct error *error)
{
    const struct capabilities *has = &settings->capabilities;
    const char *id = settings->speaker_entity_id;
    bool is_sr_pcc = has->sr_mpls && settings->role & ROLE_PCC;
    const struct fault faults[] = {
        {has->pce_initiated && !has->active, "capabilities/pce-initiated", NEEDS_ACTIVE},
        {settings->role & ROLE_PCC && !has->active &&
             settings->redelegation_timeout !=
                 yang_default_redelegation_timeout(settings->state_timeout),
         "stateful-parameter/redelegation-timeout", NEEDS_ACTIVE},
        {has->nai, "capabilities/sr-mpls/nai", "this speaker resolves no NAI"},
        {has->no_msd_limit && !is_sr_pcc, "capabilities/sr-mpls/no-msd-limit",
         "it has no effect but for a PCC with sr-mpls enabled"},
        {!has->no_msd_limit && is_sr_pcc, "capabilities/sr-mpls/no-msd-limit",
         "this PCC takes any depth; leave it out, or give true"},
        {id && (!*id || strlen(id) > SPEAKER_ID_LIMIT), "speaker-entity-id",
         "it takes 1 to " TEXT_OF(SPEAKER_ID_LIMIT) " bytes"},
    };

    return check(faults, COUNT_OF(faults), error);
}

static bool check_path_keys(const struct entity_settings *settings, struct error *error)
{
    bool off = !settings->path_key_enabled;
    const struct fault faults[] = {
        {off && settings->path_key_discard_minutes != PATH_KEY_DISCARD_MINUTES,
         "pce-info/path-key/discard-timer", NEEDS_PATH_KEYS},
        {off && settings->path_key_reuse_minutes != PATH_KEY_REUSE_MINUTES,
         "pce-info/path-key/reuse-time", NEEDS_PATH_KEYS},
        {off && settings->pce_id.family != IP_UNKNOWN, "pce-info/path-key/pce-id", NEEDS_PATH_KEYS},
        {!settings->path_key_discard_minutes, "pce-info/path-key/discard-timer",
         "with 0, no key could ever be expanded"},
    };

    return !(settings->role & ROLE_PCE) || check(faults, COUNT_OF(faults), error);
}

static bool check_peer(const struct peer *peer, struct error *error)
{
    for (size_t at = 0; at < sizeof peer->capabilities; at += sizeof(uint32_t))
        if (row_has(&peer->row, PEER(capabilities) + at))
            return FAIL(error, "%s[addr='%s']/capabilities: these are learnt from the peer's Open",
                        map_row_paths[ROW_PEER], ip_address_text(&peer->row.address).text);
    return true;
}

bool config_check_stateful(const struct entity *entity, struct error *error)
{
    const struct entity_settings *settings = &entity->settings;
    const char *capability = capability_not_ours(settings);
    uint32_t objectives = settings->objectives & ~OUR_OBJECTIVES;

    if (capability)
        return FAIL(error, "%s/capabilities/capability: this %s does not have %s",
                    map_row_paths[ROW_ENTITY], settings->role & ROLE_PCE ? "PCE" : "PCC",
                    capability);
    if (objectives)
        return FAIL(error, "%s/of-list: %s is not implemented", map_row_paths[ROW_ENTITY],
                    identity_name(objective_identities, (uint32_t)__builtin_ctz(objectives)));
    for (size_t i = 0; i < entity->peers.count; i++)
        if (!check_peer(entity->peers.items[i], error))
            return false;
    return check_stateless(settings, error) && check_capabilities(settings, error) &&
           check_path_keys(settings, error);
}
