#include "pcepd/command.h"
#include "pcepd/rpc.h"

static bool print_reply(struct command *command, const struct lyd_node *output)
{
    LYD_FORMAT format = arguments_equal(&command->arguments, "format", "xml") ? LYD_XML : LYD_JSON;

    while (lyd_parent(output))
        output = lyd_parent(output);
    return arguments_get(&command->arguments, "quiet") ||
           yang_print(output, format, false, &command->output);
}

bool command_rpc(struct command *command)
{
    const char *document = arguments_get(&command->arguments, "document");
    const char *name = arguments_get(&command->arguments, "document-name");
    struct error *error = &command->error;
    struct lyd_node *input = rpc_parse(command->daemon->schema, document ? document : "", error);
    bool is_denied =
        input && rpc_changes_something(input) && !command_may_write(command, LYD_NAME(input));
    struct lyd_node *output =
        input && !is_denied ? rpc_perform(command->daemon, input, error) : NULL;
    bool ok = output && print_reply(command, output);

    if (!ok && !is_denied)
        rpc_explain(command->daemon->schema, input, error, &command->refusal);
    if (!ok && !is_denied && name)
        error_prepend(error, "%s", name);
    lyd_free_all(output);
    lyd_free_all(input);
    return ok;
}
