#include "pcepd/command.h"

#include <poll.h>
#include <string.h>

#include "base/thread.h"

/* A client that stalls for this long loses its place to one that will not. */
#define REQUEST_TIME (10 * USEC_PER_SEC)
#define OUTPUT_TIME (60 * USEC_PER_SEC)
#define OUTPUT_FRAME_SIZE ((size_t)256 * 1024)
#define ARGUMENT_LIMIT 1024

static bool command_reload(struct command *command)
{
    return daemon_reload(command->daemon, &command->error);
}

static const struct {
    const char *name;
    bool (*run)(struct command *command);
} commands[] = {
    {"events", command_events}, {"export", command_export}, {"indexes", command_indexes},
    {"path", command_path},     {"reload", command_reload}, {"rpc", command_rpc},
    {"show", command_show},     {"lsp", command_lsp},
};

bool command_tell(struct command *command, enum frame_type type, const char *line)
{
    return channel_send(command->fd, type, line, strlen(line), clock_now() + OUTPUT_TIME);
}

enum report_format command_format(const struct command *command)
{
    return arguments_get(&command->arguments, "json") ? REPORT_JSON : REPORT_TEXT;
}

bool command_wait(struct command *command, int wakeup, usec_t deadline)
{
    struct pollfd watched[] = {{command->fd, POLLIN, 0}, {wakeup, POLLIN, 0}};

    poll(watched, COUNT_OF(watched), clock_poll_timeout(deadline, clock_now()));
    wakeup_clear(wakeup);
    return !watched[0].revents;
}

struct entity *command_entity(struct command *command)
{
    const struct model *model = &command->daemon->model;
    struct entity *entity = model_main_entity(model);
    uint32_t index;

    if (!arguments_number(&command->arguments, "entity", &index)) {
        if (!entity)
            error_format(&command->error, "there is no entity");
    } else if (!(entity = model_find_entity(model, index))) {
        error_format(&command->error, "there is no entity %u", index);
    }
    return entity;
}

bool command_has_speaker(struct command *command)
{
    return command->daemon->speaker ||
           FAIL(&command->error, "this pcepd has no speaker of its own");
}

static bool receive_request(struct command *command, struct buffer *name)
{
    usec_t deadline = clock_now() + REQUEST_TIME;
    enum frame_type type;
    size_t total = 0;

    while (channel_receive(command->fd, &type, name, deadline)) {
        total += name->length;
        if (type != FRAME_ARGUMENT || total > CHANNEL_FRAME_LIMIT ||
            command->arguments.pairs.count == ARGUMENT_LIMIT)
            return type == FRAME_COMMAND;
        sorted_append(&command->arguments.pairs, xstrdup(buffer_text(name)));
    }
    return false;
}

static bool run(struct command *command, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (strcmp(commands[i].name, name) == 0)
            return commands[i].run(command);
    return FAIL(&command->error, "this pcepd (" PCEP_BRIDGE_VERSION ") has no such command");
}

static void send_result(struct command *command, bool ok)
{
    const struct buffer *output = &command->output;
    uint8_t status = ok ? EXIT_DONE : EXIT_FAILED;

    for (size_t at = 0; at < output->length; at += OUTPUT_FRAME_SIZE)
        if (!channel_send(command->fd, FRAME_OUTPUT, output->data + at,
                          LESSER(output->length - at, OUTPUT_FRAME_SIZE),
                          clock_now() + OUTPUT_TIME))
            return;
    if (ok || !command->error.text[0] || command_tell(command, FRAME_ERROR, command->error.text))
        channel_send(command->fd, FRAME_EXIT, &status, 1, clock_now() + OUTPUT_TIME);
}

void command_serve(struct daemon *daemon, int fd)
{
    struct command command = {.daemon = daemon, .fd = fd};
    struct buffer name = {0};

    if (receive_request(&command, &name))
        send_result(&command, run(&command, buffer_text(&name)));
    buffer_free(&name);
    buffer_free(&command.output);
    arguments_free(&command.arguments);
}

void command_refuse(int fd, const char *why)
{
    uint8_t status = EXIT_FAILED;

    if (channel_send(fd, FRAME_ERROR, why, strlen(why), 0))
        channel_send(fd, FRAME_EXIT, &status, 1, 0);
}
