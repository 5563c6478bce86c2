/* The file of `pcepctl rpc`, from the client's preparation to the daemon's reply. */
#include "pcepd/command.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/small_daemon.h"
#include "yang/document.h"

static void perform(const char *document)
{
    struct small_daemon small;
    struct command command = {.daemon = &small.daemon, .fd = -1};

    small_daemon_start(&small);
    arguments_add(&command.arguments, "document", document);

    bool ok = command_rpc(&command);
    REQUIRE_CAUSE(ok, command.error);
    if (ok)
        require_json(buffer_text(&command.output));
    buffer_free(&command.output);
    arguments_free(&command.arguments);
    small_daemon_stop(&small);
}

void fuzz_one(struct cursor input)
{
    struct buffer content = fuzz_copy(input);
    struct error error;
    LYD_FORMAT format;

    if (document_prepare(&content, &format, &error))
        perform(buffer_text(&content));
    buffer_free(&content);
}
