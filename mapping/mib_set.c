#include "mapping/mib_set.h"

#include "mapping/types.h"

#define ONE_ONLY "there can be one writable entity only"

/* Legal for the type, but never for the object. */
static enum mib_status check_settable(const struct mib_change *change, const struct mib_value *sent)
{
    const struct map_object *object = change->object;
    uint32_t number = change->value.number;

    if (object->type->field == FIELD_ADDRESS && !sent->length)
        return MIB_WRONG_LENGTH;
    /* An IPv4-mapped address would be read back as another value. */
    if (object->type->field == FIELD_ADDRESS &&
        sent->length != ip_family_size(change->value.address.family))
        return MIB_WRONG_VALUE;
    if ((object->flags & MAP_ROW_STATUS && number == ROW_STATUS_NOT_READY) ||
        (!number && (object->offset == SETTING(port) || object->offset == SETTING(address_family))))
        return MIB_WRONG_VALUE;
    return MIB_NO_ERROR;
}

/* In the order of RFC 3416 section 4.2.5. */
enum mib_status mib_check_set(const struct mib_view *view, struct oid_span oid,
                              const struct mib_value *value, struct mib_change *change)
{
    struct mib_address at;
    struct row key;

    if (!mib_resolve(view->mapping, oid, &at) || !(at.object->flags & MAP_WRITABLE))
        return MIB_NOT_WRITABLE;
    if (!value)
        return MIB_WRONG_TYPE;

    *change = (struct mib_change){at.object, .is_scalar = at.table->index == INDEX_SCALAR};
    enum mib_status status = map_from_mib(at.object->type, value, &change->value);
    if (status || (status = check_settable(change, value)))
        return status;
    if (!mib_index_decode(at.table->index, at.index, &key) ||
        (at.table->shows && !at.table->shows(&key)))
        return MIB_NO_CREATION;
    change->index = key.entity_index;

    const struct model *model = view->model;
    const struct entity *target =
        change->is_scalar ? model_main_entity(model) : model_find_entity(model, change->index);
    return target != model->own && target ? MIB_NOT_WRITABLE : MIB_NO_ERROR;
}

/* Where the MIB's DEFVAL clauses put a new row. */
static void start_afresh(struct entity *entity, uint32_t index)
{
    struct entity_settings *settings = &entity->settings;

    entity_set_index(entity, index);
    settings->address_pending = true;
    settings->address = (struct ip_address){.family = IP_V4};
    settings->address_family = IP_V4;
    settings->address_count = 1;
    settings->enabled = settings->admin_status = false;
    settings->port = 4189;
    settings->connect_timer = settings->open_wait_timer = settings->keep_wait_timer = 60;
    settings->keepalive_timer = 30;
    settings->dead_timer = 120;
    settings->sync_timer = settings->request_timer = settings->init_back_off_timer = 60;
    settings->max_back_off_timer = 600;
    settings->max_sessions = settings->max_requests_per_session = 100;
    settings->max_unknown_reqs = settings->max_unknown_msgs = 5;
}

static enum mib_status refuse(struct mib_set *set, enum mib_status status, const char *cause)
{
    error_format(&set->error, "%s: %s", set->changes[set->culprit].object->name, cause);
    return status;
}

/* The RowStatus that a change asks for, or 0. */
static uint32_t action_of(const struct mib_change *change)
{
    return change->object->flags & MAP_ROW_STATUS ? change->value.number : 0;
}

static bool is_for(const struct mib_change *change, const struct entity *entity)
{
    return entity && (change->is_scalar || change->index == entity->row.entity_index);
}

static bool creates(uint32_t action)
{
    return action == ROW_STATUS_CREATE_AND_GO || action == ROW_STATUS_CREATE_AND_WAIT;
}

/* Moves the culprit to the last change of one of the entity's fields, if there is one. */
static const struct mib_change *change_of(struct mib_set *set, const struct entity *entity,
                                          size_t offset)
{
    for (size_t i = set->count; i-- > 0;) {
        if (set->changes[i].object->offset == offset && is_for(&set->changes[i], entity)) {
            set->culprit = i;
            return &set->changes[i];
        }
    }
    return NULL;
}

/* Varbinds take effect as if at once, so each RowStatus is judged by the table before the SET. */
static enum mib_status check_actions(struct mib_set *set, const struct entity *before)
{
    for (set->culprit = 0; set->culprit < set->count; set->culprit++) {
        const struct mib_change *change = &set->changes[set->culprit];
        uint32_t action = action_of(change);
        if (creates(action) && is_for(change, before))
            return refuse(set, MIB_INCONSISTENT_VALUE, "the row exists");
        if (creates(action) && before)
            return refuse(set, MIB_INCONSISTENT_NAME, ONE_ONLY);
        for (const struct mib_change *other = set->changes; action && other < change; other++)
            if (action_of(other) && action_of(other) != action && other->index == change->index)
                return refuse(set, MIB_INCONSISTENT_VALUE, "the row is given two statuses");
    }
    return MIB_NO_ERROR;
}

