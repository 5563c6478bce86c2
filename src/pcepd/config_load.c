/* The user's file, or the changes that were stored on top of it: at the start, and at a reload. */
#include <stdlib.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/log.h"
#include "base/text.h"
#include "pcepd/config_store_internal.h"

static const char *name_of(const struct config_store *store)
{
    return store->path ? file_display_name(store->path) : "the configuration";
}

static void warn_if_public(const char *path, const struct yang_config *config)
{
    struct stat status;

    if (yang_config_has_secrets(config) && stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
        status.st_mode & S_IROTH)
        log_warning("%s: it holds secrets, and every user may read it; `chmod o-r` mends that",
                    path);
}

/* `digest` may be NULL. */
static bool read_config(const struct config_store *store, const char *path,
                        struct config_version *version, struct digest *digest, struct error *error)
{
    struct buffer *content = &version->written;
    bool ok = file_read(path, CONFIG_SIZE_LIMIT, content, error);

    if (ok && digest)
        *digest = digest_of(content);
    if (ok)
        text_warn_if_guessed(content, file_display_name(path));
    ok = ok && (yang_config_read(store->schema, content, &version->config, error) ||
                FAIL_IN(error, "%s", file_display_name(path)));
    if (ok)
        warn_if_public(path, &version->config);
    return ok;
}

static bool prefer_stored(const struct config_store *store, const struct digest *digest,
                          struct config_version *version, struct error *error)
{
    char *path = state_folder_running_path(store->folder, digest);
    bool ok = true;

    if (!file_is_absent(path)) {
        config_version_free(version);
        ok = read_config(store, path, version, NULL, error);
        if (ok)
            log_info("using the changes made while running, from %s", path);
        else
            error_prepend(error, "the stored changes are bad (remove them to use your file)");
    }
    free(path);
    return ok;
}

static bool read_users_file(const struct config_store *store, struct config_version *version,
                            struct digest *digest, struct error *error)
{
    if (!store->path) {
        *digest = digest_of(&(struct buffer){0});
        return true;
    }
    return read_config(store, store->path, version, digest, error) &&
           (config_store_check_not_empty(store, &version->config, error) ||
            FAIL_IN(error, "%s", name_of(store)));
}

static bool load(struct config_store *store, struct error *error)
{
    struct config_version next = {0};
    struct yang_config *config = &next.config;
    struct digest digest;
    bool ok = read_users_file(store, &next, &digest, error);

    config_share_equal_network(config, store->running.network);
    struct entity *users_rows = config->entity ? entity_copy(config->entity) : NULL;
    struct yang_network *users_network = yang_network_retain(config->network);

    /* Retiring comes last: a load that fails must leave the stored changes where they are. */
    if (!ok || (store->folder->path && !prefer_stored(store, &digest, &next, error)) ||
        !config_store_check_index(store, config->entity, error) ||
        !(config_store_check_routing(store, config, error) ||
          FAIL_IN(error, "%s", name_of(store))) ||
        (store->folder->path && !state_folder_retire_others(store->folder, &digest, error))) {
        entity_free(users_rows);
        yang_network_release(users_network);
        config_version_free(&next);
        return false;
    }
    config_share_equal_network(config, users_network);
    config_store_share_equal_parts(store, config);
    yang_config_warn(config, name_of(store));
    config_store_close(store);
    store->running = next.config;
    store->written = next.written;
    store->users_rows = users_rows;
    store->users_network = users_network;
    store->digest = digest;
    return true;
}

bool config_store_open(struct config_store *store, struct error *error)
{
    store->editor = config_snmp_editor;
    pthread_mutex_init(&store->lock, NULL);
    return load(store, error);
}

bool config_store_reload(struct config_store *store, struct error *error)
{
    pthread_mutex_lock(&store->lock);
    struct yang_network *before = yang_network_retain(store->running.network);
    /* Freeing a large tree takes long, so the loop must not be the last to hold the old one. */
    struct yang_routing *old_routing = yang_routing_retain(store->running.routing);
    bool ok = config_store_check_unlocked(store, error) &&
              file_can_be_read_again(store->path, error) && load(store, error);
    if (store->running.network != before)
        config_log_topology(store->running.network);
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
