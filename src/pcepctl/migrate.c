/* From a walk or a document to a walk or a document. None of this needs the daemon. */
#include <stdlib.h>

#include "base/file.h"
#include "base/log.h"
#include "mapping/walk.h"
#include "pcepctl/commands.h"
#include "pcepctl/input.h"
#include "yang/te_export.h"

/* A document holds one entity, and choosing for the user would lose the others unseen. */
static struct entity *choose_entity(const struct recording *recording,
                                    const struct arguments *arguments, struct error *error)
{
    const struct sorted *entities = &recording->model.entities;
    struct buffer indexes = {0};
    uint32_t index;
    bool named = arguments_number(arguments, "entity", &index);
    struct entity *entity = named                  ? model_find_entity(&recording->model, index)
                            : entities->count == 1 ? entities->items[0]
                                                   : NULL;

    for (size_t i = 0; i < entities->count; i++)
        buffer_printf(&indexes, "%s%u", i ? ", " : "",
                      ((struct row *)entities->items[i])->entity_index);
    if (named)
        error_format(error, "there is no entity %u, only %s", index, buffer_text(&indexes));
    else
        error_format(error, "a document holds one entity; choose with --entity among %s",
                     buffer_text(&indexes));
    buffer_free(&indexes);
    return entity;
}

/* The MIB shows one address of a dual-stack speaker, and its other peers need one too. */
static void add_missing_family(struct entity *entity)
{
    struct entity_settings *settings = &entity->settings;

    for (size_t i = 0; i < entity->peers.count && settings->address_count == 1; i++) {
        struct ip_address any = {.family = ((struct row *)entity->peers.items[i])->address.family};
        if (any.family == IP_UNKNOWN || entity_address_for(entity, any.family))
            continue;

        struct ip_address both[] = {settings->addresses[0], any};
        free(settings->addresses);
        settings->addresses = xmemdup(both, sizeof both);
        settings->address_count = COUNT_OF(both);
        log_warning(
            "the walk has no entity address of some peers' family; %s, which means all, stands in",
            ip_address_text(&any).text);
    }
}

/* Tunnels are the router's and not an entity's, so they go with the main one, or with none. */
static bool choose_content(const struct yang_schema *schema, const struct recording *recording,
                           const struct arguments *arguments, struct entity **entity,
                           struct yang_export *export, struct error *error)
{
    const struct model *model = &recording->model;
    struct te_source source = {&model->tunnels, recorded_clock, .read_nodes = &recording->te_nodes};

    if (model->entities.count && !(*entity = choose_entity(recording, arguments, error)))
        return false;
    if (!*entity &&
        (arguments_get(arguments, "entity") || yang_schema_of(schema, export->revision) != schema))
        return FAIL(error, "there is no entity, only tunnels");
    if (*entity && *entity == model_main_entity(model) && export->config_only &&
        !tunnel_state_is_empty(&model->tunnels) &&
        yang_schema_of(schema, export->revision) == schema)
        tally_add(&export->notes,
                  "this configures the tunnels too; for PCEP alone, take ietf-te out");
    if (*entity == model_main_entity(model))
        return yang_te_export(schema, &source, export, error);
    if (!tunnel_state_is_empty(&model->tunnels))
        tally_add(&export->notes, "the tunnels are in the document of entity %u",
                  model_main_entity(model)->row.entity_index);
    return true;
}

enum exit_status run_walk2yang(struct arguments *arguments)
{
    const char *path = arguments_get(arguments, ARGUMENT_OPERAND);

    if (!path == !arguments_get(arguments, "from"))
        return bad_usage("give either a file, or --from HOST");
    if (path && input_has_snmp_options(arguments))
        return bad_usage("the SNMP options go with --from");

    struct yang_export export = yang_export_options(arguments);
    struct entity *entity = NULL;
    struct recording recording;
    struct input input;
    struct error error;

    recording_init(&recording);
    bool ok = input_open(&input, arguments, &error) &&
              input_read(&input, path, &recording, &error) &&
              choose_content(input.schema, &recording, arguments, &entity, &export, &error);
    if (!ok)
        yang_export_free(&export);
    if (ok && entity && recording.is_walk && export.config_only)
        add_missing_family(entity);

    enum exit_status status =
        ok ? output_export(arguments, input.schema, entity, &export) : failed("%s", error.text);
    recording_free(&recording);
    input_close(&input);
    return status;
}

enum exit_status run_yang2walk(struct arguments *arguments)
{
    struct buffer walk = {0};
    struct recording recording;
    struct input input;
    struct error error;
    uint32_t index;

    recording_init(&recording);
    bool ok = input_open(&input, arguments, &error) &&
              input_read_operands(&input, arguments, 0, &recording, &error) &&
              (!arguments_number(arguments, "entity", &index) ||
               recording_renumber(&recording, index, &error));
    if (ok)
        walk_write(&te_mapping, &recording.model, &walk);
    if (ok)
        walk_write(&pcep_mapping, &recording.model, &walk);
    if (ok && arguments_get(arguments, "draft-mib"))
        walk_write(&draft_mib_mapping, &recording.model, &walk);

    enum exit_status status = ok ? output_write(arguments, &walk) : failed("%s", error.text);
    buffer_free(&walk);
    recording_free(&recording);
    input_close(&input);
    return status;
}