static enum mib_status create_or_destroy(struct mib_set *set, struct entity **entity,
                                         const struct entity *model_row)
{
    for (set->culprit = 0; set->culprit < set->count; set->culprit++) {
        const struct mib_change *change = &set->changes[set->culprit];
        if (action_of(change) == ROW_STATUS_DESTROY && is_for(change, *entity)) {
            entity_free(*entity);
            *entity = NULL;
        } else if (creates(action_of(change)) && !is_for(change, *entity)) {
            if (*entity)
                return refuse(set, MIB_INCONSISTENT_NAME, ONE_ONLY);
            *entity = entity_copy(model_row);
            start_afresh(*entity, change->index);
        }
    }
    return MIB_NO_ERROR;
}

static enum mib_status write_columns(struct mib_set *set, struct entity *entity)
{
    for (set->culprit = 0; set->culprit < set->count; set->culprit++) {
        const struct mib_change *change = &set->changes[set->culprit];
        uint32_t action = action_of(change);
        if (action == ROW_STATUS_DESTROY)
            continue;
        if (!is_for(change, entity))
            return refuse(set, action ? MIB_INCONSISTENT_VALUE : MIB_INCONSISTENT_NAME,
                          "there is no such entity");
        if (action)
            entity->settings.enabled =
                action == ROW_STATUS_ACTIVE || action == ROW_STATUS_CREATE_AND_GO;
        else
            map_write(change->object, &entity->row, &recorded_clock, &change->value);
    }
    return MIB_NO_ERROR;
}

/* The MIB has the first address; any others stay. A new row's type follows from its address. */
static enum mib_status settle_address(struct mib_set *set, struct entity *entity, bool is_new)
{
    struct entity_settings *settings = &entity->settings;
    bool has_type = change_of(set, entity, SETTING(address_family)) != NULL;
    bool has_address = change_of(set, entity, SETTING(address)) != NULL;

    if (settings->address_pending && !has_address)
        settings->address = (struct ip_address){.family = (uint8_t)settings->address_family};
    else if (is_new && !has_type)
        settings->address_family = settings->address.family;
    if (settings->address_family != settings->address.family)
        return refuse(set, MIB_INCONSISTENT_VALUE,
                      "the address and its type do not fit each other");
    settings->address_pending = settings->address_pending && !has_address;
    settings->addresses[0] = settings->address;
    return MIB_NO_ERROR;
}

/* They come with the first address, as they might overlap its placeholder. */
static void add_further_addresses(struct entity_settings *settings,
                                  const struct entity_settings *from)
{
    settings->address_count = from->address_count;
    settings->addresses =
        xrealloc(settings->addresses, from->address_count, sizeof *settings->addresses);
    for (size_t i = 1; i < from->address_count; i++)
        settings->addresses[i] = from->addresses[i];
}

static bool changes_either(struct mib_set *set, const struct entity *entity, size_t first,
                           size_t second)
{
    return change_of(set, entity, first) || change_of(set, entity, second);
}

static enum mib_status check_row(struct mib_set *set, const struct entity *entity)
{
    const struct entity_settings *settings = &entity->settings;
    const struct mib_change *status = change_of(set, entity, SETTING(enabled));

    if (status && settings->address_pending && action_of(status) != ROW_STATUS_CREATE_AND_WAIT)
        return refuse(set, MIB_INCONSISTENT_VALUE, "the entity has no address yet");
    if (settings->keepalive_timer && !settings->dead_timer &&
        changes_either(set, entity, SETTING(dead_timer), SETTING(keepalive_timer)))
        return refuse(set, MIB_INCONSISTENT_VALUE,
                      "the dead timer can be 0 only without Keepalives");
    if (settings->max_back_off_timer < settings->init_back_off_timer &&
        changes_either(set, entity, SETTING(max_back_off_timer), SETTING(init_back_off_timer)))
        return refuse(set, MIB_INCONSISTENT_VALUE,
                      "the greatest back-off time would be below the first");
    return MIB_NO_ERROR;
}

enum mib_status mib_apply_set(struct mib_set *set, struct entity **entity,
                              const struct entity *model_row)
{
    bool is_new = !*entity;
    bool had_address = *entity && !(*entity)->settings.address_pending;
    enum mib_status status = check_actions(set, *entity);

    status = status ? status : create_or_destroy(set, entity, model_row);
    status = status ? status : write_columns(set, *entity);
    if (!status && *entity)
        status = settle_address(set, *entity, is_new);
    if (!status && *entity)
        status = check_row(set, *entity);
    if (!status && *entity && !had_address && !(*entity)->settings.address_pending)
        add_further_addresses(&(*entity)->settings, &model_row->settings);

    /* What the configuration may still refuse is a clash of the address or port with another. */
    if (!status && !changes_either(set, *entity, SETTING(address), SETTING(port)))
        set->culprit = 0;
    return status;
}
