#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define READ_SIZE ((size_t)65536)

const char *file_display_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

static bool read_all(int fd, size_t limit, struct buffer *content, struct error *error)
{
    struct stat status;
    bool too_large = fstat(fd, &status) == 0 && status.st_size > (off_t)limit;

    while (!too_large) {
        size_t before = content->length;
        ssize_t got = read(fd, buffer_extend(content, READ_SIZE), READ_SIZE);
        buffer_truncate(content, before + (size_t)GREATER(got, 0));
        if (got == 0)
            return true;
        if (got < 0 && errno != EINTR)
            return FAIL(error, "%s", strerror(errno));
        too_large = content->length > limit;
    }
    return FAIL(error, "larger than the limit of %zu MiB", limit >> 20);
}

bool file_read(const char *path, size_t limit, struct buffer *content, struct error *error)
{
    bool is_stdin = strcmp(path, "-") == 0;
    int fd = is_stdin ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);

    if (fd < 0)
        return FAIL(error, "%s: %s", path, strerror(errno));
    bool ok = read_all(fd, limit, content, error);
    if (!is_stdin)
        close(fd);
    return ok || FAIL_IN(error, "%s", file_display_name(path));
}

bool file_is_absent(const char *path)
{
    return access(path, F_OK) != 0 && errno == ENOENT;
}

bool file_can_be_read_again(const char *path, struct error *error)
{
    struct stat status;

    return (strcmp(path, "-") != 0 && (stat(path, &status) != 0 || S_ISREG(status.st_mode))) ||
           FAIL(error, "%s: not a regular file, so it cannot be read again",
                file_display_name(path));
}

bool file_write_all(int fd, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        ssize_t written = write(fd, (const char *)bytes + done, length - done);
        /* Whoever shares an inherited descriptor can make it non-blocking. */
        if (written < 0 && errno == EAGAIN)
            poll(&(struct pollfd){.fd = fd, .events = POLLOUT}, 1, -1);
        else if (written < 0 && errno != EINTR)
            return false;
        done += (size_t)GREATER(written, 0);
    }
    return true;
}

char *file_folder_of(const char *path)
{
    char *copy = xstrdup(path);
    char *folder = xstrdup(dirname(copy));

    free(copy);
    return folder;
}

/* Closes the descriptor, and keeps the errno of whatever failed first. */
static bool finish(int fd, bool ok)
{
    int cause = errno;

    if (close(fd) != 0 && ok)
        return false;
    errno = cause;
    return ok;
}

/* Some folders can be written and not read, and some file systems cannot sync one. */
static bool sync_folder_of(const char *path)
{
    char *folder = file_folder_of(path);
    int fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool ok = fd >= 0 ? finish(fd, fsync(fd) == 0 || errno == EINVAL) : errno == EACCES;
    int cause = errno;

    free(folder);
    errno = cause;
    return ok;
}

static bool write_and_rename(const char *path, const struct buffer *content, mode_t mode,
                             bool exact_mode)
{
    struct buffer draft = {0};

    buffer_printf(&draft, "%s.%ld.tmp", path, (long)getpid());
    unlink(draft.data);
    int fd = open(draft.data, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    bool ok =
        fd >= 0 &&
        finish(fd, (!exact_mode || fchmod(fd, mode) == 0) &&
                       file_write_all(fd, content->data, content->length) && fsync(fd) == 0) &&
        rename(draft.data, path) == 0 && sync_folder_of(path);
    int cause = errno;

    if (!ok)
        unlink(draft.data);
    buffer_free(&draft);
    errno = cause;
    return ok;
}

bool file_replace(const char *path, const struct buffer *content, mode_t mode, struct error *error)
{
    struct stat old;
    bool ok;

    if (stat(path, &old) != 0) {
        ok = errno == ENOENT && write_and_rename(path, content, mode, false);
    } else if (S_ISREG(old.st_mode)) {
        /* Replace what a link points at, not the link. */
        char *target = realpath(path, NULL);
        ok = write_and_rename(target ? target : path, content, old.st_mode & ACCESSPERMS, true);
        free(target);
    } else {
        int fd = open(path, O_WRONLY | O_CLOEXEC);
        ok = fd >= 0 && finish(fd, file_write_all(fd, content->data, content->length));
    }
    return ok || FAIL(error, "cannot write %s: %s", path, strerror(errno));
}

static bool make_folder(const char *path, mode_t mode)
{
    return mkdir(path, mode) == 0 ? sync_folder_of(path) : errno == EEXIST;
}

bool file_make_folders(const char *path, mode_t mode, struct error *error)
{
    char *partial = xstrdup(path);

    for (char *slash = partial; *slash && (slash = strchr(slash + 1, '/')) && slash[1];) {
        *slash = '\0';
        make_folder(partial, 0755);
        *slash = '/';
    }
    free(partial);
    return make_folder(path, mode) || FAIL(error, "cannot create %s: %s", path, strerror(errno));
}
