/* pcepd's command line. */
#ifndef PCEPD_OPTIONS_H
#define PCEPD_OPTIONS_H

#include "base/address.h"

#define DEFAULT_CONFIG_PATH "/etc/pcep-bridge/config.json"

/* A source of entities other than our own speaker. */
struct source_option {
    const char *name;
    bool renumbered;
    uint32_t index; /* of its first entity, if so */
};

struct capture_option {
    const char *name;
    bool is_interface; /* or a file */
};

struct local_option {
    struct source_option source;
    struct ip_address address;
    const struct capture_option *capture; /* every interface is watched for it, if this is one */
};

struct options {
    const char *config_path; /* NULL if there are only other sources */
    struct source_option *served;
    size_t served_count;
    struct capture_option *captures;
    size_t capture_count;
    struct local_option *locals;
    size_t local_count;
    struct source_option *last_source; /* for --index */
    uint16_t observe_port;
    bool has_trap_rate;
    uint32_t trap_rate;
    const char *user;
    bool draft_mib;
    const char *control_path;
    const char *read_group;
    const char *write_group;
    const char *state_folder;
    const char *yang_folder;
    const char *agentx_address;
    const char *snmp_listen;
    const char *snmp_conf;
    bool check_only;
};

#endif
