/*
 * Tunnels and the LSPs that begin, pass or end here, in the five tables of RFC 3812. As with PCEP's
 * rows, mapping/ reads the fields by offset, and a row from a walk may lack any of them.
 * Enumerations have the MIB's numbers. What only YANG shows of a live row is in its `detail`.
 */
#ifndef MODEL_TUNNEL_H
#define MODEL_TUNNEL_H

#include "model/forwarding.h"

#define TUNNEL_HOP_LIMIT 64
#define TUNNEL_INDEX_PARTS 4

enum tunnel_table {
    TABLE_TUNNELS,       /* tunnel id, instance, ingress, egress; the last two in host order */
    TABLE_HOPS,          /* list, path option, hop: as configured */
    TABLE_RESOURCES,     /* resource */
    TABLE_ACTUAL_HOPS,   /* list, hop: as recorded */
    TABLE_COMPUTED_HOPS, /* list, hop */
    TUNNEL_TABLES,
};

/* Every row begins with it. Parts that a table's index lacks are 0. */
struct indexed_row {
    struct row row;
    uint32_t index[TUNNEL_INDEX_PARTS];
};

/* A length of time that grows while the watch runs. */
struct stopwatch {
    usec_t total;
    usec_t since; /* 0 while it stands still */
};

/* For values that are kept as the MIB has them. `bytes` is NULL for none, and ends in a NUL. */
struct octets {
    uint8_t *bytes;
    uint32_t length;
};

/* Follows a field of BITS. It is 0 for the usual one octet, and else 1 more than their number. */
typedef uint32_t bits_size_t;

/* A RowPointer. */
struct row_pointer {
    uint32_t *ids; /* NULL for zeroDotZero */
    uint32_t length;
};

enum tunnel_owner {
    OWNER_UNKNOWN = 1,
    OWNER_OTHER, /* our own configuration, or a PCE */
    OWNER_SNMP,
    OWNER_LDP,
    OWNER_CRLDP,
    OWNER_RSVP_TE, /* an LSP that another router began */
    OWNER_POLICY_AGENT,
};

enum tunnel_role {
    TUNNEL_HEAD = 1,
    TUNNEL_TRANSIT,
    TUNNEL_TAIL,
    TUNNEL_HEAD_TAIL,
};

enum tunnel_signalling {
    SIGNALLING_NONE = 1,
    SIGNALLING_RSVP,
    SIGNALLING_CRLDP,
    SIGNALLING_OTHER,
};

/* Bit N of the MIB's BITS is 1 << N. */
enum tunnel_attribute {
    TUNNEL_FAST_REROUTE = 1 << 0,
    TUNNEL_MERGING_PERMITTED = 1 << 1,
    TUNNEL_IS_PERSISTENT = 1 << 2,
    TUNNEL_IS_PINNED = 1 << 3,
    TUNNEL_RECORD_ROUTE = 1 << 4,
};

enum tunnel_status {
    TUNNEL_UP = 1,
    TUNNEL_DOWN,
    TUNNEL_TESTING, /* the last that an admin status can be */
    TUNNEL_UNKNOWN,
    TUNNEL_DORMANT,
    TUNNEL_NOT_PRESENT,
    TUNNEL_LOWER_LAYER_DOWN,
};

/* RFC 2579. */
enum storage_type {
    STORAGE_OTHER = 1,
    STORAGE_VOLATILE,
    STORAGE_NON_VOLATILE,
    STORAGE_PERMANENT,
    STORAGE_READ_ONLY,
};

#define ROW_IS_ACTIVE 1

/*
 * A head row of instance 0 is a tunnel, and shows the LSP that carries its traffic. Any other row
 * is an LSP, whose instance is its LSP id.
 */
struct tunnel_row {
    struct indexed_row at;
    struct octets name;
    struct octets description;
    uint32_t is_interface; /* 0 or 1, as all truth values */
    uint32_t if_index;
    uint32_t owner;
    uint32_t role;
    struct row_pointer cross_connect;
    uint32_t signalling;
    uint32_t setup_priority;
    uint32_t hold_priority;
    uint32_t attributes;
    bits_size_t attributes_size;
    uint32_t local_protect_in_use;
    struct row_pointer resource; /* see tunnel_row_resource */
    uint32_t primary_instance;
    uint32_t instance_priority;
    uint32_t hop_list; /* these four are 0 for none */
    uint32_t path_in_use;
    uint32_t actual_hop_list;
    uint32_t computed_hop_list;
    uint32_t include_any;
    uint32_t include_all;
    uint32_t exclude_any;
    struct stopwatch total_up;
    struct stopwatch instance_up;
    struct stopwatch primary_up;
    uint32_t path_changes;
    struct stopwatch since_path_change;
    usec_t creation_time;
    uint32_t state_transitions;
    uint32_t admin_status;
    uint32_t oper_status;
    uint32_t row_status;
    uint32_t storage_type;

