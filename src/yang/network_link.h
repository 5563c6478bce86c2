/* A link's te-link-attributes, and what stands in for those that are left out. */
#ifndef YANG_NETWORK_LINK_H
#define YANG_NETWORK_LINK_H

#include "model/topology.h"
#include "yang/schema.h"

/* `attributes` may be NULL. The link owns its list of SRLGs, also after a failure. */
bool network_link_read(const struct lyd_node *attributes, struct te_link *link,
                       struct error *error);

/* The value of a uint32 leaf, which may be NULL. */
static inline uint32_t network_number(const struct lyd_node *leaf, uint32_t otherwise)
{
    return leaf ? ((const struct lyd_node_term *)leaf)->value.uint32 : otherwise;
}

#endif
