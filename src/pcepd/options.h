/* pcepd's command line. */
#ifndef PCEPD_OPTIONS_H
#define PCEPD_OPTIONS_H

#include "base/util.h"

#define DEFAULT_CONFIG_PATH "/etc/pcep-bridge/config.json"

struct options {
    const char *config_path;
    const char *control_path;
    const char *state_folder;
    const char *yang_folder;
    const char *agentx_address;
    const char *snmp_listen;
    const char *snmp_conf;
    bool check_only;
};

#endif
