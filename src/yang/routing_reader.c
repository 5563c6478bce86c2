#include "yang/routing_reader.h"

#include <stdlib.h>
#include <string.h>

struct warning {
    const char *cause;
    const struct lyd_node *node;
    size_t count;
};

struct lyd_node *routing_top(const struct routing_reader *reader, const char *name)
{
    struct lyd_node *node = reader->tree;

    while (node && strcmp(LYD_NAME(node), name) != 0)
        node = node->next;
    return node;
}

struct lyd_node *routing_supply_top(struct routing_reader *reader, const char *module,
                                    const char *name)
{
    struct lyd_node *node = routing_top(reader, name);

    if (!node && lyd_new_inner(NULL, ly_ctx_get_module_implemented(reader->context, module), name,
                               0, &node) == LY_SUCCESS)
        lyd_insert_sibling(reader->tree, node, &reader->tree);
    return node;
}

void routing_warn(struct routing_reader *reader, const struct lyd_node *node, const char *cause)
{
    for (size_t i = 0; i < reader->warnings.count; i++) {
        struct warning *warning = reader->warnings.items[i];
        if (strcmp(warning->cause, cause) == 0) {
            warning->count += warning->node != node;
            return;
        }
    }
    sorted_append(&reader->warnings,
                  xmemdup(&(struct warning){cause, node, 1}, sizeof(struct warning)));
}

struct sorted routing_take_warnings(struct routing_reader *reader)
{
    struct sorted lines = {0};

    for (size_t i = 0; i < reader->warnings.count; i++) {
        const struct warning *warning = reader->warnings.items[i];
        struct buffer line = {0};
        struct error text;

        yang_fail_at(warning->node, warning->cause, &text);
        buffer_puts(&line, text.text);
        if (warning->count > 1)
            buffer_printf(&line, " (and %zu more)", warning->count - 1);
        sorted_append(&lines, line.data);
    }
    sorted_free(&reader->warnings, free);
    return lines;
}

/* A list's keys say something too, even if they are all that its entry has. */
static const struct lyd_node *first_entry_below(const struct lyd_node *top)
{
    const struct lyd_node *node = top;

    while (node && node->schema->nodetype != LYS_LIST)
        node = input_next_below(node, top);
    return node;
}

void routing_refuse_idle(struct routing_reader *reader, const struct lyd_node *parent,
                         const char *name, const char *cause)
{
    const struct lyd_node *leaf = input_take_whole(parent, name);
    const struct lyd_node *entry = first_entry_below(input_take(parent, name));

    if (entry || leaf)
        input_refuse(&reader->input, entry ? entry : leaf, "%s", cause);
}

void routing_note_disabled(struct routing_reader *reader, const struct lyd_node *container,
                           bool is_switched_off)
{
    for (const struct lyd_node *child = lyd_child(container); child; child = child->next) {
        const char *name = LYD_NAME(child);
        /* Helper mode has a switch of its own, which does not depend on this one. */
        if (strcmp(name, "enabled") == 0 || strcmp(name, "helper-mode") == 0)
            continue;
        if (!is_switched_off)
            routing_refuse_idle(reader, container, name, "it has no effect unless enabled is true");
        else if (input_take_whole(container, name))
            routing_warn(reader, child, "it has no effect while enabled is false");
    }
}

bool routing_check_host(struct routing_reader *reader, const struct lyd_node *node,
                        const struct ip_address *address)
{
    if (address->family != IP_V4)
        input_refuse(&reader->input, node, "it must be an IPv4 address, without a zone");
    else if (ip_address_is_wildcard(address) || address->octets[0] >= FIRST_MULTICAST_NETWORK)
        input_refuse(&reader->input, node, "%s is no host's address",
                     ip_address_text(address).text);
    else
        return true;
    return false;
}

struct ip_address routing_read_host(struct routing_reader *reader, const struct lyd_node *leaf)
{
    struct ip_address address = {0};

    /* An IPv4-mapped address would be a second key for the same host. */
    if (leaf &&
        (strchr(lyd_get_value(leaf), ':') || !ip_address_parse(lyd_get_value(leaf), &address)))
        address = (struct ip_address){0};
    return leaf && routing_check_host(reader, leaf, &address) ? address : (struct ip_address){0};
}

uint64_t routing_read_kilobits(struct routing_reader *reader, const struct lyd_node *parent,
                               const char *name)
{
    return input_bounded(&reader->input, parent, name, 0, BANDWIDTH_LIMIT / BYTES_PER_KILOBIT, 0) *
           BYTES_PER_KILOBIT;
}

char *routing_read_name(struct routing_reader *reader, const struct lyd_node *leaf, size_t most)
{
    const char *name = leaf ? lyd_get_value(leaf) : NULL;

    if (name && (!*name || strlen(name) > most))
        input_refuse(&reader->input, leaf, "it takes 1 to %zu bytes", most);
    return xstrdup(name);
}
