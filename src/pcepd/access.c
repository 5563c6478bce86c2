#include "pcepd/access.h"

#include <grp.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

#define PASSWD_ENTRY_SIZE 4096

static bool find_group(const char *name, struct access_group *group, struct error *error)
{
    const struct group *entry = name ? getgrnam(name) : NULL;
    uint32_t number = 0;

    if (name && !entry && !parse_u32(name, &number))
        return FAIL(error, "there is no group \"%s\"", name);
    *group = (struct access_group){name != NULL, entry ? entry->gr_gid : number};
    return true;
}

bool access_find_groups(struct access_groups *groups, const struct options *options,
                        struct error *error)
{
    return find_group(options->read_group, &groups->readers, error) &&
           find_group(options->write_group, &groups->writers, error);
}

bool access_is_shared(const struct access_groups *groups)
{
    return groups->readers.is_named || groups->writers.is_named;
}

static enum access_level level_of_group(const struct access_groups *groups, gid_t id)
{
    if (groups->writers.is_named && groups->writers.id == id)
        return ACCESS_WRITE;
    return groups->readers.is_named && groups->readers.id == id ? ACCESS_READ : ACCESS_NONE;
}

static enum access_level level_of_other_groups(const struct access_groups *groups, int fd)
{
    enum access_level best = ACCESS_NONE;
    socklen_t size = 0;

    /* Given no room, it says how much it needs. */
    getsockopt(fd, SOL_SOCKET, SO_PEERGROUPS, NULL, &size);

    gid_t *ids = xcalloc(size / sizeof *ids + 1, sizeof *ids);
    if (getsockopt(fd, SOL_SOCKET, SO_PEERGROUPS, ids, &size) == 0)
        for (size_t i = 0; i < size / sizeof *ids; i++)
            best = GREATER(best, level_of_group(groups, ids[i]));
    free(ids);
    return best;
}

struct credentials access_of_peer(const struct access_groups *groups, int fd)
{
    struct ucred peer;
    socklen_t length = sizeof peer;

    if (getsockopt(fd, SOL_SOCKET, SO_PEERCRED, &peer, &length) != 0)
        return (struct credentials){(uid_t)-1, ACCESS_NONE};
    if (peer.uid == 0 || peer.uid == geteuid())
        return (struct credentials){peer.uid, ACCESS_OWNER};

    enum access_level by_others = level_of_other_groups(groups, fd);
    return (struct credentials){peer.uid, GREATER(by_others, level_of_group(groups, peer.gid))};
}

struct user_name access_user_name(uid_t uid)
{
    char room[PASSWD_ENTRY_SIZE];
    struct passwd entry;
    struct passwd *found = NULL;
    struct user_name name;

    if (getpwuid_r(uid, &entry, room, sizeof room, &found) == 0 && found)
        snprintf(name.text, sizeof name.text, "%s", found->pw_name);
    else
        format_u32(uid, name.text);
    return name;
}
