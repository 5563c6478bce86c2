#include "model/rsvp_settings.h"

#include <stdlib.h>

/* Above the labels that segment routing commonly takes. */
#define FIRST_DYNAMIC_LABEL 24000

const struct rsvp_interface_settings rsvp_interface_defaults = {
    .refresh_interval = 30,
    .refresh_misses = 3,
    .reduces_refreshes = true,
    .bundle_size = UINT16_MAX,
    .ack_size = UINT16_MAX,
    .srefresh_size = UINT16_MAX,
    .ack_hold_time = 20,
    .ack_retransmit_time = 500,
    .srefresh_period = 100,
    .sends_hellos = true,
    .hello_interval = 3000,
    .hello_misses = 3,
    .association_lifetime = 1800,
    .window_size = 32,
    .challenge_retransmits = 3,
    .reservable = BANDWIDTH_UNLIMITED,
};

struct rsvp_settings *rsvp_settings_new(void)
{
    struct label_block block = {FIRST_DYNAMIC_LABEL, LABEL_LAST};
    struct rsvp_settings settings = {
        .references = 1,
        .restart_time = 60,
        .recovery_time = 120,
        .help_restart_time = 20,
        .help_recovery_time = 180,
        .label_blocks = xmemdup(&block, sizeof block),
        .label_block_count = 1,
        .ip_style = RSVP_FIXED_FILTER,
    };

    return xmemdup(&settings, sizeof settings);
}

struct rsvp_settings *rsvp_settings_retain(struct rsvp_settings *settings)
{
    if (settings)
        atomic_fetch_add(&settings->references, 1);
    return settings;
}

void rsvp_settings_release(struct rsvp_settings *settings)
{
    if (!settings || atomic_fetch_sub(&settings->references, 1) != 1)
        return;
    for (size_t i = 0; i < settings->interface_count; i++)
        key_chain_free(&settings->interfaces[i].keys);
    free(settings->interfaces);
    free(settings->neighbors);
    free(settings->label_blocks);
    free(settings->static_labels);
    free(settings->name);
    free(settings);
}
