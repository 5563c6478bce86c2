#include "mapping/recording.h"

#include "base/log.h"

void recording_init(struct recording *recording)
{
    *recording = (struct recording){.mib = &pcep_mapping};
    model_init(&recording->model, 0);
}

void recording_free(struct recording *recording)
{
    model_free(&recording->model);
    sorted_free(&recording->te_nodes, NULL);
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

static bool merge_tunnels(struct recording *into, struct recording *from, struct error *error)
{
    if (tunnel_state_is_empty(&from->model.tunnels))
        return true;
    if (tunnel_state_is_empty(&into->model.tunnels)) {
        into->model.tunnels = from->model.tunnels;
        into->has_tunnel_numbers = from->has_tunnel_numbers;
        tunnel_state_init(&from->model.tunnels);
        return true;
    }
    if (!from->model.entities.count)
        return FAIL(error, "an earlier file has tunnels too, and the MIB holds one router's");
    log_warning("the MIB holds one router's tunnels; those of a later file are skipped");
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
    if (!merge_tunnels(into, from, error))
        return false;
    for (size_t i = 0; i < entities->count; i++)
        model_add_entity(&into->model, entities->items[i]);
    sorted_free(entities, NULL);
    return true;
}
