#include "pcepd/daemon.h"

#include <event2/event.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/file.h"
#include "base/log.h"
#include "pcep/tcp.h"
#include "pcepd/control.h"
#include "pcepd/notify.h"
#include "pcepd/observed.h"
#include "pcepd/privilege.h"
#include "pcepd/served.h"
#include "rsvp/sockets.h"
#include "yang/document.h"

/* At exit: for the last Close messages and traps to leave, and then for the threads to end. */
#define DRAIN_TIME USEC_PER_SEC
#define TEAR_TIME (10 * USEC_PER_SEC)
#define STOP_TIME (3 * USEC_PER_SEC / 2)
#define EXIT_CHECK_INTERVAL (5 * USEC_PER_MSEC)

static const int handled_signals[] = {SIGTERM, SIGINT, SIGHUP};

struct application {
    struct daemon *daemon;
    const struct yang_config *wanted;
};

static void apply_on_loop(void *argument, usec_t now)
{
    const struct application *application = argument;

    if (!application->daemon->stopping)
        daemon_apply(application->daemon, application->wanted, now);
}

static void apply_config(void *daemon, const struct yang_config *wanted)
{
    loop_call(((struct daemon *)daemon)->loop, apply_on_loop,
              &(struct application){daemon, wanted});
}

/* A folder that the user did not ask for is not worth refusing to route over. */
static bool open_state_folder(struct daemon *daemon, struct error *error)
{
    if (daemon->options->state_folder)
        return state_folder_open(&daemon->state, daemon->options->state_folder, error);

    char *path = state_folder_default_path();
    if (!state_folder_open(&daemon->state, path, error))
        log_warning("%s; SNMP SET will be refused, unless --state-dir names another", error->text);
    free(path);
    return true;
}

static bool open_config(struct daemon *daemon, struct error *error)
{
    daemon->schema = yang_schema_open(daemon->options->yang_folder, error);
    daemon->config = (struct config_store){
        .schema = daemon->schema,
        .folder = &daemon->state,
        .model = &daemon->model,
        .sessions = &daemon->sessions,
        .path = daemon->options->config_path,
        .may_be_empty = daemon->options->draft_mib || daemon->options->served_count ||
                        daemon->options->local_count,
        .may_run_rsvp = daemon->options->check_only ? NULL : rsvp_sockets_are_allowed,
        .apply = apply_config,
        .apply_context = daemon,
    };
    return daemon->schema && config_store_open(&daemon->config, error) &&
           (daemon->served = served_open(daemon, error)) && observed_place(daemon->observed, error);
}

static void close_config(struct daemon *daemon)
{
    served_free(daemon->served);
    config_store_close(&daemon->config);
    state_folder_close(&daemon->state);
    yang_schema_free(daemon->schema);
}

enum exit_status daemon_check(const struct options *options)
{
    struct daemon daemon = {.options = options};
    struct error error;

    model_init(&daemon.model, 0);
    daemon.observed = observed_open(&daemon, &error);
    bool ok = daemon.observed && (!options->user || privilege_check_user(options->user, &error)) &&
              access_find_groups(&daemon.groups, options, &error) && open_config(&daemon, &error);
    if (!ok)
        log_error("%s", error.text);
    if (ok && options->config_path)
        printf("%s: valid\n", file_display_name(options->config_path));
    for (size_t i = 0; ok && i < options->served_count; i++)
        printf("%s: valid\n", file_display_name(options->served[i].name));
    for (size_t i = 0; ok && i < options->capture_count; i++)
        printf("%s: valid\n", options->captures[i].name);
    observed_free(daemon.observed);
    close_config(&daemon);
    model_free(&daemon.model);
    return ok ? EXIT_DONE : EXIT_FAILED;
}

static void on_signal(evutil_socket_t number, short what, void *argument)
{
    struct daemon *daemon = argument;

    (void)what;
    if (number == SIGHUP)
        control_request_reload(daemon->control);
    else
        daemon->stopping = true;
}

