/*
 * A TE topology. Once finished it never changes, so threads share it by counting references, and a
 * new configuration brings a new one. Links have one direction. Bandwidths are bytes a second.
 */
#ifndef MODEL_TOPOLOGY_H
#define MODEL_TOPOLOGY_H

#include <stdatomic.h>

#include "base/address.h"
#include "base/error.h"

#define TE_NONE UINT32_MAX
#define TE_PRIORITIES 8 /* 0 is the strongest */

enum te_metric {
    METRIC_TE,
    METRIC_IGP,
    METRIC_DELAY, /* microseconds */
    METRIC_HOPS,
    TE_METRICS,
};

struct te_node {
    char *name;
    struct ip_address id;
    uint32_t sid; /* an MPLS label, or TE_NONE */
};

/* An end of a link, by its te-tp-id. */
struct te_interface {
    struct ip_address address; /* of unknown family if it is unnumbered */
    uint32_t number;
};

struct te_link {
    char *name;
    uint32_t from; /* indexes of nodes */
    uint32_t to;
    struct te_interface near;
    struct te_interface far;
    uint32_t metrics[TE_METRICS];     /* with TE_NONE, it cannot be used where that metric counts */
    double capacity;                  /* what may be reserved in all; INFINITY if not given */
    double unreserved[TE_PRIORITIES]; /* before the LSP database is taken off */
    uint32_t admin_group;
    uint32_t sid;    /* an MPLS label, or TE_NONE */
    uint32_t *srlgs; /* ascending, once finished */
    size_t srlg_count;
    uint32_t reverse; /* the link between the same interfaces, or TE_NONE; set by topology_finish */
};

struct topology_name {
    struct ip_address address;
    uint32_t index;
};

struct topology {
    atomic_size_t references;
    char *name; /* its network-id */
    struct te_node *nodes;
    size_t node_count;
    struct te_link *links; /* ordered by `from`, once finished */
    size_t link_count;

    /* Set by topology_finish. */
    uint32_t *first_link; /* of each node, and one more at the end */
    struct topology_name *node_addresses;
    size_t node_address_count;
};

/* With room for that many, zeroed. It takes over the strings and lists that are put into them. */
struct topology *topology_new(size_t node_count, size_t link_count);

/* Fails if one address belongs to two nodes. */
bool topology_finish(struct topology *topology, struct error *error);

/* Both take NULL. */
struct topology *topology_retain(struct topology *topology);
void topology_release(struct topology *topology);

bool te_interface_equal(const struct te_interface *a, const struct te_interface *b);

/* The node with that id or interface address, or TE_NONE. */
uint32_t topology_node_at(const struct topology *topology, const struct ip_address *address);

#endif
