#include "model/model.h"

#include <stdlib.h>

/* Two readings of one master's clock differ by less; a restarted master's by more. */
#define SAME_ORIGIN_TOLERANCE (5 * USEC_PER_TICK)

const struct view_clock recorded_clock = {.now = 1, .uptime_origin = 1};

void model_init(struct model *model, usec_t now)
{
    *model = (struct model){.uptime_origin = now};
    ROW_SET_HAS(&model->summary, last_change, false);
    ROW_SET_HAS(&model->summary, next_index, false);
    pthread_mutex_init(&model->lock, NULL);
    tunnel_state_init(&model->tunnels);
    model->events.event_size = sizeof(struct session_event);
    model->tunnel_events = (struct event_hub){.event_size = sizeof(struct tunnel_event)};
    model->forwarding_events =
        (struct event_hub){.event_size = sizeof(struct forwarding_event), .rate = UINT32_MAX};
}

static void free_entity(void *entity)
{
    entity_free(entity);
}

void model_free(struct model *model)
{
    sorted_free(&model->entities, free_entity);
    tunnel_state_free(&model->tunnels);
    pthread_mutex_destroy(&model->lock);
}

void model_lock(struct model *model)
{
    pthread_mutex_lock(&model->lock);
}

void model_unlock(struct model *model)
{
    pthread_mutex_unlock(&model->lock);
}

void model_add_entity(struct model *model, struct entity *entity)
{
    sorted_insert(&model->entities, row_compare, entity, entity);
}

void model_remove_entity(struct model *model, struct entity *entity)
{
    sorted_remove(&model->entities, row_compare, entity, entity);
}

struct entity *model_find_entity(const struct model *model, uint32_t index)
{
    return sorted_find(&model->entities, sorted_compare_u32, &index);
}

struct entity *model_main_entity(const struct model *model)
{
    return model->own ? model->own : model->entities.count ? model->entities.items[0] : NULL;
}

/* Indexes rise, so those from 1 up stand at their own places until the first that is free. */
static uint32_t first_free_index(const struct model *model)
{
    size_t first = sorted_lower_bound(&model->entities, sorted_compare_u32, &(uint32_t){1});
    size_t taken = 0;

    for (size_t most = model->entities.count - first; taken < most;) {
        size_t middle = (taken + most) / 2;
        if (((const struct row *)model->entities.items[first + middle])->entity_index == middle + 1)
            taken = middle + 1;
        else
            most = middle;
    }
    return (uint32_t)taken + 1;
}

void model_note_change(struct model *model, usec_t now)
{
    model->summary = (struct model_summary){.last_change = now,
                                            .next_index = model->own ? 0 : first_free_index(model)};
}

void model_set_uptime(struct model *model, uint32_t ticks, usec_t now)
{
    const usec_t wrap = ((usec_t)UINT32_MAX + 1) * USEC_PER_TICK;
    usec_t origin = now - ticks * USEC_PER_TICK;
    usec_t shift = llabs(origin - model->uptime_origin) % wrap;

    /* A time stamp that moved by a tick would look like a discontinuity to an NMS. */
    if (LESSER(shift, wrap - shift) > SAME_ORIGIN_TOLERANCE || !model->uptime_is_masters)
        model->uptime_origin = origin;
    model->uptime_is_masters = true;
}

struct view_clock model_clock(const struct model *model, const struct entity *entity, usec_t now)
{
    return entity && entity->recorded ? recorded_clock
                                      : (struct view_clock){now, model->uptime_origin};
}

struct view_clock model_tunnel_clock(const struct model *model, usec_t now)
{
    return model->tunnels.recorded ? recorded_clock : model_clock(model, NULL, now);
}

struct view_clock event_clock(const struct session_event *event, usec_t uptime_origin)
{
    return event->recorded ? recorded_clock : (struct view_clock){event->time, uptime_origin};
}

uint32_t view_clock_ticks(const struct view_clock *clock, usec_t moment)
{
    if (moment == 0 || moment < clock->uptime_origin)
        return 0;
    return (uint32_t)((moment - clock->uptime_origin) / USEC_PER_TICK);
}
