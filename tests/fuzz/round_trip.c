#include "tests/fuzz/round_trip.h"

#include "mapping/walk.h"
#include "tests/fuzz/fuzz.h"
#include "yang/export.h"
#include "yang/recording_file.h"
#include "yang/te_export.h"

static void read_back(const struct buffer *text, struct recording *recording)
{
    struct buffer content = fuzz_copy_buffer(text);
    struct error error;

    recording_init(recording);
    REQUIRE_WITH(recording_read(fuzz_schema(), "output", &content, recording, &error), error.text);
}

static void require_walk_round_trip(const struct mapping *mib, const struct model *model)
{
    struct buffer first = {0};
    struct buffer second = {0};
    struct recording again;

    walk_write(mib, model, &first);
    if (first.length) {
        read_back(&first, &again);
        walk_write(mib, &again.model, &second);
        require_same_text(&first, &second);
        recording_free(&again);
    }
    buffer_free(&first);
    buffer_free(&second);
}

static void require_same_cells(const struct mapping *mib, const struct model *a,
                               const struct model *b)
{
    struct buffer first = {0};
    struct buffer second = {0};

    walk_write(mib, a, &first);
    walk_write(mib, b, &second);
    require_same_text(&first, &second);
    buffer_free(&first);
    buffer_free(&second);
}

static void require_document_round_trip(const struct recording *recording, size_t choice)
{
    const struct sorted *entities = &recording->model.entities;
    struct yang_export export = {
        .format = choice & 1 ? LYD_XML : LYD_JSON,
        .revision = choice / 2 % 5 == 0 ? yang_2017_mapping.revision : NULL,
        .standard_only = choice / 2 % 5 == 1,
        .clock = recorded_clock,
    };
    struct recording again;
    struct error error;

    REQUIRE_WITH(
        yang_export(fuzz_schema(), entities->items[choice % entities->count], &export, &error),
        error.text);
    read_back(&export.document, &again);

    /* Only pcep-bridge's own leaves make a document lossless, and it holds one entity. */
    if (!export.revision && !export.standard_only && entities->count == 1)
        require_same_cells(&pcep_mapping, &recording->model, &again.model);
    recording_free(&again);
    yang_export_free(&export);
}

static void require_tunnel_round_trip(const struct recording *recording, size_t choice)
{
    struct te_source source = {&recording->model.tunnels, recorded_clock,
                               .read_nodes = &recording->te_nodes};
    struct yang_export export = {
        .format = choice & 1 ? LYD_XML : LYD_JSON,
        .standard_only = choice / 2 % 5 == 1 && source.tunnels->tables[TABLE_TUNNELS].count,
    };
    struct recording again;
    struct error error;

    require_walk_round_trip(&te_mapping, &recording->model);
    REQUIRE_WITH(yang_te_export(fuzz_schema(), &source, &export, &error) &&
                     yang_export(fuzz_schema(), NULL, &export, &error),
                 error.text);
    read_back(&export.document, &again);
    if (!export.standard_only)
        require_same_cells(&te_mapping, &recording->model, &again.model);
    recording_free(&again);
    yang_export_free(&export);
}

void require_recording_round_trip(const struct recording *recording, size_t choice)
{
    bool has_tunnels = !tunnel_state_is_empty(&recording->model.tunnels);

    REQUIRE(recording->model.entities.count || has_tunnels);
    if (has_tunnels)
        require_tunnel_round_trip(recording, choice);
    if (!recording->model.entities.count)
        return;
    require_walk_round_trip(recording->is_walk ? recording->mib : &pcep_mapping, &recording->model);
    require_document_round_trip(recording, choice);
}

static void export_rows(const struct entity *entity, struct yang_export *export)
{
    struct error error;

    REQUIRE_WITH(yang_export(fuzz_schema(), entity, export, &error), error.text);
}

/* The text, which is used up, must give the rows that `expected` was exported from. */
static void require_config(struct buffer text, const struct yang_export *expected)
{
    struct yang_export export = {.format = expected->format, .config_only = true};
    struct yang_config config;
    struct error error;

    REQUIRE_WITH(yang_config_read(fuzz_schema(), &text, &config, &error), error.text);
    export_rows(config.entity, &export);
    require_same_text(&expected->document, &export.document);
    yang_export_free(&export);
    yang_config_free(&config);
    buffer_free(&text);
}

static void require_same_auth(const struct entity *a, const struct entity *b)
{
    REQUIRE(auth_equal(a->settings.auth, b->settings.auth) && a->peers.count == b->peers.count);
    for (size_t i = 0; i < a->peers.count; i++)
        REQUIRE(auth_equal(entity_auth_for(a, a->peers.items[i]),
                           entity_auth_for(b, b->peers.items[i])));
}

/* An export lacks the secrets, so this goes the way of a SET: from the rows to the stored copy. */
static void require_auth_round_trip(const struct yang_config *config, struct buffer *stored)
{
    struct yang_config rebuilt;
    struct yang_config again;
    struct error error;

    REQUIRE_WITH(yang_config_from_rows(fuzz_schema(), config->entity, &rebuilt, &error),
                 error.text);
    yang_config_set_routing(&rebuilt, config->routing);
    yang_config_set_network(&rebuilt, config->network);
    REQUIRE_WITH(yang_config_print(fuzz_schema(), &rebuilt, stored, &error), error.text);

    struct buffer text = fuzz_copy_buffer(stored);
    REQUIRE_WITH(yang_config_read(fuzz_schema(), &text, &again, &error), error.text);
    require_same_auth(config->entity, rebuilt.entity);
    require_same_auth(config->entity, again.entity);
    buffer_free(&text);
    yang_config_free(&again);
    yang_config_free(&rebuilt);
}

void require_config_round_trip(const struct yang_config *config, LYD_FORMAT format)
{
    struct yang_export export = {.format = format, .config_only = true};
    struct buffer stored = {0};

    export_rows(config->entity, &export);
    if (entity_has_auth(config->entity)) {
        require_auth_round_trip(config, &stored);
    } else {
        require_config(fuzz_copy_buffer(&export.document), &export);
        REQUIRE(yang_print(config->tree, LYD_JSON, false, &stored));
    }
    require_config(stored, &export);
    yang_export_free(&export);
}
