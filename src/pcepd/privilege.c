#include "pcepd/privilege.h"

#include <errno.h>
#include <grp.h>
#include <linux/capability.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

static bool keep_capabilities(uint32_t wanted)
{
    struct __user_cap_header_struct header = {.version = _LINUX_CAPABILITY_VERSION_3};
    struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3] = {0};

    if (syscall(SYS_capget, &header, sets) != 0)
        return false;
    wanted &= sets[0].permitted;
    memset(sets, 0, sizeof sets);
    sets[0].effective = sets[0].permitted = wanted;
    return syscall(SYS_capset, &header, sets) == 0;
}

static const struct passwd *find_user(const char *user, struct error *error)
{
    const struct passwd *entry = getpwnam(user);

    if (!entry)
        error_format(error, "there is no user \"%s\"", user);
    return entry;
}

bool privilege_check_user(const char *user, struct error *error)
{
    return find_user(user, error) != NULL;
}

bool privilege_become(const char *user, struct error *error)
{
    const struct passwd *entry = find_user(user, error);

    if (!entry)
        return false;

    uid_t uid = entry->pw_uid;
    gid_t gid = entry->pw_gid;
    if (uid == getuid() && uid == geteuid())
        return true;

    /* The default state folder is to be the new user's. */
    setenv("HOME", entry->pw_dir, true);
    unsetenv("XDG_STATE_HOME");
    return (prctl(PR_SET_KEEPCAPS, 1, 0, 0, 0) == 0 && initgroups(user, gid) == 0 &&
            setresgid(gid, gid, gid) == 0 && setresuid(uid, uid, uid) == 0 &&
            keep_capabilities(1U << CAP_NET_BIND_SERVICE | 1U << CAP_NET_RAW)) ||
           FAIL(error, "cannot become the user %s: %s", user, strerror(errno));
}

bool privilege_drop(bool keeps_raw_sockets, struct error *error)
{
    uint32_t kept = keeps_raw_sockets ? 1U << CAP_NET_RAW : 0;

    return (keep_capabilities(kept) && prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0) ||
           FAIL(error, "cannot give up privileges: %s", strerror(errno));
}
