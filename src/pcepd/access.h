/*
 * Who may do what on the control socket. The kernel says who is at the other end, and with which
 * groups; nothing that a client sends counts.
 */
#ifndef PCEPD_ACCESS_H
#define PCEPD_ACCESS_H

#include <sys/types.h>

#include "base/error.h"
#include "pcepd/options.h"

/* Each may do what those before it may. */
enum access_level {
    ACCESS_NONE,
    ACCESS_READ,
    ACCESS_WRITE,
    ACCESS_OWNER, /* root, or the daemon's own user */
};

struct access_group {
    bool is_named;
    gid_t id;
};

struct access_groups {
    struct access_group readers;
    struct access_group writers;
};

struct credentials {
    uid_t uid;
    enum access_level level;
};

struct user_name {
    char text[128];
};

/* A group is given by its name or its number. */
bool access_find_groups(struct access_groups *groups, const struct options *options,
                        struct error *error);
bool access_is_shared(const struct access_groups *groups);
struct credentials access_of_peer(const struct access_groups *groups, int fd);

/* The number, for a user without a name. This may wait for a directory service. */
struct user_name access_user_name(uid_t uid);

#endif
