#include "model/te_settings.h"

#include <stdlib.h>

struct te_settings *te_settings_new(void)
{
    struct te_settings settings = {
        .references = 1,
        .is_enabled = true,
        .throttle = {.measure_interval = 30, .suppression_interval = 120},
        .notifies = true,
    };

    return xmemdup(&settings, sizeof settings);
}

void te_tunnel_settings_free(struct te_tunnel_settings *tunnel)
{
    for (size_t i = 0; i < tunnel->path_count; i++) {
        struct te_path_settings *path = &tunnel->paths[i];
        free(path->name);
        path_constraints_free(&path->constraints);
        free(path->hops);
        free(path->candidates);
    }
    free(tunnel->paths);
    free(tunnel->name);
    free(tunnel->description);
    free(tunnel->signalled_name);
}

struct te_settings *te_settings_retain(struct te_settings *settings)
{
    if (settings)
        atomic_fetch_add(&settings->references, 1);
    return settings;
}

void te_settings_release(struct te_settings *settings)
{
    if (!settings || atomic_fetch_sub(&settings->references, 1) != 1)
        return;
    for (size_t i = 0; i < settings->tunnel_count; i++)
        te_tunnel_settings_free(&settings->tunnels[i]);
    for (size_t i = 0; i < settings->static_lsp_count; i++)
        free(settings->static_lsps[i].name);
    free(settings->tunnels);
    free(settings->static_lsps);
    free(settings);
}
