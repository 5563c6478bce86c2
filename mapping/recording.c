#include "mapping/recording.h"

void recording_init(struct recording *recording)
{
    *recording = (struct recording){.mib = &pcep_mapping};
    model_init(&recording->model, 0);
}

void recording_free(struct recording *recording)
{
    model_free(&recording->model);
}

bool recording_renumber(struct recording *recording, uint32_t first, struct error *error)
{
    const struct sorted *entities = &recording->model.entities;

    if (entities->count && entities->count - 1 > UINT32_MAX - first)
        return FAIL(error, "%zu entities do not fit above index %u", entities->count, first);
    for (size_t i = 0; i < entities->count; i++)
        entity_set_index(entities->items[i], first + (uint32_t)i);
    return true;
}

bool recording_merge(struct recording *into, struct recording *from, struct error *error)
{
    struct sorted *entities = &from->model.entities;

    for (size_t i = 0; i < entities->count; i++) {
        uint32_t index = ((const struct row *)entities->items[i])->entity_index;
        if (model_find_entity(&into->model, index))
            return FAIL(error, "an earlier file has entity %u too", index);
    }
    for (size_t i = 0; i < entities->count; i++)
        model_add_entity(&into->model, entities->items[i]);
    sorted_free(entities, NULL);
    return true;
}
