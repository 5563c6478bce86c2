/* ietf-interfaces, and ietf-te-device's settings for admission on an interface. */
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "yang/routing_reader.h"

static bool is_linux_name(const char *name)
{
    size_t length = 0;

    while (isgraph((uint8_t)name[length]) && !strchr("/:", name[length]))
        length++;
    return length && length < INTERFACE_NAME_SIZE && !name[length] && strcmp(name, ".") != 0 &&
           strcmp(name, "..") != 0;
}

static void check_name(struct routing_reader *reader, const struct lyd_node *leaf)
{
    if (!is_linux_name(lyd_get_value(leaf)))
        input_refuse(&reader->input, leaf,
                     "it must be the kernel's name of an interface: 1 to %d characters, with no "
                     "space, slash or colon",
                     INTERFACE_NAME_SIZE - 1);
}

static bool names_interface(const struct lyd_node *node)
{
    const struct lysc_type *type =
        node->schema->nodetype == LYS_LEAF ? ((struct lysc_node_leaf *)node->schema)->type : NULL;

    return type && type->basetype == LY_TYPE_LEAFREF &&
           strstr(lyxp_get_expr(((const struct lysc_type_leafref *)type)->path), "/if:interface/");
}

static int compare_with_name(const void *entry, const void *name)
{
    return strcmp(lyd_get_value(lyd_child(entry)), name);
}

static bool has_room(struct routing_reader *reader, const struct lyd_node *node)
{
    if (reader->interfaces.count > RSVP_INTERFACE_LIMIT)
        input_refuse(&reader->input, node, "more than the limit of %d interfaces",
                     RSVP_INTERFACE_LIMIT);
    return !reader->input.refused;
}

static void supply_named(struct routing_reader *reader, const struct lyd_node *top)
{
    for (const struct lyd_node *node = top; node && has_room(reader, node);
         node = input_next_below(node, top)) {
        const char *name = lyd_get_value(node);
        if (!names_interface(node) || input_find(&reader->interfaces, name))
            continue;
        check_name(reader, node);

        struct lyd_node *entry = input_supply_entry(
            &reader->input, routing_supply_top(reader, "ietf-interfaces", "interfaces"),
            "interface", name);
        if (entry)
            sorted_insert(&reader->interfaces, compare_with_name, name, entry);
    }
}

void routing_read_interfaces(struct routing_reader *reader)
{
    struct rsvp_settings *rsvp = reader->rsvp;

    reader->interfaces = input_index(routing_top(reader, "interfaces"), "interface");
    supply_named(reader, routing_top(reader, "routing"));
    supply_named(reader, yang_child(routing_top(reader, "te"), "interfaces"));
    if (!has_room(reader, routing_top(reader, "interfaces")))
        return;
    rsvp->interface_count = reader->interfaces.count;
    rsvp->interfaces = xcalloc(rsvp->interface_count, sizeof *rsvp->interfaces);
    for (size_t i = 0; i < rsvp->interface_count; i++) {
        struct lyd_node *entry = reader->interfaces.items[i];
        check_name(reader, lyd_child(entry));
        input_take(entry, "description");
        input_supply(&reader->input, entry, "type", "iana-if-type:other");
        rsvp->interfaces[i] = rsvp_interface_defaults;
        snprintf(rsvp->interfaces[i].name, INTERFACE_NAME_SIZE, "%s", input_key(entry));
    }
}

struct rsvp_interface_settings *routing_interface(const struct routing_reader *reader,
                                                  const char *name)
{
    return &reader->rsvp
                ->interfaces[sorted_lower_bound(&reader->interfaces, compare_with_name, name)];
}

bool routing_lists_interface(const struct routing_reader *reader, const char *name)
{
    return input_find(&reader->rsvp_interfaces, name) != NULL;
}

static void read_admission(struct routing_reader *reader, const struct lyd_node *entry,
                           struct rsvp_interface_settings *interface)
{
    const struct lyd_node *reservable = input_take(entry, "bandwidth-mpls-reservable");
    const struct lyd_node *group = input_take(entry, "admin-group");

    if (input_take(reservable, "absolute-value"))
        interface->reservable = routing_read_kilobits(reader, reservable, "absolute-value");
    interface->has_reservable_percent = input_take(reservable, "percent-value") != NULL;
    interface->reservable_percent = (uint32_t)input_number(reservable, "percent-value", 0);
    interface->has_admin_group = group != NULL;
    interface->admin_group = constraints_read_mask(&reader->input, group);
}

#define NOT_LISTED "it has no effect on an interface that is not in RSVP's list"

void routing_read_te_interfaces(struct routing_reader *reader)
{
    INPUT_EACH (entry, input_take(routing_top(reader, "te"), "interfaces"), "interface") {
        if (!routing_lists_interface(reader, input_key(entry)))
            input_refuse(&reader->input, entry, NOT_LISTED);
        read_admission(reader, entry, routing_interface(reader, input_key(entry)));
    }
    for (size_t i = 0; i < reader->interfaces.count; i++) {
        const struct lyd_node *entry = reader->interfaces.items[i];
        if (!routing_lists_interface(reader, input_key(entry)))
            routing_refuse_idle(reader, entry, "enabled", NOT_LISTED);
    }
}
