#include "model/transient.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define USEC_PER_MINUTE (60 * USEC_PER_SEC)
#define SIZE_LIMIT ((size_t)TRANSIENT_MEBIBYTE_LIMIT << 20)

struct transient_entry {
    struct transient_state *state;
    struct te_path *path;
    struct timer timer;
};

static int compare_path(const struct te_path *path, const char *tunnel, enum te_role role,
                        const char *key)
{
    int order = strcmp(path->tunnel.name, tunnel);

    order = order ? order : COMPARE(path->role, role);
    return order ? order : strcmp(te_path_key(path), key);
}

/* The index of the first entry that is not before such a path. */
static size_t place_of(const struct transient_state *state, const char *tunnel, enum te_role role,
                       const char *key)
{
    size_t low = 0;

    for (size_t high = state->count; low < high;) {
        size_t middle = (low + high) / 2;
        if (compare_path(state->entries[middle]->path, tunnel, role, key) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* An index, which is the count if there is no such path. */
static size_t find(const struct transient_state *state, const char *tunnel, enum te_role role,
                   const char *key)
{
    size_t at = place_of(state, tunnel, role, key);

    return at < state->count && compare_path(state->entries[at]->path, tunnel, role, key) == 0
               ? at
               : state->count;
}

static const struct te_path *other_path_of(const struct transient_state *state, const char *tunnel,
                                           size_t except)
{
    size_t at = place_of(state, tunnel, TE_PRIMARY, "");

    at += at == except;
    return at < state->count && strcmp(state->entries[at]->path->tunnel.name, tunnel) == 0
               ? state->entries[at]->path
               : NULL;
}

static void remove_entry(struct transient_state *state, size_t at)
{
    struct transient_entry *entry = state->entries[at];

    state->count--;
    memmove(state->entries + at, state->entries + at + 1, (state->count - at) * sizeof(void *));
    state->size -= te_path_size(entry->path);
    timer_stop(state->timers, &entry->timer);
    te_path_release(entry->path);
    free(entry);
}

/* A reverse path comes after its primary, so `at` and all before it stay in place. */
static void remove_with_reverse(struct transient_state *state, size_t at)
{
    const struct te_path *path = state->entries[at]->path;
    size_t reverse = find(state, path->tunnel.name, TE_PRIMARY_REVERSE, path->name);

    if (path->role == TE_PRIMARY && reverse < state->count)
        remove_entry(state, reverse);
    remove_entry(state, at);
}

static void expire(struct timer *timer, usec_t now)
{
    const struct transient_entry *entry = CONTAINER_OF(timer, struct transient_entry, timer);
    const struct te_path *path = entry->path;

    (void)now;
    remove_with_reverse(entry->state,
                        find(entry->state, path->tunnel.name, path->role, te_path_key(path)));
}

static void name_tunnel(struct transient_state *state, struct te_tunnel *tunnel)
{
    char name[sizeof "computed-4294967295"];

    do
        snprintf(name, sizeof name, "computed-%u", ++state->names_given);
    while (other_path_of(state, name, SIZE_MAX));
    tunnel->name = xstrdup(name);
}

static bool same_attributes(const struct te_tunnel *a, const struct te_tunnel *b)
{
    return ip_address_compare(&a->source, &b->source) == 0 &&
           ip_address_compare(&a->destination, &b->destination) == 0 &&
           a->bidirectional == b->bidirectional && a->demand.bandwidth == b->demand.bandwidth &&
           a->demand.setup_priority == b->demand.setup_priority &&
           a->demand.hold_priority == b->demand.hold_priority &&
           a->demand.segment_routing == b->demand.segment_routing;
}

static const char *obstacle(const struct transient_state *state, const struct te_path *path,
                            size_t replaced)
{
    const struct te_path *other = other_path_of(state, path->tunnel.name, replaced);
    bool replaces = replaced < state->count;
    size_t freed = replaces ? te_path_size(state->entries[replaced]->path) : 0;

    if (other && !same_attributes(&other->tunnel, &path->tunnel))
        return "a tunnel of that name has other attributes";
    if (path->role == TE_PRIMARY_REVERSE &&
        find(state, path->tunnel.name, TE_PRIMARY, path->primary_name) == state->count)
        return "its primary path is not kept";
    if (state->count - replaces >= TRANSIENT_PATH_LIMIT ||
        state->size - freed + te_path_size(path) > SIZE_LIMIT)
        return "the transient state is full";
    return NULL;
}

const char *transient_keep(struct transient_state *state, struct te_path *path,
                           struct timer_queue *timers, usec_t now)
{
    if (!path->tunnel.name)
        name_tunnel(state, &path->tunnel);

    size_t replaced = find(state, path->tunnel.name, path->role, te_path_key(path));
    const char *why_not = obstacle(state, path, replaced);
    if (why_not)
        return why_not;
    if (replaced < state->count)
        remove_with_reverse(state, replaced);

    size_t at = place_of(state, path->tunnel.name, path->role, te_path_key(path));
    struct transient_entry *entry = xcalloc(1, sizeof *entry);
    *entry = (struct transient_entry){.state = state, .path = te_path_retain(path)};
    state->entries = xrealloc(state->entries, state->count + 1, sizeof(void *));
    memmove(state->entries + at + 1, state->entries + at, (state->count - at) * sizeof(void *));
    state->entries[at] = entry;
    state->count++;
    state->size += te_path_size(path);
    state->timers = timers;
    timer_start(timers, &entry->timer, now + (usec_t)path->minutes * USEC_PER_MINUTE, expire);
    return NULL;
}

static bool matches(const char *wanted, const char *name)
{
    return !wanted || (name && strcmp(wanted, name) == 0);
}

bool transient_delete(struct transient_state *state, const char *tunnel, const char *transaction)
{
    size_t before = state->count;

    for (size_t at = 0; at < state->count;) {
        const struct te_path *path = state->entries[at]->path;
        if (matches(tunnel, path->tunnel.name) && matches(transaction, path->transaction))
            remove_with_reverse(state, at);
        else
            at++;
    }
    return state->count < before;
}

void transient_free(struct transient_state *state)
{
    while (state->count)
        remove_entry(state, state->count - 1);
    free(state->entries);
    *state = (struct transient_state){0};
}

struct transient_snapshot transient_snapshot(const struct transient_state *state)
{
    struct transient_snapshot snapshot = {xcalloc(state->count, sizeof *snapshot.views),
                                          state->count};

    for (size_t i = 0; i < state->count; i++)
        snapshot.views[i] = (struct transient_view){te_path_retain(state->entries[i]->path),
                                                    state->entries[i]->timer.deadline};
    return snapshot;
}

void transient_snapshot_free(struct transient_snapshot *snapshot)
{
    for (size_t i = 0; i < snapshot->count; i++)
        te_path_release(snapshot->views[i].path);
    free(snapshot->views);
    *snapshot = (struct transient_snapshot){0};
}

const struct te_tunnel *transient_find_tunnel(const struct transient_snapshot *snapshot,
                                              const char *name)
{
    for (size_t i = 0; i < snapshot->count; i++)
        if (strcmp(snapshot->views[i].path->tunnel.name, name) == 0)
            return &snapshot->views[i].path->tunnel;
    return NULL;
}

const struct te_path *transient_find_path(const struct transient_snapshot *snapshot,
                                          const char *tunnel, enum te_role role, const char *key)
{
    for (size_t i = 0; i < snapshot->count; i++)
        if (compare_path(snapshot->views[i].path, tunnel, role, key) == 0)
            return snapshot->views[i].path;
    return NULL;
}
