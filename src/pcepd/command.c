#include "pcepd/command.h"

#include <poll.h>
#include <string.h>

#include "base/log.h"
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

/* `rpc` asks for more, once it knows the operation. */
static const struct command_spec {
    const char *name;
    bool (*run)(struct command *command);
    enum access_level level;
    bool needs_session;
} commands[] = {
    {"datastore-edit", command_datastore_edit, ACCESS_WRITE, true},
    {"datastore-get", command_datastore_get, ACCESS_READ, false},
    {"datastore-replace", command_datastore_replace, ACCESS_WRITE, true},
    {"events", command_events, ACCESS_READ, false},
    {"export", command_export, ACCESS_READ, false},
    {"indexes", command_indexes, ACCESS_READ, false},
    {"kill-session", command_kill_session, ACCESS_WRITE, true},
    {"lock", command_lock, ACCESS_WRITE, true},
    {"lsp", command_lsp, ACCESS_WRITE, false},
    {"netconf-count", command_netconf_count, ACCESS_READ, true},
    {"netconf-session", command_netconf_session, ACCESS_READ, false},
    {"netconf-state", command_netconf_state, ACCESS_READ, false},
    {"path", command_path, ACCESS_READ, false},
    {"reload", command_reload, ACCESS_WRITE, false},
    {"rpc", command_rpc, ACCESS_READ, false},
    {"show", command_show, ACCESS_READ, false},
    {"unlock", command_unlock, ACCESS_WRITE, true},
};

bool command_may_write(struct command *command, const char *what)
{
    if (command->credentials.level >= ACCESS_WRITE)
        return true;

    struct user_name user = access_user_name(command->credentials.uid);
    log_warning("%s refused: %s may only read", what, user.text);
    return rpc_error_fail(&command->refusal, "access-denied",
                          "access denied: %s may only read, and %s is for pcepd's --write-group",
                          user.text, what);
}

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

static bool join_session(struct command *command, const struct command_spec *spec)
{
    const struct arguments *arguments = &command->arguments;

    if (!spec->needs_session && !arguments_get(arguments, "session"))
        return true;
    if (!arguments_number(arguments, "session", &command->session))
        return rpc_error_fail(&command->refusal, "access-denied", "%s needs a NETCONF session",
                              spec->name);
    return netconf_session_join(&command->daemon->sessions, command->session,
                                command->credentials.uid, arguments, &command->refusal);
}

static bool run(struct command *command, const char *name)
{
    for (const struct command_spec *spec = commands; spec < commands + COUNT_OF(commands); spec++)
        if (strcmp(spec->name, name) == 0)
            return join_session(command, spec) &&
                   (spec->level == ACCESS_READ || command_may_write(command, name)) &&
                   spec->run(command);
    return rpc_error_fail(&command->refusal, "operation-not-supported",
                          "this pcepd (" PCEP_BRIDGE_VERSION ") has no such command");
}

static bool send_refusal(struct command *command, bool speaks_netconf)
{
    struct rpc_error *refusal = &command->refusal;
    const char *text = command->error.text[0] ? command->error.text : refusal->message.text;
    struct buffer payload = {0};

    if (!speaks_netconf)
        return !*text || command_tell(command, FRAME_ERROR, text);
    if (!refusal->tag[0])
        rpc_error_fail(refusal, "operation-failed", "%s", command->error.text);
    rpc_error_put(&payload, refusal);

    bool sent = channel_send(command->fd, FRAME_RPC_ERROR, payload.data, payload.length,
                             clock_now() + OUTPUT_TIME);
    buffer_free(&payload);
    return sent;
}

static void send_result(struct command *command, bool ok, bool speaks_netconf)
{
    const struct buffer *output = &command->output;
    uint8_t status = ok ? EXIT_DONE : EXIT_FAILED;

    for (size_t at = 0; at < output->length; at += OUTPUT_FRAME_SIZE)
        if (!channel_send(command->fd, FRAME_OUTPUT, output->data + at,
                          LESSER(output->length - at, OUTPUT_FRAME_SIZE),
                          clock_now() + OUTPUT_TIME))
            return;
    if (ok || send_refusal(command, speaks_netconf))
        channel_send(command->fd, FRAME_EXIT, &status, 1, clock_now() + OUTPUT_TIME);
}

void command_serve(struct daemon *daemon, int fd, struct credentials credentials)
{
    struct command command = {.daemon = daemon, .fd = fd, .credentials = credentials};
    struct buffer name = {0};

    if (receive_request(&command, &name))
        send_result(&command, run(&command, buffer_text(&name)),
                    arguments_get(&command.arguments, "session") ||
                        strcmp(buffer_text(&name), "netconf-session") == 0);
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
