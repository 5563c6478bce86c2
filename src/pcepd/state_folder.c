#include "pcepd/state_folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <openssl/sha.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/file.h"
#include "base/log.h"

#define FORMAT_VERSION 1
#define INDEXES_NAME "observed-indexes"

struct digest digest_of(const struct buffer *content)
{
    unsigned char sum[SHA256_DIGEST_LENGTH];
    struct digest digest;

    SHA256((const unsigned char *)buffer_text(content), content->length, sum);
    for (size_t i = 0; i < sizeof sum; i++)
        snprintf(digest.hex + 2 * i, 3, "%02x", sum[i]);
    return digest;
}

static char *path_in(const char *folder, const char *name)
{
    struct buffer path = {0};

    buffer_printf(&path, "%s/%s", folder, name);
    return path.data;
}

char *state_folder_default_path(void)
{
    const char *state_home = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");

    if (geteuid() != 0 && state_home && *state_home)
        return path_in(state_home, "pcep-bridge");
    if (geteuid() != 0 && home && *home)
        return path_in(home, ".local/state/pcep-bridge");
    return xstrdup("/var/lib/pcep-bridge");
}

static bool check_format(const char *path, struct error *error)
{
    struct buffer content = {0};
    uint32_t version = 0;
    bool ok;

    if (file_is_absent(path)) {
        buffer_puts(&content, TEXT_OF(FORMAT_VERSION) "\n");
        ok = file_replace(path, &content, 0600, error);
    } else if ((ok = file_read(path, (size_t)1 << 20, &content, error))) {
        buffer_truncate(&content, strcspn(buffer_text(&content), "\r\n"));
        ok = (parse_u32(buffer_text(&content), &version) && version == FORMAT_VERSION) ||
             FAIL(error, "%s: format \"%.20s\" is not the one that this release reads, %d", path,
                  buffer_text(&content), FORMAT_VERSION);
    }
    buffer_free(&content);
    return ok;
}

typedef bool visit_fn(const struct state_folder *folder, const char *name, const void *context,
                      struct error *error);

/* The folder is listed first, so a failure to read it changes nothing. */
static bool visit_files(const struct state_folder *folder, const char *pattern, visit_fn *visit,
                        const void *context, struct error *error)
{
    struct dirent **entries;
    int count = scandir(folder->path, &entries, NULL, alphasort);
    bool ok = true;

    if (count < 0)
        return FAIL(error, "%s: %s", folder->path, strerror(errno));
    for (int i = 0; i < count; i++) {
        if (ok && fnmatch(pattern, entries[i]->d_name, 0) == 0)
            ok = visit(folder, entries[i]->d_name, context, error);
        free(entries[i]);
    }
    free(entries);
    return ok;
}

/* What a crash left half written. */
static bool remove_draft(const struct state_folder *folder, const char *name, const void *context,
                         struct error *error)
{
    (void)context;
    (void)error;
    unlinkat(folder->lock, name, 0);
    return true;
}

static bool take(struct state_folder *folder, struct error *error)
{
    if (!file_make_folders(folder->path, 0700, error))
        return false;
    folder->lock = open(folder->path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder->lock < 0)
        return FAIL(error, "%s: %s", folder->path, strerror(errno));
    if (flock(folder->lock, LOCK_EX | LOCK_NB) != 0)
        return FAIL(error, "%s: %s", folder->path,
                    errno == EWOULDBLOCK ? "another pcepd is using this state folder"
                                         : strerror(errno));

    char *format = path_in(folder->path, "format");
    bool ok = visit_files(folder, "format.*.tmp", remove_draft, NULL, error) &&
              check_format(format, error);
    free(format);
    return ok && visit_files(folder, "running-*.json.*.tmp", remove_draft, NULL, error) &&
           visit_files(folder, INDEXES_NAME ".*.tmp", remove_draft, NULL, error);
}

char *state_folder_indexes_path(const struct state_folder *folder)
{
    return folder->path ? path_in(folder->path, INDEXES_NAME) : NULL;
}

bool state_folder_open(struct state_folder *folder, const char *path, struct error *error)
{
    *folder = (struct state_folder){xstrdup(path), -1};
    if (take(folder, error))
        return true;
    state_folder_close(folder);
    return false;
}

void state_folder_close(struct state_folder *folder)
{
    if (folder->path && folder->lock >= 0)
        close(folder->lock);
    free(folder->path);
    folder->path = NULL;
}

char *state_folder_running_path(const struct state_folder *folder, const struct digest *digest)
{
    struct buffer path = {0};

    buffer_printf(&path, "%s/running-%s.json", folder->path, digest->hex);
    return path.data;
}

static bool retire(const struct state_folder *folder, const char *name, const void *digest,
                   struct error *error)
{
    struct buffer backup = {0};

    if (strstr(name, ((const struct digest *)digest)->hex))
        return true;
    for (usec_t time = clock_wall();
         !backup.length || faccessat(folder->lock, backup.data, F_OK, 0) == 0;
         time += USEC_PER_MSEC) {
        buffer_truncate(&backup, 0);
        buffer_printf(&backup, "backup-%s.json", clock_date_text(time).text);
    }

    bool ok = renameat(folder->lock, name, folder->lock, backup.data) == 0;
    if (ok) {
        /* If the rename does not reach the disk, the next start makes it again. */
        fsync(folder->lock);
        log_warning("the configuration file has changed, and wins; the changes made while running "
                    "are kept in %s/%s",
                    folder->path, backup.data);
    } else {
        error_format(error, "cannot rename %s/%s: %s", folder->path, name, strerror(errno));
    }
    buffer_free(&backup);
    return ok;
}

bool state_folder_retire_others(const struct state_folder *folder, const struct digest *digest,
                                struct error *error)
{
    return visit_files(folder, "running-*.json", retire, digest, error);
}
