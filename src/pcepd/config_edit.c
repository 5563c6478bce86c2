/* NETCONF's changes. An edit makes a new text, which is then read as the user's file would be. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/log.h"
#include "pcepd/config_store_internal.h"

#define INDEX_PATH "/ietf-pcep:pcep/entity/" YANG_OWN_MODULE ":mib-index"

/* `effective` gets the text of what would be in effect. */
static bool check(const struct config_store *store, struct config_version *next,
                  struct buffer *effective, struct rpc_error *error)
{
    struct yang_config *config = &next->config;
    struct error cause;

    if (!yang_config_read(store->schema, &next->written, config, &cause) ||
        !config_store_check_not_empty(store, config, &cause))
        return edit_explain(store->schema, &cause, error);
    if (!config_store_check_index(store, config->entity, &cause)) {
        snprintf(error->path, sizeof error->path, INDEX_PATH);
        return rpc_error_fail(error, "in-use", "%s", cause.text);
    }
    if (!config_store_check_routing(store, config, &cause))
        return rpc_error_fail(error, "resource-denied", "%s", cause.text);
    return yang_config_print(store->schema, config, effective, &cause) ||
           rpc_error_fail(error, "too-big", "%s", cause.text);
}

/* Writing down a default changes the text alone, and the protocols need not hear of it. */
static bool keep_text(struct config_store *store, struct config_version *next, struct error *error)
{
    struct buffer old = store->written;

    if (!config_store_save(store, next, error))
        return false;
    store->written = next->written;
    next->written = old;
    return true;
}

static bool put_in_force(struct config_store *store, struct config_version *next,
                         const char *author, struct error *error)
{
    config_store_share_equal_parts(store, &next->config);
    if (!config_store_commit(store, next, error))
        return false;
    if (store->running.network != next->config.network)
        config_log_topology(store->running.network);
    yang_config_warn(&store->running, author);
    return true;
}

static bool take(struct config_store *store, struct config_version *next, bool has_effect,
                 const char *author, struct rpc_error *error)
{
    struct error cause;

    if (!(has_effect ? put_in_force(store, next, author, &cause) : keep_text(store, next, &cause)))
        return rpc_error_fail(error, "operation-failed", "%s", cause.text);
    config_store_overtake_set(store);
    return true;
}

static void log_changes(const char *author, const struct edit_result *result)
{
    for (size_t i = 0; i < result->changes.count; i++)
        log_info("%s %s", author, (const char *)result->changes.items[i]);
    if (result->change_count > result->changes.count)
        log_info("%s made %zu more changes", author, result->change_count - result->changes.count);
}

static bool edit(struct config_store *store, const char *author, const struct edit_request *request,
                 bool test_only, struct rpc_error *error)
{
    struct buffer before = {0};
    struct buffer after = {0};
    struct edit_result result = {0};
    struct error cause;
    bool ok = (yang_config_print(store->schema, &store->running, &before, &cause) ||
               rpc_error_fail(error, "operation-failed", "%s", cause.text)) &&
              edit_apply(store->schema, &before, &store->written, request, &result, error);
    struct config_version next = {.written = result.written};

    result.written = (struct buffer){0};
    if (ok && result.change_count)
        ok = check(store, &next, &after, error) &&
             (test_only ||
              take(store, &next, strcmp(before.data, buffer_text(&after)) != 0, author, error));
    if (ok && !test_only)
        log_changes(author, &result);
    config_version_free(&next);
    edit_result_free(&result);
    buffer_free(&before);
    buffer_free(&after);
    return ok;
}

bool config_store_edit(struct config_store *store, const struct netconf_caller *caller,
                       const struct edit_request *request, bool test_only, struct rpc_error *error)
{
    struct error author;

    error_format(&author, "NETCONF session %" PRIu32 " (%s)", caller->session, caller->user.text);
    pthread_mutex_lock(&store->lock);
    bool ok = (test_only || netconf_check_unlocked(store->sessions, caller->session, error)) &&
              edit(store, author.text, request, test_only, error);
    pthread_mutex_unlock(&store->lock);

    if (!ok && !test_only)
        log_warning("%s: edit refused: %s", author.text, error->message.text);
    return ok;
}

bool config_store_lock(struct config_store *store, uint32_t session, struct rpc_error *error)
{
    pthread_mutex_lock(&store->lock);
    bool ok = netconf_lock(store->sessions, session, error);
    pthread_mutex_unlock(&store->lock);
    return ok;
}
