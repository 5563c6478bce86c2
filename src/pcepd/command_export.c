#include "base/thread.h"
#include "pcepd/command.h"
#include "yang/export.h"

/* An export needs far more memory than its rows, so they take turns. */
static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;

static struct entity *copy_rows(struct command *command, struct yang_export *export,
                                struct event_totals *events, struct yang_network **network)
{
    struct model *model = &command->daemon->model;

    model_lock(model);
    const struct entity *entity = command_entity(command);
    bool from_config = entity && entity == model->own && export->config_only;
    struct entity *copy = entity && !from_config ? entity_copy(entity) : NULL;
    export->clock = model_clock(model, entity, clock_now());
    export->wall_time = clock_wall();
    export->events = entity == model_main_entity(model) ? events : NULL;
    *events = model->events.totals;
    if (entity && model->entities.count > 1 && !arguments_get(&command->arguments, "entity"))
        tally_add(&export->notes, "this is entity %u; --entity N gives the others",
                  entity->row.entity_index);
    model_unlock(model);

    /* The live rows also hold discovered peers, and roles that were learnt. */
    if (from_config && !(copy = config_store_copy_rows(&command->daemon->config, network)))
        error_format(&command->error, "the entity has just been destroyed");
    return copy;
}

bool command_export(struct command *command)
{
    struct yang_export export = yang_export_options(&command->arguments);
    const struct yang_schema *schema = command->daemon->schema;
    struct yang_network *network = NULL;
    struct event_totals events;
    struct error line;

    pthread_mutex_lock(&one_at_a_time);
    struct entity *entity = copy_rows(command, &export, &events, &network);
    thread_lower_priority();
    bool ok = entity && yang_export(schema, entity, &export, &command->error) &&
              (!network || yang_network_export(schema, network, &export, &command->error));
    yang_network_release(network);
    entity_free(entity);
    pthread_mutex_unlock(&one_at_a_time);

    for (size_t i = 0; ok && i < export.notes.remarks.count; i++) {
        const struct remark *note = export.notes.remarks.items[i];
        error_format(&line, "%s (%zu)", note->text, note->count);
        command_tell(command, FRAME_NOTICE, line.text);
    }
    if (ok) {
        command->output = export.document;
        export.document = (struct buffer){0};
    }
    yang_export_free(&export);
    return ok;
}

/* For `verify`: one a line, the main entity's first. */
bool command_indexes(struct command *command)
{
    struct model *model = &command->daemon->model;

    model_lock(model);
    if (model->own)
        buffer_printf(&command->output, "%u\n", model->own->row.entity_index);
    for (size_t i = 0; i < model->entities.count; i++)
        if (model->entities.items[i] != model->own)
            buffer_printf(&command->output, "%u\n",
                          ((struct row *)model->entities.items[i])->entity_index);
    model_unlock(model);
    return true;
}
