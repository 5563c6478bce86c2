/*
 * Many PCCs in one process, each with a real TCP session from a loopback address of its own.
 *
 *   many_peers PCE_ADDRESS FIRST_SOURCE COUNT KEEPALIVE_SECONDS
 *
 * It prints "up" when all are. On a line of input it prints what it has seen since the last one:
 * sessions lost, Keepalives received, and the longest gap between two, by the kernel's time stamps.
 * It ends with its input.
 */
#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/clock.h"

#define PCEP_PORT 4189
#define OPEN_AND_KEEPALIVE_SIZE 24 /* from a stateful PCE */

struct session {
    int fd;
    size_t received;
    usec_t last_heard;
    usec_t next_keepalive;
};

static const char keepalive[] = {0x20, 2, 0, 4};

static struct {
    struct session *sessions;
    uint32_t count;
    uint32_t interval;
    uint32_t next_due; /* sessions fall due in turn */
    int epoll;
    size_t up;
    size_t lost;
    size_t keepalives;
    usec_t longest_gap;
} load;

static void check(bool ok, const char *what)
{
    if (!ok) {
        perror(what);
        exit(EXIT_FAILED);
    }
}

static void open_session(struct session *session, in_addr_t pce, in_addr_t source)
{
    struct sockaddr_in from = {.sin_family = AF_INET, .sin_addr = {source}};
    struct sockaddr_in to = {
        .sin_family = AF_INET, .sin_port = htons(PCEP_PORT), .sin_addr = {pce}};
    const uint8_t hello[] = {0x20,
                             1,
                             0,
                             12,
                             1,
                             0x10,
                             0,
                             8,
                             0x20,
                             (uint8_t)load.interval,
                             (uint8_t)(4 * load.interval),
                             1,
                             0x20,
                             2,
                             0,
                             4};
    int on = 1;

    session->fd = socket(AF_INET, SOCK_STREAM, 0);
    check(session->fd >= 0 && !setsockopt(session->fd, SOL_SOCKET, SO_TIMESTAMP, &on, sizeof on) &&
              !bind(session->fd, (struct sockaddr *)&from, sizeof from) &&
              !connect(session->fd, (struct sockaddr *)&to, sizeof to) &&
              write(session->fd, hello, sizeof hello) == sizeof hello &&
              !epoll_ctl(load.epoll, EPOLL_CTL_ADD, session->fd,
                         &(struct epoll_event){EPOLLIN, {session}}),
          "opening a session");
    session->next_keepalive = clock_now() + load.interval * USEC_PER_SEC;
}

static void receive(struct session *session)
{
    char bytes[256];
    union {
        struct cmsghdr header;
        char room[CMSG_SPACE(sizeof(struct timeval))];
    } control;
    struct msghdr message = {.msg_iov = &(struct iovec){bytes, sizeof bytes},
                             .msg_iovlen = 1,
                             .msg_control = &control,
                             .msg_controllen = sizeof control};
    ssize_t length = recvmsg(session->fd, &message, 0);
    usec_t heard = clock_wall();
    struct timeval stamp;

    if (length <= 0) {
        close(session->fd);
        session->fd = -1;
        load.lost++;
        return;
    }
    if (CMSG_FIRSTHDR(&message)) {
        memcpy(&stamp, CMSG_DATA(&control.header), sizeof stamp);
        heard = stamp.tv_sec * USEC_PER_SEC + stamp.tv_usec;
    }
    if (session->received >= OPEN_AND_KEEPALIVE_SIZE) {
        load.keepalives += (size_t)length / sizeof keepalive;
        load.longest_gap = GREATER(load.longest_gap, heard - session->last_heard);
    } else if (session->received + (size_t)length >= OPEN_AND_KEEPALIVE_SIZE &&
               ++load.up == load.count) {
        puts("up");
    }
    session->received += (size_t)length;
    session->last_heard = heard;
}

/* Returns when the next is due. */
static usec_t send_keepalives(uint32_t opened)
{
    for (usec_t now = clock_now(); load.interval && opened;
         load.next_due = (load.next_due + 1) % opened) {
        struct session *session = &load.sessions[load.next_due];
        if (session->next_keepalive > now)
            return session->next_keepalive;
        if (session->fd >= 0)
            send(session->fd, keepalive, sizeof keepalive, MSG_NOSIGNAL);
        session->next_keepalive = now + load.interval * USEC_PER_SEC;
    }
    return USEC_NEVER;
}

static void report(void)
{
    char line[64];

    if (read(STDIN_FILENO, line, sizeof line) <= 0)
        exit(EXIT_DONE);
    printf("%zu %zu %lld\n", load.lost, load.keepalives, (long long)load.longest_gap);
    load.keepalives = 0;
    load.longest_gap = 0;
}

static void serve(int timeout)
{
    struct epoll_event events[256];
    int ready = epoll_wait(load.epoll, events, COUNT_OF(events), timeout);

    for (int i = 0; i < ready; i++)
        events[i].data.ptr ? receive(events[i].data.ptr) : report();
}

int main(int argc, char **argv)
{
    struct rlimit descriptors;

    errno = EINVAL;
    check(argc == 5 && parse_u32(argv[3], &load.count) && load.count &&
              parse_u32(argv[4], &load.interval),
          "many_peers PCE_ADDRESS FIRST_SOURCE COUNT KEEPALIVE_SECONDS");
    getrlimit(RLIMIT_NOFILE, &descriptors);
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){descriptors.rlim_max, descriptors.rlim_max});
    setvbuf(stdout, NULL, _IOLBF, 0);
    load.sessions = xcalloc(load.count, sizeof *load.sessions);
    load.epoll = epoll_create1(0);
    check(!epoll_ctl(load.epoll, EPOLL_CTL_ADD, STDIN_FILENO,
                     &(struct epoll_event){.events = EPOLLIN}),
          "standard input");

    for (uint32_t i = 0; i < load.count; i++) {
        open_session(&load.sessions[i], inet_addr(argv[1]), htonl(ntohl(inet_addr(argv[2])) + i));
        send_keepalives(i + 1);
        serve(0);
    }
    for (;;)
        serve(clock_poll_timeout(send_keepalives(load.count), clock_now()));
}
