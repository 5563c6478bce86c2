/* A tunnel's bandwidth follows the highest of the traffic's samples. */
#include <math.h>

#include "te/internal.h"

static double within_limits(const struct te_auto_bandwidth *settings, double bandwidth)
{
    return settings->is_enabled ? GREATER(LESSER(bandwidth, settings->most), settings->least)
                                : bandwidth;
}

static usec_t interval_of(const struct tunnel *tunnel)
{
    return seconds(GREATER(tunnel->settings->auto_bandwidth.interval, 1));
}

/* A reload keeps what was learned, unless the bandwidth to begin with is another. */
void auto_bandwidth_configure(struct tunnel *tunnel, const struct te_tunnel_settings *before,
                              usec_t now)
{
    const struct te_tunnel_settings *settings = tunnel->settings;
    bool goes_on = before && before->auto_bandwidth.is_enabled &&
                   settings->auto_bandwidth.is_enabled && before->bandwidth == settings->bandwidth;

    tunnel->bandwidth =
        within_limits(&settings->auto_bandwidth, goes_on ? tunnel->bandwidth : settings->bandwidth);
    if (!goes_on) {
        tunnel->traffic = (struct traffic){0};
        tunnel->proven_bandwidth = tunnel->bandwidth;
    }
    if (!goes_on || before->auto_bandwidth.interval != settings->auto_bandwidth.interval)
        tunnel->traffic.interval_ends = now + interval_of(tunnel);
}

static void adjust(struct tunnel *tunnel, double bandwidth)
{
    tunnel->bandwidth = bandwidth;
    tunnel->traffic.over = tunnel->traffic.under = (struct streak){0};
    for (size_t i = 0; i < tunnel->path_count; i++)
        if (!tunnel->paths[i]->settings->has_own_bandwidth)
            tunnel_path_change_bandwidth(tunnel->paths[i]);
}

static bool exceeds(const struct tunnel *tunnel, double difference, uint32_t percent)
{
    return difference * 100 > tunnel->bandwidth * percent;
}

/* An interval without samples changes nothing. */
static void end_interval(struct tunnel *tunnel, usec_t now)
{
    const struct te_auto_bandwidth *settings = &tunnel->settings->auto_bandwidth;
    struct traffic *traffic = &tunnel->traffic;
    double wanted = within_limits(settings, traffic->peak);
    usec_t interval = interval_of(tunnel);

    if (traffic->has_peak && exceeds(tunnel, fabs(wanted - tunnel->bandwidth), settings->threshold))
        adjust(tunnel, wanted);
    traffic->has_peak = false;
    traffic->peak = 0;
    traffic->interval_ends += ((now - traffic->interval_ends) / interval + 1) * interval;
}

/* Enough samples in a row beyond the threshold adjust at once, and begin a new interval. */
static void follow_streak(struct tunnel *tunnel, struct streak *streak,
                          const struct te_trigger *trigger, double rate, double excess, usec_t now)
{
    if (!trigger->is_enabled || !exceeds(tunnel, excess, trigger->threshold)) {
        *streak = (struct streak){0};
        return;
    }
    streak->peak = GREATER(streak->peak, rate);
    if (++streak->count < trigger->count)
        return;

    double wanted = within_limits(&tunnel->settings->auto_bandwidth, streak->peak);
    *streak = (struct streak){0};
    if (wanted == tunnel->bandwidth)
        return;
    adjust(tunnel, wanted);
    tunnel->traffic = (struct traffic){.interval_ends = now + interval_of(tunnel)};
}

void auto_bandwidth_sample(struct tunnel *tunnel, double rate, usec_t now)
{
    const struct te_auto_bandwidth *settings = &tunnel->settings->auto_bandwidth;
    struct traffic *traffic = &tunnel->traffic;

    if (!settings->is_enabled)
        return;
    if (now >= traffic->interval_ends)
        end_interval(tunnel, now);

    /* A tunnel that is down carries nothing, however much there is to carry. */
    if (!tunnel->is_carrying)
        return;

    double excess = rate - tunnel->bandwidth;
    traffic->has_peak = true;
    traffic->peak = GREATER(traffic->peak, rate);
    follow_streak(tunnel, &traffic->over, &settings->overflow, rate, excess, now);
    follow_streak(tunnel, &traffic->under, &settings->underflow, rate, -excess, now);
}

void auto_bandwidth_step(struct tunnel *tunnel, usec_t now)
{
    if (tunnel->traffic.has_peak && tunnel_is_due(tunnel, tunnel->traffic.interval_ends, now))
        end_interval(tunnel, now);
}

static bool lacks_room(const struct tunnel *tunnel)
{
    for (size_t i = 0; i < tunnel->path_count; i++) {
        const struct tunnel_path *path = tunnel->paths[i];
        if (path->detail->computation.wall_time ||
            (path->has_error && path->error.code == ERROR_ADMISSION))
            return true;
    }
    return false;
}

/* No sample counts while it is down, so a raise that has no room would keep it down for ever. */
void auto_bandwidth_heed_outcome(struct tunnel *tunnel)
{
    const struct instance *carrier = tunnel_carrier(tunnel);
    double proven = within_limits(&tunnel->settings->auto_bandwidth, tunnel->proven_bandwidth);

    if (carrier && (float)carrier->plan->bandwidth == (float)tunnel->bandwidth)
        tunnel->proven_bandwidth = tunnel->bandwidth;
    else if (!tunnel->is_carrying && proven < tunnel->bandwidth && lacks_room(tunnel))
        adjust(tunnel, proven);
}
