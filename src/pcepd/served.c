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
    bool is_whole_walk;
    bool is_rereadable;
    struct error problem; /* under the model's lock */
};

struct served {
    struct daemon *daemon;
    pthread_mutex_t lock; /* taken before the configuration's */
    struct sorted files;
    int watch;
    int wakeup;
    pthread_t thread;
    bool running;
    atomic_bool stop_requested;
};

struct swap {
    struct daemon *daemon;
    struct served_file *file;
    struct sorted *entities; /* the new ones going in, and the old ones coming out */
    bool is_first;
};

static bool entity_rows_differ(const struct entity *before, const struct entity *after)
{
    return !before || map_rows_differ(map_find_table(&draft_mib_mapping, ROW_ENTITY), &before->row,
                                      &after->row);
}

static void swap_entities(void *argument, usec_t now)
{
    const struct swap *swap = argument;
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
    return NULL;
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

/* A walk that broke off at the end of a line shows it only by lacking the MIB's last object. */
static bool is_whole_walk(const struct recording *recording)
{
    return recording->is_walk &&
           ROW_HAS(model_main_entity(&recording->model), settings.notification_max_rate);
}

static bool install(struct served *served, struct served_file *file, struct recording *recording,
                    struct error *error)
{
    struct daemon *daemon = served->daemon;
    struct swap swap = {daemon, file, &recording->model.entities, !file->entities.count};
    bool is_whole = is_whole_walk(recording);

    if (file->is_whole_walk && recording->is_walk && !is_whole)
        return FAIL(error,
                    "the walk stops before pcePcepNotificationsMaxRate, so it is half written");
    if (file->option->renumbered && !recording_renumber(recording, file->option->index, error))
        return false;

    pthread_mutex_lock(&daemon->config.lock);
    bool ok = check_indexes(served, file, swap.entities, error);
    if (ok && swap.is_first)
        swap_entities(&swap, clock_now());
    else if (ok)
        loop_call(daemon->loop, swap_entities, &swap);
    pthread_mutex_unlock(&daemon->config.lock);
    file->is_whole_walk = ok ? is_whole : file->is_whole_walk;
    return ok;
}

static bool read_file(struct served *served, struct served_file *file, struct error *error)
{
    const char *path = file->option->name;
    struct recording recording;

    recording_init(&recording);
    bool ok =
        (!file->is_rereadable || watch_arm(served->watch, &file->watched, error)) &&
        recording_read_file(served->daemon->schema, path, &recording, error) &&
        (install(served, file, &recording, error) || FAIL_IN(error, "%s", file_display_name(path)));
    recording_free(&recording);
    return ok;
}

static bool read_again(struct served *served, struct served_file *file, struct error *error)
{
    const char *path = file->option->name;
    bool ok = file_can_be_read_again(path, error) && read_file(served, file, error);

    file->watched.stirred = false;
    model_lock(&served->daemon->model);
    error_format(&file->problem, "%s", ok ? "" : error->text);
    model_unlock(&served->daemon->model);
    if (ok)
        log_info("%s: read again", path);
    else
        log_error("%s; its last good state stays", error->text);
    return ok;
}

struct served *served_open(struct daemon *daemon, struct error *error)
{
    const struct options *options = daemon->options;
    struct served *served = xcalloc(1, sizeof *served);

    served->daemon = daemon;
    pthread_mutex_init(&served->lock, NULL);
    served->wakeup = options->served_count ? wakeup_open() : -1;
    served->watch = options->served_count ? watch_open(error) : -1;

    bool ok = !options->served_count || served->watch >= 0;
    for (size_t i = 0; ok && i < options->served_count; i++) {
        struct served_file *file = xcalloc(1, sizeof *file);
        file->option = &options->served[i];
        file->watched.path = file->option->name;
        file->is_rereadable = access(file->option->name, F_OK) == 0 &&
                              file_can_be_read_again(file->option->name, error);
        sorted_append(&served->files, file);
        ok = read_file(served, file, error);
    }
    if (ok)
        return served;
    served_free(served);
    return NULL;
}

static void *run(void *argument)
{
    struct served *served = argument;
    struct pollfd watched[] = {{served->wakeup, POLLIN, 0}, {served->watch, POLLIN, 0}};
    struct error error;

    while (poll(watched, COUNT_OF(watched), -1) && !served->stop_requested) {
        pthread_mutex_lock(&served->lock);
        watch_collect(served->watch, (struct watched_file *const *)served->files.items,
                      served->files.count);
        for (size_t i = 0; i < served->files.count; i++) {
            struct served_file *file = served->files.items[i];
            if (file->watched.stirred)
                read_again(served, file, &error);
        }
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
    struct error cause;
    bool ok = true;

    pthread_mutex_lock(&served->lock);
    for (size_t i = 0; i < served->files.count; i++) {
        struct served_file *file = served->files.items[i];
        if (file->is_rereadable && !read_again(served, file, &cause))
            ok = FAIL(error, "%s", cause.text);
    }
    pthread_mutex_unlock(&served->lock);
    return ok;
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

    watched_file_free(&file->watched);
    sorted_free(&file->entities, NULL);
    free(file);
}

void served_free(struct served *served)
{
    if (!served)
        return;
    sorted_free(&served->files, file_free);
    if (served->watch >= 0)
        close(served->watch);
    if (served->wakeup >= 0)
        close(served->wakeup);
    free(served);
}
