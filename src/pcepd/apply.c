/* Putting a configuration in force. */
#include "mapping/value.h"
#include "pcepd/daemon.h"
#include "pcepd/notify.h"
#include "pcepd/served.h"
#include "yang/defaults.h"

void daemon_follow_rate(struct daemon *daemon)
{
    const struct entity *entity = model_main_entity(&daemon->model);

    if (entity && ROW_HAS(entity, settings.notification_max_rate))
        event_hub_set_rate(&daemon->model.events, entity->settings.notification_max_rate);
    else
        event_hub_set_rate(&daemon->model.events, NOTIFICATION_MAX_RATE);
}

static void configure_speaker(struct daemon *daemon, const struct entity *wanted, usec_t now)
{
    struct model *model = &daemon->model;
    struct entity before = model->own ? *model->own : (struct entity){0};

    if (!daemon->speaker)
        daemon->speaker =
            pcep_speaker_new(model, loop_timers(daemon->loop), daemon->transport, daemon->paths);
    event_hub_set_rate(&model->events, wanted->settings.notification_max_rate);
    pcep_speaker_configure(daemon->speaker, wanted, now);
    if (map_rows_differ(map_find_table(&draft_mib_mapping, ROW_ENTITY), &before.row,
                        &model->own->row))
        model_note_change(model, now);
}

void daemon_apply(struct daemon *daemon, const struct entity *wanted, usec_t now)
{
    if (wanted) {
        configure_speaker(daemon, wanted, now);
    } else if (daemon->speaker) {
        pcep_speaker_shut_down(daemon->speaker, now);
        pcep_speaker_free(daemon->speaker);
        daemon->speaker = NULL;
        model_note_change(&daemon->model, now);
    }
    daemon_follow_rate(daemon);
}

static bool reload_files(struct daemon *daemon, struct error *error)
{
    struct error cause;
    bool ok = !daemon->config.path || config_store_reload(&daemon->config, error);

    if (served_reload(daemon->served, &cause))
        return ok;
    return ok && FAIL(error, "%s", cause.text);
}

bool daemon_reload(struct daemon *daemon, struct error *error)
{
    notify_reloading();
    bool ok = reload_files(daemon, error);
    notify_ready();
    return ok;
}
