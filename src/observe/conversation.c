/* A flow as its two ends see it. Either or both may be speakers that we observe. */
#include <stdlib.h>

#include "observe/framer.h"
#include "observe/internal.h"

struct conversation {
    struct observer *observer;
    struct flow *flow;
    struct witness witnesses[2];
    struct framer framers[2];
    bool joined[2]; /* a direction's beginning was not seen */
    bool is_plain;  /* a message has shown that no TLS handshake will follow */
    bool is_tls;
};

static enum side side_of(int from, int end)
{
    return from == end ? SIDE_LOCAL : SIDE_PEER;
}

void witness_set_session(struct witness *witness, struct observed_session *session)
{
    const struct conversation *conversation = witness->flow->owner;

    witness->session = session;
    flow_set_wanted(witness->flow,
                    conversation->witnesses[0].session || conversation->witnesses[1].session);
}

static struct conversation *conversation_new(struct flow *flow)
{
    struct conversation *conversation = xcalloc(1, sizeof *conversation);

    conversation->observer = CONTAINER_OF(flow->table, struct observer, flows);
    conversation->flow = flow;
    for (int end = 0; end < 2; end++)
        conversation->witnesses[end] = (struct witness){
            flow, .speaker = observed_speaker_at(conversation->observer, &flow->ends[end].address)};
    return conversation;
}

/* Without the handshake, the ports tell who connected, unless both ends use PCEP's. */
static struct observed_session *begin_session(struct conversation *conversation, int end,
                                              usec_t now)
{
    const struct flow *flow = conversation->flow;
    struct witness *witness = &conversation->witnesses[end];
    struct observed_peer *peer = observed_peer_at(witness->speaker, &flow->ends[!end].address, now);
    bool is_guess = flow->initiator < 0 && flow->ends[0].port == flow->ends[1].port;
    bool is_local = flow->initiator >= 0 ? flow->initiator == end
                    : is_guess           ? peer->row->initiate_session
                                         : flow->ends[end].port != conversation->observer->port;
    struct observed_session *session =
        observed_session_new(peer, is_local ? INITIATOR_LOCAL : INITIATOR_REMOTE, now);

    session->initiator_is_a_guess = is_guess;
    if (is_local && !is_guess)
        ROW_GIVE(peer->row, initiate_session, true);
    observed_session_attach(session, witness);
    return session;
}

static bool may_begin_session(const struct witness *witness)
{
    return witness->speaker && !witness->session && !witness->is_over;
}

static void take_connection(struct conversation *conversation, int end, usec_t now)
{
    struct witness *witness = &conversation->witnesses[end];

    if (conversation->flow->initiator >= 0 && may_begin_session(witness))
        begin_session(conversation, end, now);
    if (!witness->session)
        return;
    progress_connected(witness->session, now);
    for (int from = 0; from < 2; from++)
        if (conversation->joined[from])
            progress_unheard(witness->session, side_of(from, end), false, now);
}

/* A PCErr or a Close does not say whether there was a session. */
static void find_session(struct conversation *conversation, int end,
                         const struct pcep_message *message, usec_t now)
{
    struct witness *witness = &conversation->witnesses[end];

    if (message->fault || !pcep_message_name(message->type) || message->type == PCEP_PCERR ||
        message->type == PCEP_CLOSE)
        return;

    struct observed_session *session = begin_session(conversation, end, now);
    progress_unheard(session, SIDE_LOCAL, false, now);
    progress_unheard(session, SIDE_PEER, false, now);
    if (message->type != PCEP_OPEN)
        observed_session_adopt(session, witness->was_given_up, now);
    ROW_SET_HAS(session->row, connect_retry, false);
    witness->was_given_up = false;
}

static void take_message(struct conversation *conversation, int from,
                         const struct pcep_message *message, usec_t now)
{
    if (!message->fault && message->type == PCEP_START_TLS && !conversation->is_plain)
        return;
    conversation->is_plain |= message->type != PCEP_PCERR;
    for (int end = 0; end < 2; end++) {
        struct witness *witness = &conversation->witnesses[end];
        if (may_begin_session(witness))
            find_session(conversation, end, message, now);
        if (witness->session)
            progress_message(witness->session, side_of(from, end), message, now);
    }
}

static void take_tls(struct conversation *conversation, usec_t now)
{
    conversation->is_tls = true;
    for (int end = 0; end < 2; end++) {
        struct witness *witness = &conversation->witnesses[end];
        if (may_begin_session(witness))
            begin_session(conversation, end, now);
        if (witness->session)
            observed_session_mark_unreadable(witness->session, now);
    }
}

static void lose_place(struct conversation *conversation, int from)
{
    conversation->observer->buffered -= conversation->framers[from].rest.length;
    framer_lose(&conversation->framers[from]);
}

static void take_gap(struct conversation *conversation, int from, usec_t now)
{
    lose_place(conversation, from);
    for (int end = 0; end < 2; end++)
        if (conversation->witnesses[end].session)
            progress_unheard(conversation->witnesses[end].session, side_of(from, end), true, now);
}

static void take_bytes(struct conversation *conversation, const struct flow_event *event)
{
    struct framer *framer = &conversation->framers[event->from];
    size_t *buffered = &conversation->observer->buffered;
    struct pcep_message message;

    *buffered -= framer->rest.length;

    struct cursor stream = framer_add(framer, event->bytes);
    while (!conversation->is_tls) {
        if (!conversation->is_plain && framer_sees_tls(framer, stream))
            take_tls(conversation, event->time);
        else if (framer_next(framer, &stream, &message))
            take_message(conversation, event->from, &message, event->time);
        else
            break;
    }
    framer_keep(framer, conversation->is_tls ? (struct cursor){0} : stream);
    *buffered += framer->rest.length;
    if (framer->rest.length && *buffered > OBSERVER_BUFFER_LIMIT)
        take_gap(conversation, event->from, event->time);
}

static void take_end(struct conversation *conversation, const struct flow_event *event)
{
    for (int end = 0; end < 2; end++) {
        struct witness *witness = &conversation->witnesses[end];
        if (witness->session)
            progress_hung_up(witness->session, side_of(event->from, end), event->kind != FLOW_FIN,
                             event->time);
        witness->is_over = true;
    }
}

void conversation_listen(struct flow *flow, const struct flow_event *event)
{
    if (!flow->owner && event->kind == FLOW_FORGOTTEN)
        return;
    flow->owner = flow->owner ? flow->owner : conversation_new(flow);

    struct conversation *conversation = flow->owner;
    switch (event->kind) {
    case FLOW_DIALLED:
        if (conversation->witnesses[event->from].speaker)
            progress_dialled(&conversation->witnesses[event->from],
                             &flow->ends[!event->from].address, event->time);
        break;
    case FLOW_CONNECTED:
        take_connection(conversation, 0, event->time);
        take_connection(conversation, 1, event->time);
        break;
    case FLOW_JOINED:
        conversation->joined[event->from] = true;
        lose_place(conversation, event->from);
        break;
    case FLOW_BYTES:
        take_bytes(conversation, event);
        break;
    case FLOW_GAP:
        take_gap(conversation, event->from, event->time);
        break;
    case FLOW_FIN:
    case FLOW_RESET:
        take_end(conversation, event);
        break;
    case FLOW_FORGOTTEN:
        take_end(conversation, event);
        lose_place(conversation, 0);
        lose_place(conversation, 1);
        free(conversation);
        break;
    }
}
