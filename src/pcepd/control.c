#include "pcepd/control.h"

#include <errno.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/channel.h"
#include "base/file.h"
#include "base/log.h"
#include "base/thread.h"
#include "pcepd/command.h"

#define ACCEPT_PAUSE_MS 200

struct client {
    struct control *control;
    int fd; /* -1 for a free slot */
    struct credentials credentials;
    pthread_t thread;
    atomic_bool finished;
};

struct control {
    struct daemon *daemon;
    const char *path; /* set while the socket file is ours */
    int listener;
    int wakeup;
    pthread_t thread;
    bool joined;
    atomic_bool reload_requested;
    atomic_bool stop_requested;
    struct client clients[CONTROL_CLIENT_LIMIT]; /* the listening thread's */
};

/* Removes the socket of a daemon that has died, and nothing else. */
static bool clear_path(const struct sockaddr_un *address, struct error *error)
{
    struct stat status;

    if (lstat(address->sun_path, &status) != 0)
        return true;
    if (!S_ISSOCK(status.st_mode))
        return FAIL(error, "it exists, and is not a socket");

    int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    int cause = connect(probe, (const struct sockaddr *)address, sizeof *address) == 0 ? 0 : errno;
    close(probe);
    if (cause == 0 || cause == EAGAIN)
        return FAIL(error, "another pcepd is running on it");
    return (cause == ECONNREFUSED && unlink(address->sun_path) == 0) ||
           FAIL(error, "%s", strerror(cause == ECONNREFUSED ? errno : cause));
}

static void warn_if_closed(const char *folder)
{
    struct stat status;

    if (stat(folder, &status) == 0 && !(status.st_mode & (S_IXGRP | S_IXOTH)))
        log_warning(
            "%s: only its owner may enter it, so the groups cannot reach the control socket",
            folder);
}

static bool listen_on(struct control *control, const char *path, bool is_shared,
                      struct error *error)
{
    struct sockaddr_un address;
    char *folder = file_folder_of(path);
    bool ok = channel_address(path, &address, error) && file_make_folders(folder, 0755, error) &&
              clear_path(&address, error);

    if (ok && is_shared)
        warn_if_closed(folder);
    free(folder);
    if (!ok)
        return false;

    /*
     * bind() gives the file the socket's mode. A file has one group, which the daemon need not be
     * in, so with groups anyone may connect, and the credentials decide.
     */
    control->listener = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (control->wakeup < 0 || control->listener < 0 ||
        fchmod(control->listener, is_shared ? 0666 : 0600) != 0 ||
        bind(control->listener, (struct sockaddr *)&address, sizeof address) != 0)
        return FAIL(error, "%s", strerror(errno));
    control->path = path;
    return listen(control->listener, CONTROL_CLIENT_LIMIT) == 0 ||
           FAIL(error, "%s", strerror(errno));
}

struct control *control_open(struct daemon *daemon, const char *path, struct error *error)
{
    struct control *control = xcalloc(1, sizeof *control);

    control->daemon = daemon;
    control->listener = -1;
    control->wakeup = wakeup_open();
    for (size_t i = 0; i < CONTROL_CLIENT_LIMIT; i++) {
        control->clients[i].control = control;
        control->clients[i].fd = -1;
    }

    /* There is one thread yet, and the service's mask would shut the groups out. */
    bool is_shared = access_is_shared(&daemon->groups);
    mode_t mask = umask(0);
    umask(is_shared ? 0 : mask);
    bool listens = listen_on(control, path, is_shared, error);
    umask(mask);
    if (listens)
        return control;
    error_prepend(error, "control socket %s (-s names another)", path);
    control_free(control);
    return NULL;
}

static void *serve_client(void *argument)
{
    struct client *client = argument;

    command_serve(client->control->daemon, client->fd, client->credentials);
    client->finished = true;
    wakeup_ring(client->control->wakeup);
    return NULL;
}

static void reap(struct client *client)
{
    pthread_join(client->thread, NULL);
    close(client->fd);
    client->fd = -1;
    client->finished = false;
}

/* Reaps the clients that have finished, and returns a free slot if there is one. */
static struct client *free_slot(struct control *control)
{
    struct client *slot = NULL;

