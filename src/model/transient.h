/*
 * The transient state of path computation: paths kept until their timers run out. A tunnel is the
 * paths that bear its name, so it comes with the first and goes with the last. The state changes
 * on the loop; other threads work on a snapshot, taken under the model's lock.
 */
#ifndef MODEL_TRANSIENT_H
#define MODEL_TRANSIENT_H

#include "base/timer.h"
#include "model/computed_path.h"

#define TRANSIENT_PATH_LIMIT 1024
#define TRANSIENT_MEBIBYTE_LIMIT 16

/* A zeroed struct is empty. */
struct transient_state {
    struct timer_queue *timers;
    struct transient_entry **entries; /* by tunnel, role and key */
    size_t count;
    size_t size;
    uint32_t names_given;
};

struct transient_view {
    struct te_path *path;
    usec_t deadline;
};

struct transient_snapshot {
    struct transient_view *views; /* in the same order */
    size_t count;
};

/*
 * Retains the path, in place of one of the same tunnel, role and key, and names its tunnel if need
 * be. Returns NULL, or why it cannot be kept.
 */
const char *transient_keep(struct transient_state *state, struct te_path *path,
                           struct timer_queue *timers, usec_t now);

/* NULL matches any. A primary path takes its reverse with it. False if nothing matched. */
bool transient_delete(struct transient_state *state, const char *tunnel, const char *transaction);
void transient_free(struct transient_state *state);

struct transient_snapshot transient_snapshot(const struct transient_state *state);
void transient_snapshot_free(struct transient_snapshot *snapshot);

/* These give NULL if there is none. */
const struct te_tunnel *transient_find_tunnel(const struct transient_snapshot *snapshot,
                                              const char *name);
const struct te_path *transient_find_path(const struct transient_snapshot *snapshot,
                                          const char *tunnel, enum te_role role, const char *key);

#endif
