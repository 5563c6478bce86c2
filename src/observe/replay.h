/*
 * A capture file, observed on its own clock. Its sysUpTime starts just before its first frame, and
 * its state stands still after the last.
 */
#ifndef OBSERVE_REPLAY_H
#define OBSERVE_REPLAY_H

#include "base/error.h"
#include "observe/observer.h"

struct replay {
    struct model model;
    struct observer *observer; /* give it its speakers before replay_file */
    struct view_clock clock;   /* at the last frame */
    usec_t wall_time;          /* of that frame */
};

void replay_init(struct replay *replay, uint16_t port);

/* A file that is cut off or damaged gives what it holds up to there, with a warning. */
bool replay_file(struct replay *replay, const char *path, struct error *error);

/* These put countdowns on recorded_clock, where the time stamps already are. */
void replay_freeze_entity(const struct replay *replay, struct entity *entity);
void replay_freeze_event(struct session_event *event);

void replay_free(struct replay *replay);

#endif
