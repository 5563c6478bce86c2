/*
 * Hearing, without polling, that files were written, replaced or removed. A replaced file is
 * another inode, and so may be any folder or link on the way to it. So what is watched is each name
 * that the path goes through, in the folder that holds it.
 */
#ifndef BASE_WATCH_H
#define BASE_WATCH_H

#include "base/error.h"
#include "base/sorted.h"

struct watch {
    int fd; /* readable when something has happened */
    struct sorted files;
};

struct watched_file {
    const char *path;
    struct sorted steps;
    char *end; /* where the last step leads */
    bool stirred;
};

/* Close it whether this fails or not. */
bool watch_open(struct watch *watch, struct error *error);

/* The files must still be there. */
void watch_close(struct watch *watch);
void watch_add(struct watch *watch, struct watched_file *file);

/* Call it before each reading of the file: the path may lead elsewhere by then. */
bool watch_arm(struct watch *watch, struct watched_file *file, struct error *error);

/* Reads what has happened, and marks the files that are done being changed as stirred. */
void watch_collect(struct watch *watch);

#endif
