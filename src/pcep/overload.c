/*
 * Our own overload (RFC 5440 section 7.14), which has two causes: too many pending requests, and
 * the operator's command. Peers hear of each change in what the two add up to.
 */
#include "base/log.h"
#include "pcep/internal.h"

static void tell(struct pcep_session *session, usec_t now)
{
    const struct pcep_speaker *speaker = session->speaker;
    usec_t left = speaker->overload_announced_until - now;
    struct pcep_builder builder = pcep_build(PCEP_PCNTF);

    pcep_put_code(&builder, PCEP_OBJ_NOTIFICATION,
                  speaker->overload_announced ? PCEP_NOTIFY_OVERLOADED : PCEP_NOTIFY_OVERLOAD_OVER);
    if (speaker->overload_announced_until && left > 0)
        pcep_put_tlv_word(&builder, PCEP_TLV_OVERLOAD_DURATION,
                          (uint32_t)((left + USEC_PER_SEC - 1) / USEC_PER_SEC));
    pcep_session_send(session, &builder, now);
}

void pcep_overload_greet(struct pcep_session *session, usec_t now)
{
    if (session->speaker->overload_announced)
        tell(session, now);
}

void pcep_overload_review(struct pcep_speaker *speaker, usec_t now)
{
    uint32_t limit = pcep_settings(speaker)->max_pending_requests;

    /* Two thresholds, so that a load near the limit does not flap. */
    speaker->backlogged = speaker->held_requests > (speaker->backlogged ? limit / 2 : limit);

    bool active = speaker->backlogged || speaker->overload_commanded;
    bool has_end = !speaker->backlogged && timer_is_running(&speaker->overload_command_end);
    usec_t until = has_end ? speaker->overload_command_end.deadline : 0;
    if (active == speaker->overload_announced && until == speaker->overload_announced_until)
        return;
    if (active != speaker->overload_announced)
        log_info("%s", !active               ? "no longer overloaded"
                       : speaker->backlogged ? "overloaded: too many pending requests"
                                             : "overloaded by command");
    speaker->overload_announced = active;
    speaker->overload_announced_until = until;
    for (size_t i = 0; i < speaker->neighbors.count; i++) {
        struct pcep_session *session = pcep_neighbor_up_session(speaker->neighbors.items[i]);
        if (session)
            tell(session, now);
    }
}

static void on_command_end(struct timer *timer, usec_t now)
{
    pcep_speaker_command_overload(CONTAINER_OF(timer, struct pcep_speaker, overload_command_end),
                                  false, 0, now);
}

void pcep_speaker_command_overload(struct pcep_speaker *speaker, bool active, uint32_t seconds,
                                   usec_t now)
{
    speaker->overload_commanded = active;
    if (active && seconds)
        timer_start(speaker->timers, &speaker->overload_command_end, now + seconds * USEC_PER_SEC,
                    on_command_end);
    else
        timer_stop(speaker->timers, &speaker->overload_command_end);
    pcep_overload_review(speaker, now);
}
