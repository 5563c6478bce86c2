/*
 * Counts the segments that the kernel drops for their MD5 signatures, of which it tells nobody.
 * A socket knows how many segments it dropped, but not why; the network namespace knows how many
 * signatures were bad, but not where. So a drop counts only as far as both have grown together.
 */
#include <event2/bufferevent.h>
#include <event2/event.h>
#include <linux/sock_diag.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "base/log.h"
#include "pcep/tcp_internal.h"

#define NETSTAT "/proc/net/netstat"

struct loss {
    struct ip_address remote; /* of unknown family for a listener */
    uint32_t segments;
};

struct tcp_drops {
    struct event *tick;
    uint64_t bad_signatures; /* in the namespace, before the sockets were last looked at */
    struct buffer losses;    /* since then */
};

static uint64_t sum_md5_columns(char *names, char *values)
{
    uint64_t sum = 0;

    for (char *name, *value; (name = strsep(&names, " ")) && (value = strsep(&values, " "));)
        if (strncmp(name, "TCPMD5", strlen("TCPMD5")) == 0)
            sum += strtoull(value, NULL, 10);
    return sum;
}

/* TCPMD5NotFound, TCPMD5Unexpected and TCPMD5Failure. A line of names precedes each of values. */
static bool read_bad_signatures(uint64_t *sum)
{
    FILE *file = fopen(NETSTAT, "re");
    char *lines[2] = {NULL, NULL};
    size_t sizes[2] = {0, 0};

    if (!file)
        return false;
    *sum = 0;
    while (getline(&lines[0], &sizes[0], file) > 0 && getline(&lines[1], &sizes[1], file) > 0)
        *sum += sum_md5_columns(lines[0], lines[1]);
    free(lines[0]);
    free(lines[1]);
    fclose(file);
    return true;
}

static void collect(struct tcp_drops *drops, int fd, uint32_t *seen, struct ip_address remote)
{
    uint32_t memory[SK_MEMINFO_VARS] = {0};

    if (getsockopt(fd, SOL_SOCKET, SO_MEMINFO, memory, &(socklen_t){sizeof memory}) != 0)
        return;

    struct loss loss = {remote, memory[SK_MEMINFO_DROPS] - *seen};
    *seen = memory[SK_MEMINFO_DROPS];
    if (loss.segments)
        buffer_append(&drops->losses, &loss, sizeof loss);
}

void tcp_drops_collect(struct pcep_connection *connection)
{
    struct tcp_guard *guard = connection->guard;

    if (connection->tcp->drops && guard && guard->is_signed)
        collect(connection->tcp->drops, bufferevent_getfd(connection->stream), &guard->drops,
                guard->remote);
}

static void collect_all(struct tcp *tcp)
{
    struct pcep_connection *connection;
    struct listener *listener;

    SLIST_FOREACH (listener, &tcp->listeners, link)
        collect(tcp->drops, event_get_fd(listener->readable), &listener->drops,
                (struct ip_address){0});
    LIST_FOREACH (connection, &tcp->connections, link)
        tcp_drops_collect(connection);
}

/* If several sockets dropped more than there were bad signatures, any of them may be innocent. */
static void attribute(struct tcp *tcp, uint64_t bad_signatures)
{
    const struct loss *losses = (const void *)tcp->drops->losses.data;
    size_t count = tcp->drops->losses.length / sizeof *losses;
    uint64_t dropped = 0;

    for (size_t i = 0; i < count; i++)
        dropped += losses[i].segments;
    if (count > 1 && dropped > bad_signatures) {
        pcep_speaker_count_bad_signatures(tcp->speaker, NULL, bad_signatures);
        return;
    }
    for (size_t i = 0; i < count; i++)
        pcep_speaker_count_bad_signatures(tcp->speaker,
                                          losses[i].remote.family ? &losses[i].remote : NULL,
                                          LESSER(losses[i].segments, bad_signatures));
}

/* The namespace is read before and after the sockets, so that a drop in between is not missed. */
static void on_tick(evutil_socket_t unused, short what, void *argument)
{
    struct tcp *tcp = argument;
    struct tcp_drops *drops = tcp->drops;
    uint64_t before = drops->bad_signatures;
    uint64_t after;

    (void)unused;
    (void)what;
    read_bad_signatures(&drops->bad_signatures);
    collect_all(tcp);
    if (drops->losses.length && read_bad_signatures(&after) && after > before) {
        loop_enter(tcp->loop);
        attribute(tcp, after - before);
        loop_leave(tcp->loop);
    }
    buffer_free(&drops->losses);
}

static void start_watching(struct tcp *tcp)
{
    struct tcp_drops *drops = tcp->drops = xcalloc(1, sizeof *drops);

    if (!read_bad_signatures(&drops->bad_signatures))
        log_warning("cannot read " NETSTAT ", so bad TCP-MD5 signatures are not counted");
    collect_all(tcp);
    buffer_free(&drops->losses);
    drops->tick = event_new(loop_event_base(tcp->loop), -1, EV_PERSIST, on_tick, tcp);
    event_add(drops->tick, &(struct timeval){.tv_sec = 1});
}

void tcp_drops_watch(struct tcp *tcp, bool is_wanted)
{
    if (is_wanted && !tcp->drops) {
        start_watching(tcp);
    } else if (!is_wanted && tcp->drops) {
        event_free(tcp->drops->tick);
        buffer_free(&tcp->drops->losses);
        free(tcp->drops);
        tcp->drops = NULL;
    }
}
