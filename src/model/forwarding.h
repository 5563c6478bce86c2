/*
 * What a forwarding plane is to do. The daemon forwards nothing: it publishes these entries as
 * state, and each change as an event. They hold no pointers, so an event is a plain copy.
 */
#ifndef MODEL_FORWARDING_H
#define MODEL_FORWARDING_H

#include "model/events.h"
#include "model/rsvp.h"

#define LABEL_NONE UINT32_MAX
#define LABEL_EXPLICIT_NULL 0
#define LABEL_EXPLICIT_NULL_IPV6 2
#define LABEL_IMPLICIT_NULL 3
#define LABEL_FIRST_UNRESERVED 16
#define LABEL_LAST 1048575
#define LABEL_STACK_LIMIT 8
#define TUNNEL_NAME_SIZE 256

/* Without an interface, what is left of the packet is this router's to handle. */
struct next_hop {
    uint32_t labels[LABEL_STACK_LIMIT]; /* to push, the top one first; never implicit null */
    uint32_t label_count;
    struct ip_address address; /* of unknown family for a static LSP */
    char interface[INTERFACE_NAME_SIZE];
};

/* A packet that arrives with the label loses it, and goes on. */
struct label_entry {
    uint32_t in_label;
    char in_interface[INTERFACE_NAME_SIZE]; /* empty for any */
    struct next_hop out;
};

enum shortcut_metric {
    SHORTCUT_INHERITED,
    SHORTCUT_ABSOLUTE,
    SHORTCUT_RELATIVE,
};

/* How traffic is steered into a tunnel: ietf-te-mpls's settings. */
struct tunnel_steering {
    uint32_t binding_label; /* or LABEL_NONE */
    uint32_t load_share;    /* 0 for none */
    uint32_t policy_class;  /* 0 for none */
    bool has_color;
    uint32_t color;
    bool is_shortcut;
    enum shortcut_metric metric_type;
    bool has_metric;
    int32_t metric;
    unsigned families; /* a bit for each enum ip_family that was named */
};

/* It exists while the tunnel is up. */
struct tunnel_entry {
    char name[TUNNEL_NAME_SIZE];
    struct ip_address destination;
    struct next_hop out;
    struct tunnel_steering steering;
};

/* Microseconds, percent, and bytes a second. */
enum performance_metric {
    ONE_WAY_DELAY,
    ONE_WAY_MIN_DELAY,
    ONE_WAY_MAX_DELAY,
    ONE_WAY_DELAY_VARIATION,
    ONE_WAY_PACKET_LOSS,
    ONE_WAY_RESIDUAL_BANDWIDTH,
    ONE_WAY_AVAILABLE_BANDWIDTH,
    ONE_WAY_UTILIZED_BANDWIDTH,
    TWO_WAY_DELAY,
    TWO_WAY_MIN_DELAY,
    TWO_WAY_MAX_DELAY,
    TWO_WAY_DELAY_VARIATION,
    TWO_WAY_PACKET_LOSS,
    PERFORMANCE_METRICS,
};

/* What the forwarding plane has measured. The masks have a bit for each metric. */
struct performance {
    uint32_t given;
    uint32_t abnormal;
    double values[PERFORMANCE_METRICS];
};

/* As ietf-te-packet-types names them, such as "one-way-delay". */
extern const char *const performance_metric_names[PERFORMANCE_METRICS];

enum forwarding_change {
    FORWARDING_LABEL_SET,
    FORWARDING_LABEL_REMOVED,
    FORWARDING_TUNNEL_SET,
    FORWARDING_TUNNEL_REMOVED,
    FORWARDING_RECOVERY_ENDED, /* entries from before the restart that were not set again may go */
    FORWARDING_PERFORMANCE,    /* an LSP's metrics are advertised */
};

struct forwarding_event {
    enum forwarding_change kind;
    usec_t time;
    usec_t wall_time;
    union {
        struct label_entry label;
        struct tunnel_entry tunnel;
        struct {
            char tunnel[TUNNEL_NAME_SIZE];
            uint16_t lsp_id;
            struct performance metrics;
        } advertised;
    };
};

struct forwarding_table {
    struct ordered labels;  /* by incoming label */
    struct ordered tunnels; /* by name */
};

/* Each copies the entry, and raises an event if that changes anything. */
void forwarding_set_label(struct forwarding_table *table, struct event_hub *events,
                          const struct label_entry *entry, usec_t now);
void forwarding_remove_label(struct forwarding_table *table, struct event_hub *events,
                             uint32_t in_label, usec_t now);
void forwarding_set_tunnel(struct forwarding_table *table, struct event_hub *events,
                           const struct tunnel_entry *entry, usec_t now);
void forwarding_remove_tunnel(struct forwarding_table *table, struct event_hub *events,
                              const char *name, usec_t now);

struct forwarding_table forwarding_table_copy(const struct forwarding_table *table);
void forwarding_table_free(struct forwarding_table *table);

#endif