    for (size_t i = 0; i < CONTROL_CLIENT_LIMIT; i++) {
        struct client *client = &control->clients[i];
        if (client->finished)
            reap(client);
        if (client->fd < 0)
            slot = client;
    }
    return slot;
}

static size_t count_up_to(const struct control *control, enum access_level level)
{
    size_t count = 0;

    for (size_t i = 0; i < CONTROL_CLIENT_LIMIT; i++)
        count += control->clients[i].fd >= 0 && control->clients[i].credentials.level <= level;
    return count;
}

/* Returns why not, or NULL. */
static const char *admit(struct control *control, int fd)
{
    struct client *client = free_slot(control);
    const struct access_groups *groups = &control->daemon->groups;
    struct credentials credentials = access_of_peer(groups, fd);

    if (credentials.level == ACCESS_NONE)
        return access_is_shared(groups)
                   ? "access denied: this user is in neither pcepd's --read-group nor its "
                     "--write-group"
                   : "only the daemon's own user and root may use the control socket";
    if (credentials.level == ACCESS_READ &&
        count_up_to(control, ACCESS_READ) >= CONTROL_READER_LIMIT)
        return "the daemon has its limit of " TEXT_OF(
            CONTROL_READER_LIMIT) " control clients that may only read";
    if (credentials.level != ACCESS_OWNER &&
        count_up_to(control, ACCESS_WRITE) >= CONTROL_GROUP_LIMIT)
        return "the daemon has its limit of " TEXT_OF(
            CONTROL_GROUP_LIMIT) " control clients from its groups";
    if (!client)
        return "the daemon has its limit of " TEXT_OF(CONTROL_CLIENT_LIMIT) " control clients";
    client->fd = fd;
    client->credentials = credentials;
    if (thread_start(&client->thread, "control client", serve_client, client))
        return NULL;
    client->fd = -1;
    return "the daemon cannot start a thread";
}

/* A failure is logged when it begins, and not at each new try. */
static bool accept_client(struct control *control, bool was_accepting)
{
    int fd = accept4(control->listener, NULL, NULL, SOCK_CLOEXEC);

    if (fd < 0) {
        bool harmless = errno == EAGAIN || errno == ECONNABORTED;
        if (!harmless && was_accepting)
            log_error("cannot accept a control client: %s", strerror(errno));
        return harmless;
    }

    const char *refusal = admit(control, fd);
    if (refusal) {
        log_warning("control client refused: %s", refusal);
        command_refuse(fd, refusal);
        close(fd);
    }
    return true;
}

static void *run(void *argument)
{
    struct control *control = argument;
    struct pollfd watched[] = {{control->wakeup, POLLIN, 0}, {control->listener, POLLIN, 0}};
    bool accepting = true;
    struct error error;

    while (!control->stop_requested) {
        /* Out of descriptors the listener stays readable, so it is left alone for a while. */
        poll(watched, accepting ? 2 : 1, accepting ? -1 : ACCEPT_PAUSE_MS);
        wakeup_clear(control->wakeup);
        free_slot(control);
        if (atomic_exchange(&control->reload_requested, false))
            daemon_reload(control->daemon, &error);
        accepting = accept_client(control, accepting);
    }
    for (size_t i = 0; i < CONTROL_CLIENT_LIMIT; i++) {
        if (control->clients[i].fd >= 0) {
            shutdown(control->clients[i].fd, SHUT_RDWR);
            reap(&control->clients[i]);
        }
    }
    return NULL;
}

bool control_start(struct control *control, struct error *error)
{
    return thread_start(&control->thread, "control", run, control) ||
           FAIL(error, "cannot start the control thread");
}

void control_request_reload(struct control *control)
{
    control->reload_requested = true;
    wakeup_ring(control->wakeup);
}

static void remove_socket_file(struct control *control)
{
    if (control->path)
        unlink(control->path);
    control->path = NULL;
}

void control_request_stop(struct control *control)
{
    remove_socket_file(control);
    control->stop_requested = true;
    wakeup_ring(control->wakeup);
}

bool control_has_stopped(struct control *control)
{
    control->joined = control->joined || pthread_tryjoin_np(control->thread, NULL) == 0;
    return control->joined;
}

void control_free(struct control *control)
{
    if (!control)
        return;
    remove_socket_file(control);
    if (control->listener >= 0)
        close(control->listener);
    if (control->wakeup >= 0)
        close(control->wakeup);
    free(control);
}
