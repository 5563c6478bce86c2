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
    struct lyd_node *output = input ? rpc_perform(command->daemon, input, error) : NULL;
    bool ok = output && print_reply(command, output);

    if (!ok && name)
        error_prepend(error, "%s", name);
    lyd_free_all(output);
    lyd_free_all(input);
    return ok;
}
