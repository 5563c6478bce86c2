/* Which authentication a session has, and the count of those who fail it. */
#include <inttypes.h>
#include <stdlib.h>

#include "base/log.h"
#include "pcep/internal.h"

/*
 * So many peers may have connected and not proved themselves yet. Silent ones cannot keep others
 * out for long: after the grace they make way.
 */
#define HALF_OPEN_LIMIT 256
#define HALF_OPEN_GRACE (5 * USEC_PER_SEC)

struct auth *pcep_auth_of(const struct pcep_speaker *speaker, const struct peer *peer)
{
    struct auth *auth = entity_auth_for(speaker->entity, peer);

    return auth && auth->kind != AUTH_NONE ? auth : NULL;
}

void pcep_protection_begin(struct pcep_session *session)
{
    struct auth *auth = pcep_auth_of(session->speaker, session->neighbor->row);

    if (!auth)
        return;
    session->protection = xcalloc(1, sizeof *session->protection);
    session->protection->session = session;
    session->protection->auth = auth_retain(auth);
}

static void set_half_open(struct pcep_protection *protection, bool is_half_open)
{
    struct pcep_speaker *speaker = protection->session->speaker;

    if (is_half_open && !protection->is_half_open) {
        TAILQ_INSERT_TAIL(&speaker->half_open, protection, half_open_link);
        speaker->half_open_count++;
    } else if (!is_half_open && protection->is_half_open) {
        TAILQ_REMOVE(&speaker->half_open, protection, half_open_link);
        speaker->half_open_count--;
    }
    protection->is_half_open = is_half_open;
}

void pcep_protection_set_stage(struct pcep_session *session, enum pcep_stage stage)
{
    bool was_accepted = session->row->status.row.initiator == INITIATOR_REMOTE;

    session->protection->stage = stage;
    set_half_open(session->protection, was_accepted && stage != PCEP_STAGE_PROTECTED);
    if (stage == PCEP_STAGE_PROTECTED)
        session->row->protection.kind = session->protection->auth->kind;
}

void pcep_protection_end(struct pcep_session *session)
{
    if (!session->protection)
        return;
    set_half_open(session->protection, false);
    auth_release(session->protection->auth);
    free(session->protection);
    session->protection = NULL;
}

static bool tls_can_go_on(struct pcep_session *session, struct auth *auth, struct error *why)
{
    enum pcep_stage stage = session->protection->stage;

    if (stage == PCEP_STAGE_CONNECTING || auth_equal(session->protection->auth, auth))
        return true;
    if (stage != PCEP_STAGE_PROTECTED)
        return FAIL(why, "its TLS settings changed");
    return session->speaker->transport->still_trusts(session->connection, auth, why) ||
           FAIL_IN(why, "its TLS settings changed");
}

bool pcep_protection_follow(struct pcep_session *session, struct error *why)
{
    struct auth *auth = pcep_auth_of(session->speaker, session->neighbor->row);
    struct pcep_protection *protection = session->protection;

    if (!auth && !protection)
        return true;
    if (!auth || !protection || auth->kind != protection->auth->kind)
        return FAIL(why, "its kind of authentication changed");
    if (pcep_session_has_tls(session) && !tls_can_go_on(session, auth, why))
        return false;
    auth_retain(auth);
    auth_release(protection->auth);
    protection->auth = auth;
    return true;
}

void pcep_protection_end_slowest(struct pcep_speaker *speaker, usec_t now)
{
    struct pcep_protection *oldest = TAILQ_FIRST(&speaker->half_open);

    if (oldest && now - oldest->session->row->creation_time >= HALF_OPEN_GRACE)
        pcep_session_not_secured(oldest->session,
                                 oldest->stage == PCEP_STAGE_HANDSHAKE ? AUTH_HANDSHAKE_FAILED
                                                                       : AUTH_STARTTLS_TIMEOUT,
                                 "it is slow to set up TLS, and others are waiting", now);
}

bool pcep_protection_make_room(struct pcep_speaker *speaker, usec_t now)
{
    if (speaker->half_open_count >= HALF_OPEN_LIMIT)
        pcep_protection_end_slowest(speaker, now);
    return speaker->half_open_count < HALF_OPEN_LIMIT;
}

static void count_failures(struct pcep_speaker *speaker, const struct ip_address *remote,
                           enum auth_failure failure, uint64_t count)
{
    struct peer *peer = remote ? entity_find_peer(speaker->entity, remote) : NULL;

    speaker->entity->auth_failures[failure] += count;
    if (peer)
        peer->auth_failures[failure] += count;
}

void pcep_note_auth_failure(struct pcep_speaker *speaker, const struct ip_address *remote,
                            enum auth_failure failure, const char *why)
{
    count_failures(speaker, remote, failure, 1);
    log_warning("peer %s: authentication failed: %s", ip_address_text(remote).text, why);
}

void pcep_speaker_count_bad_signatures(struct pcep_speaker *speaker,
                                       const struct ip_address *remote, uint64_t count)
{
    count_failures(speaker, remote, AUTH_BAD_SIGNATURE, count);
    log_warning("peer %s: authentication failed: TCP segments with a wrong, missing or unexpected "
                "MD5 signature: %" PRIu64,
                remote ? ip_address_text(remote).text : "unknown", count);
}
