/*
 * What the configuration decides for RSVP, with inheritance and defaults resolved. Once made it
 * never changes, and threads share it by counting references.
 */
#ifndef MODEL_RSVP_SETTINGS_H
#define MODEL_RSVP_SETTINGS_H

#include "model/forwarding.h"
#include "model/key_chain.h"

#define RSVP_INTERFACE_LIMIT 1024
#define RSVP_NEIGHBOR_LIMIT 256 /* on one interface */
#define RSVP_WINDOW_LIMIT 64
#define RSVP_ACK_SIZE_LEAST 20
#define RSVP_KEY_ID_LIMIT 0xffffffffffff

struct rsvp_interface_settings {
    char name[INTERFACE_NAME_SIZE];
    bool runs_rsvp; /* it is in RSVP's list, and enabled */

    uint32_t refresh_interval; /* seconds, from 1 to 4,294,967 */
    uint32_t refresh_misses;   /* from 1 to 255 */
    bool checksums_signed;     /* messages without INTEGRITY always get a checksum */
    bool patherr_removes_state;

    bool reduces_refreshes;
    uint32_t bundle_size; /* these three are bytes, and no more than the MTU allows is used */
    uint32_t ack_size;
    uint32_t srefresh_size;
    uint32_t ack_hold_time;       /* milliseconds */
    uint32_t ack_retransmit_time; /* milliseconds, from 1 */
    bool srefresh_wants_ack;
    uint32_t srefresh_period; /* percent of the refresh interval */

    bool sends_hellos;
    bool hellos_without_state; /* also to the far end of a /30 or /31, before it is heard from */
    uint32_t hello_interval;   /* milliseconds, from 1 */
    uint32_t hello_misses;

    struct key_chain keys;         /* empty without authentication; a direct key has the id 1 */
    uint32_t association_lifetime; /* seconds without a message, from 1 */
    uint32_t window_size;          /* from 1 to RSVP_WINDOW_LIMIT */
    bool challenges;
    uint32_t challenge_retransmits;

    uint64_t reservable;         /* bytes a second, or BANDWIDTH_UNLIMITED */
    bool has_reservable_percent; /* of the link's speed, in place of that */
    uint32_t reservable_percent;
    bool has_admin_group; /* without one, affinities are not checked here */
    uint32_t admin_group;
};

struct rsvp_neighbor_settings {
    struct ip_address address;
    char interface[INTERFACE_NAME_SIZE]; /* if given, it is a neighbour before it is heard from */
    uint32_t expiry_time;                /* seconds without state, after which it is forgotten */
    bool reduces_refreshes;
};

#define RSVP_NEIGHBOR_EXPIRY 180

enum egress_label {
    EGRESS_IMPLICIT_NULL,
    EGRESS_EXPLICIT_NULL,
    EGRESS_ALLOCATED,
};

struct label_block {
    uint32_t first;
    uint32_t last;
};

struct rsvp_settings {
    atomic_size_t references;
    bool is_enabled;             /* without it, only the interfaces' rows are kept up */
    char *name;                  /* of the protocol instance; NULL if it is not enabled */
    struct ip_address router_id; /* may be of unknown family */

    struct rsvp_interface_settings *interfaces; /* all of ietf-interfaces', by name */
    size_t interface_count;
    struct rsvp_neighbor_settings *neighbors; /* by address */
    size_t neighbor_count;

    /* Seconds. */
    bool restarts_gracefully;
    uint32_t restart_time; /* UINT32_MAX for no limit */
    uint32_t recovery_time;
    bool helps;
    uint32_t help_restart_time;
    uint32_t help_recovery_time;

    struct label_block *label_blocks; /* to allocate from; at least one */
    size_t label_block_count;
    uint32_t *static_labels; /* never allocated: incoming labels of static LSPs, binding labels */
    size_t static_label_count;
    enum egress_label egress_label;

    /* As the receiver of a plain IP session. */
    enum rsvp_style ip_style;
    bool wants_confirmation;
};

/* With every default, no interface, and not enabled. */
struct rsvp_settings *rsvp_settings_new(void);
extern const struct rsvp_interface_settings rsvp_interface_defaults;

/* Both take NULL. */
struct rsvp_settings *rsvp_settings_retain(struct rsvp_settings *settings);
void rsvp_settings_release(struct rsvp_settings *settings);

#endif
