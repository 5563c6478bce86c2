#include "observe/live.h"

#include <event2/event.h>
#include <stdlib.h>

#include "base/log.h"

/* After this many frames of one interface, the rest of the loop gets a turn. */
#define FRAMES_PER_TURN 512

/* The observer's clock stays behind the frames that the kernel may still hold. */
#define LAG (4 * CAPTURE_DELAY)

/* A frame that seems older was stamped before a step of the wall clock. */
#define OLDEST_FRAME (600 * USEC_PER_SEC)
#define POLL_INTERVAL USEC_PER_SEC

struct source {
    struct capture *capture; /* NULL once it has failed */
    struct event *readable;
};

struct live {
    struct loop *loop;
    struct observer *observer;
    struct sorted sources;
    struct event *alarm;
    struct error problem;
};

static void close_source(struct source *source)
{
    if (source->capture)
        event_free(source->readable);
    capture_close(source->capture);
    source->capture = NULL;
}

/* Response times come from the kernel's stamps, not from when we got round to a frame. */
static void take_frame(struct live *live, const struct frame *frame)
{
    usec_t now = loop_enter(live->loop);
    usec_t age = clock_wall() - frame->wall_time;

    observer_take_frame(live->observer, frame->link_type, frame->bytes, frame->wire_length,
                        age > 0 && age < OLDEST_FRAME ? now - age : now);
    loop_leave(live->loop);
}

/* False if more frames are waiting. */
static bool read_frames(struct live *live, struct source *source)
{
    enum capture_result result = CAPTURE_FRAME;
    struct frame frame;
    struct error error;

    for (int i = 0; i < FRAMES_PER_TURN && result == CAPTURE_FRAME; i++)
        if ((result = capture_next(source->capture, &frame, &error)) == CAPTURE_FRAME)
            take_frame(live, &frame);
    if (result == CAPTURE_FAILED) {
        log_error("%s; it is not observed until pcepd is restarted", error.text);
        close_source(source);
        loop_enter(live->loop);
        live->problem = error;
        loop_leave(live->loop);
    }
    return result != CAPTURE_FRAME;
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
    bool drained = true;

    (void)fd;
    (void)what;
    for (size_t i = 0; i < live->sources.count; i++) {
        struct source *source = live->sources.items[i];
        drained &= !source->capture || read_frames(live, source);
        if (source->capture && capture_needs_polling(source->capture))
            deadline = start + POLL_INTERVAL;
    }
    loop_enter(live->loop);
    if (drained)
        observer_advance(live->observer, start - LAG);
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
