/* When an LSP's performance is advertised: the thresholds and timers of RFC 7471 sections 5 to 7.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "te/internal.h"

#define DELAY_LIMIT 16777215.0

struct meter {
    usec_t interval_ends; /* 0 while there is no sample */
    uint32_t counts[PERFORMANCE_METRICS];
    double sums[PERFORMANCE_METRICS]; /* or the least, the greatest or the last */
    struct performance measured;
    uint32_t outside; /* the metrics that have crossed `out`, and have yet to come back */
    usec_t advertised_at;
};

static bool is_least(enum performance_metric metric)
{
    return metric == ONE_WAY_MIN_DELAY || metric == TWO_WAY_MIN_DELAY;
}

static bool is_greatest(enum performance_metric metric)
{
    return metric == ONE_WAY_MAX_DELAY || metric == TWO_WAY_MAX_DELAY;
}

static bool has(const struct performance *metrics, enum performance_metric metric)
{
    return metrics->given >> metric & 1;
}

/* The residual bandwidth is a state and not a measurement, so it is not averaged. */
static void add_sample(struct meter *meter, enum performance_metric metric, double value)
{
    double *sum = &meter->sums[metric];

    if (!meter->counts[metric] || metric == ONE_WAY_RESIDUAL_BANDWIDTH) {
        *sum = value;
        meter->counts[metric] = 1;
    } else if (is_least(metric)) {
        *sum = LESSER(*sum, value);
    } else if (is_greatest(metric)) {
        *sum = GREATER(*sum, value);
    } else {
        *sum += value;
        meter->counts[metric]++;
    }
}

static double result_of(const struct meter *meter, const struct te_throttle *throttle,
                        enum performance_metric metric)
{
    double value = meter->sums[metric] / meter->counts[metric];

    if (metric <= ONE_WAY_MAX_DELAY)
        value = LESSER(value + throttle->delay_offset, DELAY_LIMIT);
    if (metric <= ONE_WAY_DELAY_VARIATION ||
        (metric >= TWO_WAY_DELAY && metric <= TWO_WAY_DELAY_VARIATION))
        value = round(value);
    return value;
}

static bool is_beyond(const struct performance *bounds, enum performance_metric metric,
                      double value)
{
    return has(bounds, metric) &&
           (is_least(metric) ? value < bounds->values[metric] : value > bounds->values[metric]);
}

static void advertise(struct instance *instance, usec_t now)
{
    struct tunnel *tunnel = instance->path->tunnel;
    struct lsp_detail *detail = instance->row->lsp;
    struct meter *meter = instance->meter;
    struct forwarding_event event = {
        FORWARDING_PERFORMANCE, now, clock_wall(),
        .advertised = {.lsp_id = instance->id.sender.port, .metrics = meter->measured}};

    snprintf(event.advertised.tunnel, sizeof event.advertised.tunnel, "%s", tunnel->settings->name);
    free(detail->performance);
    detail->performance = xmemdup(&meter->measured, sizeof meter->measured);
    meter->advertised_at = now;
    event_hub_publish(&tunnel->manager->model->forwarding_events, &event);
}

static void end_interval(struct instance *instance, const struct te_throttle *throttle, usec_t now)
{
    const struct performance *advertised = instance->row->lsp->performance;
    struct meter *meter = instance->meter;
    uint32_t was_outside = meter->outside;
    uint32_t jumped = 0;

    for (enum performance_metric metric = 0; metric < PERFORMANCE_METRICS; metric++) {
        if (!meter->counts[metric])
            continue;

        uint32_t bit = 1U << metric;
        double value = result_of(meter, throttle, metric);
        if (is_beyond(&throttle->out, metric, value))
            meter->outside |= bit;
        else if (!is_beyond(&throttle->in, metric, value))
            meter->outside &= ~bit;
        if (advertised && has(advertised, metric) && has(&throttle->accelerated, metric) &&
            fabs(value - advertised->values[metric]) > throttle->accelerated.values[metric])
            jumped |= bit;
        meter->measured.given |= bit;
        meter->measured.values[metric] = value;
        meter->counts[metric] = 0;
    }
    meter->measured.abnormal = meter->outside | jumped;
    meter->interval_ends = 0;
    if (!advertised || jumped || meter->outside != was_outside)
        advertise(instance, now);
}

void throttle_sample(struct instance *instance, const struct performance *metrics, usec_t now)
{
    const struct te_throttle *throttle = &instance->path->tunnel->manager->settings->throttle;

    if (!instance->meter)
        instance->meter = xcalloc(1, sizeof *instance->meter);

    struct meter *meter = instance->meter;
    if (meter->interval_ends && now >= meter->interval_ends)
        end_interval(instance, throttle, now);
    if (!meter->interval_ends)
        meter->interval_ends = now + seconds(throttle->measure_interval);
    for (enum performance_metric metric = 0; metric < PERFORMANCE_METRICS; metric++)
        if (has(metrics, metric))
            add_sample(meter, metric, metrics->values[metric]);
}

static bool differ(const struct performance *a, const struct performance *b)
{
    for (enum performance_metric metric = 0; metric < PERFORMANCE_METRICS; metric++)
        if (a->values[metric] != b->values[metric])
            return true;
    return a->given != b->given || a->abnormal != b->abnormal;
}

static usec_t next_advertisement(const struct instance *instance,
                                 const struct te_throttle *throttle)
{
    const struct meter *meter = instance->meter;
    usec_t due = USEC_NEVER;

    if (throttle->advertisement_interval)
        due = meter->advertised_at + seconds(throttle->advertisement_interval);
    if (differ(&meter->measured, instance->row->lsp->performance))
        due = LESSER(due, meter->advertised_at + seconds(throttle->suppression_interval));
    return due;
}

void throttle_step(struct instance *instance, usec_t now)
{
    struct tunnel *tunnel = instance->path->tunnel;
    const struct te_throttle *throttle = &tunnel->manager->settings->throttle;
    const struct meter *meter = instance->meter;

    if (!meter)
        return;
    if (meter->interval_ends && tunnel_is_due(tunnel, meter->interval_ends, now))
        end_interval(instance, throttle, now);
    while (meter->advertised_at &&
           tunnel_is_due(tunnel, next_advertisement(instance, throttle), now))
        advertise(instance, now);
}
