/* `pcepctl lsp`. What is wrong on its face is refused here, and the daemon does the rest. */
#include "pcep/operation_options.h"
#include "pcepctl/commands.h"

enum exit_status run_lsp(struct arguments *arguments)
{
    struct pcep_operation operation = {0};
    struct error error;
    bool ok = pcep_operation_from_options(arguments, &operation, &error);

    pcep_operation_free(&operation);
    return ok ? client_run("lsp", arguments) : bad_usage("%s", error.text);
}
