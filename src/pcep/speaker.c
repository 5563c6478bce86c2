/* The speaker as a whole: its configuration, its listeners and its clean-up. */
#include <stdlib.h>

#include "base/log.h"
#include "pcep/stateful.h"

#define LISTEN_RETRY_INTERVAL USEC_PER_SEC

struct pcep_speaker *pcep_speaker_new(struct model *model, struct timer_queue *timers,
                                      struct pcep_transport *transport, struct path_service *paths)
{
    struct pcep_speaker *speaker = xcalloc(1, sizeof *speaker);

    speaker->model = model;
    speaker->timers = timers;
    speaker->transport = transport;
    speaker->paths = paths;
    TAILQ_INIT(&speaker->idle);
    TAILQ_INIT(&speaker->half_open);
    LIST_INIT(&speaker->ended);
    return speaker;
}

void pcep_speaker_attach(struct pcep_speaker *speaker, struct te_manager *manager, usec_t now)
{
    speaker->manager = manager;
    pcep_pcc_attach(speaker, now);
}

bool pcep_speaker_is_enabled(const struct pcep_speaker *speaker)
{
    return !speaker->shut_down && pcep_settings(speaker)->enabled &&
           pcep_settings(speaker)->admin_status;
}

static void free_ended_sessions(struct pcep_speaker *speaker)
{
    for (struct pcep_session *session = LIST_FIRST(&speaker->ended), *next; session;
         session = next) {
        next = LIST_NEXT(session, ended_link);
        free(session);
    }
    LIST_INIT(&speaker->ended);
}

/* What cannot be done where a session ends, as callers up the stack still use it and its peer. */
static void on_tidy_up(struct timer *timer, usec_t now)
{
    struct pcep_speaker *speaker = CONTAINER_OF(timer, struct pcep_speaker, tidy_up);

    free_ended_sessions(speaker);
    while (speaker->idle_count > pcep_settings(speaker)->max_idle_peers)
        pcep_neighbor_free(TAILQ_FIRST(&speaker->idle));
    pcep_overload_review(speaker, now);
}

void pcep_speaker_schedule_tidy_up(struct pcep_speaker *speaker, usec_t now)
{
    if (!timer_is_running(&speaker->tidy_up))
        timer_start(speaker->timers, &speaker->tidy_up, now, on_tidy_up);
}

static void on_listen_retry(struct timer *timer, usec_t now);

/* A PCC has no cause to listen, unless the configuration expects someone to connect. */
static bool expects_connections(const struct pcep_speaker *speaker)
{
    if (pcep_settings(speaker)->role & ROLE_PCE || pcep_settings(speaker)->accept_from_count)
        return true;
    for (size_t i = 0; i < speaker->entity->peers.count; i++)
        if (!((const struct peer *)speaker->entity->peers.items[i])->initiate_session)
            return true;
    return false;
}

/* An address may not exist yet when a router boots, so a failure is tried again. */
static void update_listeners(struct pcep_speaker *speaker, usec_t now)
{
    const struct entity_settings *settings = pcep_settings(speaker);
    bool enabled = pcep_speaker_is_enabled(speaker);
    size_t count = enabled && expects_connections(speaker) ? settings->address_count : 0;
    uint32_t previous_status = speaker->entity->oper_status;
    struct error failure = {""};

    if (speaker->transport->listen(speaker->transport, speaker, settings->addresses, count,
                                   (uint16_t)settings->port, &failure)) {
        if (count && speaker->listen_failure.text[0])
            log_info("listening on every address now");
        speaker->entity->oper_status = enabled ? OPER_UP : OPER_DOWN;
        timer_stop(speaker->timers, &speaker->listen_retry);
    } else {
        if (strcmp(failure.text, speaker->listen_failure.text) != 0)
            log_error("%s; trying again every second", failure.text);
        speaker->entity->oper_status = OPER_FAILED;
        timer_start(speaker->timers, &speaker->listen_retry, now + LISTEN_RETRY_INTERVAL,
                    on_listen_retry);
    }
    speaker->listen_failure = failure;
    if (speaker->entity->oper_status != previous_status)
        model_note_change(speaker->model, now);
}

