#include "base/watch.h"

#include <errno.h>
#include <limits.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/buffer.h"

#define NAME_EVENTS (IN_MOVED_TO | IN_MOVED_FROM | IN_CREATE | IN_DELETE | IN_MASK_ADD)
#define LINK_LIMIT 40 /* the kernel's */

struct step {
    int folder;
    char name[];
};

/* A path being resolved. */
struct trail {
    struct buffer reached; /* has no links in it */
    struct buffer ahead;
    size_t at;
    size_t links;
};

bool watch_open(struct watch *watch, struct error *error)
{
    watch->fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    return watch->fd >= 0 || FAIL(error, "cannot watch files: %s", strerror(errno));
}

void watch_close(struct watch *watch)
{
    for (size_t i = 0; i < watch->files.count; i++) {
        struct watched_file *file = watch->files.items[i];
        sorted_free(&file->steps, free);
        free(file->end);
    }
    sorted_free(&watch->files, NULL);
    if (watch->fd >= 0)
        close(watch->fd);
}

void watch_add(struct watch *watch, struct watched_file *file)
{
    sorted_append(&watch->files, file);
}

/* Puts a path before what is still ahead. */
static void trail_divert(struct trail *trail, const char *path)
{
    struct buffer ahead = {0};

    buffer_printf(&ahead, "%s/%s", path, buffer_text(&trail->ahead) + trail->at);
    buffer_free(&trail->ahead);
    trail->ahead = ahead;
    trail->at = strspn(ahead.data, "/");
    if (*path == '/') {
        buffer_truncate(&trail->reached, 0);
        buffer_puts(&trail->reached, "/");
    }
}

static struct step *trail_take_name(struct trail *trail)
{
    const char *name = trail->ahead.data + trail->at;
    size_t length = strcspn(name, "/");
    struct step *step = xcalloc(1, sizeof *step + length + 1);

    memcpy(step->name, name, length);
    trail->at += length + strspn(name + length, "/");
    return step;
}

static bool trail_has_ended(const struct trail *trail)
{
    return trail->at == trail->ahead.length;
}

/* False if the name leads nowhere for now. */
static bool trail_enter(struct trail *trail, const char *name)
{
    size_t folder_length = trail->reached.length;
    char target[PATH_MAX] = "";

    buffer_puts(&trail->reached, name);
    if (readlink(trail->reached.data, target, sizeof target - 1) < 0) {
        bool exists = errno == EINVAL;
        buffer_puts(&trail->reached, "/");
        return exists;
    }
    buffer_truncate(&trail->reached, folder_length);
    trail_divert(trail, target);
    return ++trail->links <= LINK_LIMIT;
}

/* Each name is watched before it is looked at, so that no change falls between the two. */
static bool watch_steps(const struct watch *watch, struct watched_file *file, struct error *error)
{
    struct trail trail = {0};
    bool ok = true;

    buffer_puts(&trail.reached, "./");
    trail_divert(&trail, file->path);
    for (bool goes_on = true; goes_on && !trail_has_ended(&trail);) {
        struct step *step = trail_take_name(&trail);
        bool is_last = trail_has_ended(&trail);

        /* Not IN_MODIFY: a file is read when its writer has closed it. */
        step->folder = inotify_add_watch(watch->fd, trail.reached.data,
                                         NAME_EVENTS | (is_last ? IN_CLOSE_WRITE : 0));
        /* We may be allowed to pass through a folder further up, and not to read it. */
        if (step->folder < 0 && is_last)
            ok = FAIL(error, "%s: cannot watch its folder: %s", file->path, strerror(errno));
        sorted_append(&file->steps, step);
        goes_on = trail_enter(&trail, step->name);
    }
    free(file->end);
    buffer_truncate(&trail.reached, trail.reached.length - 1);
    file->end = trail.reached.data;
    buffer_free(&trail.ahead);
    return ok;
}

/* A NULL name stands for any. */
static bool goes_through(const struct watched_file *file, int folder, const char *name)
{
    for (size_t i = 0; i < file->steps.count; i++) {
        const struct step *step = file->steps.items[i];
        if (step->folder == folder && (!name || strcmp(step->name, name) == 0))
            return true;
    }
    return false;
}

static void release_if_unused(const struct watch *watch, int folder)
{
    for (size_t i = 0; i < watch->files.count; i++)
        if (goes_through(watch->files.items[i], folder, NULL))
            return;
    inotify_rm_watch(watch->fd, folder);
}

bool watch_arm(struct watch *watch, struct watched_file *file, struct error *error)
{
    struct sorted old = file->steps;

    file->steps = (struct sorted){0};
    file->stirred = false;

    bool ok = watch_steps(watch, file, error);
    for (size_t i = 0; i < old.count; i++)
        release_if_unused(watch, ((const struct step *)old.items[i])->folder);
    sorted_free(&old, free);
    return ok;
}

/* A new file is still being written, but a new link is complete. */
static bool awaits_its_writer(const struct watched_file *file, const struct inotify_event *event)
{
    const struct step *last = file->steps.items[file->steps.count - 1];
    struct stat status;

    return event->mask == IN_CREATE && event->wd == last->folder &&
           strcmp(event->name, last->name) == 0 && lstat(file->end, &status) == 0 &&
           S_ISREG(status.st_mode) && status.st_nlink == 1;
}

static bool concerns(const struct watched_file *file, const struct inotify_event *event)
{
    return event->mask & IN_Q_OVERFLOW ||
           (event->len && goes_through(file, event->wd, event->name) &&
            !awaits_its_writer(file, event));
}

void watch_collect(struct watch *watch)
{
    alignas(struct inotify_event) char events[4096];

    for (ssize_t length; (length = read(watch->fd, events, sizeof events)) > 0;) {
        for (const char *at = events; at < events + length;) {
            const struct inotify_event *event = (const struct inotify_event *)at;
            for (size_t i = 0; i < watch->files.count; i++) {
                struct watched_file *file = watch->files.items[i];
                file->stirred |= concerns(file, event);
            }
            at += sizeof *event + event->len;
        }
    }
}
