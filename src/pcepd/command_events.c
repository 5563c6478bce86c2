#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "base/thread.h"
#include "pcepd/command.h"
#include "yang/delivery.h"

struct subscriber {
    struct command *command;
    struct subscription subscription;
    int wakeup;
    bool is_forwarding_plane;
};

/*
 * A program cannot tell where in its stdout a line of stderr belongs, so a forwarding plane's
 * stream ends at the gap.
 */
static bool tell_drops(const struct subscriber *subscriber, const struct delivery *delivery)
{
    static const char *const kinds[FEEDS] = {
        [FEED_SESSIONS] = "", [FEED_FORWARDING] = "forwarding ", [FEED_TUNNELS] = "tunnel "};
    struct command *command = subscriber->command;
    struct error line;

    for (enum feed_kind feed = 0; feed < FEEDS; feed++) {
        if (!delivery->dropped[feed])
            continue;
        error_format(&line, "%" PRIu64 " %sevents dropped", delivery->dropped[feed], kinds[feed]);
        if (subscriber->is_forwarding_plane)
            return FAIL(&command->error, "%s; subscribe again, and then read the state", line.text);
        if (!command_tell(command, FRAME_WARNING, line.text))
            return false;
    }
    return true;
}

/* A reader may take as long as it likes: its queues are bounded, and hold up no other. */
static bool deliver(struct command *command, const struct delivery *delivery)
{
    struct buffer line = {0};
    bool ok = yang_delivery_line(command->daemon->schema, delivery, &line, &command->error) &&
              channel_send(command->fd, FRAME_OUTPUT, line.data, line.length, USEC_NEVER);

    buffer_free(&line);
    return ok;
}

/* Waits for the next event, and delivers it. */
static bool forward_one(struct subscriber *subscriber)
{
    struct model *model = &subscriber->command->daemon->model;

    for (;;) {
        model_lock(model);
        struct delivery delivery = subscription_take(&subscriber->subscription, clock_now());
        model_unlock(model);

        if (!tell_drops(subscriber, &delivery))
            return false;
        if (delivery.has_event)
            return deliver(subscriber->command, &delivery);
        if (!command_wait(subscriber->command, subscriber->wakeup, delivery.due))
            return false;
    }
}

bool command_events(struct command *command)
{
    struct model *model = &command->daemon->model;
    struct subscriber subscriber = {
        .command = command,
        .is_forwarding_plane = arguments_get(&command->arguments, "forwarding") != NULL,
    };
    uint32_t wanted = 0;
    bool endless = !arguments_number(&command->arguments, "count", &wanted);

    subscriber.wakeup = wakeup_open();
    if (subscriber.wakeup < 0)
        return FAIL(&command->error, "cannot subscribe: %s", strerror(errno));
    model_lock(model);
    subscription_open(&subscriber.subscription, model, subscriber.is_forwarding_plane,
                      subscriber.wakeup);
    model_unlock(model);

    bool ok = command_tell(command, FRAME_NOTICE, "waiting for events");
    while (ok && (endless || wanted-- > 0))
        ok = forward_one(&subscriber);

    model_lock(model);
    subscription_close(&subscriber.subscription);
    model_unlock(model);
    close(subscriber.wakeup);
    return ok;
}
