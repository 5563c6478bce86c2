/* The file of `pcepctl rpc`, from the client's preparation to the daemon's reply. */
#include "path/service.h"
#include "pcepd/command.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/small_daemon.h"
#include "yang/document.h"

/* A full mesh, with the names of nodes that the seeds use. */
static struct topology *mesh(void)
{
    static const char *const names[] = {"s", "a", "b", "t"};
    const uint8_t count = COUNT_OF(names);
    struct topology *topology = topology_new(count, (size_t)count * (count - 1U));
    struct te_link *link = topology->links;
    struct error error;

    topology->name = xstrdup("lab");
    for (uint8_t from = 0; from < count; from++) {
        topology->nodes[from] =
            (struct te_node){xstrdup(names[from]), {IP_V4, {10, 0, 0, from}}, 16000U + from};
        for (uint8_t to = 0; to < count; to++)
            if (to != from)
                *link++ = (struct te_link){
                    .name = xstrdup("link"),
                    .from = from,
                    .to = to,
                    .near.number = to + 1U,
                    .far.number = from + 1U,
                    .metrics = {1U + from + to, 1, 1, 1},
                    .sid = TE_NONE,
                };
    }
    REQUIRE(topology_finish(topology, &error));
    return topology;
}

static void perform(const char *document)
{
    struct small_daemon small;
    struct command command = {.daemon = &small.daemon, .fd = -1, .credentials.level = ACCESS_OWNER};

    small_daemon_start(&small);
    small.daemon.topology = mesh();
    small.daemon.model.own->settings.topology = topology_retain(small.daemon.topology);
    path_service_set_topology(small.daemon.paths, small.daemon.topology);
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