    /* At most one; neither in a row from a file. */
    struct tunnel_detail *tunnel;
    struct lsp_detail *lsp;
};

/* RFC 3811's TeHopAddressType. */
enum hop_address_type {
    HOP_TYPE_UNKNOWN,
    HOP_TYPE_IPV4,
    HOP_TYPE_IPV6,
    HOP_TYPE_AS,
    HOP_TYPE_UNNUMBERED,
    HOP_TYPE_LSP_ID,
};

enum hop_strictness {
    HOP_STRICT = 1,
    HOP_LOOSE,
};

enum path_computation {
    PATH_DYNAMIC = 1,
    PATH_EXPLICIT,
};

/* For the three tables of hops. Each shows only the fields that it has columns for. */
struct hop_row {
    struct indexed_row at;
    uint32_t address_type;
    struct octets address;
    uint32_t prefix_length;
    struct octets as_number;
    struct octets unnumbered;
    struct octets lsp_id;
    uint32_t strictness;
    uint32_t include;
    struct octets option_name;
    uint32_t computation;
    uint32_t row_status;
    uint32_t storage_type;
};

/* Kilobits a second, and bytes. */
struct resource_row {
    struct indexed_row at;
    uint32_t max_rate;
    uint32_t mean_rate;
    uint32_t max_burst_size;
    uint32_t mean_burst_size;
    uint32_t excess_burst_size;
    uint32_t frequency;
    uint32_t weight;
    uint32_t row_status;
    uint32_t storage_type;
};

/* The scalars. All are absent while neither RSVP nor a tunnel is configured. */
struct tunnel_summary {
    struct row row;
    uint32_t configured; /* rows that are active, as RFC 3812 counts */
    uint32_t active;     /* rows that are up */
    uint32_t distribution_protocols;
    bits_size_t distribution_protocols_size;
    uint32_t max_hops;
    uint32_t notification_max_rate;
    uint32_t next_tunnel_index; /* these three are 0: a manager can create nothing */
    uint32_t next_hop_list;
    uint32_t next_resource;
    uint32_t notifications_enabled;
};

/* ietf-te-types' lsp-protection-state. */
enum protection_state {
    PROTECTION_NONE, /* the tunnel has one path */
    PROTECTION_NORMAL,
    PROTECTION_SIGNAL_FAIL,
    PROTECTION_SIGNAL_FAIL_OF_PROTECTION,
    PROTECTION_LOCKOUT_OF_PROTECTION,
    PROTECTION_FORCED_SWITCH,
    PROTECTION_MANUAL_SWITCH,
    PROTECTION_WAIT_TO_RESTORE,
    PROTECTION_DO_NOT_REVERT,
};

/* One side of an LSP at this router. */
struct lsp_side {
    uint32_t label; /* or LABEL_NONE */
    struct ip_address neighbor;
    char interface[INTERFACE_NAME_SIZE]; /* empty if the LSP has no such side */
    struct route explicit_route;         /* of the Path, as it came or went */
    struct route recorded_route;         /* of the Path upstream, of the Resv downstream */
};

struct lsp_detail {
    uint32_t extended_tunnel_id;
    char *signalled_name;  /* printable; may be NULL */
    uint8_t session_flags; /* of SESSION_ATTRIBUTE */
    bool is_secondary;
    enum protection_state protection;
    bool is_frozen;
    bool is_normal_locked_out;
    struct lsp_side upstream;
    struct lsp_side downstream;
    usec_t install_at;  /* when it is to take the traffic over; 0 if it is not waiting to */
    usec_t destroy_at;  /* likewise, to be torn down */
    uint8_t error_type; /* the enum rsvp_type that brought the last error; 0 for none */
    struct rsvp_error error;
    struct performance *performance; /* as last advertised; may be NULL */
};

/* Why a path was not found, or not set up. */
struct path_failure {
    usec_t wall_time;   /* 0 if there is none */
    const char *reason; /* static: an identity of ietf-te-types, or NULL */
    char *description;
    struct ip_address node; /* that refused the LSP */
    uint16_t lsp_id;
};

