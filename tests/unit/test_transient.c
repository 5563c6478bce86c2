/* The transient state's timers and its limit of memory, which are too slow to reach end to end. */
#include <string.h>

#include "model/transient.h"
#include "tests/unit/unit.h"

#define MINUTE (60 * USEC_PER_SEC)

static bool keep(struct transient_state *state, struct timer_queue *timers, const char *tunnel,
                 size_t padding, usec_t now)
{
    struct te_path *path = te_path_new();

    path->tunnel.name = xstrdup(tunnel);
    path->name = xstrdup("path");
    path->minutes = 10;
    path->transaction = memset(xcalloc(padding + 1, 1), 'x', padding);

    bool is_kept = !transient_keep(state, path, timers, now);
    te_path_release(path);
    return is_kept;
}

TEST(a_path_goes_when_its_minutes_are_over_and_a_replacement_starts_them_again)
{
    struct transient_state state = {0};
    struct timer_queue timers = {0};

    keep(&state, &timers, "a", 0, 0);
    keep(&state, &timers, "b", 0, 0);
    keep(&state, &timers, "a", 0, MINUTE);
    CU_ASSERT_FALSE(timer_queue_fire(&timers, 10 * MINUTE - 1));
    CU_ASSERT(timer_queue_fire(&timers, 10 * MINUTE));
    CHECK_NUMBER(state.count, 1);
    CHECK_NUMBER(timer_queue_next(&timers), 11 * MINUTE);
    CU_ASSERT(transient_delete(&state, "a", NULL));
    CHECK_NUMBER(timer_queue_next(&timers), USEC_NEVER);
    CHECK_NUMBER(state.size, 0);
    transient_free(&state);
    timer_queue_free(&timers);
}

TEST(kept_paths_take_bounded_memory)
{
    const size_t half = (size_t)TRANSIENT_MEBIBYTE_LIMIT << 19;
    struct transient_state state = {0};
    struct timer_queue timers = {0};

    CU_ASSERT(keep(&state, &timers, "a", half, 0));
    CU_ASSERT_FALSE(keep(&state, &timers, "b", half, 0));
    CU_ASSERT(keep(&state, &timers, "a", half + 1, 0));
    CU_ASSERT(transient_delete(&state, NULL, NULL));
    CU_ASSERT(keep(&state, &timers, "b", half, 0));
    transient_free(&state);
    timer_queue_free(&timers);
}
