/* pcepd's command line. */
#ifndef PCEPD_OPTIONS_H
#define PCEPD_OPTIONS_H

#include "base/util.h"

#define DEFAULT_CONFIG_PATH "/etc/pcep-bridge/config.json"

/* A source of entities other than our own speaker. */
struct source_option {
    const char *name;
    bool renumbered;
    uint32_t index; /* of its first entity, if so */
};

struct options {
    const char *config_path; /* NULL if there are only other sources */
    struct source_option *served;
    size_t served_count;
    bool draft_mib;
    const char *control_path;
    const char *state_folder;
    const char *yang_folder;
    const char *agentx_address;
    const char *snmp_listen;
    const char *snmp_conf;
    bool check_only;
};

#endif
