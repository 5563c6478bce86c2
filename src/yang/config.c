#include "yang/config.h"

#include <string.h>

#include "base/log.h"
#include "yang/document.h"
#include "yang/import.h"

#define STATE_TIMEOUT 60
#define REDELEGATION_TIMEOUT 30
#define MAX_BACK_OFF 60

/* RFC 9826 makes these mandatory, and gives them no default. */
static const struct {
    enum row_kind kind;
    const char *leaf;
    const char *value;
} defaults[] = {
    {ROW_ENTITY, "role", "pce"},
    {ROW_ENTITY, "init-back-off-timer", "1"},
    {ROW_ENTITY, "max-keepalive-timer", "0"},
    {ROW_ENTITY, "max-dead-timer", "0"},
    {ROW_ENTITY, "min-keepalive-timer", "1"},
    {ROW_ENTITY, "min-dead-timer", "1"},
    {ROW_ENTITY, "request-timer", "60"},
    {ROW_ENTITY, "max-sessions", "16384"},
    {ROW_ENTITY, "pcep-notification-max-rate", "100"},
    {ROW_ENTITY, "stateful-parameter/state-timeout", TEXT_OF(STATE_TIMEOUT)},
    {ROW_PEER, "role", "unknown"},
    {ROW_PEER, "delegation-pref", "0"},
};

static bool set_if_absent(struct lyd_node *node, const char *leaf, const char *value)
{
    return lyd_find_path(node, leaf, false, NULL) == LY_SUCCESS ||
           lyd_new_path(node, NULL, leaf, value, 0, NULL) == LY_SUCCESS;
}

static bool fill_row(struct lyd_node *node, enum row_kind kind)
{
    for (size_t i = 0; i < COUNT_OF(defaults); i++)
        if (defaults[i].kind == kind && !set_if_absent(node, defaults[i].leaf, defaults[i].value))
            return false;
    return true;
}

static bool fill_defaults(struct lyd_node *entity)
{
    uint32_t first_back_off = 0;

    if (!fill_row(entity, ROW_ENTITY))
        return false;
    for (struct lyd_node *peer = yang_child(yang_child(entity, "peers"), "peer"); peer;
         peer = yang_next_instance(peer))
        if (!fill_row(peer, ROW_PEER))
            return false;

    const char *first = lyd_get_value(yang_child(entity, "init-back-off-timer"));
    parse_u32(first, &first_back_off);
    return set_if_absent(entity, "max-back-off-timer",
                         first_back_off > MAX_BACK_OFF ? first : TEXT_OF(MAX_BACK_OFF)) &&
           (strcmp(lyd_get_value(yang_child(entity, "role")), "pce") == 0 ||
            set_if_absent(entity, "stateful-parameter/redelegation-timeout",
                          TEXT_OF(REDELEGATION_TIMEOUT)));
}

static bool check_limits(const char *timer, uint32_t minimum, uint32_t maximum, struct error *error)
{
    return !maximum || minimum <= maximum ||
           FAIL(error, "%s/min-%s-timer: %u is above max-%s-timer, %u", map_row_paths[ROW_ENTITY],
                timer, minimum, timer, maximum);
}

static bool check_fixed(const char *leaf, uint32_t value, uint32_t only, struct error *error)
{
    return value == only ||
           FAIL(error,
                "%s/stateful-parameter/%s: no LSP state is kept for it to govern; leave it out, or "
                "give %u",
                map_row_paths[ROW_ENTITY], leaf, only);
}

static bool check_peer(const struct entity *entity, const struct peer *peer, struct error *error)
{
    const char *cause = NULL;

    if (ip_address_is_wildcard(&peer->row.address))
        cause = "this is no host's address; pcep-bridge:accept-from takes prefixes";
    else if (!entity_address_for(entity, peer->row.address.family))
        cause = "the entity has no address of this family";
    else if (peer->port && !(peer->role & ROLE_PCE))
        cause = "pcep-bridge:port is the port to dial, and only a PCE is dialled";
    return !cause || FAIL(error, "%s[addr='%s']: %s", map_row_paths[ROW_PEER],
                          ip_address_text(&peer->row.address).text, cause);
}

