#include "yang/network_read.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "yang/document_repeats.h"
#include "yang/network_link.h"

enum key_kind {
    KEY_NODE,
    KEY_POINT,
    KEY_NODE_ID,
    KEY_INTERFACE,
    KEY_SID,
    KEY_HOP,
};

/* Something that must be unique, or that a link looks up. */
struct network_key {
    enum key_kind kind;
    uint32_t scope; /* the node within which it holds, or TE_NONE for the network */
    uint32_t to;    /* of a hop */
    const char *name;
    struct te_interface value; /* a SID is its number */
};

struct known {
    struct network_key key;
    const struct lyd_node *data;
    uint32_t node;
    struct te_interface interface; /* of a termination point */
    bool is_up;                    /* for a termination point, its node is too */
};

struct reader {
    struct topology *topology;
    void *known; /* a tsearch tree */
    struct error *error;
};

struct lyd_node *network_next_node(const struct lyd_node *node)
{
    if (lyd_child(node))
        return lyd_child(node);
    while (node && !node->next)
        node = lyd_parent(node);
    return node ? node->next : NULL;
}

/* Every list here has one key, which libyang puts first. */
static bool is_repeat(struct document_entries *entries, const struct lyd_node *node)
{
    if (!(node->schema->nodetype & (LYS_LIST | LYS_LEAFLIST)))
        return yang_next_instance(node) != NULL;

    const char *value = lyd_get_value(node->schema->nodetype == LYS_LIST ? lyd_child(node) : node);
    return !document_entries_add(
        entries, (struct document_entry){(size_t)node->parent, node->schema, value, strlen(value)});
}

static bool check_repeats(const struct lyd_node *node, struct error *error)
{
    struct document_entries entries = {0};

    while (node && !is_repeat(&entries, node))
        node = network_next_node(node);
    document_entries_free(&entries);
    return !node || yang_fail_at(node, "given twice", error);
}

static int compare_keys(const void *left, const void *right)
{
    const struct network_key *a = left;
    const struct network_key *b = right;
    int order = COMPARE(a->kind, b->kind);

    order = order ? order : COMPARE(a->scope, b->scope);
    order = order ? order : COMPARE(a->to, b->to);
    order = order ? order : COMPARE(a->value.number, b->value.number);
    order = order ? order : ip_address_compare(&a->value.address, &b->value.address);
    return order || !a->name ? order : strcmp(a->name, b->name);
}

static const struct known *find(const struct reader *reader, struct network_key key)
{
    struct known **found = tfind(&key, &reader->known, compare_keys);

    return found ? *found : NULL;
}

static bool fail_clash(const struct reader *reader, const struct lyd_node *data,
                       const struct known *earlier)
{
    char *path = lyd_path(earlier->data, LYD_PATH_STD, NULL, 0);
    struct error cause;

    error_format(&cause, "%s %s",
                 earlier->key.kind == KEY_HOP ? "a route cannot tell it from" : "the same as",
                 path);
    free(path);
    return yang_fail_at(data, cause.text, reader->error);
}

static bool claim(struct reader *reader, struct known known)
{
    struct known *copy = xmemdup(&known, sizeof known);
    struct known **kept = tsearch(copy, &reader->known, compare_keys);

    if (kept && *kept == copy)
        return true;
    free(copy);
    return kept ? fail_clash(reader, known.data, *kept) : FAIL(reader->error, "out of memory");
}

/* A node's SID is a label at every node, and a link's only at its source. */
static bool claim_sid(struct reader *reader, const struct lyd_node *leaf, uint32_t scope)
{
    struct network_key key = {KEY_SID, TE_NONE, .value.number = network_number(leaf, 0)};
    const struct known *of_node = leaf ? find(reader, key) : NULL;

    if (of_node)
        return fail_clash(reader, leaf, of_node);
    key.scope = scope;
    return !leaf || claim(reader, (struct known){key, .data = leaf});
}

/* An interface may borrow the id of its own node, and of no other. */
static bool claim_address(struct reader *reader, enum key_kind kind, const struct lyd_node *leaf,
                          uint32_t node, struct ip_address *address)
{
    if (!ip_address_parse(lyd_get_value(leaf), address) || ip_address_is_wildcard(address))
        return yang_fail_at(leaf, "it takes a host's address, with no zone", reader->error);

    struct network_key key = {kind == KEY_NODE_ID ? KEY_INTERFACE : KEY_NODE_ID, TE_NONE,
                              .value.address = *address};
    const struct known *other = find(reader, key);
    if (other && other->node != node)
        return fail_clash(reader, leaf, other);
    key.kind = kind;
    return claim(reader, (struct known){key, .data = leaf, .node = node});
}

static const struct lyd_node *require(const struct reader *reader, const struct lyd_node *parent,
                                      const char *name)
{
    const struct lyd_node *child = yang_child(parent, name);
    struct error cause;

    if (!child) {
        error_format(&cause, "%s is missing", name);
        yang_fail_at(parent, cause.text, reader->error);
    }
    return child;
}

static const char *name_of(const struct lyd_node *entry)
{
    return lyd_get_value(lyd_child(entry));
}

static bool is_up(const struct lyd_node *attributes)
{
    const struct lyd_node *status = yang_child(attributes, "admin-status");

    return !status || strcmp(lyd_get_value(status), "up") == 0;
}

