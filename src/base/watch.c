#include "base/watch.h"

#include <errno.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "base/file.h"

/* Not IN_MODIFY: a file is read when its writer has closed it. */
#define WATCHED_EVENTS (IN_CLOSE_WRITE | IN_MOVED_TO | IN_CREATE | IN_DELETE)

int watch_open(struct error *error)
{
    int watch = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);

    if (watch < 0)
        error_format(error, "cannot watch files: %s", strerror(errno));
    return watch;
}

bool watch_arm(int watch, struct watched_file *file, struct error *error)
{
    char *target = realpath(file->path, NULL);
    bool ok = true;

    for (size_t i = 0; i < COUNT_OF(file->names); i++) {
        const char *path = i && target ? target : file->path;
        const char *slash = strrchr(path, '/');
        char *folder = file_folder_of(path);

        free(file->names[i]);
        file->names[i] = xstrdup(slash ? slash + 1 : path);
        file->folders[i] = inotify_add_watch(watch, folder, WATCHED_EVENTS);
        if (file->folders[i] < 0)
            ok = FAIL(error, "%s: cannot watch its folder: %s", file->path, strerror(errno));
        free(folder);
    }
    free(target);
    file->stirred = false;
    file->seen = (struct stat){0};
    stat(file->path, &file->seen);
    return ok;
}

static bool is_another_file(const struct watched_file *file)
{
    struct stat now;

    return stat(file->path, &now) == 0 &&
           (now.st_ino != file->seen.st_ino || now.st_dev != file->seen.st_dev);
}

static bool concerns(const struct watched_file *file, const struct inotify_event *event)
{
    struct stat status;

    if (event->mask & IN_Q_OVERFLOW)
        return true;
    for (size_t i = 0; i < COUNT_OF(file->names); i++) {
        if (event->wd != file->folders[i] || !event->len ||
            strcmp(event->name, file->names[i]) != 0)
            continue;
        /* A new file is still being written, but a new link is complete. */
        return !(event->mask & IN_CREATE) || (lstat(file->path, &status) == 0 &&
                                              (S_ISLNK(status.st_mode) || status.st_nlink > 1));
    }
    /* A link on the way to it may have been swapped. */
    return event->mask & IN_MOVED_TO && is_another_file(file);
}

void watch_collect(int watch, struct watched_file *const *files, size_t count)
{
    alignas(struct inotify_event) char events[4096];

    for (ssize_t length; (length = read(watch, events, sizeof events)) > 0;) {
        for (const char *at = events; at < events + length;) {
            const struct inotify_event *event = (const struct inotify_event *)at;
            for (size_t i = 0; i < count; i++)
                files[i]->stirred |= concerns(files[i], event);
            at += sizeof *event + event->len;
        }
    }
}

void watched_file_free(struct watched_file *file)
{
    for (size_t i = 0; i < COUNT_OF(file->names); i++)
        free(file->names[i]);
}
