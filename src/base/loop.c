#include "base/loop.h"

#include <event2/event.h>
#include <stdlib.h>
#include <sys/queue.h>
#include <unistd.h>

#include "base/thread.h"

/* After this many timers in a row, sockets get a turn. */
#define TIMERS_PER_TURN 512

struct call {
    TAILQ_ENTRY(call) link;
    loop_fn *function;
    void *argument;
    bool done;
};

struct loop {
    struct event_base *base;
    pthread_mutex_t *state_lock;
    struct timer_queue timers;
    struct event *alarm;
    usec_t alarm_deadline;

    int wakeup;
    struct event *wakeup_event;
    pthread_cond_t call_done;
    TAILQ_HEAD(, call) calls; /* under the state lock */
};

usec_t loop_enter(struct loop *loop)
{
    pthread_mutex_lock(loop->state_lock);
    return clock_now();
}

void loop_leave(struct loop *loop)
{
    pthread_mutex_unlock(loop->state_lock);
}

static void on_alarm(evutil_socket_t fd, short what, void *argument)
{
    struct loop *loop = argument;
    bool fired = true;

    (void)fd;
    (void)what;
    loop->alarm_deadline = USEC_NEVER;
    for (int i = 0; fired && i < TIMERS_PER_TURN; i++) {
        fired = timer_queue_fire(&loop->timers, loop_enter(loop));
        loop_leave(loop);
    }
}

static void on_wakeup(evutil_socket_t fd, short what, void *argument)
{
    struct loop *loop = argument;
    struct call *call;

    (void)what;
    wakeup_clear(fd);
    usec_t now = loop_enter(loop);
    while ((call = TAILQ_FIRST(&loop->calls))) {
        TAILQ_REMOVE(&loop->calls, call, link);
        call->function(call->argument, now);
        call->done = true;
    }
    pthread_cond_broadcast(&loop->call_done);
    loop_leave(loop);
}

void loop_call(struct loop *loop, loop_fn *function, void *argument)
{
    struct call call = {.function = function, .argument = argument};

    pthread_mutex_lock(loop->state_lock);
    TAILQ_INSERT_TAIL(&loop->calls, &call, link);
    wakeup_ring(loop->wakeup);
    while (!call.done)
        pthread_cond_wait(&loop->call_done, loop->state_lock);
    pthread_mutex_unlock(loop->state_lock);
}

static struct event_base *new_event_base(void)
{
    struct event_config *config = event_config_new();

    /* The default clock is coarse: timers would fire early, and again. */
    event_config_set_flag(config, EVENT_BASE_FLAG_PRECISE_TIMER | EVENT_BASE_FLAG_NOLOCK);
    struct event_base *base = event_base_new_with_config(config);
    event_config_free(config);
    return base;
}

struct loop *loop_new(pthread_mutex_t *state_lock)
{
    struct loop *loop = xcalloc(1, sizeof *loop);

    loop->state_lock = state_lock;
    loop->alarm_deadline = USEC_NEVER;
    TAILQ_INIT(&loop->calls);
    pthread_cond_init(&loop->call_done, NULL);
    loop->base = new_event_base();
    loop->wakeup = wakeup_open();
    if (!loop->base || loop->wakeup < 0) {
        loop_free(loop);
        return NULL;
    }
    loop->alarm = evtimer_new(loop->base, on_alarm, loop);
    loop->wakeup_event = event_new(loop->base, loop->wakeup, EV_READ | EV_PERSIST, on_wakeup, loop);
    event_add(loop->wakeup_event, NULL);
    return loop;
}

void loop_free(struct loop *loop)
{
    if (!loop)
        return;
    if (loop->alarm)
        event_free(loop->alarm);
    if (loop->wakeup_event)
        event_free(loop->wakeup_event);
    if (loop->wakeup >= 0)
        close(loop->wakeup);
    if (loop->base)
        event_base_free(loop->base);
    timer_queue_free(&loop->timers);
    pthread_cond_destroy(&loop->call_done);
    free(loop);
}

struct event_base *loop_event_base(const struct loop *loop)
{
    return loop->base;
}

struct timer_queue *loop_timers(struct loop *loop)
{
    return &loop->timers;
}

static void set_alarm(struct loop *loop)
{
    usec_t deadline = timer_queue_next(&loop->timers);

    if (deadline == loop->alarm_deadline)
        return;
    loop->alarm_deadline = deadline;
    if (deadline == USEC_NEVER) {
        evtimer_del(loop->alarm);
        return;
    }
    usec_t wait = deadline - clock_now();
    wait = GREATER(wait, 0);
    evtimer_add(loop->alarm, (&(struct timeval){wait / USEC_PER_SEC, wait % USEC_PER_SEC}));
}

void loop_turn(struct loop *loop)
{
    set_alarm(loop);
    event_base_loop(loop->base, EVLOOP_ONCE);
}
