/* Peers: who may connect, whom to dial and when. */
#include <stdlib.h>

#include "base/log.h"
#include "pcep/stateful.h"

static int compare_address(const void *neighbor, const void *address)
{
    return ip_address_compare(&((const struct pcep_neighbor *)neighbor)->address, address);
}

struct pcep_neighbor *pcep_neighbor_find(const struct pcep_speaker *speaker,
                                         const struct ip_address *address)
{
    return sorted_find(&speaker->neighbors, compare_address, address);
}

void pcep_neighbor_reset_role(struct pcep_neighbor *neighbor)
{
    enum role role = neighbor->configured_role;

    /* A speaker with one role can only be of use to the other. */
    if (role == ROLE_UNKNOWN)
        role = ROLE_PCC_AND_PCE & ~pcep_settings(neighbor->speaker)->role;
    peer_set_role(neighbor->row, role);
}

struct pcep_neighbor *pcep_neighbor_new(struct pcep_speaker *speaker,
                                        const struct ip_address *address, usec_t now)
{
    struct pcep_neighbor *neighbor = xcalloc(1, sizeof *neighbor);

    neighbor->address = *address;
    neighbor->speaker = speaker;
    neighbor->next_session_id = 1;
    neighbor->row = entity_add_peer(speaker->entity, address);
    neighbor->row->statistics.discontinuity_time = now;
    row_set_has_range(&neighbor->row->row, offsetof(struct peer, capabilities),
                      offsetof(struct peer, capabilities) + sizeof(struct capabilities), false);
    sorted_insert(&speaker->neighbors, compare_address, address, neighbor);
    return neighbor;
}

/* Anyone in accept-from can begin TLS, which must not cost a real peer its row and its LSPs. */
static bool is_stranger(const struct pcep_neighbor *neighbor)
{
    const struct auth *auth = pcep_auth_of(neighbor->speaker, neighbor->row);

    return auth && auth->kind != AUTH_TCP_MD5 && !neighbor->has_been_up;
}

static void set_idle(struct pcep_neighbor *neighbor, bool idle)
{
    struct pcep_speaker *speaker = neighbor->speaker;

    if (idle && !neighbor->is_idle) {
        if (is_stranger(neighbor))
            TAILQ_INSERT_HEAD(&speaker->idle, neighbor, idle_link);
        else
            TAILQ_INSERT_TAIL(&speaker->idle, neighbor, idle_link);
        speaker->idle_count++;
    } else if (!idle && neighbor->is_idle) {
        TAILQ_REMOVE(&speaker->idle, neighbor, idle_link);
        speaker->idle_count--;
    }
    neighbor->is_idle = idle;
}

void pcep_neighbor_free(struct pcep_neighbor *neighbor)
{
    struct pcep_speaker *speaker = neighbor->speaker;

    set_idle(neighbor, false);
    timer_stop(speaker->timers, &neighbor->redial);
    pcep_stateful_forget_peer(neighbor);
    sorted_remove(&speaker->neighbors, compare_address, &neighbor->address, neighbor);
    entity_remove_peer(speaker->entity, neighbor->row);
    free(neighbor);
}

struct pcep_session *pcep_neighbor_up_session(const struct pcep_neighbor *neighbor)
{
    for (size_t i = 0; i < COUNT_OF(neighbor->sessions); i++)
        if (pcep_session_state(neighbor->sessions[i]) == SESSION_UP)
            return neighbor->sessions[i];
    return NULL;
}

uint16_t pcep_neighbor_port(const struct pcep_neighbor *neighbor)
{
    uint32_t port = neighbor->row->port;

    return (uint16_t)(port ? port : pcep_settings(neighbor->speaker)->port);
}

static bool is_full(const struct pcep_speaker *speaker)
{
    return speaker->entity->sessions.count >= pcep_settings(speaker)->max_sessions;
}

static void on_redial(struct timer *timer, usec_t now)
{
    struct pcep_neighbor *neighbor = CONTAINER_OF(timer, struct pcep_neighbor, redial);

    if (is_full(neighbor->speaker)) {
        log_warning("peer %s: not dialled: max-sessions reached",
                    ip_address_text(&neighbor->address).text);
        pcep_neighbor_review(neighbor, true, now);
        return;
    }
    pcep_fsm_dial(pcep_session_new(neighbor, INITIATOR_LOCAL, now), now);
}

static uint32_t next_back_off(const struct pcep_neighbor *neighbor)
{
    const struct entity_settings *settings = pcep_settings(neighbor->speaker);
    uint64_t doubled = LESSER(2 * (uint64_t)neighbor->back_off, settings->max_back_off_timer);

    return (uint32_t)GREATER(doubled, settings->init_back_off_timer);
}

