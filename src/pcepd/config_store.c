#include "pcepd/config_store.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/log.h"
#include "base/text.h"
#include "yang/export.h"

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
    buffer_free(&content);
    return ok;
}

static bool prefer_stored(const struct config_store *store, const struct digest *digest,
                          struct yang_config *config, struct error *error)
{
    char *path = state_folder_running_path(store->folder, digest);
    bool ok = state_folder_retire_others(store->folder, digest, error);

    if (ok && access(path, F_OK) == 0) {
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

static bool load(struct config_store *store, struct error *error)
{
    struct yang_config config = {0};
    struct digest digest;

    if (!read_config(store, store->path, &config, &digest, error) ||
        (store->folder->path && !prefer_stored(store, &digest, &config, error))) {
        yang_config_free(&config);
        return false;
    }
    yang_config_warn(&config, file_display_name(store->path));
    yang_config_free(&store->running);
    yang_config_free(&store->before_set);
    store->running = config;
    store->digest = digest;
    return true;
}

/* Opening a pipe could wait for ever, with the lock held. */
static bool can_be_read_again(const char *path, struct error *error)
{
    struct stat status;

    return (strcmp(path, "-") != 0 && (stat(path, &status) != 0 || S_ISREG(status.st_mode))) ||
           FAIL(error, "%s: not a regular file, so it cannot be read again",
                file_display_name(path));
}

bool config_store_reload(struct config_store *store, struct error *error)
{
    pthread_mutex_lock(&store->lock);
    bool ok = can_be_read_again(store->path, error) && load(store, error);
    if (ok)
        store->apply(store->apply_context, store->running.entity);
    pthread_mutex_unlock(&store->lock);

    if (ok)
        log_info("reloaded %s", store->path);
    else
        log_error("reload failed, and the running configuration stays: %s", error->text);
    return ok;
}

static bool save(const struct config_store *store, const struct yang_config *config,
                 struct error *error)
{
    if (!store->folder->path)
        return FAIL(error, "there is no state folder to store it in; see --state-dir");

    char *path = state_folder_running_path(store->folder, &store->digest);
    struct buffer document = {0};
    bool ok = yang_print(config->tree, LYD_JSON, false, &document)
                  ? file_replace(path, &document, 0600, error)
                  : yang_fail(store->schema, error);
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
    store->apply(store->apply_context, store->running.entity);
    return true;
}

static struct config_store *lock_store(struct agent_editor *editor)
{
    struct config_store *store = CONTAINER_OF(editor, struct config_store, editor);

    pthread_mutex_lock(&store->lock);
    return store;
}

static void begin_set(struct agent_editor *editor)
{
    struct config_store *store = lock_store(editor);

    yang_config_free(&store->before_set);
    pthread_mutex_unlock(&store->lock);
}

static enum mib_status change(struct agent_editor *editor, const struct mib_change *changes,
                              size_t count, bool committing)
{
    struct config_store *store = lock_store(editor);
    enum mib_status status = MIB_NO_ERROR;
    struct yang_config config;
    struct error error;

    if (!yang_config_edit(store->schema, &store->running, changes, count, &config, &error)) {
        status = MIB_INCONSISTENT_VALUE;
    } else if (committing && !commit(store, &config, &error)) {
        status = MIB_COMMIT_FAILED;
    } else if (committing && !store->before_set.tree) {
        store->before_set = config;
        config = (struct yang_config){0};
    }
    yang_config_free(&config);
    pthread_mutex_unlock(&store->lock);

    if (status)
        log_warning("SNMP SET refused: %s", error.text);
    for (size_t i = 0; !status && committing && i < count; i++)
        log_info("SNMP SET of %s stored", changes[i].object->name);
    return status;
}

static enum mib_status undo(struct agent_editor *editor)
{
    struct config_store *store = lock_store(editor);
    struct error error;
    bool ok = !store->before_set.tree || commit(store, &store->before_set, &error);

    if (!ok)
        log_error("SNMP SET not undone: %s", error.text);
    else if (store->before_set.tree)
        log_info("SNMP SET undone, as another part of it failed");
    yang_config_free(&store->before_set);
    pthread_mutex_unlock(&store->lock);
    return ok ? MIB_NO_ERROR : MIB_UNDO_FAILED;
}

bool config_store_open(struct config_store *store, struct error *error)
{
    store->editor = (struct agent_editor){begin_set, change, undo};
    pthread_mutex_init(&store->lock, NULL);
    return load(store, error);
}

struct entity *config_store_copy_rows(struct config_store *store)
{
    pthread_mutex_lock(&store->lock);
    struct entity *copy = entity_copy(store->running.entity);
    pthread_mutex_unlock(&store->lock);
    return copy;
}

void config_store_close(struct config_store *store)
{
    yang_config_free(&store->running);
    yang_config_free(&store->before_set);
}
