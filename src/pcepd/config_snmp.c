/* The agent's editor: an SNMP SET changes the entity's rows, and the rest stays. */
#include "base/log.h"
#include "pcepd/config_store_internal.h"
#include "yang/config_auth.h"
#include "yang/datastore.h"

static struct config_store *lock_store(struct agent_editor *editor)
{
    struct config_store *store = CONTAINER_OF(editor, struct config_store, editor);

    pthread_mutex_lock(&store->lock);
    return store;
}

static void begin_set(struct agent_editor *editor)
{
    struct config_store *store = lock_store(editor);

    config_version_free(&store->before_set);
    store->undo = UNDO_NOTHING;
    pthread_mutex_unlock(&store->lock);
}

/* What an entity that a SET creates starts from: the user's own, or else the defaults. */
static struct entity *copy_model_row(const struct config_store *store, struct error *error)
{
    struct buffer draft = {0};
    struct yang_config config;

    if (store->users_rows)
        return entity_copy(store->users_rows);
    buffer_puts(&draft, "{\"ietf-pcep:pcep\": {\"entity\": {\"addr\": [\"0.0.0.0\"]}}}");

    struct entity *entity =
        yang_config_read(store->schema, &draft, &config, error) ? entity_copy(config.entity) : NULL;
    yang_config_free(&config);
    buffer_free(&draft);
    return entity;
}

/* A topology that went with its entity comes back with the next. */
static void keep_other_parts(const struct config_store *store, struct yang_config *config)
{
    const struct yang_config *running = &store->running;

    yang_config_set_routing(config, running->routing);
    yang_config_set_network(config, running->entity || yang_routing_has_te(running->routing)
                                        ? running->network
                                        : store->users_network);
}

static enum mib_status edit(const struct config_store *store, struct mib_set *set,
                            struct yang_config *config)
{
    struct entity *entity = store->running.entity ? entity_copy(store->running.entity) : NULL;
    struct entity *model_row = copy_model_row(store, &set->error);
    enum mib_status status =
        model_row ? mib_apply_set(set, &entity, model_row) : MIB_RESOURCE_UNAVAILABLE;

    if (!status && !(config_store_check_index(store, entity, &set->error) &&
                     yang_config_from_rows(store->schema, entity, config, &set->error)))
        status = MIB_INCONSISTENT_VALUE;
    if (!status)
        keep_other_parts(store, config);
    /* A new row has the auth of the user's file, whose key chains may have been edited since. */
    if (!status && !store->running.entity && !config_auth_read(config, &set->error))
        status = MIB_INCONSISTENT_VALUE;
    if (!status)
        datastore_drop_unset_defaults(config->tree, store->running.tree);
    entity_free(model_row);
    entity_free(entity);
    return status;
}

static enum mib_status change(struct agent_editor *editor, struct mib_set *set, bool committing)
{
    struct config_store *store = lock_store(editor);
    struct config_version version = {0};
    enum mib_status status = config_store_check_unlocked(store, &set->error)
                                 ? edit(store, set, &version.config)
                                 : MIB_RESOURCE_UNAVAILABLE;

    if (!status && committing && !config_store_commit(store, &version, &set->error))
        status = MIB_COMMIT_FAILED;
    if (!status && committing && store->undo == UNDO_NOTHING) {
        store->before_set = version;
        store->undo = UNDO_POSSIBLE;
        version = (struct config_version){0};
    }
    config_version_free(&version);
    pthread_mutex_unlock(&store->lock);

    if (status)
        log_warning("SNMP SET refused: %s", set->error.text);
    for (size_t i = 0; !status && committing && i < set->count; i++)
        log_info("SNMP SET of %s stored", set->changes[i].object->name);
    return status;
}

static bool go_back(struct config_store *store, struct error *error)
{
    if (store->undo == UNDO_OVERTAKEN)
        return FAIL(error, "the configuration has been changed since");
    return config_store_check_unlocked(store, error) &&
           config_store_check_index(store, store->before_set.config.entity, error) &&
           config_store_commit(store, &store->before_set, error);
}

static enum mib_status undo(struct agent_editor *editor)
{
    struct config_store *store = lock_store(editor);
    struct error error;
    bool ok = store->undo == UNDO_NOTHING || go_back(store, &error);

    if (!ok)
        log_error("SNMP SET not undone: %s", error.text);
    else if (store->undo != UNDO_NOTHING)
        log_info("SNMP SET undone, as another part of it failed");
    config_version_free(&store->before_set);
    store->undo = UNDO_NOTHING;
    pthread_mutex_unlock(&store->lock);
    return ok ? MIB_NO_ERROR : MIB_UNDO_FAILED;
}

const struct agent_editor config_snmp_editor = {begin_set, change, undo};
