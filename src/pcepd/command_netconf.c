/* The commands behind NETCONF's sessions, locks and edits; base/channel.h lists their arguments. */
#include <inttypes.h>
#include <malloc.h>
#include <poll.h>
#include <stdio.h>

#include "pcepd/command.h"

bool command_netconf_session(struct command *command)
{
    struct netconf_sessions *sessions = &command->daemon->sessions;
    uint32_t id =
        netconf_session_open(sessions, command->fd, command->credentials,
                             arguments_get(&command->arguments, "host"), &command->refusal);
    struct error line;

    if (!id)
        return false;
    error_format(&line, "%" PRIu32 "\n", id);
    if (command_tell(command, FRAME_OUTPUT, line.text))
        while (poll(&(struct pollfd){command->fd, POLLIN, 0}, 1, -1) <= 0)
            continue;
    netconf_session_close(sessions, id);
    return true;
}

bool command_netconf_state(struct command *command)
{
    netconf_sessions_print(&command->daemon->sessions, &command->output);
    return true;
}

/* Any command of a session has its counters added up before it runs. */
bool command_netconf_count(struct command *command)
{
    return arguments_get(&command->arguments, "counter") ||
           rpc_error_fail(&command->refusal, "missing-element", "it needs a counter");
}

bool command_lock(struct command *command)
{
    return config_store_lock(&command->daemon->config, command->session, &command->refusal);
}

bool command_unlock(struct command *command)
{
    return netconf_unlock(&command->daemon->sessions, command->session, &command->refusal);
}

static bool refuse_argument(struct command *command, const char *tag, const char *element,
                            const char *cause)
{
    snprintf(command->refusal.bad_element, sizeof command->refusal.bad_element, "%s", element);
    return rpc_error_fail(&command->refusal, tag, "%s %s", element, cause);
}

bool command_kill_session(struct command *command)
{
    uint32_t id;

    if (!arguments_number(&command->arguments, "id", &id))
        return refuse_argument(command, "invalid-value", "session-id", "takes a number");
    return netconf_session_kill(&command->daemon->sessions, command->session, id,
                                &command->refusal);
}

static bool edit(struct command *command, struct edit_request request)
{
    struct netconf_caller caller = {command->session, access_user_name(command->credentials.uid)};

    request.xml = arguments_get(&command->arguments, "document");
    if (!request.xml)
        return refuse_argument(command, "missing-element", "config", "is missing");

    bool ok = config_store_edit(&command->daemon->config, &caller, &request,
                                arguments_get(&command->arguments, "test-only") != NULL,
                                &command->refusal);
    /* glibc would keep the memory of the trees. */
    malloc_trim(0);
    return ok;
}

bool command_datastore_edit(struct command *command)
{
    const char *name = arguments_get(&command->arguments, "default-operation");
    enum edit_operation operation = name ? edit_operation_named(name) : EDIT_MERGE;

    if (operation > EDIT_NONE)
        return refuse_argument(command, "invalid-value", "default-operation",
                               "is merge, replace or none");
    return edit(command, (struct edit_request){.default_operation = operation});
}

bool command_datastore_replace(struct command *command)
{
    return edit(command,
                (struct edit_request){.default_operation = EDIT_REPLACE, .is_whole = true});
}
