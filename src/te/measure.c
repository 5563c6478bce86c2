/* What the forwarding plane reports, handed to the tunnel or the LSP that it is about. */
#include <string.h>

#include "te/internal.h"

#define BYTES_PER_KILOBIT 125.0

static struct tunnel_path *find_path(const struct tunnel *tunnel, const char *name)
{
    if (!name)
        return tunnel->is_carrying ? tunnel->selected : NULL;
    for (size_t i = 0; i < tunnel->path_count; i++)
        if (strcmp(tunnel->paths[i]->settings->name, name) == 0)
            return tunnel->paths[i];
    return NULL;
}

static bool check(const struct te_manager *manager, const struct te_measurement *measurement,
                  struct error *error)
{
    const struct tunnel *tunnel = tunnel_find(manager, measurement->tunnel);

    if (!tunnel)
        return FAIL(error, "there is no tunnel \"%s\"", measurement->tunnel);
    if (measurement->path && !find_path(tunnel, measurement->path))
        return FAIL(error, "tunnel \"%s\" has no path \"%s\"", measurement->tunnel,
                    measurement->path);
    return true;
}

/* Metrics of a path that has no LSP are of one that has just gone, and are dropped. */
static void take(struct tunnel *tunnel, const struct te_measurement *measurement, usec_t now)
{
    const struct tunnel_path *path = find_path(tunnel, measurement->path);

    if (measurement->has_traffic_rate) {
        tunnel->detail->has_traffic_rate = true;
        tunnel->detail->traffic_rate = measurement->traffic_rate;
        auto_bandwidth_sample(tunnel, (double)measurement->traffic_rate * BYTES_PER_KILOBIT, now);
    }
    if (measurement->metrics.given && path && path->instances[STAGE_CURRENT])
        throttle_sample(path->instances[STAGE_CURRENT], &measurement->metrics, now);
    tunnel_wake(tunnel, now);
}

bool te_manager_measure(struct te_manager *manager, const struct te_measurement *measurements,
                        size_t count, usec_t now, struct error *error)
{
    for (size_t i = 0; i < count; i++)
        if (!check(manager, &measurements[i], error))
            return false;
    for (size_t i = 0; i < count; i++)
        take(tunnel_find(manager, measurements[i].tunnel), &measurements[i], now);
    return true;
}
