/*
 * What the configuration decides for tunnels, with named constraints, inheritance and defaults
 * resolved. Once made it never changes, and threads share it by counting references.
 */
#ifndef MODEL_TE_SETTINGS_H
#define MODEL_TE_SETTINGS_H

#include "model/path_problem.h"
#include "model/tunnel.h"

#define TE_TUNNEL_LIMIT 65535
#define TE_TUNNEL_PATH_LIMIT 16

enum te_method {
    METHOD_LOCAL,    /* our own engine, on the configured topology */
    METHOD_PCE,      /* externally queried */
    METHOD_EXPLICIT, /* the included hops are the route; with none, IP routing decides */
    METHOD_STATIC,   /* nothing is signalled */
};

/* From ietf-mpls-static. */
struct static_lsp {
    char *name;
    uint32_t in_label; /* or LABEL_NONE */
    char in_interface[INTERFACE_NAME_SIZE];
    struct next_hop out;
};

/* When a secondary path is made ready. */
enum te_readiness {
    READY_ON_FAILURE, /* restoration-scheme-rerouting */
    READY_COMPUTED,   /* restoration-scheme-precomputed */
    READY_SIGNALLED,  /* restoration-scheme-presignaled and -preconfigured, or 1:1 protection */
};

/* ietf-te's protection and restoration, as they come out together. */
struct te_recovery {
    enum te_readiness readiness;
    bool restores;            /* a failed LSP may take another route, and not only its own */
    bool reverts;             /* to a better path that has come back */
    uint32_t hold_off_time;   /* milliseconds from a failure to the switch */
    uint32_t wait_to_restore; /* seconds from a failure to the first new LSP */
    uint32_t wait_to_revert;  /* seconds that the better path must have been up */
};

struct te_hop_setting {
    struct hop hop;
    bool is_included;
};

struct te_path_settings {
    char *name;
    bool is_secondary;
    uint32_t preference; /* the lowest is the best */
    enum te_method method;
    struct ip_address pce; /* to ask; of unknown family for any */
    bool delegates;
    bool is_compute_only;
    bool is_locked_down; /* never reoptimized */

    /* The end points, priorities and `wanted` too. Its bandwidth counts if `has_own_bandwidth`. */
    struct path_request constraints;
    bool has_own_bandwidth;
    unsigned disjointness; /* of a secondary path from its primary, in enum path_diversity's bits */
    struct te_hop_setting *hops; /* as written, less the SRLGs */
    size_t hop_count;
    const struct static_lsp *static_lsp;

    /* Of a primary path: its secondary paths, as indexes into the tunnel's, the best first. */
    size_t *candidates;
    size_t candidate_count;
    struct te_recovery recovery; /* a secondary path's own, or else the tunnel's */
};

struct te_trigger {
    bool is_enabled;
    uint32_t threshold; /* percent */
    uint32_t count;     /* of samples in a row, from 1 */
};

/* Bandwidths are bytes a second. */
struct te_auto_bandwidth {
    bool is_enabled;
    double least;
    double most;        /* may be infinite */
    uint32_t interval;  /* seconds, from 1 */
    uint32_t threshold; /* percent */
    struct te_trigger overflow;
    struct te_trigger underflow;
};

struct te_tunnel_settings {
    char *name;        /* shorter than TUNNEL_NAME_SIZE */
    char *description; /* may be NULL */
    uint32_t id;       /* from 1 to 65535 and unique, or 0 to have one chosen */
    bool is_admin_up;
    struct ip_address source;
    struct ip_address destination;

    double bandwidth; /* bytes a second; with auto-bandwidth, to begin with */
    struct te_auto_bandwidth auto_bandwidth;
    struct tunnel_steering steering;

    char *signalled_name; /* NULL for its name */
    uint8_t session_flags;

    /* Seconds. */
    uint32_t retry_time;
    uint32_t reoptimize_time; /* 0 for never */
    uint32_t install_time;    /* from a new LSP's coming up to its taking the traffic over */
    uint32_t cleanup_time;    /* from then to the old one's end */

    /* The primary paths by preference, and then the secondary ones. At least one is primary. */
    struct te_path_settings *paths;
    size_t path_count;
};

/* ietf-te-mpls's performance-thresholds. Only thresholds that are `given` apply. */
struct te_throttle {
    uint32_t delay_offset;     /* microseconds */
    uint32_t measure_interval; /* these three are seconds */
    uint32_t advertisement_interval;
    uint32_t suppression_interval;
    struct performance out;
    struct performance in;
    struct performance accelerated;
};

struct te_settings {
    atomic_size_t references;
    bool is_enabled; /* if not, every tunnel is as if its admin-state were down */
    struct ip_address router_id;
    struct te_tunnel_settings *tunnels; /* by name */
    size_t tunnel_count;
    struct static_lsp *static_lsps; /* by name */
    size_t static_lsp_count;
    struct te_throttle throttle;

    /* For tunnels that a PCE creates. */
    uint32_t install_time;
    uint32_t cleanup_time;

    bool notifies;
    uint32_t notification_max_rate; /* 0 for no limit */
};

#define TE_RETRY_TIME 30
#define TE_SESSION_FLAGS 0x06 /* SE style, and label recording */

/* With every default, and no tunnel. */
struct te_settings *te_settings_new(void);

/* Frees what it points to. */
void te_tunnel_settings_free(struct te_tunnel_settings *tunnel);

/* Both take NULL. */
struct te_settings *te_settings_retain(struct te_settings *settings);
void te_settings_release(struct te_settings *settings);

#endif
