#include "pcepctl/netconf/link.h"

#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/channel.h"
#include "base/log.h"
#include "base/thread.h"
#include "pcepctl/commands.h"

#define COUNTS_AT_ONCE 32

static bool fail(struct rpc_error *error, const char *message)
{
    *error = (struct rpc_error){.tag = "operation-failed"};
    return FAIL(&error->message, "%s", message);
}

static int start(struct link *link, const char *command, struct arguments *arguments,
                 struct rpc_error *error)
{
    struct arguments none = {0};
    struct error cause;
    int fd = client_connect(link->path, &cause);

    arguments = arguments ? arguments : &none;
    if (*link->id)
        arguments_add(arguments, "session", link->id);
    for (size_t i = 0; i < link->counts.pairs.count; i++)
        arguments_add(arguments, "counter", arguments_get_nth(&link->counts, "counter", i));
    if (fd >= 0)
        client_send(fd, command, arguments);
    else
        fail(error, cause.text);
    arguments_free(&link->counts);
    arguments_free(arguments);
    return fd;
}

/* Reads up to a frame of that type, and fails at a refusal. */
static bool await(int fd, enum frame_type last, struct buffer *output, struct rpc_error *error)
{
    struct buffer frame = {0};
    enum frame_type type = FRAME_COMMAND;

    fail(error, "pcepd closed the connection");
    while (channel_receive(fd, &type, &frame, USEC_NEVER)) {
        if (type == FRAME_OUTPUT && output)
            buffer_append(output, frame.data, frame.length);
        if (type == FRAME_ERROR)
            fail(error, buffer_text(&frame));
        if (type == FRAME_RPC_ERROR && !rpc_error_read(&frame, error))
            fail(error, "pcepd's refusal cannot be read");
        if (type == last) {
            bool ok = type != FRAME_EXIT || !buffer_text(&frame)[0];
            buffer_free(&frame);
            return ok;
        }
    }
    buffer_free(&frame);
    return false;
}

static void *watch(void *argument)
{
    struct link *link = argument;
    struct rpc_error error;

    await(link->lifeline, FRAME_EXIT, NULL, &error);
    if (link->is_closing)
        return NULL;
    log_error("session %s has ended: %s", link->id, error.message.text);
    _exit(EXIT_FAILED);
}

bool link_open(struct link *link, const char *path, const char *host, struct error *error)
{
    struct arguments arguments = {0};
    struct buffer id = {0};
    struct rpc_error refusal;

    link->path = path;
    if (host)
        arguments_add(&arguments, "host", host);
    link->lifeline = start(link, "netconf-session", &arguments, &refusal);
    if (link->lifeline < 0)
        return FAIL(error, "%s", refusal.message.text);

    bool ok = await(link->lifeline, FRAME_OUTPUT, &id, &refusal) ||
              FAIL(error, "%s", refusal.message.text);
    snprintf(link->id, sizeof link->id, "%.*s", (int)strcspn(buffer_text(&id), "\n"),
             buffer_text(&id));
    buffer_free(&id);
    link->is_open = ok && (thread_start(&link->watcher, "watcher", watch, link) ||
                           FAIL(error, "cannot start a thread"));
    if (!link->is_open)
        close(link->lifeline);
    return link->is_open;
}

void link_close(struct link *link)
{
    if (link->is_open) {
        link_flush(link);
        link->is_closing = true;
        shutdown(link->lifeline, SHUT_WR);
        pthread_join(link->watcher, NULL);
        close(link->lifeline);
    }
    link->is_open = false;
    arguments_free(&link->counts);
}

bool link_run(struct link *link, const char *command, struct arguments *arguments,
              struct buffer *output, struct rpc_error *error)
{
    int fd = start(link, command, arguments, error);
    bool ok = fd >= 0 && await(fd, FRAME_EXIT, output, error);

    if (fd >= 0)
        close(fd);
    return ok;
}

int link_subscribe(struct link *link, struct rpc_error *error)
{
    int fd = start(link, "events", NULL, error);

    if (fd < 0 || await(fd, FRAME_NOTICE, NULL, error))
        return fd;
    close(fd);
    return -1;
}

void link_count(struct link *link, const char *counter)
{
    arguments_add(&link->counts, "counter", counter);
    if (link->counts.pairs.count >= COUNTS_AT_ONCE)
        link_flush(link);
}

void link_flush(struct link *link)
{
    struct rpc_error error;

    if (link->is_open && link->counts.pairs.count &&
        !link_run(link, "netconf-count", NULL, NULL, &error))
        log_warning("the session's counters fall short: %s", error.message.text);
}