static bool check_addresses(const struct entity_settings *settings, struct error *error)
{
    for (size_t i = 0; i < settings->address_count; i++) {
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

/* What the schema cannot say. */
static bool check_rows(const struct entity *entity, struct error *error)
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
           check_fixed("state-timeout", settings->state_timeout, STATE_TIMEOUT, error) &&
           (settings->role == ROLE_PCE ||
            check_fixed("redelegation-timeout", settings->redelegation_timeout,
                        REDELEGATION_TIMEOUT, error));
}

static bool complete(const struct yang_schema *schema, struct yang_config *config,
                     struct error *error)
{
    struct lyd_node *entity = yang_entity_node(config->tree);

    if (!yang_child(entity, "addr"))
        return FAIL(error, "%s/addr: missing; the speaker needs an address",
                    map_row_paths[ROW_ENTITY]);
    if (!fill_defaults(entity) ||
        lyd_validate_all(&config->tree, NULL, LYD_VALIDATE_NO_STATE | LYD_VALIDATE_PRESENT, NULL))
        return yang_fail(schema, error);
    config->entity = yang_import(schema, entity, error);
    return config->entity && check_rows(config->entity, error);
}

static bool fail_to_parse(const struct yang_schema *schema, struct error *error)
{
    yang_fail(schema, error);

    struct error cause = *error;
    if (strstr(cause.text, "not found"))
        error_format(error, "%s It is misspelt, misplaced, or not implemented.", cause.text);
    else if (strstr(cause.text, "state node"))
        error_format(error, "%s Use `pcepctl export --config` to get a configuration.", cause.text);
    return false;
}

bool yang_config_read(const struct yang_schema *schema, struct buffer *content,
                      struct yang_config *config, struct error *error)
{
    const uint32_t options = LYD_PARSE_ONLY | LYD_PARSE_STRICT | LYD_PARSE_NO_STATE;
    LYD_FORMAT format;

    *config = (struct yang_config){0};
    if (!document_prepare(content, &format, error))
        return false;

    bool ok = lyd_parse_data_mem(schema->context, buffer_text(content), format, options, 0,
                                 &config->tree) == LY_SUCCESS
                  ? complete(schema, config, error)
                  : fail_to_parse(schema, error);
    if (!ok)
        yang_config_free(config);
    return ok;
}

static bool apply_change(struct lyd_node *entity, const struct mib_change *change)
{
    struct map_text text;

    return map_to_yang(change->object->type, &change->value, &text) &&
           lyd_new_path(entity, NULL, change->object->leaf, text.text, LYD_NEW_PATH_UPDATE, NULL) ==
               LY_SUCCESS;
}

bool yang_config_edit(const struct yang_schema *schema, const struct yang_config *from,
                      const struct mib_change *changes, size_t count, struct yang_config *config,
                      struct error *error)
{
    *config = (struct yang_config){0};

    bool ok = lyd_dup_siblings(from->tree, NULL, LYD_DUP_RECURSIVE, &config->tree) == LY_SUCCESS;
    for (size_t i = 0; ok && i < count; i++)
        ok = apply_change(yang_entity_node(config->tree), &changes[i]);
    ok = ok ? complete(schema, config, error) : yang_fail(schema, error);
    if (!ok)
        yang_config_free(config);
    return ok;
}

void yang_config_warn(const struct yang_config *config, const char *name)
{
    const struct entity_settings *settings = &config->entity->settings;

    if (!settings->min_keepalive_timer)
        log_warning("%s: min-keepalive-timer 0 insists that peers send no Keepalives; for no lower "
                    "limit, give 1",
                    name);
    else if (!settings->min_dead_timer)
        log_warning("%s: min-dead-timer 0 insists that peers ask for no dead timer; for no lower "
                    "limit, give 1",
                    name);
    if (!config->entity->peers.count && !settings->accept_from_count)
        log_warning("%s: no peer and no pcep-bridge:accept-from, so nobody can connect", name);
}

void yang_config_free(struct yang_config *config)
{
    lyd_free_all(config->tree);
    entity_free(config->entity);
    *config = (struct yang_config){0};
}
