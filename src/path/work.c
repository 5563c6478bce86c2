/* Work is counted in steps, so that an answer does not depend on the machine or its load. */
#include "path/internal.h"

#define BYTES_PER_STEP 4

void work_begin(struct path_engine *engine, const struct link_load *load,
                const atomic_bool *abandoned)
{
    engine->load = load;
    engine->abandoned = abandoned;
    engine->steps = 0;
    engine->round++;
    igp_trim(engine);
}

bool work_is_spent(const struct path_engine *engine)
{
    return engine->steps > PATH_WORK_STEPS;
}

bool work_spend(struct path_engine *engine, uint64_t steps)
{
    engine->steps += steps;
    if (engine->abandoned && atomic_load_explicit(engine->abandoned, memory_order_relaxed))
        engine->steps = PATH_WORK_STEPS + 1;
    return !work_is_spent(engine);
}

bool work_spend_on_memory(struct path_engine *engine, uint64_t bytes)
{
    return work_spend(engine, bytes / BYTES_PER_STEP + 1);
}