/* Each session takes a descriptor, and the usual soft limit is 1,024. */
static void raise_descriptor_limit(void)
{
    struct rlimit limit;

    if (getrlimit(RLIMIT_NOFILE, &limit) == 0) {
        limit.rlim_cur = limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
}

static bool prepare_agent(struct daemon *daemon, struct error *error)
{
    struct agent_options options = {
        .agentx_address = daemon->options->agentx_address,
        .listen_address = daemon->options->snmp_listen,
        .conf_path = daemon->options->snmp_conf,
        .state_folder = daemon->state.path,
        .mibs = known_mibs,
        .mib_count = daemon->options->draft_mib ? 2 : 1,
    };

    return agent_prepare(&options, &daemon->model, error);
}

static bool give_up_privileges(const struct daemon *daemon, struct error *error)
{
    const struct options *options = daemon->options;

    if (options->capture_count && geteuid() == 0)
        log_info("giving up root's capabilities; --user NAME would give up its files too");
    return (!options->capture_count && !options->user) ||
           privilege_drop(yang_routing_runs_rsvp(daemon->config.running.routing), error);
}

/* All that can fail, while there is one thread and no peer has been told anything. */
static bool prepare(struct daemon *daemon, struct error *error)
{
    daemon->loop = loop_new(&daemon->model.lock);
    if (!daemon->loop)
        return FAIL(error, "cannot start the event loop");
    daemon->observed = observed_open(daemon, error);
    if (!daemon->observed || !access_find_groups(&daemon->groups, daemon->options, error) ||
        (daemon->options->user && !privilege_become(daemon->options->user, error)))
        return false;
    daemon->control = control_open(daemon, daemon->options->control_path, error);
    return daemon->control && open_state_folder(daemon, error) && open_config(daemon, error) &&
           prepare_agent(daemon, error) && give_up_privileges(daemon, error);
}

static bool start(struct daemon *daemon, struct error *error)
{
    log_start_thread();
    daemon->transport = pcep_tcp_new(daemon->loop);
    daemon->paths = path_service_new(daemon->loop);
    if (!path_service_start(daemon->paths, error))
        return false;
    daemon_add_routing(daemon);
    daemon_apply(daemon, &daemon->config.running, clock_now());
    observed_start(daemon->observed);
    if (!daemon->model.entities.count) {
        if (tunnel_state_is_empty(&daemon->model.tunnels))
            log_warning("there is no entity, until a SET of the draft MIB creates one");
        model_note_change(&daemon->model, 0);
    }
    return agent_start(&daemon->config.editor, error) && served_start(daemon->served, error) &&
           control_start(daemon->control, error);
}

static bool is_delivered(const struct event_hub *hub)
{
    const struct event_queue *queue;

    LIST_FOREACH (queue, &hub->queues, link)
        if (queue->count && (queue->consumer != CONSUMER_SNMP || agent_status().connected))
            return false;
    return true;
}

static bool has_torn_down(struct daemon *daemon)
{
    model_lock(&daemon->model);
    bool is_busy = rsvp_router_is_busy(daemon->rsvp);
    model_unlock(&daemon->model);
    return !is_busy;
}

static bool has_drained(struct daemon *daemon)
{
    struct model *model = &daemon->model;
    bool drained = !pcep_tcp_is_busy(daemon->transport);

    model_lock(model);
    drained = drained && is_delivered(&model->events) && is_delivered(&model->tunnel_events) &&
              is_delivered(&model->forwarding_events);
    model_unlock(model);
    return drained;
}

static bool has_stopped(struct daemon *daemon)
{
    return control_has_stopped(daemon->control) && served_has_stopped(daemon->served) &&
           agent_has_stopped();
}

static void ignore_timer(struct timer *timer, usec_t now)
{
    (void)timer;
    (void)now;
}

/* The loop keeps turning, since the other threads may be waiting on it. */
static bool turn_until(struct daemon *daemon, bool (*done)(struct daemon *), usec_t patience)
{
    struct timer_queue *timers = loop_timers(daemon->loop);
    usec_t deadline = clock_now() + patience;
    struct timer check = {0};

    while (!done(daemon) && clock_now() < deadline) {
        timer_start(timers, &check, clock_now() + EXIT_CHECK_INTERVAL, ignore_timer);
        loop_turn(daemon->loop);
    }
    timer_stop(timers, &check);
    return done(daemon);
}

static bool stop(struct daemon *daemon)
{
    log_info("shutting down");
    notify_stopping();
    daemon_shut_down(daemon, loop_enter(daemon->loop));
    loop_leave(daemon->loop);
    if (!turn_until(daemon, has_torn_down, TEAR_TIME))
        log_warning("RSVP messages were still waiting, and are lost");
    turn_until(daemon, has_drained, DRAIN_TIME);

    model_lock(&daemon->model);
    size_t unsent = agent_status().traps_queued;
    model_unlock(&daemon->model);
    if (unsent)
        log_warning("%zu traps were still waiting, and are lost", unsent);
    control_request_stop(daemon->control);
    served_request_stop(daemon->served);
    agent_request_stop();
    return turn_until(daemon, has_stopped, STOP_TIME);
}

/* A SIGHUP that comes while it has no handler must not end the daemon. */
static void mask_reload_signal(int how)
{
    sigset_t set;

    sigemptyset(&set);
    sigaddset(&set, SIGHUP);
    pthread_sigmask(how, &set, NULL);
}

static void serve(struct daemon *daemon)
{
    struct event *signals[COUNT_OF(handled_signals)];
    struct error error;

    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        signals[i] =
            evsignal_new(loop_event_base(daemon->loop), handled_signals[i], on_signal, daemon);
        evsignal_add(signals[i], NULL);
    }
    mask_reload_signal(SIG_UNBLOCK);
    bool started = start(daemon, &error);
    if (started) {
        log_info("version " PCEP_BRIDGE_VERSION " ready");
        notify_ready();
    } else {
        log_error("%s", error.text);
    }
    while (started && !daemon->stopping)
        loop_turn(daemon->loop);

    /* A thread that is stuck, as on a hung master, may still use what we would free. */
    if (!started || !stop(daemon)) {
        log_flush();
        _exit(started ? EXIT_DONE : EXIT_FAILED);
    }
    mask_reload_signal(SIG_BLOCK);
    for (size_t i = 0; i < COUNT_OF(signals); i++)
        event_free(signals[i]);
}

enum exit_status daemon_run(const struct options *options)
{
    struct daemon daemon = {.options = options, .started = clock_now()};
    struct error error;

    mask_reload_signal(SIG_BLOCK);
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    raise_descriptor_limit();
    notify_open();
    document_init();
    model_init(&daemon.model, daemon.started);
    netconf_sessions_init(&daemon.sessions);

    bool ok = prepare(&daemon, &error);
    if (ok)
        serve(&daemon);
    else
        log_error("%s", error.text);

    control_free(daemon.control);
    observed_free(daemon.observed);
    daemon_free_protocols(&daemon);
    transient_free(&daemon.tunnels);
    pcep_tcp_free(daemon.transport);
    loop_free(daemon.loop);
    close_config(&daemon);
    model_free(&daemon.model);
    notify_close();
    log_flush();
    return ok ? EXIT_DONE : EXIT_FAILED;
}
