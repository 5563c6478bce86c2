#include "yang/capabilities.h"

#include <stdlib.h>
#include <string.h>

#include "mapping/types.h"
#include "yang/code_set.h"

enum capability {
    BI_DIR,
    DIVERSE,
    LOAD_BALANCE,
    SYNCHRONIZE,
    OBJECTIVE_FUNCTION,
    ADD_PATH_CONSTRAINT,
    PRIORITIZATION,
    MULTI_REQUEST,
    ACTIVE,
    PASSIVE,
    TCP_AO,
    CAPABILITIES,
};

static const char *const names[CAPABILITIES] = {
    "bi-dir",
    "diverse",
    "load-balance",
    "synchronize",
    "objective-function",
    "add-path-constraint",
    "prioritization",
    "multi-request",
    "active",
    "passive",
    "tcp-ao",
};

#define STATEFUL_BITS (1U << ACTIVE | 1U << PASSIVE)
#define OUR_PCE_BITS                                                                               \
    (1U << BI_DIR | 1U << DIVERSE | 1U << SYNCHRONIZE | 1U << OBJECTIVE_FUNCTION |                 \
     1U << ADD_PATH_CONSTRAINT | 1U << MULTI_REQUEST)

static bool fill(struct lyd_node *entity, const char *path, const char *value)
{
    return lyd_find_path(entity, path, false, NULL) == LY_SUCCESS ||
           lyd_new_path(entity, NULL, path, value, 0, NULL) == LY_SUCCESS;
}

static bool fill_objectives(struct lyd_node *entity)
{
    struct buffer path = {0};
    bool ok = true;

    if (lyd_child(yang_child(entity, "of-list")))
        return true;
    for (const struct identity *of = objective_identities; ok && of->name; of++) {
        buffer_truncate(&path, 0);
        buffer_printf(&path, "of-list/objective-function[of='%s']", of->name);
        ok = !(OUR_OBJECTIVES >> of->code & 1) || fill(entity, path.data, NULL);
    }
    buffer_free(&path);
    return ok;
}

static uint32_t parse_bits(const char *text)
{
    uint32_t bits = 0;

    for (size_t length; (length = strcspn(text, " ")); text += length + (text[length] == ' '))
        for (size_t i = 0; i < CAPABILITIES; i++)
            if (strlen(names[i]) == length && memcmp(names[i], text, length) == 0)
                bits |= 1U << i;
    return bits;
}

/* The facts are added here, so that listing them or not is no change of configuration. */
static bool fill_bits(struct lyd_node *entity, bool is_pce)
{
    const struct lyd_node *leaf = yang_child(yang_child(entity, "capabilities"), "capability");
    struct capabilities capabilities = {.listed = leaf ? parse_bits(lyd_get_value(leaf)) : 0};
    struct buffer text = {0};

    if (is_pce)
        capabilities.listed |= OUR_PCE_BITS | (leaf ? 0 : STATEFUL_BITS);
    capabilities_put(&text, &capabilities);
    bool ok = (leaf && !is_pce) ||
              lyd_new_path(entity, NULL, "capabilities/capability", buffer_text(&text),
                           LYD_NEW_PATH_UPDATE, NULL) == LY_SUCCESS;
    buffer_free(&text);
    return ok;
}

bool capabilities_fill_defaults(struct lyd_node *entity)
{
    const char *role = lyd_get_value(yang_child(entity, "role"));
    const struct lyd_node *sr =
        yang_child(yang_child(yang_child(entity, "capabilities"), "sr-mpls"), "enabled");
    bool is_pce = strstr(role, "pce");
    bool is_sr_pcc = strstr(role, "pcc") && sr && strcmp(lyd_get_value(sr), "true") == 0;

    return fill_bits(entity, is_pce) &&
           (!is_sr_pcc || fill(entity, "capabilities/sr-mpls/no-msd-limit", "true")) &&
           (!is_pce || fill_objectives(entity));
}

const char *capability_not_ours(const struct entity_settings *settings)
{
    uint32_t ours = STATEFUL_BITS | (settings->role & ROLE_PCE ? OUR_PCE_BITS : 0);
    uint32_t others = settings->capabilities.listed & ~ours;

    return others ? names[__builtin_ctz(others)] : NULL;
}

