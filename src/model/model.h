/*
 * The one state that every source writes and every view reads. Unless a function says otherwise,
 * its caller holds the lock, and holds it only to read or change memory.
 */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include <pthread.h>

#include "model/entity.h"
#include "model/events.h"

struct model {
    pthread_mutex_t lock;
    struct sorted entities; /* in index order */
    struct entity *own;     /* our speaker's entity, if there is one */
    usec_t uptime_origin;   /* the moment at which sysUpTime was 0 */
    bool uptime_is_masters; /* until a master agent is met, sysUpTime counts from our own start */
    struct event_hub events;
};

/* What a view needs to turn stored moments into time stamps and seconds left. */
struct view_clock {
    usec_t now;
    usec_t uptime_origin;
};

void model_init(struct model *model, usec_t now);
void model_free(struct model *model);
void model_lock(struct model *model);
void model_unlock(struct model *model);

/* The model owns the entity from adding to removing. Its index must be free. */
void model_add_entity(struct model *model, struct entity *entity);
void model_remove_entity(struct model *model, struct entity *entity);
struct entity *model_find_entity(const struct model *model, uint32_t index);

/* The entity meant when none is named, and whose notification rate holds for all; may be NULL. */
struct entity *model_main_entity(const struct model *model);

/* Tells the model the master agent's sysUpTime. */
void model_set_uptime(struct model *model, uint32_t ticks, usec_t now);
struct view_clock model_clock(const struct model *model, usec_t now);

/* sysUpTime at a moment: 0 for "never", and for anything before the master agent started. */
uint32_t view_clock_ticks(const struct view_clock *clock, usec_t moment);

#endif
