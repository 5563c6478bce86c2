#include "pcepd/served.h"

#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/log.h"
#include "base/thread.h"
#include "base/watch.h"
#include "model/replace.h"
#include "yang/recording_file.h"

struct served_file {
    struct watched_file watched;
    const struct source_option *option;
    struct sorted entities; /* the model owns them */
    bool has_tunnels;       /* those of the model are its */
    bool was_read;
    bool is_complete;
    bool has_complete_tunnels;
    bool wants_taken_index;
    bool is_rereadable;
    struct error problem; /* under the model's lock */
};

struct served {
    struct daemon *daemon;
    pthread_mutex_t lock; /* taken before the configuration's */
    struct sorted files;
    struct watch watch;
    int wakeup;
    pthread_t thread;
    bool running;
    atomic_bool stop_requested;
};

struct swap {
    struct daemon *daemon;
    struct served_file *file;
    struct sorted *entities;      /* the new ones going in, and the old ones coming out */
    struct tunnel_state *tunnels; /* likewise */
    bool is_first;
};

static bool entity_rows_differ(const struct entity *before, const struct entity *after)
{
    return !before || map_rows_differ(map_find_table(&draft_mib_mapping, ROW_ENTITY), &before->row,
                                      &after->row);
}

static void swap_entities(const struct swap *swap, usec_t now)
{
    struct model *model = &swap->daemon->model;
    struct sorted old = swap->file->entities;
    const struct sorted *new = swap->entities;
    bool changed = old.count != new->count;

    for (size_t i = 0; i < old.count; i++)
        model_remove_entity(model, old.items[i]);
    for (size_t i = 0; i < new->count; i++)
        model_add_entity(model, new->items[i]);
    daemon_follow_rate(swap->daemon);

    for (size_t i = 0; i < old.count; i++)
        if (!sorted_find(new, row_compare, old.items[i]))
            entity_raise_differences(model, old.items[i], NULL, now);
    for (size_t i = 0; i < new->count; i++) {
        const struct entity *before = sorted_find(&old, row_compare, new->items[i]);
        changed |= entity_rows_differ(before, new->items[i]);
        if (!swap->is_first)
            entity_raise_differences(model, before, new->items[i], now);
    }
    if (changed)
        model_note_change(model, now);
    swap->file->entities = *new;
    *swap->entities = old;
}

/* The file's own settings hold for its traps. */
static uint32_t trap_rate(const struct tunnel_summary *summary)
{
    if (ROW_HAS(summary, notifications_enabled) && !summary->notifications_enabled)
        return 0;
    return summary->notification_max_rate ? summary->notification_max_rate : UINT32_MAX;
}

static void swap_tunnels(const struct swap *swap, usec_t now)
{
    struct model *model = &swap->daemon->model;
    struct tunnel_state old = model->tunnels;
    bool has_tunnels = !tunnel_state_is_empty(swap->tunnels);

    if (!has_tunnels && !swap->file->has_tunnels)
        return;
    model->tunnels = *swap->tunnels;
    model->tunnels.recorded = has_tunnels;
    *swap->tunnels = old;
    event_hub_set_rate(&model->tunnel_events,
                       trap_rate(has_tunnels ? &model->tunnels.summary : &old.summary));
    if (swap->file->has_tunnels)
        tunnel_raise_differences(&model->tunnel_events, &old, &model->tunnels, now);
    swap->file->has_tunnels = has_tunnels;
}

static void swap_rows(void *swap, usec_t now)
{
    swap_entities(swap, now);
    swap_tunnels(swap, now);
}

/* Which other source has that index, or NULL. */
static const char *owner_of(const struct served *served, const struct served_file *file,
                            uint32_t index)
{
    const struct entity *own = served->daemon->config.running.entity;

    if (own && own->row.entity_index == index)
        return "our own speaker";
    for (size_t i = 0; i < served->files.count; i++) {
        const struct served_file *other = served->files.items[i];
        if (other != file && sorted_find(&other->entities, sorted_compare_u32, &index))
            return other->option->name;
    }
    model_lock(&served->daemon->model);
    const struct entity *holder = model_find_entity(&served->daemon->model, index);
    bool is_observed = holder && holder->observed;
    model_unlock(&served->daemon->model);
    return is_observed ? "an observed speaker" : NULL;
}