static void on_listen_retry(struct timer *timer, usec_t now)
{
    update_listeners(CONTAINER_OF(timer, struct pcep_speaker, listen_retry), now);
}

void pcep_speaker_update_transport(struct pcep_speaker *speaker, usec_t now)
{
    pcep_signing_update(speaker, now);
    update_listeners(speaker, now);
}

static void place_entity(struct pcep_speaker *speaker, uint32_t index)
{
    if (speaker->entity) {
        model_remove_entity(speaker->model, speaker->entity);
        entity_set_index(speaker->entity, index);
    } else {
        speaker->entity = speaker->model->own = entity_new(index);
    }
    model_add_entity(speaker->model, speaker->entity);
}

static bool is_our_address(const struct entity_settings *settings, const struct ip_address *address)
{
    for (size_t i = 0; i < settings->address_count; i++) {
        const struct ip_address *ours = &settings->addresses[i];
        if (ip_address_compare(ours, address) == 0 ||
            (ours->family == address->family && ip_address_is_wildcard(ours)))
            return true;
    }
    return false;
}

/* Why the present configuration rules a session out, or NULL. */
static const char *objection_to(const struct pcep_session *session)
{
    const struct pcep_neighbor *neighbor = session->neighbor;
    bool dialled = session->row->status.row.initiator == INITIATOR_LOCAL;

    if (!pcep_speaker_is_enabled(session->speaker))
        return session->speaker->shut_down ? "shutting down" : "administratively down";
    if (!neighbor->configured && !pcep_speaker_accepts_from(session->speaker, &neighbor->address))
        return "the peer is no longer allowed";
    if (!is_our_address(pcep_settings(session->speaker), &session->local_address))
        return "our address was removed";
    if (dialled && !neighbor->row->initiate_session)
        return "the peer is no longer a PCE to dial";
    if (dialled && session->dialled_port != pcep_neighbor_port(neighbor))
        return "the peer's port changed";
    if (PCEP_BOTH_CAN(&session->ledger, stateful) &&
        session->opened_as_pcc != pcep_is_pcc_towards(neighbor))
        return "we and the peer have changed roles";
    return NULL;
}

static void stop_ruled_out_sessions(struct pcep_neighbor *neighbor, bool role_changed, usec_t now)
{
    for (size_t i = 0; i < COUNT_OF(neighbor->sessions); i++) {
        struct pcep_session *session = neighbor->sessions[i];
        if (!session)
            continue;
        const char *why = role_changed ? "our role or capabilities changed" : objection_to(session);
        struct error distrust;
        if (why)
            pcep_session_stop(session, why, now);
        else if (!pcep_protection_follow(session, &distrust))
            pcep_session_stop(session, distrust.text, now);
    }
}

/* `wanted` is NULL for a peer that is not configured. Returns whether to dial without a wait. */
static bool configure_neighbor(struct pcep_neighbor *neighbor, const struct peer *wanted,
                               bool entity_auth_changed)
{
    static const struct peer discovered;
    const struct peer *settings = wanted ? wanted : &discovered;
    struct peer *row = neighbor->row;
    bool changed = neighbor->configured_role != settings->role || row->port != settings->port;

    changed |= !row->auth != !settings->auth || !auth_equal(row->auth, settings->auth) ||
               (entity_auth_changed && !row->auth);
    auth_release(row->auth);
    row->auth = auth_retain(settings->auth);
    neighbor->configured = wanted != NULL;
    free(row->description);
    row->description = xstrdup(settings->description);
    row->port = settings->port;
    row->delegation_pref = settings->delegation_pref;
    row->initiate_session = (settings->role & ROLE_PCE) != 0;
    if (neighbor->configured_role != settings->role) {
        neighbor->configured_role = settings->role;
        pcep_neighbor_reset_role(neighbor);
    }
    return changed;
}

