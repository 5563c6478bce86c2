/* The agent's life: starting net-snmp, its thread's loop, and stopping. */
#include "agent/internal.h"

#include <net-snmp/library/large_fd_set.h>
#include <stdatomic.h>

#include "base/log.h"
#include "base/thread.h"

struct agent agent;

static const struct agent_mode *mode;
static pthread_t thread;
static int wakeup = -1;
static atomic_bool stop_requested;

/* Every attempt to reach the master draws the same complaint. */
static bool repeats_while_disconnected(const char *text)
{
    static struct error last;
    struct error line;

    error_format(&line, "%s", text);
    bool repeats = strcmp(line.text, last.text) == 0;
    last = line;
    return repeats && !agent.status.own_agent && !agent.status.connected;
}

static int on_library_log(int major, int minor, void *message, void *unused)
{
    const struct snmp_log_message *line = message;
    int length = (int)strlen(line->msg);

    (void)major;
    (void)minor;
    (void)unused;
    while (length && line->msg[length - 1] == '\n')
        length--;
    agent.config_errors += strstr(line->msg, ": Error: ") != NULL;
    if (length && !repeats_while_disconnected(line->msg))
        log_line(line->priority <= LOG_ERR ? LOG_LEVEL_ERROR : LOG_LEVEL_WARNING, "net-snmp: %.*s",
                 length, line->msg);
    return 0;
}

/* No MIB files, no system-wide settings and no stored state, unless the mode asks for some. */
static void isolate_library(void)
{
    setenv("MIBS", "", 1);
    setenv("MIBDIRS", "", 1);
    unsetenv("MIBFILES");
    unsetenv("SNMPCONFPATH");
    unsetenv("SNMP_PERSISTENT_FILE");
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_READ_CONFIGS, true);
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DONT_PERSIST_STATE, true);
    set_configuration_directory("/dev/null");
    set_persistent_directory("/dev/null");
    netsnmp_register_loghandler(NETSNMP_LOGHANDLER_CALLBACK, LOG_WARNING);
    snmp_register_callback(SNMP_CALLBACK_LIBRARY, SNMP_CALLBACK_LOGGING, on_library_log, NULL);
}

bool agent_wants_tunnels(void)
{
    model_lock(agent.model);
    bool wants = !tunnel_state_is_empty(&agent.model->tunnels);
    model_unlock(agent.model);
    return wants;
}

void agent_set_serves_tunnels(bool serves)
{
    model_lock(agent.model);
    agent.serves_tunnels = serves;
    model_unlock(agent.model);
}

bool agent_prepare(const struct agent_options *options, struct model *model, struct error *error)
{
    agent.options = *options;
    agent.mibs[agent.mib_count++] = &te_mapping;
    for (size_t i = 0; i < options->mib_count; i++)
        agent.mibs[agent.mib_count++] = options->mibs[i];
    agent.model = model;
    agent.status.own_agent = options->listen_address != NULL;
    mode = agent.status.own_agent ? &agent_standalone_mode : &agent_subagent_mode;
    wakeup = wakeup_open();
    if (wakeup < 0)
        return FAIL(error, "cannot start the SNMP agent: %s", strerror(errno));

    isolate_library();
    if (!agent.status.own_agent)
        netsnmp_enable_subagent();
    init_agent(AGENT_NAME);
    if (!mode->configure(error) || !agent_register_handlers(error))
        return false;
    init_snmp(AGENT_NAME);
    if (!mode->open(error))
        return false;
    event_queue_open(&agent.traps[QUEUE_SESSIONS], &model->events, CONSUMER_SNMP, wakeup);
    event_queue_open(&agent.traps[QUEUE_TUNNELS], &model->tunnel_events, CONSUMER_SNMP, wakeup);
    agent.traps[QUEUE_SESSIONS].weight = (uint32_t)options->mib_count;
    return true;
}

/* net-snmp's own loop, with a deadline of ours and without rebuilding the set on every request. */
static void wait_and_serve(netsnmp_large_fd_set *readable, usec_t deadline)
{
    struct timeval timeout = {0};
    int library_can_block = true;
    int fd_limit = wakeup + 1;

    NETSNMP_LARGE_FD_ZERO(readable);
    NETSNMP_LARGE_FD_SET(wakeup, readable);
    snmp_select_info2(&fd_limit, readable, &timeout, &library_can_block);

    usec_t wait = deadline == USEC_NEVER ? USEC_NEVER : deadline - clock_now();
    if (!library_can_block)
        wait = LESSER(wait, timeout.tv_sec * USEC_PER_SEC + timeout.tv_usec);
    wait = GREATER(wait, 0);
    timeout = (struct timeval){wait / USEC_PER_SEC, wait % USEC_PER_SEC};

    int ready = netsnmp_large_fd_set_select(fd_limit, readable, NULL, NULL,
                                            wait == USEC_NEVER ? NULL : &timeout);
    if (ready > 0 && NETSNMP_LARGE_FD_ISSET(wakeup, readable))
        wakeup_clear(wakeup);
    if (ready > 0)
        snmp_read2(readable);
    if (!library_can_block)
        snmp_timeout();
    run_alarms();
    netsnmp_check_outstanding_agent_requests();
}

static void *run(void *unused)
{
    netsnmp_large_fd_set readable;

    (void)unused;
    netsnmp_large_fd_set_init(&readable, FD_SETSIZE);
    while (!stop_requested)
        wait_and_serve(&readable, mode->attend(clock_now()));
    netsnmp_large_fd_set_cleanup(&readable);

    mode->close();
    snmp_shutdown(AGENT_NAME);
    model_lock(agent.model);
    for (size_t i = 0; i < AGENT_QUEUES; i++)
        event_queue_close(&agent.traps[i]);
    model_unlock(agent.model);
    return NULL;
}

bool agent_start(struct agent_editor *editor, struct error *error)
{
    agent.editor = editor;
    return thread_start(&thread, "snmp", run, NULL) || FAIL(error, "cannot start the SNMP thread");
}

struct agent_status agent_status(void)
{
    struct agent_status status = agent.status;

    status.traps_queued = agent.traps[QUEUE_SESSIONS].count + agent.traps[QUEUE_TUNNELS].count;
    if (status.serving && agent.serves_tunnels == tunnel_state_is_empty(&agent.model->tunnels)) {
        status.serving = false;
        error_format(&status.problem, "%s is not %sregistered yet", te_mapping.mib,
                     agent.serves_tunnels ? "un" : "");
    }
    return status;
}

void agent_request_stop(void)
{
    stop_requested = true;
    wakeup_ring(wakeup);
}

bool agent_has_stopped(void)
{
    static bool joined;

    joined = joined || pthread_tryjoin_np(thread, NULL) == 0;
    return joined;
}