/* An active speaker is a passive one too, unless a document has said otherwise. */
void capabilities_put(struct buffer *out, const struct capabilities *capabilities)
{
    uint32_t bits = capabilities->listed;
    const char *separator = "";

    if (!(bits & STATEFUL_BITS) && capabilities->stateful)
        bits |= capabilities->active ? STATEFUL_BITS : 1U << PASSIVE;
    for (size_t i = 0; i < CAPABILITIES; i++) {
        if (bits >> i & 1) {
            buffer_printf(out, "%s%s", separator, names[i]);
            separator = " ";
        }
    }
}

static void import_bits(const struct lyd_node *node, struct row *row, size_t offset)
{
    const struct lyd_node *leaf = yang_child(yang_child(node, "capabilities"), "capability");
    struct capabilities *capabilities = (struct capabilities *)((char *)row + offset);

    if (!leaf)
        return;
    capabilities->listed = parse_bits(lyd_get_value(leaf));
    capabilities->stateful = (capabilities->listed & STATEFUL_BITS) != 0;
    capabilities->active = capabilities->listed >> ACTIVE & 1;
    row_set_has(row, offset + offsetof(struct capabilities, stateful), true);
    row_set_has(row, offset + offsetof(struct capabilities, active), true);
}

void capabilities_import_entity(const struct lyd_node *node, struct entity *entity)
{
    import_bits(node, &entity->row, SETTING(capabilities));
    entity->settings.objectives = code_set_import(&objective_set, node);
    entity->settings.speaker_entity_id =
        xstrdup(lyd_get_value(yang_child(node, "speaker-entity-id")));
}

void capabilities_import_peer(const struct lyd_node *node, struct peer *peer)
{
    import_bits(node, &peer->row, PEER(capabilities));
}

void capabilities_import_session(const struct lyd_node *node, struct session *session)
{
    const struct lyd_node *version = yang_child(node, "recv-db-ver");

    session->received_db_version = version ? strtoull(lyd_get_value(version), NULL, 10) : 0;
    session->objectives = code_set_import(&objective_set, node);
    session->setup_types = code_set_import(&setup_type_set, node);
    session->association_types = code_set_import(&association_type_set, node);
    session->speaker_entity_id = xstrdup(lyd_get_value(yang_child(node, "speaker-entity-id")));
}

static void export_bits(struct outline *outline, struct outline_node *node,
                        const struct capabilities *capabilities)
{
    struct buffer text = {0};

    capabilities_put(&text, capabilities);
    outline_add_named(outline, outline_enter_named(outline, node, "capabilities"), NULL,
                      "capability", buffer_text(&text));
    buffer_free(&text);
}

void capabilities_export_entity(struct outline *outline, struct outline_node *node,
                                const struct entity *entity)
{
    const struct entity_settings *settings = &entity->settings;

    if (ROW_HAS(entity, settings.capabilities.stateful))
        export_bits(outline, node, &settings->capabilities);
    if (settings->speaker_entity_id)
        outline_add_named(outline, node, NULL, "speaker-entity-id", settings->speaker_entity_id);
    if (settings->role & ROLE_PCE)
        code_set_export(&objective_set, outline, node, settings->objectives);
}

void capabilities_export_peer(struct outline *outline, struct outline_node *node,
                              const struct peer *peer)
{
    if (ROW_HAS(peer, capabilities.stateful))
        export_bits(outline, node, &peer->capabilities);
}

void capabilities_export_session(struct outline *outline, struct outline_node *node,
                                 const struct lys_module *own, const struct session *session)
{
    uint32_t role = session->peer->role;
    const struct {
        const struct code_set *set;
        uint32_t codes;
        bool is_allowed;
    } lists[] = {
        {&objective_set, session->objectives, role & ROLE_PCE},
        {&setup_type_set, session->setup_types, role & ROLE_PCE},
        {&association_type_set, session->association_types, true},
    };

    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        uint32_t rest = lists[i].codes;
        if (lists[i].is_allowed)
            rest = code_set_export(lists[i].set, outline, node, rest);
        for (; rest; rest &= rest - 1)
            outline_add_number(outline, node, own, lists[i].set->refuge,
                               (uint64_t)__builtin_ctz(rest));
    }
    if (session->received_db_version)
        outline_add_number(outline, node, role == ROLE_PCC ? NULL : own, "recv-db-ver",
                           session->received_db_version);
    if (session->speaker_entity_id)
        outline_add_named(outline, node, NULL, "speaker-entity-id", session->speaker_entity_id);
}
