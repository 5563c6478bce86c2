/* What every way of changing the configuration shares: the last checks, storing, and applying. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/log.h"
#include "pcepd/config_store_internal.h"

void config_version_free(struct config_version *version)
{
    yang_config_free(&version->config);
    buffer_free(&version->written);
}

bool config_store_check_unlocked(const struct config_store *store, struct error *error)
{
    struct rpc_error refusal;

    return !store->sessions || netconf_check_unlocked(store->sessions, 0, &refusal) ||
           FAIL(error, "%s", refusal.message.text);
}

bool config_store_check_not_empty(const struct config_store *store,
                                  const struct yang_config *config, struct error *error)
{
    return config->entity || yang_routing_has_te(config->routing) || store->may_be_empty ||
           FAIL(error, "%s/addr: missing; the speaker needs an address", map_row_paths[ROW_ENTITY]);
}

bool config_store_check_index(const struct config_store *store, const struct entity *wanted,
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

bool config_store_check_routing(const struct config_store *store, const struct yang_config *config,
                                struct error *error)
{
    if (store->may_run_rsvp && yang_routing_runs_rsvp(config->routing) &&
        !store->may_run_rsvp(error))
        return false;
    model_lock(store->model);
    bool is_served = store->model->tunnels.recorded;
    model_unlock(store->model);
    return !is_served || !yang_routing_has_te(config->routing) ||
           FAIL(error, "RSVP and tunnels cannot be configured while a served file has tunnels");
}

/* A new topology has delegated LSPs rerouted, so one that is as it was stays the same one. */
void config_share_equal_network(struct yang_config *config, struct yang_network *network)
{
    if (yang_network_equal(config->network, network))
        yang_config_set_network(config, network);
}

/* Tunnels' settings depend on the topology too. What is still the same one is not applied again. */
void config_store_share_equal_parts(const struct config_store *store, struct yang_config *config)
{
    const struct yang_config *running = &store->running;

    config_share_equal_network(config, running->network);
    if (config->network == running->network &&
        yang_routing_equal(config->routing, running->routing))
        yang_config_set_routing(config, running->routing);
}

void config_log_topology(const struct yang_network *network)
{
    if (network)
        log_info("topology \"%s\": %zu nodes, %zu links up", network->topology->name,
                 network->topology->node_count, network->topology->link_count);
    else
        log_info("there is no topology any more");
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

bool config_store_save(const struct config_store *store, const struct config_version *version,
                       struct error *error)
{
    if (!store->folder->path)
        return FAIL(error, "there is no state folder to store it in; see --state-dir");

    char *path = state_folder_running_path(store->folder, &store->digest);
    struct buffer whole = {0};
    /* The stored copy is JSON, which the user's own text need not be. */
    bool is_written = buffer_text(&version->written)[0] == '{';
    bool printed = is_written || yang_config_print(store->schema, &version->config, &whole, error);
    const struct buffer *document = is_written ? &version->written : &whole;

    /* A file that is replaced keeps its mode, which someone may have loosened. */
    if (yang_config_has_secrets(&version->config))
        chmod(path, 0600);

    bool ok = printed && file_replace(path, document, 0600, error);
    if (printed && !ok)
        take_back(store, path, document);
    buffer_free(&whole);
    free(path);
    return ok;
}

bool config_store_commit(struct config_store *store, struct config_version *version,
                         struct error *error)
{
    struct config_version old = {store->running, store->written};

    if (!config_store_save(store, version, error))
        return false;
    store->running = version->config;
    store->written = version->written;
    *version = old;
    store->apply(store->apply_context, &store->running);
    return true;
}

void config_store_overtake_set(struct config_store *store)
{
    config_version_free(&store->before_set);
    if (store->undo == UNDO_POSSIBLE)
        store->undo = UNDO_OVERTAKEN;
}

struct entity *config_store_copy_rows(struct config_store *store, struct yang_network **network)
{
    pthread_mutex_lock(&store->lock);
    struct entity *copy = store->running.entity ? entity_copy(store->running.entity) : NULL;
    *network = yang_network_retain(store->running.network);
    pthread_mutex_unlock(&store->lock);
    return copy;
}

struct yang_network *config_store_network(struct config_store *store)
{
    pthread_mutex_lock(&store->lock);
    struct yang_network *network = yang_network_retain(store->running.network);
    pthread_mutex_unlock(&store->lock);
    return network;
}

bool config_store_public_tree(struct config_store *store, struct lyd_node **tree,
                              struct yang_network **network, struct error *error)
{
    pthread_mutex_lock(&store->lock);
    struct yang_config rest = store->running;
    *network = yang_network_retain(rest.network);
    rest.network = NULL;

    bool ok = yang_config_public_tree(store->schema, &rest, tree, error);
    pthread_mutex_unlock(&store->lock);
    return ok;
}

void config_store_close(struct config_store *store)
{
    yang_config_free(&store->running);
    buffer_free(&store->written);
    config_store_overtake_set(store);
    entity_free(store->users_rows);
    store->users_rows = NULL;
    yang_network_release(store->users_network);
    store->users_network = NULL;
}
