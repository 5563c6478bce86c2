#include "observe/live.h"

#include <event2/event.h>
#include <stdlib.h>

#include "base/log.h"
#include "observe/deafness.h"

/* After this many frames, the rest of the loop gets a turn. */
#define FRAMES_PER_TURN 512

/* The observer's clock stays behind the frames that the kernel may still hold. */
#define LAG (4 * CAPTURE_DELAY)

/* A frame that seems older may have been stamped before a step of the wall clock. */
#define OLDEST_FRAME (600 * USEC_PER_SEC)
#define POLL_INTERVAL USEC_PER_SEC

struct source {
    struct capture *capture; /* NULL once it has failed */
    struct event *readable;
    struct frame frame; /* read, and not yet taken */
    usec_t frame_time;  /* USEC_NEVER if there is none */
};

struct live {
    struct loop *loop;
    struct observer *observer;
    struct sorted sources;
    struct event *alarm;
    usec_t deaf_until; /* frames from before then were lost, or cannot be dated; or 0 */
    struct error problem;
};

static void close_source(struct source *source)
{
    if (source->capture)
        event_free(source->readable);
    capture_close(source->capture);
    source->capture = NULL;
}

static void give_up_source(struct live *live, struct source *source, const struct error *error)
{
    log_error("%s; it is not observed until pcepd is restarted", error->text);
    close_source(source);
    loop_enter(live->loop);
    live->problem = *error;
    loop_leave(live->loop);
}

/* Response times come from the kernel's stamps, not from when we got round to a frame. */
static void read_ahead(struct live *live, struct source *source)
{
    struct error error;

    if (!source->capture || source->frame_time != USEC_NEVER)
        return;

    enum capture_result result = capture_next(source->capture, &source->frame, &error);
    if (result == CAPTURE_FAILED)
        give_up_source(live, source, &error);
    if (result != CAPTURE_FRAME)
        return;

    usec_t now = clock_now();
    usec_t age = clock_wall() - source->frame.wall_time;
    source->frame_time = age > 0 && age < OLDEST_FRAME ? now - age : now;
    if (age >= OLDEST_FRAME)
        live->deaf_until = now;
}

/* Before the clock moves: the frames that were lost may have been Keepalives. */
static void allow_for_deafness(struct live *live, usec_t time)
{
    if (!live->deaf_until)
        return;
    if (time >= live->deaf_until || time >= observer_next_deadline(live->observer))
        observer_excuse_silence(live->observer, live->deaf_until);
    if (time >= live->deaf_until)
        live->deaf_until = 0;
}

static void take_frame(struct live *live, struct source *source)
{
    const struct frame *frame = &source->frame;

    loop_enter(live->loop);
    allow_for_deafness(live, source->frame_time);
    observer_take_frame(live->observer, frame->link_type, frame->bytes, frame->wire_length,
                        source->frame_time);
    loop_leave(live->loop);
    source->frame_time = USEC_NEVER;
}

/* NULL if no frame is waiting. */
static struct source *source_of_oldest_frame(const struct live *live)
{
    struct source *oldest = NULL;

    for (size_t i = 0; i < live->sources.count; i++) {
        struct source *source = live->sources.items[i];
        if (source->frame_time < (oldest ? oldest->frame_time : USEC_NEVER))
            oldest = source;
    }
    return oldest;
}

/*
 * In the order of their stamps, or one interface's backlog would make the others seem silent. A
 * frame from after `start` may follow a loss that we do not know of yet. False if more are waiting.
 */
static bool read_frames(struct live *live, usec_t start)
{
    struct source *source;

    for (size_t i = 0; i < live->sources.count; i++) {
        source = live->sources.items[i];
        if (source->capture && capture_has_lost_more(source->capture))
            live->deaf_until = start;
        read_ahead(live, source);
    }
    for (int taken = 0; (source = source_of_oldest_frame(live)); taken++) {
        if (taken == FRAMES_PER_TURN || source->frame_time > start)
            return false;
        take_frame(live, source);
        read_ahead(live, source);
    }
    return true;
}

static void set_alarm(struct live *live, usec_t deadline)
{
    if (deadline == USEC_NEVER) {
        evtimer_del(live->alarm);
        return;
    }

    usec_t wait = deadline + LAG - clock_now();
    wait = GREATER(wait, 0);
    evtimer_add(live->alarm, (&(struct timeval){wait / USEC_PER_SEC, wait % USEC_PER_SEC}));
}

/* Timers run only when every frame has been read, or a busy moment would look like silence. */
static void on_activity(evutil_socket_t fd, short what, void *argument)
{
    struct live *live = argument;
    usec_t start = clock_now();
    usec_t deadline = USEC_NEVER;
    bool drained = read_frames(live, start);

    (void)fd;
    (void)what;
    for (size_t i = 0; i < live->sources.count; i++) {
        struct source *source = live->sources.items[i];
        if (source->capture && capture_needs_polling(source->capture))
            deadline = start + POLL_INTERVAL;
    }
    loop_enter(live->loop);
    if (drained) {
        allow_for_deafness(live, start - LAG);
        observer_advance(live->observer, start - LAG);
    }
    deadline = LESSER(deadline, observer_next_deadline(live->observer));
    loop_leave(live->loop);
    set_alarm(live, drained ? deadline : 0);
}

struct live *live_new(struct loop *loop, struct observer *observer)
{
    struct live *live = xcalloc(1, sizeof *live);

    live->loop = loop;
    live->observer = observer;
    live->alarm = evtimer_new(loop_event_base(loop), on_activity, live);
    return live;
}

void live_add(struct live *live, struct capture *capture)
{
    struct source *source = xcalloc(1, sizeof *source);

    source->capture = capture;
    source->frame_time = USEC_NEVER;
    source->readable = event_new(loop_event_base(live->loop), capture_descriptor(capture),
                                 EV_READ | EV_PERSIST, on_activity, live);
    event_add(source->readable, NULL);
    sorted_append(&live->sources, source);
}

struct error live_problem(const struct live *live)
{
    return live->problem;
}

void live_free(struct live *live)
{
    if (!live)
        return;
    for (size_t i = 0; i < live->sources.count; i++)
        close_source(live->sources.items[i]);
    sorted_free(&live->sources, free);
    event_free(live->alarm);
    free(live);
}