struct computed_path {
    uint32_t hop_list;           /* in TABLE_COMPUTED_HOPS */
    uint64_t totals[TE_METRICS]; /* UINT64_MAX where it is not known */
};

/* A primary or secondary path. Its LSPs are the tunnel's rows that have it as `path_in_use`. */
struct path_detail {
    char *name;
    uint32_t option; /* its path option in TABLE_HOPS, from 1 */
    bool is_secondary;
    bool is_active;
    bool is_delegated;
    struct computed_path *computed; /* the best first */
    size_t computed_count;
    struct path_failure computation;
    struct path_failure provisioning;
};

struct tunnel_detail {
    struct ip_address initiator; /* the PCE that created it; of unknown family if we did */
    bool has_traffic_rate;
    uint64_t traffic_rate; /* the last that was reported, in kilobits a second */
    struct path_detail *paths;
    size_t path_count;
};

enum tunnel_event_kind {
    TUNNEL_EVENT_UP,
    TUNNEL_EVENT_DOWN,
    TUNNEL_EVENT_REROUTED,
    TUNNEL_EVENT_REOPTIMIZED,
};

struct tunnel_event {
    enum tunnel_event_kind kind;
    usec_t time;
    usec_t wall_time;
    struct tunnel_row row; /* as it was at that time, with NULL for every pointer */
    char name[TUNNEL_NAME_SIZE];
};

struct tunnel_state {
    bool recorded; /* from a file, so its times are on the recorded clock */
    struct tunnel_summary summary;
    struct ordered tables[TUNNEL_TABLES];
    struct forwarding_table forwarding;
};

/* A zeroed struct is not ready: this marks the scalars absent. Freeing leaves it as new. */
void tunnel_state_init(struct tunnel_state *state);
void tunnel_state_free(struct tunnel_state *state);
struct tunnel_state tunnel_state_copy(const struct tunnel_state *state);

/*
 * Whether it has no row and no scalar; the MIB is served only while it has. Whoever changes that
 * also sets the rate of the tunnels' events, which wakes the agent.
 */
bool tunnel_state_is_empty(const struct tunnel_state *state);

/* An index is TUNNEL_INDEX_PARTS numbers. A new row is zeroed, and its index must be free. */
void *tunnel_state_add(struct tunnel_state *state, enum tunnel_table table, const uint32_t *index);
void *tunnel_state_find(const struct tunnel_state *state, enum tunnel_table table,
                        const uint32_t *index);
size_t tunnel_state_lower_bound(const struct tunnel_state *state, enum tunnel_table table,
                                const uint32_t *index);

/* Frees the row with all that it points to. */
void tunnel_state_remove(struct tunnel_state *state, enum tunnel_table table, void *row);

/* Removes the rows whose index begins with `list`. */
void tunnel_state_remove_list(struct tunnel_state *state, enum tunnel_table table, uint32_t list);

/* Of a row that is in no table, with all that it points to. */
void *tunnel_row_copy(enum tunnel_table table, const void *row);
void tunnel_row_free(enum tunnel_table table, void *row);

size_t tunnel_row_size(enum tunnel_table table);
bool tunnel_row_is_lsp(const struct tunnel_row *row);

/* The index of the resource row that it points to; 0 for none, or for a row of another table. */
uint32_t tunnel_row_resource(const struct tunnel_row *row);
void tunnel_row_set_resource(struct tunnel_row *row, uint32_t resource);

/* Both fill in, or read, the address, prefix, AS, interface and strictness. */
void hop_row_set(struct hop_row *row, const struct hop *hop);
bool hop_row_get(const struct hop_row *row, struct hop *hop);

/* Copies the bytes, in place of what it held. */
void octets_set(struct octets *octets, const void *bytes, size_t length);

void stopwatch_run(struct stopwatch *watch, bool is_running, usec_t now);
usec_t stopwatch_read(const struct stopwatch *watch, usec_t now);

void tunnel_detail_free(struct tunnel_detail *detail);

void tunnel_raise_event(struct event_hub *events, enum tunnel_event_kind kind,
                        const struct tunnel_row *row, usec_t now);

/* For states from a file: the events that lie between two of them. */
void tunnel_raise_differences(struct event_hub *events, const struct tunnel_state *before,
                              const struct tunnel_state *after, usec_t now);

#endif
