/* Putting a configuration in force. */
#include <sys/random.h>

#include "mapping/value.h"
#include "pcepd/daemon.h"
#include "pcepd/notify.h"
#include "pcepd/served.h"
#include "rsvp/sockets.h"
#include "yang/defaults.h"

void daemon_follow_rate(struct daemon *daemon)
{
    const struct entity *entity = model_main_entity(&daemon->model);

    if (entity && ROW_HAS(entity, settings.notification_max_rate))
        event_hub_set_rate(&daemon->model.events, entity->settings.notification_max_rate);
    else
        event_hub_set_rate(&daemon->model.events, NOTIFICATION_MAX_RATE);
}

static void configure_speaker(struct daemon *daemon, const struct entity *wanted, usec_t now)
{
    struct model *model = &daemon->model;
    struct entity before = model->own ? *model->own : (struct entity){0};

    if (!daemon->speaker) {
        daemon->speaker =
            pcep_speaker_new(model, loop_timers(daemon->loop), daemon->transport, daemon->paths);
        pcep_speaker_attach(daemon->speaker, daemon->te, now);
    }
    event_hub_set_rate(&model->events, wanted->settings.notification_max_rate);
    pcep_speaker_configure(daemon->speaker, wanted, now);
    if (map_rows_differ(map_find_table(&draft_mib_mapping, ROW_ENTITY), &before.row,
                        &model->own->row))
        model_note_change(model, now);
}

static void remove_speaker(struct daemon *daemon, usec_t now)
{
    pcep_speaker_shut_down(daemon->speaker, now);
    pcep_speaker_free(daemon->speaker);
    daemon->speaker = NULL;
    model_note_change(&daemon->model, now);
}

static void configure_routing(struct daemon *daemon, struct yang_routing *routing,
                              struct topology *topology, usec_t now)
{
    if (routing == daemon->routing && topology == daemon->topology)
        return;
    if (routing != daemon->routing)
        rsvp_router_configure(daemon->rsvp, routing ? routing->rsvp : NULL, now);
    te_manager_configure(daemon->te, routing ? routing->te : NULL, topology, now);
    yang_routing_retain(routing);
    yang_routing_release(daemon->routing);
    daemon->routing = routing;
    topology_retain(topology);
    topology_release(daemon->topology);
    daemon->topology = topology;
}

void daemon_apply(struct daemon *daemon, const struct yang_config *wanted, usec_t now)
{
    const struct entity *entity = wanted->entity;
    struct topology *topology = wanted->network ? wanted->network->topology : NULL;
    bool loses_speaker = daemon->speaker && !entity;

    if (loses_speaker)
        remove_speaker(daemon, now);

    /* A speaker gives the path service its entity's topology, and takes it away when it goes. */
    if ((loses_speaker || topology != daemon->topology) && !(entity && topology))
        path_service_set_topology(daemon->paths, topology);
    if (entity)
        configure_speaker(daemon, entity, now);
    configure_routing(daemon, wanted->routing, topology, now);
    daemon_follow_rate(daemon);
}

/* Neighbours tell a restart by numbers that come from it, so it must differ each time. */
static uint64_t fresh_seed(void)
{
    uint64_t seed = 0;

    return getrandom(&seed, sizeof seed, GRND_NONBLOCK) == sizeof seed ? seed
                                                                       : (uint64_t)clock_wall();
}

void daemon_add_routing(struct daemon *daemon)
{
    struct timer_queue *timers = loop_timers(daemon->loop);

    daemon->rsvp_transport = rsvp_sockets_new(daemon->loop);
    daemon->rsvp = rsvp_router_new(&daemon->model, timers, daemon->rsvp_transport, fresh_seed());
    daemon->te = te_manager_new(&daemon->model, timers, daemon->rsvp, daemon->paths);
}

void daemon_shut_down(struct daemon *daemon, usec_t now)
{
    bool is_graceful = daemon->routing && daemon->routing->rsvp->restarts_gracefully;

    /* First, since tunnels that a PCE created would end with the speaker. */
    te_manager_shut_down(daemon->te, is_graceful, now);
    if (daemon->speaker)
        pcep_speaker_shut_down(daemon->speaker, now);
    rsvp_router_shut_down(daemon->rsvp, now);
}

void daemon_free_protocols(struct daemon *daemon)
{
    pcep_speaker_free(daemon->speaker);
    path_service_free(daemon->paths);
    if (daemon->rsvp) {
        rsvp_router_free(daemon->rsvp);
        te_manager_free(daemon->te);
        rsvp_sockets_free(daemon->rsvp_transport);
    }
    yang_routing_release(daemon->routing);
    topology_release(daemon->topology);
}

static bool reload_files(struct daemon *daemon, struct error *error)
{
    struct error cause;
    bool ok = !daemon->config.path || config_store_reload(&daemon->config, error);

    if (served_reload(daemon->served, &cause))
        return ok;
    return ok && FAIL(error, "%s", cause.text);
}

bool daemon_reload(struct daemon *daemon, struct error *error)
{
    notify_reloading();
    bool ok = reload_files(daemon, error);
    notify_ready();
    return ok;
}
