#include <stdlib.h>

#include "base/log.h"
#include "observe/internal.h"

struct observer *observer_new(struct model *model, uint16_t port, bool is_live)
{
    struct observer *observer = xcalloc(1, sizeof *observer);

    observer->model = model;
    observer->port = port;
    observer->is_live = is_live;
    flow_table_init(&observer->flows, &observer->timers, conversation_listen);
    return observer;
}

void observer_free(struct observer *observer)
{
    if (!observer)
        return;
    sorted_free(&observer->speakers, observed_speaker_free);
    flow_table_free(&observer->flows);
    timer_queue_free(&observer->timers);
    free(observer);
}

void observer_discover_speakers(struct observer *observer)
{
    observer->discovers = true;
}

usec_t observer_next_deadline(const struct observer *observer)
{
    return timer_queue_next(&observer->timers);
}

/* Each timer fires at its own time, however far the clock jumps. */
void observer_advance(struct observer *observer, usec_t time)
{
    for (usec_t due; (due = observer_next_deadline(observer)) <= GREATER(time, observer->now);) {
        observer->now = GREATER(observer->now, due);
        timer_queue_fire(&observer->timers, observer->now);
    }
    observer->now = GREATER(observer->now, time);
}

static void count_untracked(struct observed_speaker *speaker)
{
    if (!speaker)
        return;
    speaker->entity->capture.untracked++;
    if (speaker->entity->capture.untracked == 1)
        log_warning("%s: connections beyond the limit of %d are not followed",
                    ip_address_text(&speaker->address).text, FLOW_LIMIT);
}

void observer_take_frame(struct observer *observer, int link_type, struct cursor frame,
                         size_t wire_length, usec_t time)
{
    struct segment segment;

    observer_advance(observer, time);
    if (!segment_decode(link_type, frame, wire_length, &segment) ||
        (segment.source.port != observer->port && segment.destination.port != observer->port) ||
        ip_address_compare(&segment.source.address, &segment.destination.address) == 0)
        return;

    struct observed_speaker *source = observed_speaker_at(observer, &segment.source.address);
    struct observed_speaker *destination =
        observed_speaker_at(observer, &segment.destination.address);
    if ((source || destination) && !flow_table_take(&observer->flows, &segment, observer->now)) {
        count_untracked(source);
        count_untracked(destination);
    }
}

void observer_finish(struct observer *observer)
{
    flow_table_flush(&observer->flows, observer->now);
    for (size_t i = 0; i < observer->speakers.count; i++)
        progress_finish(observer->speakers.items[i], observer->now);
}
