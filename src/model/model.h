/*
 * The one state that every source writes and every view reads. Unless a function says otherwise,
 * its caller holds the lock, and holds it only to read or change memory.
 */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include <pthread.h>

#include "model/entity.h"
#include "model/tunnel.h"

/* Facts about the table of entities, as a row. They are absent until model_note_change. */
struct model_summary {
    struct row row;
    usec_t last_change;
    uint32_t next_index; /* for a writable entity; 0 while there is one */
};

struct model {
    pthread_mutex_t lock;
    struct sorted entities; /* in index order */
    struct entity *own;     /* our speaker's entity, if there is one */
    usec_t uptime_origin;   /* the moment at which sysUpTime was 0 */
    bool uptime_is_masters; /* until a master agent is met, sysUpTime counts from our own start */
    struct event_hub events;
    struct model_summary summary;

    struct rsvp_state rsvp;
    struct tunnel_state tunnels;
    struct event_hub tunnel_events;     /* with RFC 3812's own rate */
    struct event_hub forwarding_events; /* with no limit on the rate, and no traps */
};

/* What a view needs to turn stored moments into time stamps and seconds left. */
struct view_clock {
    usec_t now;
    usec_t uptime_origin;
};

/* It stands still, so a value that is written by it is read back as it was. */
extern const struct view_clock recorded_clock;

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

/* After an entity has come or gone, or a value in its own row has changed. */
void model_note_change(struct model *model, usec_t now);

/* Tells the model the master agent's sysUpTime. */
void model_set_uptime(struct model *model, uint32_t ticks, usec_t now);

/* The clock that an entity's times are on; the live one for NULL. */
struct view_clock model_clock(const struct model *model, const struct entity *entity, usec_t now);

/* The clock that the tunnels' times are on. */
struct view_clock model_tunnel_clock(const struct model *model, usec_t now);

/* The clock that the values in an event are on. */
struct view_clock event_clock(const struct session_event *event, usec_t uptime_origin);

/* sysUpTime at a moment: 0 for "never", and for anything before the master agent started. */
uint32_t view_clock_ticks(const struct view_clock *clock, usec_t moment);

#endif