static bool check_indexes(const struct served *served, const struct served_file *file,
                          const struct sorted *entities, struct error *error)
{
    for (size_t i = 0; i < entities->count; i++) {
        uint32_t index = ((const struct row *)entities->items[i])->entity_index;
        const char *owner = owner_of(served, file, index);
        if (owner)
            return FAIL(error,
                        "entity index %u is taken by %s; --index N after --serve renumbers it",
                        index, owner);
    }
    return true;
}

/* The MIB has no index for the router, so it holds one's tunnels. */
static bool check_tunnels(const struct served *served, const struct served_file *file,
                          struct recording *recording, struct error *error)
{
    const struct yang_routing *routing = served->daemon->config.running.routing;

    if (tunnel_state_is_empty(&recording->model.tunnels))
        return true;
    if (routing && routing->te)
        return FAIL(error, "it has tunnels, which cannot be served while RSVP or tunnels are "
                           "configured; serve it from another pcepd, or take them out of it");
    for (size_t i = 0; i < served->files.count; i++) {
        const struct served_file *other = served->files.items[i];
        if (other == file || !other->has_tunnels)
            continue;
        if (!recording->model.entities.count)
            return FAIL(error, "the MIB holds one router's tunnels, and has those of %s",
                        other->option->name);
        log_warning("%s: its tunnels are skipped, as the MIB has those of %s", file->option->name,
                    other->option->name);
        tunnel_state_free(&recording->model.tunnels);
    }
    return true;
}

/* A walk that broke off at the end of a line shows it only by lacking the MIB's last object. */
static bool is_complete(const struct recording *recording)
{
    const struct entity *entity = model_main_entity(&recording->model);

    return entity && (!recording->is_walk || recording->mib != &pcep_mapping ||
                      ROW_HAS(entity, settings.notification_max_rate));
}

static bool check_whole(const struct served_file *file, const struct recording *recording,
                        struct error *error)
{
    if (recording->is_walk && file->is_complete && !is_complete(recording))
        return FAIL(error,
                    "the walk stops before pcePcepNotificationsMaxRate, so it is half written");
    if (recording->is_walk && file->has_complete_tunnels && !recording->model.entities.count &&
        !ROW_HAS(&recording->model.tunnels.summary, notifications_enabled))
        return FAIL(error,
                    "the walk stops before mplsTunnelNotificationEnable, so it is half written");
    return true;
}

static bool install(struct served *served, struct served_file *file, struct recording *recording,
                    struct error *error)
{
    struct daemon *daemon = served->daemon;
    struct swap swap = {daemon, file, &recording->model.entities, &recording->model.tunnels,
                        !file->was_read};
    bool complete = is_complete(recording);
    bool has_last = ROW_HAS(&recording->model.tunnels.summary, notifications_enabled);

    if (!check_whole(file, recording, error))
        return false;
    if (file->option->renumbered && !recording_renumber(recording, file->option->index, error))
        return false;

    pthread_mutex_lock(&daemon->config.lock);
    bool ok = check_indexes(served, file, swap.entities, error) &&
              check_tunnels(served, file, recording, error);
    if (ok && swap.is_first)
        swap_rows(&swap, clock_now());
    else if (ok)
        loop_call(daemon->loop, swap_rows, &swap);
    pthread_mutex_unlock(&daemon->config.lock);
    file->is_complete = ok ? complete : file->is_complete;
    file->has_complete_tunnels = ok ? has_last : file->has_complete_tunnels;
    file->was_read |= ok;
    file->wants_taken_index = !ok;
    return ok;
}

static bool read_file(struct served *served, struct served_file *file, struct error *error)
{
    const char *path = file->option->name;
    struct recording recording;

    recording_init(&recording);
    bool ok =
        recording_read_file(served->daemon->schema, path, &recording, error) &&
        (install(served, file, &recording, error) || FAIL_IN(error, "%s", file_display_name(path)));
    recording_free(&recording);
    return ok;
}

static bool read_again(struct served *served, struct served_file *file, struct error *error)
{
    const char *path = file->option->name;

    file->wants_taken_index = false;

    bool ok = watch_arm(&served->watch, &file->watched, error) &&
              file_can_be_read_again(path, error) && read_file(served, file, error);
    model_lock(&served->daemon->model);
    error_format(&file->problem, "%s", ok ? "" : error->text);
    model_unlock(&served->daemon->model);
    if (ok)
        log_info("%s: read again", path);
    else
        log_error("%s; its last good state stays", error->text);
    return ok;
}

