#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/channel.h"
#include "base/log.h"
#include "pcepctl/commands.h"

int client_connect(const char *path, struct error *error)
{
    struct sockaddr_un address;

    if (!channel_address(path, &address, error))
        return -1;

    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd >= 0 && connect(fd, (struct sockaddr *)&address, sizeof address) == 0)
        return fd;
    error_format(
        error, "cannot reach pcepd at %s: %s; %s", path, strerror(errno),
        errno == EACCES
            ? "only root, the daemon's own user, and its --read-group and --write-group may"
            : "is it running, and with that -s?");
    if (fd >= 0)
        close(fd);
    return -1;
}

/* A failure is not reported: a daemon that refuses us has said why, and that is read next. */
void client_send(int fd, const char *command, const struct arguments *arguments)
{
    for (size_t i = 0; i < arguments->pairs.count; i++) {
        const char *pair = arguments->pairs.items[i];
        if (!channel_send(fd, FRAME_ARGUMENT, pair, strlen(pair), USEC_NEVER))
            return;
    }
    channel_send(fd, FRAME_COMMAND, command, strlen(command), USEC_NEVER);
}

enum relaying {
    RELAY_GATHERED,
    RELAY_STREAMED,
    RELAY_UNSEEN, /* the user does not see the output, so notices about it would only puzzle */
};

/* Output is gathered first, so that a pager does not keep the daemon waiting; events cannot be. */
static enum exit_status relay(int fd, const struct arguments *arguments, enum relaying how,
                              struct buffer *frame, struct buffer *output)
{
    enum frame_type type;

    while (channel_receive(fd, &type, frame, USEC_NEVER)) {
        if (type == FRAME_EXIT)
            return buffer_text(frame)[0] ? EXIT_FAILED : EXIT_DONE;
        if (type == FRAME_NOTICE && how == RELAY_UNSEEN)
            continue;
        if (type != FRAME_OUTPUT)
            log_line(type == FRAME_ERROR     ? LOG_LEVEL_ERROR
                     : type == FRAME_WARNING ? LOG_LEVEL_WARNING
                                             : LOG_LEVEL_INFO,
                     "%s", buffer_text(frame));
        else if (how != RELAY_STREAMED)
            buffer_append(output, frame->data, frame->length);
        else if (output_write(arguments, frame) != EXIT_DONE)
            return EXIT_FAILED;
    }
    buffer_free(output);
    return failed("pcepd closed the connection");
}

static enum exit_status converse(const char *command, const struct arguments *arguments,
                                 enum relaying how, struct buffer *output)
{
    const char *path = arguments_get(arguments, "socket");
    struct buffer frame = {0};
    struct error error;
    int fd = client_connect(path ? path : CHANNEL_DEFAULT_PATH, &error);

    if (fd < 0)
        return failed("%s", error.text);
    client_send(fd, command, arguments);

    enum exit_status status = relay(fd, arguments, how, &frame, output);
    close(fd);
    buffer_free(&frame);
    return status;
}

enum exit_status client_run(const char *command, const struct arguments *arguments)
{
    struct buffer output = {0};
    enum relaying how = strcmp(command, "events") == 0 ? RELAY_STREAMED : RELAY_GATHERED;
    enum exit_status status = converse(command, arguments, how, &output);

    if (output.length && output_write(arguments, &output) != EXIT_DONE)
        status = EXIT_FAILED;
    buffer_free(&output);
    return status;
}

bool client_fetch(const char *command, const struct arguments *arguments, struct buffer *output,
                  struct error *error)
{
    return converse(command, arguments, RELAY_UNSEEN, output) == EXIT_DONE ||
           FAIL(error, "cannot get the daemon's state");
}
