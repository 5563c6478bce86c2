#include "yang/modules.h"

#include <string.h>

#include "base/util.h"

#define EMBED(symbol, file)                                                                        \
    __asm__(".pushsection .rodata\n" #symbol ": .incbin \"yang/" file "\"\n.byte 0\n.popsection"); \
    extern const char(symbol)[] __attribute__((visibility("hidden")))

EMBED(pcep_text, "ietf-pcep.yang");
EMBED(stats_text, "ietf-pcep-stats.yang");
EMBED(bridge_text, "pcep-bridge.yang");
EMBED(deviations_text, "pcep-bridge-deviations.yang");

static const struct {
    const char *name;
    const char *text;
} modules[] = {
    {"ietf-pcep", pcep_text},
    {"ietf-pcep-stats", stats_text},
    {"pcep-bridge", bridge_text},
    {"pcep-bridge-deviations", deviations_text},
};

const char *yang_module_text(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(modules); i++)
        if (strcmp(modules[i].name, name) == 0)
            return modules[i].text;
    return NULL;
}
