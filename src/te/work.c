/* Steps are taken in slices, so that neither the loop nor a neighbour meets a whole burst. */
#include "te/internal.h"

#define SLICE_TIME USEC_PER_MSEC
#define SLICE_STEPS 32

static void on_work(struct timer *timer, usec_t now);

static void schedule(struct te_manager *manager, usec_t now)
{
    if (!manager->is_shut_down && !timer_is_running(&manager->work_timer))
        timer_start(manager->timers, &manager->work_timer,
                    manager->slice_spent < SLICE_STEPS ? now : manager->slice_ends, on_work);
}

static void leave_queue(struct tunnel *tunnel)
{
    if (tunnel->is_awake)
        TAILQ_REMOVE(&tunnel->manager->awake, tunnel, awake);
    tunnel->is_awake = false;
}

void tunnel_wake(struct tunnel *tunnel, usec_t now)
{
    if (!tunnel->is_awake)
        TAILQ_INSERT_TAIL(&tunnel->manager->awake, tunnel, awake);
    tunnel->is_awake = true;
    schedule(tunnel->manager, now);
}

void tunnel_wake_first(struct tunnel *tunnel, usec_t now)
{
    leave_queue(tunnel);
    TAILQ_INSERT_HEAD(&tunnel->manager->awake, tunnel, awake);
    tunnel->is_awake = true;
    schedule(tunnel->manager, now);
}

void tunnel_stop_waking(struct tunnel *tunnel)
{
    leave_queue(tunnel);
    timer_stop(tunnel->manager->timers, &tunnel->timer);
}

bool tunnel_is_due(struct tunnel *tunnel, usec_t moment, usec_t now)
{
    if (moment > now)
        tunnel->next_step = LESSER(tunnel->next_step, moment);
    return moment <= now;
}

void work_add_doomed(struct te_manager *manager, struct instance *instance, usec_t now)
{
    TAILQ_INSERT_TAIL(&manager->doomed, instance, doomed);
    schedule(manager, now);
}

static void on_due(struct timer *timer, usec_t now)
{
    tunnel_wake(CONTAINER_OF(timer, struct tunnel, timer), now);
}

static void take_step(struct tunnel *tunnel, usec_t now)
{
    tunnel_stop_waking(tunnel);
    tunnel->next_step = USEC_NEVER;
    tunnel_step(tunnel, now);
    if (tunnel->next_step != USEC_NEVER)
        timer_start(tunnel->manager->timers, &tunnel->timer, tunnel->next_step, on_due);
}

static void tear_down(struct te_manager *manager, struct instance *instance, usec_t now)
{
    TAILQ_REMOVE(&manager->doomed, instance, doomed);
    if (instance->is_known)
        rsvp_tear(manager->router, &instance->id, now);
    instance_free(instance);
}

void work_tear_doomed(struct te_manager *manager, usec_t now)
{
    for (struct instance *instance = TAILQ_FIRST(&manager->doomed), *next; instance;
         instance = next) {
        next = TAILQ_NEXT(instance, doomed);
        tear_down(manager, instance, now);
    }
}

static void on_work(struct timer *timer, usec_t now)
{
    struct te_manager *manager = CONTAINER_OF(timer, struct te_manager, work_timer);

    if (now >= manager->slice_ends) {
        manager->slice_ends = now + SLICE_TIME;
        manager->slice_spent = 0;
    }
    for (; manager->slice_spent < SLICE_STEPS; manager->slice_spent++)
        if (!TAILQ_EMPTY(&manager->doomed))
            tear_down(manager, TAILQ_FIRST(&manager->doomed), now);
        else if (!TAILQ_EMPTY(&manager->awake))
            take_step(TAILQ_FIRST(&manager->awake), now);
        else
            return;
    timer_stop(manager->timers, timer);
    schedule(manager, now);
}