void pcep_neighbor_review(struct pcep_neighbor *neighbor, bool back_off, usec_t now)
{
    struct pcep_speaker *speaker = neighbor->speaker;
    bool has_session = neighbor->row->session_exists;

    set_idle(neighbor, !neighbor->configured && !has_session);
    if (has_session || !neighbor->row->initiate_session || !pcep_speaker_is_enabled(speaker)) {
        timer_stop(speaker->timers, &neighbor->redial);
    } else if (!timer_is_running(&neighbor->redial)) {
        neighbor->back_off = back_off ? next_back_off(neighbor) : 0;
        timer_start(speaker->timers, &neighbor->redial, now + neighbor->back_off * USEC_PER_SEC,
                    on_redial);
    }
}

bool pcep_speaker_accepts_from(const struct pcep_speaker *speaker, const struct ip_address *address)
{
    const struct entity_settings *settings = pcep_settings(speaker);

    for (size_t i = 0; i < settings->accept_from_count; i++)
        if (ip_prefix_contains(&settings->accept_from[i], address))
            return true;
    return false;
}

/* There is no session to send it on, so it is counted for the peer alone. */
static void send_second_session_error(struct pcep_neighbor *neighbor,
                                      struct pcep_connection *connection)
{
    struct pcep_builder builder = pcep_build(PCEP_PCERR);

    pcep_put_code(&builder, PCEP_OBJ_ERROR, PCEP_ERR_SECOND_SESSION);
    pcep_build_finish(&builder);
    neighbor->speaker->transport->send(connection, builder.bytes.data, builder.bytes.length);
    neighbor->row->statistics.counters[COUNT_PCERR_SENT]++;
    buffer_free(&builder.bytes);
}

/* Why a connection is not taken, or NULL. `neighbor` is NULL for an address that is new. */
static const char *screen(struct pcep_speaker *speaker, struct pcep_neighbor *neighbor,
                          struct pcep_connection *connection, const struct ip_address *remote,
                          usec_t now)
{
    const struct auth *auth = pcep_auth_of(speaker, neighbor ? neighbor->row : NULL);

    if (!neighbor && !pcep_speaker_accepts_from(speaker, remote))
        return "not a configured peer, and not in accept-from";
    if (neighbor &&
        (neighbor->sessions[INITIATOR_REMOTE - 1] || pcep_neighbor_up_session(neighbor))) {
        send_second_session_error(neighbor, connection);
        return "there is a session already";
    }
    if (is_full(speaker))
        pcep_protection_end_slowest(speaker, now);
    if (auth && auth->kind != AUTH_TCP_MD5 && !pcep_protection_make_room(speaker, now))
        return "too many peers are setting up TLS";
    return is_full(speaker) ? "max-sessions reached" : NULL;
}

static void turn_away(struct pcep_speaker *speaker, struct pcep_connection *connection,
                      const struct ip_address *remote, usec_t now)
{
    struct pcep_neighbor *neighbor = pcep_neighbor_find(speaker, remote);

    speaker->refused_connections++;
    if (neighbor)
        peer_count_failed_setup(neighbor->row, now);
    speaker->transport->close(connection, now);
}

void pcep_speaker_refuse_unsigned(struct pcep_speaker *speaker, struct pcep_connection *connection,
                                  const struct ip_address *remote, const char *why, usec_t now)
{
    pcep_note_auth_failure(speaker, remote, AUTH_BAD_SIGNATURE, why);
    turn_away(speaker, connection, remote, now);
}

struct pcep_session *pcep_speaker_accept(struct pcep_speaker *speaker,
                                         struct pcep_connection *connection,
                                         const struct ip_address *local,
                                         const struct ip_address *remote, usec_t now)
{
    struct pcep_neighbor *neighbor = pcep_neighbor_find(speaker, remote);
    struct pcep_session *dialling = neighbor ? neighbor->sessions[INITIATOR_LOCAL - 1] : NULL;

    if (is_full(speaker) && pcep_session_state(dialling) == SESSION_TCP_PENDING)
        pcep_session_stop(dialling, "the peer connected first", now);

    const char *refusal = screen(speaker, neighbor, connection, remote, now);
    if (refusal) {
        log_warning("connection from %s refused: %s", ip_address_text(remote).text, refusal);
        turn_away(speaker, connection, remote, now);
        return NULL;
    }
    if (!neighbor) {
        neighbor = pcep_neighbor_new(speaker, remote, now);
        pcep_neighbor_reset_role(neighbor);
    }

    struct pcep_session *session = pcep_session_new(neighbor, INITIATOR_REMOTE, now);
    session->connection = connection;
    pcep_session_connected(session, local, now);
    return session->row ? session : NULL;
}
