#include "tests/fuzz/round_trip.h"

#include "mapping/walk.h"
#include "tests/fuzz/fuzz.h"
#include "yang/export.h"
#include "yang/recording_file.h"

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

static void require_same_cells(const struct model *a, const struct model *b)
{
    struct buffer first = {0};
    struct buffer second = {0};

    walk_write(&pcep_mapping, a, &first);
    walk_write(&pcep_mapping, b, &second);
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
        require_same_cells(&recording->model, &again.model);
    recording_free(&again);
    yang_export_free(&export);
}

void require_recording_round_trip(const struct recording *recording, size_t choice)
{
    REQUIRE(recording->model.entities.count);
    require_walk_round_trip(recording->is_walk ? recording->mib : &pcep_mapping, &recording->model);
    require_document_round_trip(recording, choice);
}

static struct buffer print_rows(const struct entity *entity, LYD_FORMAT format)
{
    struct yang_config config;
    struct buffer text = {0};
    struct error error;

    REQUIRE_WITH(yang_config_from_rows(fuzz_schema(), entity, &config, &error), error.text);
    REQUIRE(yang_print(config.tree, format, false, &text));
    yang_config_free(&config);
    return text;
}

void require_config_round_trip(const struct yang_config *config, LYD_FORMAT format)
{
    struct buffer first = print_rows(config->entity, format);
    struct buffer content = fuzz_copy_buffer(&first);
    struct yang_config again;
    struct error error;

    REQUIRE_WITH(yang_config_read(fuzz_schema(), &content, &again, &error), error.text);

    struct buffer second = print_rows(again.entity, format);
    require_same_text(&first, &second);

    const char *description = config->entity->settings.description;
    const char *read = again.entity->settings.description;
    REQUIRE(strcmp(description ? description : "", read ? read : "") == 0);
    yang_config_free(&again);
    buffer_free(&content);
    buffer_free(&first);
    buffer_free(&second);
}