static bool read_interface(struct reader *reader, const struct lyd_node *leaf, uint32_t node,
                           struct te_interface *interface)
{
    if (!parse_u32(lyd_get_value(leaf), &interface->number))
        return claim_address(reader, KEY_INTERFACE, leaf, node, &interface->address);
    return claim(reader, (struct known){{KEY_INTERFACE, node, .value = *interface}, .data = leaf});
}

static bool read_point(struct reader *reader, const struct lyd_node *data, const struct known *node)
{
    const struct lyd_node *id = require(reader, data, "te-tp-id");
    struct known point = {{KEY_POINT, node->node, .name = name_of(data)},
                          .data = data,
                          .node = node->node,
                          .is_up = node->is_up && is_up(yang_child(data, "te"))};

    return id && read_interface(reader, id, node->node, &point.interface) && claim(reader, point);
}

static bool read_node(struct reader *reader, const struct lyd_node *data, uint32_t index)
{
    const struct lyd_node *attributes = yang_child(yang_child(data, "te"), "te-node-attributes");
    const struct lyd_node *id = require(reader, data, "te-node-id");
    const struct lyd_node *sid = yang_child(attributes, "sid");
    struct te_node *node = &reader->topology->nodes[index];
    struct known known = {{KEY_NODE, TE_NONE, .name = name_of(data)},
                          .data = data,
                          .node = index,
                          .is_up = is_up(attributes)};

    node->name = xstrdup(name_of(data));
    node->sid = network_number(sid, TE_NONE);

    bool ok = id && claim_address(reader, KEY_NODE_ID, id, index, &node->id) &&
              claim_sid(reader, sid, TE_NONE) && claim(reader, known);
    for (const struct lyd_node *point = yang_child(data, "termination-point"); ok && point;
         point = yang_next_instance(point))
        ok = read_point(reader, point, &known);
    return ok;
}

static const struct known *follow(const struct reader *reader, const struct lyd_node *end,
                                  const char *name, enum key_kind kind, uint32_t scope)
{
    const struct lyd_node *leaf = require(reader, end, name);
    const struct known *found =
        leaf ? find(reader, (struct network_key){kind, scope, .name = lyd_get_value(leaf)}) : NULL;
    struct error cause;

    if (leaf && !found) {
        error_format(&cause, "%s \"%s\"",
                     kind == KEY_NODE ? "there is no node" : "its node has no termination point",
                     lyd_get_value(leaf));
        yang_fail_at(leaf, cause.text, reader->error);
    }
    return found;
}

static const struct known *find_end(const struct reader *reader, const struct lyd_node *link,
                                    const char *name, const char *node_leaf, const char *point_leaf)
{
    const struct lyd_node *end = require(reader, link, name);
    const struct known *node = end ? follow(reader, end, node_leaf, KEY_NODE, TE_NONE) : NULL;

    return node ? follow(reader, end, point_leaf, KEY_POINT, node->node) : NULL;
}

static bool check_ends(struct reader *reader, const struct lyd_node *data,
                       const struct te_link *link)
{
    if (link->from == link->to)
        return yang_fail_at(data, "it ends at the node where it starts", reader->error);
    if (link->near.address.family != link->far.address.family)
        return yang_fail_at(data, "its ends must both be IPv4, IPv6 or unnumbered", reader->error);
    return claim(reader,
                 (struct known){{KEY_HOP, link->from, link->to, .value = link->far}, .data = data});
}

/* A link that is down is checked like any other, and then left out. */
static bool read_link(struct reader *reader, const struct lyd_node *data)
{
    const struct lyd_node *attributes = yang_child(yang_child(data, "te"), "te-link-attributes");
    const struct known *near = find_end(reader, data, "source", "source-node", "source-tp");
    const struct known *far =
        near ? find_end(reader, data, "destination", "dest-node", "dest-tp") : NULL;

    if (!far)
        return false;

    struct te_link link = {
        .from = near->node, .to = far->node, .near = near->interface, .far = far->interface};
    bool ok = check_ends(reader, data, &link) &&
              claim_sid(reader, yang_child(attributes, "sid"), link.from) &&
              network_link_read(attributes, &link, reader->error);
    if (ok && near->is_up && far->is_up && is_up(attributes)) {
        link.name = xstrdup(name_of(data));
        reader->topology->links[reader->topology->link_count++] = link;
    } else {
        free(link.srlgs);
    }
    return ok;
}

static bool check_kind(const struct lyd_node *network, struct error *error)
{
    if (network->next)
        return yang_fail_at(network->next, "only one network is supported", error);
    return yang_child(yang_child(network, "network-types"), "te-topology") ||
           yang_fail_at(network, "network-types/ietf-te-topology:te-topology is missing", error);
}

struct topology *network_read(const struct lyd_node *networks, struct error *error)
{
    const struct lyd_node *network = lyd_child(networks);
    const struct lyd_node *node = yang_child(network, "node");
    const struct lyd_node *link = yang_child(network, "link");

    if (!check_repeats(networks, error) || !check_kind(network, error))
        return NULL;

    struct topology *topology =
        topology_new(yang_count_instances(node), yang_count_instances(link));
    struct reader reader = {topology, .error = error};
    bool ok = true;

    topology->name = xstrdup(name_of(network));
    topology->link_count = 0;
    for (uint32_t index = 0; ok && node; node = yang_next_instance(node))
        ok = read_node(&reader, node, index++);
    for (; ok && link; link = yang_next_instance(link))
        ok = read_link(&reader, link);
    tdestroy(reader.known, free);
    if (ok && topology_finish(topology, error))
        return topology;
    topology_release(topology);
    return NULL;
}
