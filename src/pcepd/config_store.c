#include "pcepd/config_store.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/log.h"
#include "base/text.h"
#include "yang/export.h"

static const char *name_of(const struct config_store *store)
{
    return store->path ? file_display_name(store->path) : "the configuration";
}

static bool has_secrets(const struct yang_config *config)
{
    return config->routing && config->routing->secret_count;
}

static void warn_if_public(const char *path, const struct yang_config *config)
{
    struct stat status;

    if (has_secrets(config) && stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
        status.st_mode & S_IROTH)
        log_warning("%s: it holds secrets, and every user may read it; `chmod o-r` mends that",
                    path);
}

/* `digest` may be NULL. */
static bool read_config(const struct config_store *store, const char *path,
                        struct yang_config *config, struct digest *digest, struct error *error)
{
    struct buffer content = {0};
    bool ok = file_read(path, CONFIG_SIZE_LIMIT, &content, error);

    if (ok && digest)
        *digest = digest_of(&content);
    if (ok)
        text_warn_if_guessed(&content, file_display_name(path));
    ok = ok && (yang_config_read(store->schema, &content, config, error) ||
                FAIL_IN(error, "%s", file_display_name(path)));
    if (ok)
        warn_if_public(path, config);
    buffer_free(&content);
    return ok;
}

static bool prefer_stored(const struct config_store *store, const struct digest *digest,
                          struct yang_config *config, struct error *error)
{
    char *path = state_folder_running_path(store->folder, digest);
    bool ok = true;

    if (!file_is_absent(path)) {
        yang_config_free(config);
        ok = read_config(store, path, config, NULL, error);
        if (ok)
            log_info("using the changes made while running, from %s", path);
        else
            error_prepend(error, "the stored changes are bad (remove them to use your file)");
    }
    free(path);
    return ok;
}

static bool check_index(const struct config_store *store, const struct entity *wanted,
                        struct error *error)
{
    if (!wanted)
        return true;
    model_lock(store->model);
    const struct entity *holder = model_find_entity(store->model, wanted->row.entity_index);
    bool is_free = !holder || holder == store->model->own;
    model_unlock(store->model);
    return is_free ||
           FAIL(error,
                "entity index %u is taken by another source; pcep-bridge:mib-index renumbers ours",
                wanted->row.entity_index);
}

static bool check_no_served_tunnels(const struct config_store *store,
                                    const struct yang_config *config, struct error *error)
{
    model_lock(store->model);
    bool is_served = store->model->tunnels.recorded;
    model_unlock(store->model);
    return !is_served || !config->routing || !config->routing->te ||
           FAIL(error, "%s: RSVP and tunnels cannot be configured while a served file has tunnels",
                name_of(store));
}

static bool read_users_file(const struct config_store *store, struct yang_config *config,
                            struct digest *digest, struct error *error)
{
    if (!store->path) {
        *digest = digest_of(&(struct buffer){0});
        return true;
    }
    return read_config(store, store->path, config, digest, error) &&
           (config->entity || yang_routing_has_te(config->routing) || store->may_be_empty ||
            FAIL(error, "%s: %s/addr: missing; the speaker needs an address",
                 file_display_name(store->path), map_row_paths[ROW_ENTITY]));
}

/* A new topology has delegated LSPs rerouted, so one that is as it was stays the same one. */
static void share_equal_network(struct yang_config *config, struct yang_network *network)
{
    if (yang_network_equal(config->network, network))
        yang_config_set_network(config, network);
}

/* Tunnels' settings depend on the topology too. What is still the same one is not applied again. */
static void share_equal_routing(struct yang_config *config, const struct yang_config *running)
{
    if (config->network == running->network &&
        yang_routing_equal(config->routing, running->routing))
        yang_config_set_routing(config, running->routing);
}

static bool check_privilege(const struct config_store *store, const struct yang_config *config,
                            struct error *error)
{
    return !store->may_run_rsvp || !yang_routing_runs_rsvp(config->routing) ||
           store->may_run_rsvp(error) || FAIL_IN(error, "%s", name_of(store));
}

static void log_topology(const struct yang_network *network)
{
    if (network)
        log_info("topology \"%s\": %zu nodes, %zu links up", network->topology->name,
                 network->topology->node_count, network->topology->link_count);
    else
        log_info("there is no topology any more");
}

static bool load(struct config_store *store, struct error *error)
{
    struct yang_config config = {0};
    struct digest digest;
    bool ok = read_users_file(store, &config, &digest, error);

    share_equal_network(&config, store->running.network);
    struct entity *users_rows = config.entity ? entity_copy(config.entity) : NULL;
    struct yang_network *users_network = yang_network_retain(config.network);

    /* Retiring comes last: a load that fails must leave the stored changes where they are. */
    if (!ok || (store->folder->path && !prefer_stored(store, &digest, &config, error)) ||
        !check_index(store, config.entity, error) || !check_privilege(store, &config, error) ||
        !check_no_served_tunnels(store, &config, error) ||
        (store->folder->path && !state_folder_retire_others(store->folder, &digest, error))) {
        entity_free(users_rows);
        yang_network_release(users_network);
        yang_config_free(&config);
        return false;
    }
    share_equal_network(&config, users_network);
    share_equal_network(&config, store->running.network);
    share_equal_routing(&config, &store->running);
    yang_config_warn(&config, name_of(store));
    config_store_close(store);
    store->running = config;
    store->users_rows = users_rows;
    store->users_network = users_network;
    store->digest = digest;
    return true;
}

