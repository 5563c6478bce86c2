#include "pcep/negotiate.h"

#define NO_TIMER 256U
#define DEAD_TIMER_FACTOR 4U

static uint32_t rank(uint32_t seconds)
{
    return seconds ? seconds : NO_TIMER;
}

static uint8_t clamp(uint32_t seconds, uint32_t minimum, uint32_t maximum)
{
    uint32_t capped = LESSER(rank(seconds), rank(maximum));

    return (uint8_t)(GREATER(capped, rank(minimum)) % NO_TIMER);
}

struct pcep_open pcep_timers_proposal(const struct entity_settings *settings,
                                      const struct pcep_open *open)
{
    struct pcep_open proposal = *open;
    uint32_t dead_timer = open->dead_timer;

    proposal.keepalive =
        clamp(open->keepalive, settings->min_keepalive_timer, settings->max_keepalive_timer);
    if (!proposal.keepalive) {
        proposal.dead_timer = 0;
        return proposal;
    }
    if (proposal.keepalive != open->keepalive && dead_timer <= proposal.keepalive)
        dead_timer = LESSER(DEAD_TIMER_FACTOR * proposal.keepalive, UINT8_MAX);
    proposal.dead_timer = clamp(dead_timer, settings->min_dead_timer, settings->max_dead_timer);

    /* A DeadTimer that we shortened must still outlast the Keepalive interval. */
    if (proposal.dead_timer != open->dead_timer && rank(proposal.dead_timer) <= proposal.keepalive)
        proposal.keepalive = clamp(GREATER(proposal.dead_timer / DEAD_TIMER_FACTOR, 1),
                                   settings->min_keepalive_timer, settings->max_keepalive_timer);
    return proposal;
}

uint8_t pcep_effective_dead_timer(const struct pcep_open *open)
{
    return open->keepalive ? open->dead_timer : 0;
}

bool pcep_timers_acceptable(const struct entity_settings *settings, const struct pcep_open *open)
{
    struct pcep_open proposal = pcep_timers_proposal(settings, open);

    return proposal.keepalive == open->keepalive &&
           proposal.dead_timer == pcep_effective_dead_timer(open);
}

void pcep_show_opens(struct session *row, enum session_state state, const struct pcep_open *local,
                     const struct pcep_open *remote)
{
    static const struct pcep_open unsettled;

    remote = state >= SESSION_KEEP_WAIT ? remote : &unsettled;
    row->local_id = local->session_id;
    row->dead_timer = local->dead_timer;
    row->remote_id = remote->session_id;
    row->peer_dead_timer = remote->dead_timer;
    row->keepalive_timer = state == SESSION_UP ? local->keepalive : 0;
    row->peer_keepalive_timer = state == SESSION_UP ? remote->keepalive : 0;
}

uint32_t pcep_show_hold_time(struct session *row, const struct pcep_open *remote, usec_t now)
{
    uint32_t hold = row->status.state >= SESSION_KEEP_WAIT ? pcep_effective_dead_timer(remote) : 0;

    row->hold_until = hold ? now + hold * USEC_PER_SEC : 0;
    return hold;
}
