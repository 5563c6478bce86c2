#include <malloc.h>

#include "base/thread.h"
#include "pcepd/command.h"
#include "yang/compute.h"
#include "yang/secrets.h"
#include "yang/te_export.h"

/* An export needs far more memory than its rows, so they take turns. */
static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;

/* What an export is made of. Only the main entity's document has the parts after `network`. */
struct snapshot {
    struct entity *entity; /* NULL for a router without PCEP */
    bool is_from_config;
    struct event_totals events;
    struct yang_network *network;

    struct yang_routing *routing;
    struct rsvp_state rsvp;
    struct tunnel_state tunnels;
    struct view_clock tunnel_clock;
    usec_t now;
};

static void copy_entity(struct command *command, const struct entity *entity,
                        struct yang_export *export, struct snapshot *snapshot)
{
    const struct model *model = &command->daemon->model;

    snapshot->is_from_config = entity == model->own && export->config_only;
    snapshot->entity = snapshot->is_from_config ? NULL : entity_copy(entity);
    snapshot->events = model->events.totals;
    export->clock = model_clock(model, entity, snapshot->now);
    export->events = entity == model_main_entity(model) ? &snapshot->events : NULL;
    if (model->entities.count > 1 && !arguments_get(&command->arguments, "entity"))
        tally_add(&export->notes, "this is entity %u; --entity N gives the others",
                  entity->row.entity_index);
}

static void copy_tunnels(const struct model *model, bool config_only, struct snapshot *snapshot)
{
    if (!config_only)
        snapshot->rsvp = rsvp_state_copy(&model->rsvp);
    if (!config_only || model->tunnels.recorded)
        snapshot->tunnels = tunnel_state_copy(&model->tunnels);
    snapshot->tunnel_clock = model_tunnel_clock(model, snapshot->now);
}

static bool copy_rows(struct command *command, struct yang_export *export,
                      struct snapshot *snapshot, bool *is_main)
{
    const struct yang_schema *schema = command->daemon->schema;
    struct model *model = &command->daemon->model;

    model_lock(model);
    snapshot->routing = yang_routing_retain(command->daemon->routing);

    const struct entity *entity = command_entity(command);
    bool has_tunnels = (snapshot->routing || !tunnel_state_is_empty(&model->tunnels)) &&
                       yang_schema_of(schema, export->revision) == schema;
    bool ok = entity || (has_tunnels && !arguments_get(&command->arguments, "entity"));
    *is_main = ok && entity == model_main_entity(model);
    snapshot->now = clock_now();
    export->wall_time = clock_wall();
    if (entity)
        copy_entity(command, entity, export, snapshot);
    if (*is_main)
        copy_tunnels(model, export->config_only, snapshot);
    model_unlock(model);
    return ok;
}

/* False if there is nothing to export. It is to be freed either way. */
static bool take_snapshot(struct command *command, struct yang_export *export,
                          struct snapshot *snapshot)
{
    struct config_store *config = &command->daemon->config;
    bool is_main;

    *snapshot = (struct snapshot){0};
    tunnel_state_init(&snapshot->tunnels);
    if (!copy_rows(command, export, snapshot, &is_main))
        return false;
    if (!is_main) {
        yang_routing_release(snapshot->routing);
        snapshot->routing = NULL;
    }

    /* The live rows also hold discovered peers, and roles that were learnt. */
    if (snapshot->is_from_config)
        return (snapshot->entity = config_store_copy_rows(config, &snapshot->network)) ||
               FAIL(&command->error, "the entity has just been destroyed");
    if (export->config_only && snapshot->routing)
        snapshot->network = config_store_network(config);
    return true;
}

static void snapshot_free(struct snapshot *snapshot)
{
    entity_free(snapshot->entity);
    yang_network_release(snapshot->network);
    yang_routing_release(snapshot->routing);
    rsvp_state_free_copy(&snapshot->rsvp);
    tunnel_state_free(&snapshot->tunnels);
}

static bool add_routing(const struct yang_schema *schema, const struct snapshot *snapshot,
                        struct yang_export *export, struct error *error)
{
    const struct yang_routing *routing = snapshot->routing;
    struct routing_state live = {schema, &snapshot->rsvp, &snapshot->tunnels, snapshot->now,
                                 export->wall_time};
    struct te_source source = {&snapshot->tunnels, .clock = snapshot->tunnel_clock};
    size_t secrets = 0;

    if (routing)
        export->tree = yang_routing_public_tree(routing, &secrets);
    if (routing && routing->te)
        source.router_id = routing->te->router_id;
    if (!export->config_only && (routing || !snapshot->tunnels.recorded))
        source.live = &live;
    if (secrets && export->config_only)
        tally_add(&export->notes, SECRETS_LEFT_OUT)->count = secrets;
    return yang_te_export(schema, &source, export, error);
}

bool command_export(struct command *command)
{
    struct yang_export export = yang_export_options(&command->arguments);
    const struct yang_schema *schema = command->daemon->schema;
    struct error *error = &command->error;
    struct snapshot snapshot;
    struct error line;

    pthread_mutex_lock(&one_at_a_time);
    bool ok = take_snapshot(command, &export, &snapshot);
    thread_lower_priority();
    ok = ok && add_routing(schema, &snapshot, &export, error) &&
         yang_export(schema, snapshot.entity, &export, error) &&
         (!snapshot.network || yang_network_export(schema, snapshot.network, &export, error));
    snapshot_free(&snapshot);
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
    /* Tunnels are written through a data tree, whose memory glibc would keep. */
    malloc_trim(0);
    return ok;
}

static bool add_transient(struct daemon *daemon, struct yang_export *export, struct error *error)
{
    model_lock(&daemon->model);
    struct transient_snapshot kept = transient_snapshot(&daemon->tunnels);
    model_unlock(&daemon->model);

    bool ok = !kept.count || compute_add_state(daemon->schema, &kept, &export->tree, NULL) ||
              yang_fail(daemon->schema, error);
    transient_snapshot_free(&kept);
    return ok;
}

bool command_export_state(struct command *command, struct buffer *document)
{
    struct yang_export export = {.format = LYD_JSON, .clock = recorded_clock};
    const struct yang_schema *schema = command->daemon->schema;
    struct error *error = &command->error;
    struct snapshot snapshot;

    pthread_mutex_lock(&one_at_a_time);
    bool is_empty = !take_snapshot(command, &export, &snapshot);
    bool ok = is_empty || (add_routing(schema, &snapshot, &export, error) &&
                           add_transient(command->daemon, &export, error) &&
                           yang_export(schema, snapshot.entity, &export, error));
    snapshot_free(&snapshot);
    pthread_mutex_unlock(&one_at_a_time);

    *document = export.document;
    export.document = (struct buffer){0};
    yang_export_free(&export);
    return ok;
}

/* For `verify`: one a line, the main entity's first; or "-" for tunnels without an entity. */
bool command_indexes(struct command *command)
{
    struct model *model = &command->daemon->model;

    model_lock(model);
    if (!model->entities.count && !tunnel_state_is_empty(&model->tunnels))
        buffer_puts(&command->output, "-\n");
    if (model->own)
        buffer_printf(&command->output, "%u\n", model->own->row.entity_index);
    for (size_t i = 0; i < model->entities.count; i++)
        if (model->entities.items[i] != model->own)
            buffer_printf(&command->output, "%u\n",
                          ((struct row *)model->entities.items[i])->entity_index);
    model_unlock(model);
    return true;
}
