/* Whole files in and out. Errors name the file. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include <sys/types.h>

#include "base/buffer.h"
#include "base/error.h"

/* "-" is standard input. */
const char *file_display_name(const char *path);
bool file_read(const char *path, size_t limit, struct buffer *content, struct error *error);

/* False also if the disk fails to say, so that reading the file reports why. */
bool file_is_absent(const char *path);

/* Not standard input or a pipe: opening one again could wait for ever. */
bool file_can_be_read_again(const char *path, struct error *error);

bool file_write_all(int fd, const void *bytes, size_t length);

/*
 * After a crash at any moment the file is the old one or the new one, and once this returns true
 * it is on the disk. If the disk fails at the last step, it is the new one despite the error. A new
 * file gets `mode`, less the umask; a replaced one keeps its own. A path that is no regular file,
 * such as /dev/stdout, is simply written to.
 */
bool file_replace(const char *path, const struct buffer *content, mode_t mode, struct error *error);

/* Like mkdir -p; `mode` is for the last folder. */
bool file_make_folders(const char *path, mode_t mode, struct error *error);

/* The folder that a path lies in; the caller frees it. */
char *file_folder_of(const char *path);

#endif