/* One file may have taken an index a moment before another gave it up. */
static void retry_clashes(struct served *served)
{
    struct error error;

    for (bool progress = true; progress;) {
        progress = false;
        for (size_t i = 0; i < served->files.count; i++) {
            struct served_file *file = served->files.items[i];
            progress |= file->wants_taken_index && read_again(served, file, &error);
        }
    }
}

static bool add_file(struct served *served, const struct source_option *option, struct error *error)
{
    struct served_file *file = xcalloc(1, sizeof *file);

    file->option = option;
    file->watched.path = option->name;
    file->is_rereadable =
        !served->daemon->options->check_only && file_can_be_read_again(option->name, error);
    sorted_append(&served->files, file);
    if (file->is_rereadable)
        watch_add(&served->watch, &file->watched);
    return (!file->is_rereadable || watch_arm(&served->watch, &file->watched, error)) &&
           read_file(served, file, error);
}

struct served *served_open(struct daemon *daemon, struct error *error)
{
    const struct options *options = daemon->options;
    struct served *served = xcalloc(1, sizeof *served);

    served->daemon = daemon;
    pthread_mutex_init(&served->lock, NULL);
    served->wakeup = options->served_count ? wakeup_open() : -1;
    served->watch.fd = -1;

    bool ok = !options->served_count || options->check_only || watch_open(&served->watch, error);
    for (size_t i = 0; ok && i < options->served_count; i++)
        ok = add_file(served, &options->served[i], error);
    if (ok)
        return served;
    served_free(served);
    return NULL;
}

static void read_stirred(struct served *served)
{
    struct error error;
    bool changed = false;

    watch_collect(&served->watch);
    for (size_t i = 0; i < served->files.count; i++) {
        struct served_file *file = served->files.items[i];
        changed |= file->watched.stirred && read_again(served, file, &error);
    }
    if (changed)
        retry_clashes(served);
}

static void *run(void *argument)
{
    struct served *served = argument;
    struct pollfd watched[] = {{served->wakeup, POLLIN, 0}, {served->watch.fd, POLLIN, 0}};

    thread_lower_priority();
    while (poll(watched, COUNT_OF(watched), -1) && !served->stop_requested) {
        pthread_mutex_lock(&served->lock);
        read_stirred(served);
        pthread_mutex_unlock(&served->lock);
    }
    return NULL;
}

bool served_start(struct served *served, struct error *error)
{
    served->running = served->files.count && thread_start(&served->thread, "serve", run, served);
    return served->running || !served->files.count ||
           FAIL(error, "cannot start the thread for --serve");
}

bool served_reload(struct served *served, struct error *error)
{
    bool changed = false;

    pthread_mutex_lock(&served->lock);
    for (size_t i = 0; i < served->files.count; i++) {
        struct served_file *file = served->files.items[i];
        changed |= file->is_rereadable && read_again(served, file, error);
    }
    if (changed)
        retry_clashes(served);
    model_lock(&served->daemon->model);
    *error = served_problem(served);
    model_unlock(&served->daemon->model);
    pthread_mutex_unlock(&served->lock);
    return !error->text[0];
}

struct error served_problem(const struct served *served)
{
    for (size_t i = 0; i < served->files.count; i++) {
        const struct served_file *file = served->files.items[i];
        if (file->problem.text[0])
            return file->problem;
    }
    return (struct error){""};
}

void served_request_stop(struct served *served)
{
    served->stop_requested = true;
    wakeup_ring(served->wakeup);
}

bool served_has_stopped(struct served *served)
{
    served->running = served->running && pthread_tryjoin_np(served->thread, NULL) != 0;
    return !served->running;
}

static void file_free(void *item)
{
    struct served_file *file = item;

    sorted_free(&file->entities, NULL);
    free(file);
}

void served_free(struct served *served)
{
    if (!served)
        return;
    watch_close(&served->watch);
    sorted_free(&served->files, file_free);
    if (served->wakeup >= 0)
        close(served->wakeup);
    free(served);
}
