#include <string.h>

#include "pcepd/command.h"
#include "yang/export.h"

/* An export needs far more memory than its rows, so they take turns. */
static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;

static struct entity *copy_rows(struct command *command, struct yang_export *export,
                                struct event_totals *events)
{
    struct model *model = &command->daemon->model;

    model_lock(model);
    const struct entity *entity = command_entity(command);
    bool from_config = entity && entity == model->own && export->config_only;
    struct entity *copy = entity && !from_config ? entity_copy(entity) : NULL;
    export->clock = model_clock(model, clock_now());
    export->wall_time = clock_wall();
    *events = model->events.totals;
    model_unlock(model);

    /* The live rows also hold discovered peers, and roles that were learnt. */
    return from_config ? config_store_copy_rows(&command->daemon->config) : copy;
}

bool command_export(struct command *command)
{
    const struct arguments *arguments = &command->arguments;
    struct event_totals events;
    struct yang_export export = {
        .format = arguments_equal(arguments, "format", "xml") ? LYD_XML : LYD_JSON,
        .config_only = arguments_get(arguments, "config") != NULL,
        .standard_only = arguments_get(arguments, "standard-only") != NULL,
        .events = &events,
    };

    pthread_mutex_lock(&one_at_a_time);
    struct entity *entity = copy_rows(command, &export, &events);
    bool ok = entity && yang_export(command->daemon->schema, entity, &export, &command->error);
    entity_free(entity);
    pthread_mutex_unlock(&one_at_a_time);

    for (char *rest = export.dropped.data, *line; rest && *(line = strsep(&rest, "\n"));)
        command_tell(command, FRAME_NOTICE, line);
    if (ok) {
        command->output = export.document;
        export.document = (struct buffer){0};
    }
    yang_export_free(&export);
    return ok;
}
