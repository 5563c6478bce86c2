/* What the files that read the routing part of a configuration share. */
#ifndef YANG_ROUTING_READER_H
#define YANG_ROUTING_READER_H

#include "yang/constraints.h"
#include "yang/key_chains.h"
#include "yang/routing.h"

/* The most that a token bucket holds (RFC 2215 section 3.6), in bytes a second. */
#define BANDWIDTH_LIMIT 40000000000000
#define BYTES_PER_KILOBIT 125

#define FIRST_MULTICAST_NETWORK 224

/* Of times that messages carry as milliseconds. */
#define SECONDS_LIMIT (UINT32_MAX / 1000)

/* SRLGs that one path excludes. */
#define PATH_SRLG_LIMIT 256

struct routing_reader {
    struct input input;
    struct place_reader places;
    const struct entity *entity; /* may be NULL */
    const struct ly_ctx *context;
    struct lyd_node *tree;
    struct rsvp_settings *rsvp;
    struct te_settings *te;
    struct key_chains chains;
    struct sorted warnings;

    /* Entries by their names. */
    struct sorted interfaces; /* beside the settings' */
    struct sorted rsvp_interfaces;
    struct sorted static_lsps; /* beside the settings' */
    struct sorted admin_groups;
    struct sorted srlgs;
    struct sorted named_constraints;

    struct sorted incoming_labels; /* leaves */
    bool *static_lsp_is_used;
};

/* routing_reader.c. A top-level node, or NULL; the second adds it if it is missing. */
struct lyd_node *routing_top(const struct routing_reader *reader, const char *name);
struct lyd_node *routing_supply_top(struct routing_reader *reader, const char *module,
                                    const char *name);

/* Each cause, which must be static, is told once: with its first node, and a count. */
void routing_warn(struct routing_reader *reader, const struct lyd_node *node, const char *cause);
struct sorted routing_take_warnings(struct routing_reader *reader);

/* Refuses a child that has no effect, unless all of it is YANG's default. */
void routing_refuse_idle(struct routing_reader *reader, const struct lyd_node *parent,
                         const char *name, const char *cause);

/*
 * For the settings beside an `enabled` that is not true. They may stay while it says false, with a
 * warning; if it was forgotten, they are refused.
 */
void routing_note_disabled(struct routing_reader *reader, const struct lyd_node *container,
                           bool is_switched_off);

/* Refuses what is not one IPv4 host's address. Of unknown family then, and for NULL. */
struct ip_address routing_read_host(struct routing_reader *reader, const struct lyd_node *leaf);
bool routing_check_host(struct routing_reader *reader, const struct lyd_node *node,
                        const struct ip_address *address);

/* In bytes a second. */
uint64_t routing_read_kilobits(struct routing_reader *reader, const struct lyd_node *parent,
                               const char *name);

/* Refuses a text that is empty, or longer than `most` bytes. NULL gives NULL. */
char *routing_read_name(struct routing_reader *reader, const struct lyd_node *leaf, size_t most);

/* routing_interfaces.c. After the first, every interface that the tree names has settings. */
void routing_read_interfaces(struct routing_reader *reader);
struct rsvp_interface_settings *routing_interface(const struct routing_reader *reader,
                                                  const char *name);
bool routing_lists_interface(const struct routing_reader *reader, const char *name);
void routing_read_te_interfaces(struct routing_reader *reader);

/* routing_rsvp.c and routing_rsvp_interfaces.c. */
void routing_read_rsvp(struct routing_reader *reader);
void routing_read_rsvp_interfaces(struct routing_reader *reader, const struct lyd_node *container);

/* routing_mpls.c. An incoming label is LABEL_NONE for NULL; the last call sees that all differ. */
void routing_read_mpls(struct routing_reader *reader);
uint32_t routing_read_incoming_label(struct routing_reader *reader, struct lyd_node *leaf);
const struct static_lsp *routing_use_static_lsp(struct routing_reader *reader,
                                                const struct lyd_node *reference);
void routing_finish_mpls(struct routing_reader *reader);

/* routing_te.c, and its parts in routing_tunnel.c, routing_paths.c and routing_recovery.c. */
void routing_read_te(struct routing_reader *reader);
struct ip_address routing_read_end(struct routing_reader *reader, const struct lyd_node *tunnel,
                                   const char *name);
void routing_read_tunnel(struct routing_reader *reader, struct lyd_node *entry,
                         struct te_tunnel_settings *tunnel);
void routing_read_paths(struct routing_reader *reader, struct lyd_node *entry,
                        struct te_tunnel_settings *tunnel);
struct te_recovery routing_read_recovery(struct routing_reader *reader,
                                         const struct lyd_node *tunnel, size_t path_count);

/* routing_bandwidth.c. The first is false if none is given, and takes NULL for `automatic`. */
bool routing_read_bandwidth(struct routing_reader *reader, struct lyd_node *parent,
                            double *bandwidth, struct te_auto_bandwidth *automatic);

/*
 * routing_constraints.c. A path's method, delegation and end points are set before these. `named`
 * is its named constraint, or NULL.
 */
void routing_read_named_constraints(struct routing_reader *reader, const struct lyd_node *globals);
void routing_read_constraints(struct routing_reader *reader, struct lyd_node *named,
                              struct lyd_node *entry, struct te_path_settings *path);
void routing_read_priorities(const struct lyd_node *parent, struct path_request *asked);
bool routing_read_is_static(struct routing_reader *reader, const struct lyd_node *parent,
                            bool otherwise);

/* routing_hops.c: `parent`'s explicit-route-objects. */
void routing_read_hops(struct routing_reader *reader, const struct lyd_node *parent,
                       struct te_path_settings *path);

/* Whether an engine, ours or a PCE's, may be the one to find its route. */
static inline bool routing_is_computed(const struct te_path_settings *path)
{
    return path->method == METHOD_LOCAL || path->method == METHOD_PCE || path->delegates;
}

#define NOT_COMPUTED "it has no effect on a path that is not computed"
#define NOT_SIGNALLED "it has no effect on a static path"

#endif
