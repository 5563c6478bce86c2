/* The PCE's PCReps: those that need no search, and those for what the engine found. */
#include "base/log.h"
#include "pcep/batch.h"
#include "pcep/route_object.h"

/* Beyond this, the longest response might not fit in the same message. */
#define FULL_REPLY 32768

/* There may be a path, so a bare NO-PATH would say too much. */
static void put_unavailable(struct pcep_builder *reply, const struct pcep_session *session,
                            const struct pcep_question *question, const char *why)
{
    log_warning("peer %s: request %u, from %s to %s: %s",
                ip_address_text(&session->neighbor->address).text, question->rp.id,
                ip_address_text(&question->source).text,
                ip_address_text(&question->destination).text, why);
    pcep_put_refusal(reply, question, PCEP_NO_PATH_UNAVAILABLE);
}

/* Returns whether the route could be given. */
static bool put_route(struct pcep_builder *reply, struct pcep_session *session,
                      const struct pcep_question *question, struct route *route, bool computed,
                      usec_t now)
{
    const char *obstacle = NULL;

    if (route->count > PCEP_ROUTE_LIMIT)
        obstacle = "the path has too many hops for a message";
    else if (!pcep_path_key_hide(session, &question->rp, route, now))
        obstacle = "no path key is free";
    if (obstacle)
        put_unavailable(reply, session, question, obstacle);
    else
        pcep_put_answer(reply, question, route, computed);
    return !obstacle;
}

static void send_expansion(struct pcep_session *session, const struct pcep_question *question,
                           usec_t now)
{
    const struct route *segment = pcep_path_key_retrieve(session, &question->key);
    struct pcep_builder reply = pcep_build(PCEP_PCREP);

    if (segment)
        pcep_put_answer(&reply, question, segment, false);
    else
        pcep_put_refusal(&reply, question, PCEP_NO_PATH_EXPANSION_FAILED);
    pcep_session_send(session, &reply, now);
}

bool pcep_reply_at_once(struct pcep_session *session, const struct pcep_question *question,
                        usec_t now)
{
    const struct entity_settings *settings = pcep_settings(session->speaker);
    struct route route = {0};

    if (question->rp.flags & PCEP_RP_PATH_KEY) {
        send_expansion(session, question, now);
        return true;
    }

    bool is_static = pcep_static_route(settings, question, &route);
    if (!is_static && settings->topology)
        return false;

    struct pcep_builder reply = pcep_build(PCEP_PCREP);
    if (is_static)
        put_route(&reply, session, question, &route, false, now);
    else
        pcep_put_refusal(&reply, question, 0);
    pcep_session_send(session, &reply, now);
    route_free(&route);
    return true;
}

static void put_response(struct pcep_builder *reply, const struct pcep_batch *batch, size_t index,
                         bool follows_sets, usec_t now)
{
    const struct pcep_batch_member *member = batch->members.items[index];
    const struct pcep_question *question = &member->question;
    const struct path_request *request = &batch->job.problem.requests[index];

    if (request->verdict == PATH_WORK_LIMIT) {
        put_unavailable(reply, batch->session, question, path_verdict_text(request->verdict));
    } else if (request->verdict != PATH_FOUND) {
        pcep_put_refusal(reply, question, pcep_vector_of(request->verdict));
    } else {
        struct route route = route_copy(&request->paths[0].route);
        if (put_route(reply, batch->session, question, &route, true, now)) {
            if (question->rp.flags & PCEP_RP_SUPPLY_OF &&
                !(follows_sets && request->objective == OBJECTIVE_MCP))
                pcep_put_objective(reply, request->objective, false);
            pcep_put_attributes(reply, question, request);
        }
        route_free(&route);
    }
}

/* Responses share a message only to follow the objects about their set. */
void pcep_reply_to_batch(const struct pcep_batch *batch, usec_t now)
{
    struct pcep_builder reply = pcep_build(PCEP_PCREP);
    bool follows_sets = pcep_batch_put_sets(&reply, batch);
    size_t left = batch->open;

    for (size_t i = 0; left; i++) {
        if (!((const struct pcep_batch_member *)batch->members.items[i])->open)
            continue;
        put_response(&reply, batch, i, follows_sets, now);
        if (--left && follows_sets && reply.bytes.length < FULL_REPLY)
            continue;
        pcep_session_send(batch->session, &reply, now);
        reply = pcep_build(PCEP_PCREP);
        follows_sets = false;
    }
    buffer_free(&reply.bytes);
}
