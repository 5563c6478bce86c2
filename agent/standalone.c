/* An SNMP agent of our own, with net-snmp's access control, trap sinks and system group. */
#include "agent/internal.h"

#include "base/file.h"
#include "base/log.h"

/* So that a burst of traps does not keep requests waiting. */
#define TRAPS_PER_TURN 16

/* The libraries export these, and install no header for them. */
void init_vacm_conf(void);
void init_usmConf(void);
void init_system_mib(void);
void init_sysORTable(void);
void init_snmpEngine(void);

/* SNMPv3 needs the engine's id to stay and its boot count to grow from one start to the next. */
static void keep_engine_state(struct buffer *files)
{
    struct buffer path = {0};

    buffer_printf(&path, "%s/snmp", agent.options.state_folder);
    set_persistent_directory(path.data);
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_PERSIST_STATE, false);
    buffer_puts(&path, "/" AGENT_NAME ".conf");
    if (access(path.data, R_OK) == 0)
        buffer_printf(files, "%s,", path.data);
    buffer_free(&path);
}

static bool configure(struct error *error)
{
    const struct agent_options *options = &agent.options;
    struct buffer files = {0};

    if (access(options->conf_path, R_OK) != 0)
        return FAIL(error, "%s: %s", options->conf_path, strerror(errno));
    if (strchr(options->conf_path, ',') ||
        (options->state_folder && strchr(options->state_folder, ',')))
        return FAIL(error, "net-snmp cannot read a file with a comma in its path: rename the "
                           "--snmp-conf file or the state folder");
    if (options->state_folder)
        keep_engine_state(&files);
    buffer_printf(&files, "%s%s", options->conf_path[0] == '/' ? "" : "./", options->conf_path);
    netsnmp_ds_set_string(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_OPTIONALCONFIG, files.data);
    buffer_free(&files);

    netsnmp_ds_set_string(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_PORTS,
                          options->listen_address);
    netsnmp_ds_set_boolean(NETSNMP_DS_APPLICATION_ID,
                           NETSNMP_DS_AGENT_DONT_LOG_TCPWRAPPERS_CONNECTS, true);
    init_vacm_conf();
    init_usmConf();
    init_system_mib();
    init_sysORTable();
    init_snmpEngine();
    return true;
}

static bool open_ports(struct error *error)
{
    if (agent.config_errors)
        return FAIL(error, "%s: net-snmp found the errors above", agent.options.conf_path);
    if (init_master_agent() != 0)
        return FAIL(error, "cannot listen for SNMP on %s",
                    netsnmp_ds_get_string(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_PORTS));

    /* Users are not stored: one that is taken out of the file must not live on. */
    for (struct usmUser *user = usm_get_userList(); user; user = user->next)
        user->userStorageType = ST_READONLY;
    snmp_store(AGENT_NAME);

    model_set_uptime(agent.model, (uint32_t)netsnmp_get_agent_uptime(), clock_now());
    agent.status.address = agent.options.listen_address;
    agent.status.connected = agent.status.serving = true;
    log_info("SNMP: listening on %s", agent.status.address);
    return true;
}

static usec_t send_traps(usec_t now)
{
    struct agent_traps traps;
    usec_t due = now;

    snmp_store_if_needed();
    for (int sent = 0; sent < TRAPS_PER_TURN && agent_take_traps(&traps, &due); sent++) {
        for (size_t i = 0; i < traps.count; i++) {
            send_v2trap(traps.lists[i]);
            snmp_free_varbind(traps.lists[i]);
        }
        agent_release_traps();
    }
    return due;
}

const struct agent_mode agent_standalone_mode = {configure, open_ports, send_traps,
                                                 shutdown_master_agent};