bool config_store_reload(struct config_store *store, struct error *error)
{
    pthread_mutex_lock(&store->lock);
    struct yang_network *before = yang_network_retain(store->running.network);
    /* Freeing a large tree takes long, so the loop must not be the last to hold the old one. */
    struct yang_routing *old_routing = yang_routing_retain(store->running.routing);
    bool ok = file_can_be_read_again(store->path, error) && load(store, error);
    if (store->running.network != before)
        log_topology(store->running.network);
    yang_network_release(before);
    if (ok)
        store->apply(store->apply_context, &store->running);
    pthread_mutex_unlock(&store->lock);
    yang_routing_release(old_routing);

    if (ok)
        log_info("reloaded %s", store->path);
    else
        log_error("reload failed, and the running configuration stays: %s", error->text);
    return ok;
}

/* A write can fail after its rename, and a refused change must not come back at the next start. */
static void take_back(const struct config_store *store, const char *path,
                      const struct buffer *refused)
{
    struct buffer stored = {0};
    struct buffer running = {0};
    struct error error;

    if (file_read(path, CONFIG_SIZE_LIMIT, &stored, &error) &&
        strcmp(buffer_text(&stored), buffer_text(refused)) == 0 &&
        !(yang_config_print(store->schema, &store->running, &running, &error) &&
          file_replace(path, &running, 0600, &error)))
        log_error("a refused change may be in force after a restart: %s", error.text);
    buffer_free(&stored);
    buffer_free(&running);
}

static bool save(const struct config_store *store, const struct yang_config *config,
                 struct error *error)
{
    if (!store->folder->path)
        return FAIL(error, "there is no state folder to store it in; see --state-dir");

    char *path = state_folder_running_path(store->folder, &store->digest);
    struct buffer document = {0};
    bool printed = yang_config_print(store->schema, config, &document, error);

    /* A file that is replaced keeps its mode, which someone may have loosened. */
    if (has_secrets(config))
        chmod(path, 0600);

    bool ok = printed && file_replace(path, &document, 0600, error);
    if (printed && !ok)
        take_back(store, path, &document);
    buffer_free(&document);
    free(path);
    return ok;
}

/* On success the new configuration is running, and `config` holds the old one. */
static bool commit(struct config_store *store, struct yang_config *config, struct error *error)
{
    struct yang_config old = store->running;

    if (!save(store, config, error))
        return false;
    store->running = *config;
    *config = old;
    store->apply(store->apply_context, &store->running);
    return true;
}

static struct config_store *lock_store(struct agent_editor *editor)
{
    struct config_store *store = CONTAINER_OF(editor, struct config_store, editor);

    pthread_mutex_lock(&store->lock);
    return store;
}

static void forget_undo(struct config_store *store)
{
    yang_config_free(&store->before_set);
    store->can_undo = false;
}

static void begin_set(struct agent_editor *editor)
{
    struct config_store *store = lock_store(editor);

    forget_undo(store);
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

    if (!status && !(check_index(store, entity, &set->error) &&
                     yang_config_from_rows(store->schema, entity, config, &set->error)))
        status = MIB_INCONSISTENT_VALUE;
    if (!status)
        keep_other_parts(store, config);
    entity_free(model_row);
    entity_free(entity);
    return status;
}

static enum mib_status change(struct agent_editor *editor, struct mib_set *set, bool committing)
{
    struct config_store *store = lock_store(editor);
    struct yang_config config = {0};
    enum mib_status status = edit(store, set, &config);

    if (!status && committing && !commit(store, &config, &set->error))
        status = MIB_COMMIT_FAILED;
    if (!status && committing && !store->can_undo) {
        store->before_set = config;
        store->can_undo = true;
        config = (struct yang_config){0};
    }
    yang_config_free(&config);
    pthread_mutex_unlock(&store->lock);

    if (status)
        log_warning("SNMP SET refused: %s", set->error.text);
    for (size_t i = 0; !status && committing && i < set->count; i++)
        log_info("SNMP SET of %s stored", set->changes[i].object->name);
    return status;
}

static enum mib_status undo(struct agent_editor *editor)
{
    struct config_store *store = lock_store(editor);
    struct error error;
    bool ok = !store->can_undo || (check_index(store, store->before_set.entity, &error) &&
                                   commit(store, &store->before_set, &error));

    if (!ok)
        log_error("SNMP SET not undone: %s", error.text);
    else if (store->can_undo)
        log_info("SNMP SET undone, as another part of it failed");
    forget_undo(store);
    pthread_mutex_unlock(&store->lock);
    return ok ? MIB_NO_ERROR : MIB_UNDO_FAILED;
}

bool config_store_open(struct config_store *store, struct error *error)
{
    store->editor = (struct agent_editor){begin_set, change, undo};
    pthread_mutex_init(&store->lock, NULL);
    return load(store, error);
}

struct entity *config_store_copy_rows(struct config_store *store, struct yang_network **network)
{
    pthread_mutex_lock(&store->lock);
    struct entity *copy = store->running.entity ? entity_copy(store->running.entity) : NULL;
    *network = yang_network_retain(store->running.network);
    pthread_mutex_unlock(&store->lock);
    return copy;
}

struct yang_routing *config_store_routing(struct config_store *store)
{
    pthread_mutex_lock(&store->lock);
    struct yang_routing *routing = yang_routing_retain(store->running.routing);
    pthread_mutex_unlock(&store->lock);
    return routing;
}

struct yang_network *config_store_network(struct config_store *store)
{
    pthread_mutex_lock(&store->lock);
    struct yang_network *network = yang_network_retain(store->running.network);
    pthread_mutex_unlock(&store->lock);
    return network;
}

void config_store_close(struct config_store *store)
{
    yang_config_free(&store->running);
    forget_undo(store);
    entity_free(store->users_rows);
    store->users_rows = NULL;
    yang_network_release(store->users_network);
    store->users_network = NULL;
}
