#include "yang/defaults.h"

#include <string.h>

#include "mapping/types.h"
#include "mapping/value.h"
#include "yang/capabilities.h"

#define MAX_BACK_OFF 60
#define MAX_BACK_OFF_LEAF "max-back-off-timer"
#define STATE_LEAF "stateful-parameter/state-timeout"
#define REDELEGATION_LEAF "stateful-parameter/redelegation-timeout"

static const struct {
    enum row_kind kind;
    const char *leaf;
    const char *value;
} defaults[] = {
    {ROW_ENTITY, "role", "pce"},
    {ROW_ENTITY, "init-back-off-timer", "1"},
    {ROW_ENTITY, MAX_BACK_OFF_LEAF, TEXT_OF(MAX_BACK_OFF)},
    {ROW_ENTITY, "max-keepalive-timer", "0"},
    {ROW_ENTITY, "max-dead-timer", "0"},
    {ROW_ENTITY, "min-keepalive-timer", "1"},
    {ROW_ENTITY, "min-dead-timer", "1"},
    {ROW_ENTITY, "request-timer", "60"},
    {ROW_ENTITY, "max-sessions", "16384"},
    {ROW_ENTITY, "pcep-notification-max-rate", TEXT_OF(NOTIFICATION_MAX_RATE)},
    {ROW_ENTITY, STATE_LEAF, TEXT_OF(STATE_TIMEOUT)},
    {ROW_ENTITY, REDELEGATION_LEAF, TEXT_OF(REDELEGATION_TIMEOUT)},
    {ROW_PEER, "role", "unknown"},
    {ROW_PEER, "delegation-pref", "0"},
};

const char *yang_mandatory_default(enum row_kind kind, const char *leaf)
{
    for (size_t i = 0; i < COUNT_OF(defaults); i++)
        if (defaults[i].kind == kind && strcmp(defaults[i].leaf, leaf) == 0)
            return defaults[i].value;
    return NULL;
}

const char *yang_schema_default(const struct lysc_node *leaf)
{
    const struct lyd_value *value = ((const struct lysc_node_leaf *)leaf)->dflt;

    if (!value || strcmp(leaf->module->name, YANG_OWN_MODULE) == 0)
        return NULL;
    return lyd_value_get_canonical(leaf->module->ctx, value);
}

uint32_t yang_default_redelegation_timeout(uint32_t state_timeout)
{
    return state_timeout > REDELEGATION_TIMEOUT ? REDELEGATION_TIMEOUT : state_timeout / 2;
}

/* 0 if the leaf is not there. */
static uint32_t number_at(const struct lyd_node *node, const char *path)
{
    struct lyd_node *leaf;
    uint32_t number = 0;

    if (lyd_find_path(node, path, false, &leaf) == LY_SUCCESS)
        parse_u32(lyd_get_value(leaf), &number);
    return number;
}

static uint32_t default_state_timeout(uint32_t redelegation_timeout)
{
    if (redelegation_timeout < STATE_TIMEOUT)
        return STATE_TIMEOUT;
    return (uint32_t)LESSER((uint64_t)redelegation_timeout * 2, UINT32_MAX);
}

/* Some depend on other leaves. NULL if it is not to be set. */
static const char *default_in(const struct lyd_node *node, const char *leaf, const char *usual,
                              struct map_text *room)
{
    uint32_t seconds;

    if (strcmp(leaf, MAX_BACK_OFF_LEAF) == 0)
        seconds = GREATER(number_at(node, "init-back-off-timer"), MAX_BACK_OFF);
    else if (strcmp(leaf, STATE_LEAF) == 0)
        seconds = default_state_timeout(number_at(node, REDELEGATION_LEAF));
    else if (strcmp(leaf, REDELEGATION_LEAF) != 0)
        return usual;
    else if (strstr(lyd_get_value(yang_child(node, "role")), "pcc"))
        seconds = yang_default_redelegation_timeout(number_at(node, STATE_LEAF));
    else
        return NULL;
    format_u32(seconds, room->text);
    return room->text;
}

static bool fill_row(struct lyd_node *node, enum row_kind kind)
{
    for (size_t i = 0; i < COUNT_OF(defaults); i++) {
        const char *leaf = defaults[i].leaf;
        struct map_text room;
        const char *value =
            defaults[i].kind == kind ? default_in(node, leaf, defaults[i].value, &room) : NULL;
        if (value && lyd_find_path(node, leaf, false, NULL) != LY_SUCCESS &&
            lyd_new_path(node, NULL, leaf, value, 0, NULL) != LY_SUCCESS)
            return false;
    }
    return true;
}

bool yang_fill_defaults(struct lyd_node *entity)
{
    struct lyd_node *peer = yang_child(yang_child(entity, "peers"), "peer");

    while (peer && fill_row(peer, ROW_PEER))
        peer = yang_next_instance(peer);
    return !peer && fill_row(entity, ROW_ENTITY) && capabilities_fill_defaults(entity);
}
