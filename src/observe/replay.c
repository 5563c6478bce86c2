#include "observe/replay.h"

#include "base/log.h"
#include "observe/capture.h"

/* A frame that is older than the one before by more than this shows a step of the clock. */
#define CLOCK_STEP (10 * USEC_PER_SEC)

/* Steps back and forth could add up without end. */
#define LATEST_TIME (INT64_MAX / 4)

void replay_init(struct replay *replay, uint16_t port)
{
    model_init(&replay->model, recorded_clock.uptime_origin);
    replay->observer = observer_new(&replay->model, port, false);

    /* A time stamp of 0 would mean "never". */
    replay->clock = (struct view_clock){recorded_clock.uptime_origin + USEC_PER_TICK,
                                        recorded_clock.uptime_origin};
    replay->wall_time = USEC_NEVER;
}

static void move_clock(struct replay *replay, usec_t wall_time)
{
    usec_t step = wall_time - replay->wall_time;

    if (step > 0)
        replay->clock.now = LESSER(replay->clock.now + step, LATEST_TIME);
    if (step > 0 || step < -CLOCK_STEP)
        replay->wall_time = wall_time;
}

bool replay_file(struct replay *replay, const char *path, struct error *error)
{
    struct capture *capture = capture_open_file(path, error);
    enum capture_result result;
    struct frame frame;
    size_t frames = 0;

    if (!capture)
        return false;
    for (; (result = capture_next(capture, &frame, error)) == CAPTURE_FRAME; frames++) {
        move_clock(replay, frame.wall_time);
        observer_take_frame(replay->observer, frame.link_type, frame.bytes, frame.wire_length,
                            replay->clock.now);
    }
    if (result == CAPTURE_FAILED)
        log_warning("%s; it is cut off or damaged, and only its first %zu packets are used",
                    error->text, frames);
    observer_finish(replay->observer);
    capture_close(capture);
    return true;
}

static void freeze_deadline(usec_t *deadline, usec_t now)
{
    *deadline = *deadline > now ? *deadline - now + recorded_clock.now : 0;
}

static void freeze_status(struct session_status *status, usec_t now)
{
    for (size_t side = 0; side < SIDES; side++)
        freeze_deadline(&status->overload[side].until, now);
}

void replay_freeze_entity(const struct replay *replay, struct entity *entity)
{
    entity->recorded = true;
    for (size_t i = 0; i < entity->sessions.count; i++) {
        struct session *session = entity->sessions.items[i];
        freeze_status(&session->status, replay->clock.now);
        freeze_deadline(&session->hold_until, replay->clock.now);
    }
}

void replay_freeze_event(struct session_event *event)
{
    freeze_status(&event->status, event->time);
}

void replay_free(struct replay *replay)
{
    observer_free(replay->observer);
    model_free(&replay->model);
}
