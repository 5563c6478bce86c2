#include "observe/deafness.h"

#include "observe/internal.h"

static void excuse_side(struct observer *observer, struct observed_side *side, usec_t until)
{
    uint32_t seconds = side->has_open ? side->open.dead_timer : UINT8_MAX;
    usec_t deadline = until + seconds * USEC_PER_SEC + FLOW_REORDER_TIME;

    if (timer_is_running(&side->silence) && side->silence.deadline < deadline)
        timer_start(&observer->timers, &side->silence, deadline, side->silence.expire);
}

static void excuse_peer(struct observer *observer, struct observed_peer *peer, usec_t until)
{
    struct observed_session *session;

    LIST_FOREACH (session, &peer->sessions, link)
        for (size_t side = 0; side < SIDES; side++)
            excuse_side(observer, &session->sides[side], until);
}

void observer_excuse_silence(struct observer *observer, usec_t until)
{
    for (size_t i = 0; i < observer->speakers.count; i++) {
        const struct observed_speaker *speaker = observer->speakers.items[i];
        for (size_t j = 0; j < speaker->peers.count; j++)
            excuse_peer(observer, speaker->peers.items[j], until);
    }
}
