/*
 * The folder in which changes made while running are kept. Format 1:
 *
 *   format                    "1"
 *   running-DIGEST.json       the whole changed configuration; DIGEST is the SHA-256 of the user's
 *                             file that it grew from, so one rename stores both facts at once
 *   backup-DATE.json          a running-*.json that a changed user's file has replaced
 *   observed-indexes          a line for each --local: its address, a space, its entity index
 *   snmp/                     net-snmp's engine id and boot count, with --snmp-listen
 */
#ifndef PCEPD_STATE_FOLDER_H
#define PCEPD_STATE_FOLDER_H

#include "base/buffer.h"
#include "base/error.h"

struct state_folder {
    char *path; /* NULL if there is none to use */
    int lock;
};

struct digest {
    char hex[65];
};

struct digest digest_of(const struct buffer *content);

/* Where it is when the user names none; the caller frees it. */
char *state_folder_default_path(void);

/* Creates the folder if need be, and takes it for this process alone. */
bool state_folder_open(struct state_folder *folder, const char *path, struct error *error);
void state_folder_close(struct state_folder *folder);

/* The caller frees the path. The file may not exist. */
char *state_folder_running_path(const struct state_folder *folder, const struct digest *digest);

/* The same; NULL if there is no folder. */
char *state_folder_indexes_path(const struct state_folder *folder);

/* Turns what grew from any other user's file into a backup, and logs its name. */
bool state_folder_retire_others(const struct state_folder *folder, const struct digest *digest,
                                struct error *error);

#endif
