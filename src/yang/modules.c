#include "yang/modules.h"

#include <string.h>

#include "base/util.h"

#define EMBED(symbol, file)                                                                        \
    __asm__(".pushsection .rodata\n" #symbol ": .incbin \"yang/" file "\"\n.byte 0\n.popsection"); \
    extern const char(symbol)[] __attribute__((visibility("hidden")))

EMBED(pcep_text, "ietf-pcep.yang");
EMBED(stats_text, "ietf-pcep-stats.yang");
EMBED(network_text, "ietf-network.yang");
EMBED(links_text, "ietf-network-topology.yang");
EMBED(te_types_text, "ietf-te-types.yang");
EMBED(te_topology_text, "ietf-te-topology.yang");
EMBED(te_text, "ietf-te.yang");
EMBED(computation_text, "ietf-te-path-computation.yang");
EMBED(bridge_text, "pcep-bridge.yang");
EMBED(deviations_text, "pcep-bridge-deviations.yang");
EMBED(topology_deviations_text, "pcep-bridge-topology-deviations.yang");
EMBED(te_deviations_text, "pcep-bridge-te-deviations.yang");

EMBED(pcep_2017_text, "2017/ietf-pcep.yang");
EMBED(stats_2017_text, "2017/ietf-pcep-stats.yang");

static const struct {
    const char *revision;
    const char *name;
    const char *text;
} modules[] = {
    {"2025-09-12", "ietf-pcep", pcep_text},
    {"2025-09-12", "ietf-pcep-stats", stats_text},
    {"2025-09-12", "ietf-network", network_text},
    {"2025-09-12", "ietf-network-topology", links_text},
    {"2025-09-12", "ietf-te-types", te_types_text},
    {"2025-09-12", "ietf-te-topology", te_topology_text},
    {"2025-09-12", "ietf-te", te_text},
    {"2025-09-12", "ietf-te-path-computation", computation_text},
    {"2025-09-12", "pcep-bridge", bridge_text},
    {"2025-09-12", "pcep-bridge-deviations", deviations_text},
    {"2025-09-12", "pcep-bridge-topology-deviations", topology_deviations_text},
    {"2025-09-12", "pcep-bridge-te-deviations", te_deviations_text},
    {"2017-07-01", "ietf-pcep", pcep_2017_text},
    {"2017-07-01", "ietf-pcep-stats", stats_2017_text},
};

const char *yang_module_text(const char *name, const char *revision)
{
    for (size_t i = 0; i < COUNT_OF(modules); i++)
        if (strcmp(modules[i].name, name) == 0 && strcmp(modules[i].revision, revision) == 0)
            return modules[i].text;
    return NULL;
}
