#include "pcepd/observed.h"

#include <stdlib.h>

#include "base/file.h"
#include "base/log.h"
#include "observe/live.h"
#include "observe/replay.h"
#include "pcepd/observed_index.h"

struct observed {
    struct daemon *daemon;
    struct observer *observer; /* of all the interfaces */
    struct live *live;
    uint32_t *indexes;    /* one for each --local */
    struct buffer events; /* of the files */
    uint64_t dropped_events;
};

static bool open_interfaces(struct observed *observed, struct error *error)
{
    const struct options *options = observed->daemon->options;
    struct ip_address *speakers = xcalloc(options->local_count, sizeof *speakers);
    struct capture_scope scope = {options->observe_port, speakers, 0};
    bool ok = true;

    for (size_t i = 0; i < options->local_count; i++)
        if (options->locals[i].capture->is_interface)
            speakers[scope.speaker_count++] = options->locals[i].address;
    for (size_t i = 0; ok && i < options->capture_count; i++) {
        if (!options->captures[i].is_interface)
            continue;

        struct capture *capture = capture_open_interface(options->captures[i].name, &scope, error);
        if ((ok = capture != NULL))
            live_add(observed->live, capture);
    }
    free(speakers);
    return ok;
}

struct observed *observed_open(struct daemon *daemon, struct error *error)
{
    struct observed *observed = xcalloc(1, sizeof *observed);

    observed->daemon = daemon;
    if (!daemon->options->capture_count)
        return observed;
    observed->observer = observer_new(&daemon->model, daemon->options->observe_port, true);
    if (daemon->options->check_only)
        return observed;
    observed->live = live_new(daemon->loop, observed->observer);
    if (open_interfaces(observed, error))
        return observed;
    observed_free(observed);
    return NULL;
}

static void keep_events(struct observed *observed, struct event_queue *queue)
{
    struct session_event event;

    while (event_queue_take(queue, &event, 0)) {
        replay_freeze_event(&event);
        buffer_append(&observed->events, &event, sizeof event);
        event_queue_release(queue);
    }
    observed->dropped_events += queue->dropped;
}

static void keep_entities(struct observed *observed, const struct replay *replay, const char *path)
{
    for (size_t i = 0; i < replay->model.entities.count; i++) {
        struct entity *entity = entity_copy(replay->model.entities.items[i]);
        if (!entity->peers.count)
            log_warning("%s: it has no PCEP traffic of %s", path,
                        ip_address_text(&entity->settings.address).text);
        replay_freeze_entity(replay, entity);
        model_add_entity(&observed->daemon->model, entity);
    }
}

/* Reading a pipe to its end could keep the daemon from ever starting. */
static bool read_file(struct observed *observed, const struct capture_option *file,
                      struct error *error)
{
    const struct options *options = observed->daemon->options;
    struct event_queue queue;
    struct replay replay;

    if (file_is_absent(file->name))
        return FAIL(error, "there is no interface or file %s", file->name);
    if (!file_can_be_read_again(file->name, error))
        return FAIL(error, "%s: --observe takes an interface or a regular file", file->name);

    replay_init(&replay, options->observe_port);
    event_queue_open(&queue, &replay.model.events, CONSUMER_SNMP, -1);
    event_hub_set_rate(&replay.model.events, UINT32_MAX);
    for (size_t i = 0; i < options->local_count; i++)
        if (options->locals[i].capture == file)
            observer_add_speaker(replay.observer, &options->locals[i].address,
                                 observed->indexes[i]);

    bool ok = replay_file(&replay, file->name, error);
    if (ok) {
        keep_entities(observed, &replay, file->name);
        keep_events(observed, &queue);
    }
    event_queue_close(&queue);
    replay_free(&replay);
    return ok;
}

bool observed_place(struct observed *observed, struct error *error)
{
    struct daemon *daemon = observed->daemon;
    const struct options *options = daemon->options;

    if (!options->local_count)
        return true;
    observed->indexes = xcalloc(options->local_count, sizeof *observed->indexes);
    if (!observed_index_assign(daemon, observed->indexes, error))
        return false;
    for (size_t i = 0; i < options->local_count; i++)
        if (options->locals[i].capture->is_interface)
            observer_add_speaker(observed->observer, &options->locals[i].address,
                                 observed->indexes[i]);
    for (size_t i = 0; i < options->capture_count; i++)
        if (!options->captures[i].is_interface &&
            !read_file(observed, &options->captures[i], error))
            return false;
    if (options->has_trap_rate)
        ROW_GIVE(model_main_entity(&daemon->model), settings.notification_max_rate,
                 options->trap_rate);
    model_note_change(&daemon->model, clock_now());
    observed_index_store(daemon, observed->indexes);
    return true;
}

void observed_start(struct observed *observed)
{
    const struct options *options = observed->daemon->options;
    struct cursor events = cursor_over(observed->events.data, observed->events.length);
    struct event_hub *hub = &observed->daemon->model.events;

    for (size_t i = 0; i < options->local_count; i++)
        log_info("observing %s as entity %u", ip_address_text(&options->locals[i].address).text,
                 observed->indexes[i]);
    while (events.left) {
        struct session_event event;
        cursor_copy(&events, &event, sizeof event);
        event_hub_raise_recorded(hub, event.kind, &event.status, clock_now());
    }
    hub->totals.raised += observed->dropped_events;
    *(hub->rate ? &hub->totals.dropped[CONSUMER_SNMP] : &hub->totals.discarded) +=
        observed->dropped_events;
    buffer_free(&observed->events);
}

struct error observed_problem(const struct observed *observed)
{
    return observed && observed->live ? live_problem(observed->live) : (struct error){""};
}

void observed_free(struct observed *observed)
{
    if (!observed)
        return;
    live_free(observed->live);
    observer_free(observed->observer);
    buffer_free(&observed->events);
    free(observed->indexes);
    free(observed);
}