static void configure_neighbors(struct pcep_speaker *speaker, const struct entity *wanted,
                                bool role_changed, bool auth_changed, usec_t now)
{
    for (size_t i = 0; i < wanted->peers.count; i++) {
        const struct row *peer = wanted->peers.items[i];
        if (!pcep_neighbor_find(speaker, &peer->address))
            pcep_neighbor_new(speaker, &peer->address, now);
    }
    for (size_t i = speaker->neighbors.count; i-- > 0;) {
        struct pcep_neighbor *neighbor = speaker->neighbors.items[i];
        bool had_session = neighbor->row->session_exists;
        bool changed = configure_neighbor(neighbor, entity_find_peer(wanted, &neighbor->address),
                                          auth_changed);

        stop_ruled_out_sessions(neighbor, role_changed, now);
        if (!neighbor->configured && !pcep_speaker_accepts_from(speaker, &neighbor->address)) {
            pcep_neighbor_free(neighbor);
            continue;
        }
        if (changed || had_session)
            timer_stop(speaker->timers, &neighbor->redial);
        pcep_neighbor_review(neighbor, false, now);
    }
}

void pcep_speaker_configure(struct pcep_speaker *speaker, const struct entity *wanted, usec_t now)
{
    place_entity(speaker, wanted->row.entity_index);

    const struct entity_settings *before = pcep_settings(speaker);
    bool has_new_topology = before->topology != wanted->settings.topology;
    bool role_changed = before->role != wanted->settings.role ||
                        pcep_stateful_open_differs(before, &wanted->settings);
    bool has_moved = speaker->pcc.by_id.count &&
                     ip_address_compare(&before->address, &wanted->settings.address) != 0;
    bool auth_changed = !auth_equal(before->auth, wanted->settings.auth);
    bool is_no_pcc = !(wanted->settings.role & ROLE_PCC);
    bool is_stateful = wanted->settings.capabilities.stateful;

    if (has_moved || is_no_pcc || is_stateful != before->capabilities.stateful)
        pcep_pcc_detach(speaker, now);
    if (has_moved || is_no_pcc || !is_stateful)
        pcep_pcc_forget_all(speaker);
    if (has_new_topology) {
        path_service_set_topology(speaker->paths, wanted->settings.topology);
        pcep_trace_forget_topology(speaker);
    }
    entity_set_settings(speaker->entity, &wanted->settings);
    configure_neighbors(speaker, wanted, role_changed || has_moved, auth_changed, now);
    pcep_pcc_attach(speaker, now);
    pcep_pcc_review_orphans(speaker, now);
    if (has_new_topology && wanted->settings.topology)
        pcep_reroute_all(speaker, now);
    pcep_speaker_update_transport(speaker, now);
    pcep_speaker_schedule_tidy_up(speaker, now);
}

void pcep_speaker_shut_down(struct pcep_speaker *speaker, usec_t now)
{
    speaker->shut_down = true;
    for (size_t i = speaker->neighbors.count; i-- > 0;) {
        struct pcep_neighbor *neighbor = speaker->neighbors.items[i];
        stop_ruled_out_sessions(neighbor, false, now);
        pcep_neighbor_review(neighbor, false, now);
    }
    pcep_pcc_detach(speaker, now);
    pcep_speaker_update_transport(speaker, now);
}

void pcep_speaker_free(struct pcep_speaker *speaker)
{
    if (!speaker)
        return;
    free_ended_sessions(speaker);
    pcep_pcc_detach(speaker, clock_now());
    pcep_pcc_forget_all(speaker);
    while (speaker->neighbors.count)
        pcep_neighbor_free(speaker->neighbors.items[speaker->neighbors.count - 1]);
    timer_stop(speaker->timers, &speaker->tidy_up);
    timer_stop(speaker->timers, &speaker->listen_retry);
    timer_stop(speaker->timers, &speaker->signing.check);
    timer_stop(speaker->timers, &speaker->overload_command_end);
    pcep_path_keys_free(speaker);
    pcep_trace_forget_topology(speaker);
    path_service_set_topology(speaker->paths, NULL);
    model_remove_entity(speaker->model, speaker->entity);
    entity_free(speaker->entity);
    speaker->model->own = NULL;
    free(speaker);
}

struct pcep_speaker_status pcep_speaker_status(const struct pcep_speaker *speaker)
{
    return (struct pcep_speaker_status){
        .overloaded = speaker->overload_announced,
        .pending_requests = speaker->held_requests,
        .refused_connections = speaker->refused_connections,
        .listen_failure = speaker->listen_failure,
    };
}
