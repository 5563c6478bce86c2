#include "pcepd/notify.h"

#include <errno.h>
#include <pthread.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/log.h"

/* A manager is busy at boot, and must not miss "ready"; a hung one must not hang us. */
static const struct timeval send_patience = {.tv_sec = 1};

static struct {
    pthread_mutex_t lock;
    int fd;
    struct sockaddr_un address;
    socklen_t address_length;
    bool stopping;
} manager = {.lock = PTHREAD_MUTEX_INITIALIZER, .fd = -1, .address.sun_family = AF_UNIX};

void notify_open(void)
{
    const char *name = getenv("NOTIFY_SOCKET");

    if (!name || !*name)
        return;

    size_t length = strlen(name);
    if (!strchr("/@", *name) || length >= sizeof manager.address.sun_path) {
        log_warning("NOTIFY_SOCKET is not the address of a Unix socket");
        return;
    }
    memcpy(manager.address.sun_path, name, length + 1);
    if (*name == '@')
        manager.address.sun_path[0] = '\0';
    manager.address_length = (socklen_t)(offsetof(struct sockaddr_un, sun_path) + length);
    manager.fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
    if (manager.fd < 0 ||
        setsockopt(manager.fd, SOL_SOCKET, SO_SNDTIMEO, &send_patience, sizeof send_patience) != 0)
        log_warning("cannot notify the service manager: %s", strerror(errno));
}

void notify_close(void)
{
    if (manager.fd >= 0)
        close(manager.fd);
    manager.fd = -1;
}

static bool send_datagram(const char *text)
{
    while (sendto(manager.fd, text, strlen(text), MSG_NOSIGNAL,
                  (const struct sockaddr *)&manager.address, manager.address_length) < 0)
        if (errno != EINTR)
            return false;
    return true;
}

static void announce(const char *text, bool last)
{
    pthread_mutex_lock(&manager.lock);
    if (manager.fd >= 0 && !manager.stopping && !send_datagram(text))
        log_warning("cannot notify the service manager: %s", strerror(errno));
    manager.stopping |= last;
    pthread_mutex_unlock(&manager.lock);
}

void notify_ready(void)
{
    announce("READY=1", false);
}

void notify_reloading(void)
{
    struct timespec now;
    char text[64];

    /* The protocol names this clock, whichever the daemon's timers use. */
    clock_gettime(CLOCK_MONOTONIC, &now);
    snprintf(text, sizeof text, "RELOADING=1\nMONOTONIC_USEC=%lld",
             (long long)now.tv_sec * (long long)USEC_PER_SEC + now.tv_nsec / 1000);
    announce(text, false);
}

void notify_stopping(void)
{
    announce("STOPPING=1", true);
}
