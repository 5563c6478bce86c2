/* Hearing, without polling, that files were written, replaced or removed. */
#ifndef BASE_WATCH_H
#define BASE_WATCH_H

#include <sys/stat.h>

#include "base/error.h"

/* One file. Its folder is what is watched, since a replaced file is another inode. */
struct watched_file {
    const char *path;
    char *names[2]; /* as given, and with links followed */
    int folders[2];
    struct stat seen;
    bool stirred;
};

/* A descriptor that is readable when something has happened; -1 on failure. */
int watch_open(struct error *error);

/* Call it before each reading of the file: a link may lead elsewhere by then. */
bool watch_arm(int watch, struct watched_file *file, struct error *error);

/* Reads what has happened, and marks the files that are done being changed as stirred. */
void watch_collect(int watch, struct watched_file *const *files, size_t count);
void watched_file_free(struct watched_file *file);

#endif
