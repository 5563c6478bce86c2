/* The commands that the daemon carries out. What is wrong on its face is refused here. */
#include <string.h>

#include "base/channel.h"
#include "base/file.h"
#include "pcep/inquiry.h"
#include "pcepctl/commands.h"
#include "yang/document.h"

#define RPC_SIZE_LIMIT (CHANNEL_FRAME_LIMIT / 4)

enum exit_status run_events(struct arguments *arguments)
{
    return client_run("events", arguments);
}

enum exit_status run_export(struct arguments *arguments)
{
    return client_run("export", arguments);
}

enum exit_status run_reload(struct arguments *arguments)
{
    return client_run("reload", arguments);
}

enum exit_status run_show(struct arguments *arguments)
{
    static const struct {
        const char *name;
        bool takes_entity; /* for tunnels, it is the daemon that refuses it */
    } topics[] = {{"entity", true},  {"peers", true}, {"sessions", true},    {"lsps", true},
                  {"tunnels", true}, {"rsvp", false}, {"forwarding", false}, {"status", false}};

    for (size_t i = 0; i < COUNT_OF(topics); i++) {
        if (!arguments_equal(arguments, ARGUMENT_OPERAND, topics[i].name))
            continue;
        if (!topics[i].takes_entity && arguments_get(arguments, "entity"))
            return bad_usage("show %s is about the whole daemon, and has no option --entity",
                             topics[i].name);
        return client_run("show", arguments);
    }
    return bad_usage(
        "show takes entity, peers, sessions, lsps, tunnels, rsvp, forwarding or status");
}

enum exit_status run_path(struct arguments *arguments)
{
    struct pcep_inquiry inquiry = {0};
    struct path_request constraints;
    struct error error;
    bool ok = pcep_inquiry_read(&inquiry, &constraints, arguments, &error);

    pcep_inquiry_free(&inquiry);
    path_constraints_free(&constraints);
    return ok ? client_run("path", arguments) : bad_usage("%s", error.text);
}

enum exit_status run_rpc(struct arguments *arguments)
{
    const char *path = arguments_get(arguments, ARGUMENT_OPERAND);
    struct buffer content = {0};
    struct error error;
    LYD_FORMAT format;
    bool ok = file_read(path, RPC_SIZE_LIMIT, &content, &error) &&
              (document_prepare(&content, &format, &error) ||
               FAIL_IN(&error, "%s", file_display_name(path)));

    arguments_add(arguments, "document", buffer_text(&content));
    arguments_add(arguments, "document-name", file_display_name(path));
    buffer_free(&content);
    return ok ? client_run("rpc", arguments) : failed("%s", error.text);
}

/* A short way to say the set-overload RPC. */
enum exit_status run_overload(struct arguments *arguments)
{
    const char *state = arguments_get_nth(arguments, ARGUMENT_OPERAND, 0);
    const char *duration = arguments_get_nth(arguments, ARGUMENT_OPERAND, 1);
    bool on = strcmp(state, "on") == 0;
    struct buffer document = {0};
    uint32_t seconds = 0;

    if (on ? duration && (!parse_u32(duration, &seconds) || !seconds)
           : duration || strcmp(state, "off") != 0)
        return bad_usage("overload takes \"on\", \"on SECONDS\" or \"off\"");
    buffer_printf(&document, "{\"pcep-bridge:set-overload\": {\"overloaded\": %s",
                  on ? "true" : "false");
    if (seconds)
        buffer_printf(&document, ", \"duration\": %u", seconds);
    buffer_puts(&document, "}}");
    arguments_add(arguments, "document", document.data);
    arguments_add(arguments, "quiet", "");
    buffer_free(&document);
    return client_run("rpc", arguments);
}
