/* An SNMP agent of our own, with net-snmp's access control, trap sinks and system group. */
#include "agent/internal.h"

#include <sys/stat.h>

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

/* net-snmp takes a list of files, with commas between them. */
static bool check_no_comma(const char *path, struct error *error)
{
    return !strchr(path, ',') ||
           FAIL(error, "%s: net-snmp cannot read a file with a comma in its path", path);
}

/* SNMPv3 needs the engine's id to stay and its boot count to grow from one start to the next. */
static bool keep_engine_state(struct buffer *files, struct error *error)
{
    /* net-snmp would create a relative folder under the root. */
    char *folder = realpath(agent.options.state_folder, NULL);
    struct buffer path = {0};

    if (!folder)
        return FAIL(error, "%s: %s", agent.options.state_folder, strerror(errno));
    buffer_printf(&path, "%s/snmp", folder);
    free(folder);
    bool ok = check_no_comma(path.data, error);
    set_persistent_directory(path.data);
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_PERSIST_STATE, false);
    buffer_puts(&path, "/" AGENT_NAME ".conf");
    if (access(path.data, R_OK) == 0)
        buffer_printf(files, "%s,", path.data);
    buffer_free(&path);
    return ok;
}

/* net-snmp reads the file twice, and takes a folder or a drained pipe for an empty file. */
static bool check_conf_file(const char *path, struct error *error)
{
    struct stat about;

    if (stat(path, &about) != 0 || access(path, R_OK) != 0)
        return FAIL(error, "%s: %s", path, strerror(errno));
    if (S_ISDIR(about.st_mode) || S_ISFIFO(about.st_mode))
        return FAIL(error, "%s: not a regular file", path);
    return check_no_comma(path, error);
}

static bool name_files(struct error *error)
{
    const char *path = agent.options.conf_path;
    struct buffer files = {0};
    bool ok = check_conf_file(path, error) &&
              (!agent.options.state_folder || keep_engine_state(&files, error));

    buffer_printf(&files, "%s%s", path[0] == '/' ? "" : "./", path);
    netsnmp_ds_set_string(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_OPTIONALCONFIG, files.data);
    buffer_free(&files);
    return ok;
}

static bool configure(struct error *error)
{
    if (!name_files(error))
        return false;
    netsnmp_ds_set_boolean(NETSNMP_DS_APPLICATION_ID,
                           NETSNMP_DS_AGENT_DONT_LOG_TCPWRAPPERS_CONNECTS, true);
    init_vacm_conf();
    init_usmConf();
    init_system_mib();
    init_sysORTable();
    init_snmpEngine();
    return true;
}

/* A copy of snmpd's own file must not open snmpd's port, or take over its AgentX socket. */
static void listen_only_where_asked(void)
{
    if (netsnmp_ds_get_string(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_PORTS))
        log_warning("%s: agentaddress is ignored; --snmp-listen gives the address",
                    agent.options.conf_path);
    netsnmp_ds_set_string(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_PORTS,
                          agent.options.listen_address);

    if (netsnmp_ds_get_boolean(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_AGENTX_MASTER) &&
        !netsnmp_ds_get_string(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_X_SOCKET)) {
        log_warning("%s: \"master agentx\" is ignored without agentXSocket",
                    agent.options.conf_path);
        netsnmp_ds_set_boolean(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_AGENTX_MASTER, false);
    }
}

static bool open_ports(struct error *error)
{
    if (agent.config_errors)
        return FAIL(error, "%s: net-snmp found the errors above", agent.options.conf_path);
    listen_only_where_asked();
    add_to_init_list((char[]){"-smux"}); /* or it would listen on TCP port 199 of every address */
    if (init_master_agent() != 0)
        return FAIL(error, "cannot listen for SNMP on %s", agent.options.listen_address);

    /* Users are not stored: one that is taken out of the file must not live on. */
    for (struct usmUser *user = usm_get_userList(); user; user = user->next)
        user->userStorageType = ST_READONLY;
    snmp_store(AGENT_NAME);

    model_set_uptime(agent.model, (uint32_t)netsnmp_get_agent_uptime(), clock_now());
    agent.status.address = agent.options.listen_address;
    agent.status.connected = true;
    agent.status.serving = vacm_is_configured();
    if (!agent.status.serving)
        error_format(&agent.status.problem, "%s grants no access; add a community or a user",
                     agent.options.conf_path);
    log_info("SNMP: listening on %s", agent.status.address);
    return true;
}

/* A subagent of ours may hold the subtree. Its leaving wakes this thread, which then tries again.
 */
static void follow_tunnels(void)
{
    static netsnmp_handler_registration *registration;

    if (agent_wants_tunnels() == (registration != NULL))
        return;
    if (registration)
        netsnmp_unregister_handler(registration);
    registration = registration ? NULL : agent_register_handler(&te_mapping);
    agent_set_serves_tunnels(registration != NULL);
}

static usec_t attend(usec_t now)
{
    struct agent_traps traps;
    usec_t due = now;

    follow_tunnels();
    snmp_store_if_needed();
    for (int sent = 0; sent < TRAPS_PER_TURN && agent_take_traps(&traps, &due); sent++) {
        for (size_t i = 0; i < traps.count; i++) {
            send_v2trap(traps.lists[i]);
            snmp_free_varbind(traps.lists[i]);
        }
        agent_release_traps(traps.queue);
    }
    return due;
}

const struct agent_mode agent_standalone_mode = {configure, open_ports, attend,
                                                 shutdown_master_agent};
