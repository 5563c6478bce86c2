#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "base/thread.h"
#include "pcepd/command.h"
#include "yang/notification.h"

struct subscriber {
    struct command *command;
    struct event_queue queue;
    uint64_t drops_reported;
};

static bool report_drops(struct subscriber *subscriber, uint64_t dropped)
{
    struct error line;

    if (dropped == subscriber->drops_reported)
        return true;
    error_format(&line, "%" PRIu64 " events dropped", dropped - subscriber->drops_reported);
    subscriber->drops_reported = dropped;
    return command_tell(subscriber->command, FRAME_WARNING, line.text);
}

/* A reader may take as long as it likes: its queue is bounded, and holds up no other. */
static bool deliver(struct subscriber *subscriber, const struct session_event *event,
                    usec_t uptime_origin, bool is_main)
{
    struct command *command = subscriber->command;
    struct buffer line = {0};
    bool ok = yang_notification_line(command->daemon->schema, event, uptime_origin, !is_main, &line,
                                     &command->error) &&
              channel_send(command->fd, FRAME_OUTPUT, line.data, line.length, USEC_NEVER);

    buffer_free(&line);
    model_lock(&command->daemon->model);
    event_queue_release(&subscriber->queue);
    model_unlock(&command->daemon->model);
    return ok;
}

/* Waits for the next event, and delivers it. */
static bool forward_one(struct subscriber *subscriber)
{
    struct model *model = &subscriber->command->daemon->model;
    struct session_event event;

    for (;;) {
        model_lock(model);
        usec_t now = clock_now();
        bool taken = event_queue_take(&subscriber->queue, &event, now);
        usec_t due = event_queue_due(&subscriber->queue, now);
        usec_t uptime_origin = model->uptime_origin;
        const struct entity *main = model_main_entity(model);
        bool is_main = taken && (!main || main->row.entity_index == event.status.row.entity_index);
        uint64_t dropped = subscriber->queue.dropped;
        model_unlock(model);

        if (!report_drops(subscriber, dropped))
            return false;
        if (taken)
            return deliver(subscriber, &event, uptime_origin, is_main);
        if (!command_wait(subscriber->command, subscriber->queue.wakeup, due))
            return false;
    }
}

bool command_events(struct command *command)
{
    struct model *model = &command->daemon->model;
    struct subscriber subscriber = {.command = command};
    uint32_t wanted = 0;
    bool endless = !arguments_number(&command->arguments, "count", &wanted);
    int wakeup = wakeup_open();

    if (wakeup < 0)
        return FAIL(&command->error, "cannot subscribe: %s", strerror(errno));
    model_lock(model);
    event_queue_open(&subscriber.queue, &model->events, CONSUMER_SUBSCRIBER, wakeup);
    model_unlock(model);

    bool ok = command_tell(command, FRAME_NOTICE, "waiting for events");
    while (ok && (endless || wanted-- > 0))
        ok = forward_one(&subscriber);

    model_lock(model);
    event_queue_close(&subscriber.queue);
    model_unlock(model);
    close(wakeup);
    return ok;
}
