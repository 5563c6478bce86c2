/* Reading a <filter>, and cutting a tree down to what it selects. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "pcepctl/netconf/netconf.h"

/* For a node's `priv`. */
static char selected_mark;
static char ancestor_mark;

static size_t name_length(const char *text)
{
    size_t length = 0;

    if (isalpha((unsigned char)*text) || *text == '_')
        while (isalnum((unsigned char)text[length]) ||
               (text[length] && strchr("_.-", text[length])))
            length++;
    return length;
}

static const struct lys_module *module_of(const struct netconf *netconf, const char *space)
{
    return space ? ly_ctx_get_module_implemented_ns(netconf->context, space) : NULL;
}

/* A literal that is a qualified name is taken for an identity. Returns its length. */
static size_t put_literal(const struct netconf *netconf, const char *at, struct buffer *out)
{
    const char *end = strchr(at + 1, *at);
    size_t length = end ? (size_t)(end - at) + 1 : strlen(at);
    size_t prefix = name_length(at + 1);
    bool is_name =
        prefix && at[1 + prefix] == ':' && at + 2 + prefix + name_length(at + 2 + prefix) == end;
    const struct lys_module *module =
        is_name ? module_of(netconf, xml_resolve(netconf->payload, at + 1, prefix)) : NULL;

    if (module)
        buffer_printf(out, "%c%s%.*s", *at, module->name, (int)(length - 1 - prefix),
                      at + 1 + prefix);
    else
        buffer_append(out, at, length);
    return length;
}

/* libyang 2.1.30 crashes on deref() of what is no reference, and on a remainder by 0. */
static bool is_unsafe(const char *name, size_t length)
{
    if (length == strlen("deref") && text_starts_with(name, "deref"))
        return true;
    if (!text_starts_with(name, "mod") || isalpha((unsigned char)name[strlen("mod")]))
        return false;

    const char *divisor = name + strlen("mod");
    divisor += strspn(divisor, " ");
    return *divisor < '1' || *divisor > '9';
}

/* libyang's public functions take modules' names for prefixes. */
static bool translate(struct netconf *netconf, const char *at, struct buffer *out)
{
    for (size_t length; *at; at += length) {
        length = name_length(at);
        if (*at == '\'' || *at == '"') {
            length = put_literal(netconf, at, out);
        } else if (length && at[length] == ':' && at[length + 1] != ':') {
            const char *space = xml_resolve(netconf->payload, at, length);
            if (!space)
                return refuse(netconf, "invalid-value", "the prefix %.*s is not declared",
                              (int)length, at);
            /* A namespace that we lack matches nothing, as that of a module without data does. */
            const struct lys_module *module = module_of(netconf, space);
            buffer_puts(out, module ? module->name : NETCONF_MODULE);
        } else if (is_unsafe(at, length)) {
            return refuse(netconf, "invalid-value",
                          "deref() is not supported, and mod only by a number from 1 up");
        } else {
            length = GREATER(length, 1);
            buffer_append(out, at, length);
        }
    }
    return true;
}

/* Tried at once on a small tree, so that neither an empty datastore nor an event finds it bad. */
static bool read_xpath(struct netconf *netconf, const char *select, struct filter *filter)
{
    struct buffer text = {0};
    struct lyd_node *sample = NULL;
    bool ok = translate(netconf, select, &text);

    filter->xpath = xstrdup(buffer_text(&text));
    ok = ok && ((library_add_streams(netconf->context, &sample) && filter_apply(filter, &sample)) ||
                refuse_for_libyang(netconf, "invalid-value"));
    lyd_free_all(sample);
    buffer_free(&text);
    return ok || blame_attribute(netconf, netconf->payload, "select");
}

/* RFC 5277's examples qualify the attributes. */
static const char *attribute_of(const xmlNode *filter, const char *name)
{
    const char *value = xml_attribute(filter, NULL, name);

    return value ? value : xml_attribute(filter, NETCONF_BASE, name);
}

bool filter_read(struct netconf *netconf, struct filter *filter)
{
    xmlNode *element = netconf->payload;

    if (!element)
        return true;

    const char *type = attribute_of(element, "type");
    const char *select = attribute_of(element, "select");
    if (type && strcmp(type, "xpath") == 0)
        return select ? read_xpath(netconf, select, filter)
                      : refuse(netconf, "missing-attribute", "an XPath filter needs select") ||
                            blame_attribute(netconf, element, "select");
    if (type && strcmp(type, "subtree") != 0)
        return refuse(netconf, "bad-attribute", "a filter's type is subtree or xpath") ||
               blame_attribute(netconf, element, "type");
    if (select)
        return refuse(netconf, "unknown-attribute", "a subtree filter takes no select") ||
               blame_attribute(netconf, element, "select");
    filter->subtree = xmlCopyNode(element, 1);
    xml_inherit_namespaces(filter->subtree, element);
    return true;
}

bool filter_may_select(const struct filter *filter, const struct lys_module *module)
{
    XML_EACH_CHILD (element, filter->subtree)
        if (*xml_namespace(element) ? strcmp(xml_namespace(element), module->ns) == 0
                                    : !!lys_find_child(NULL, module, xml_name(element), 0, 0, 0))
            return true;
    return !filter->subtree;
}

/* libyang reports no root, so the root's children are asked for beside what is selected. */
static bool xpath_select(const char *xpath, struct lyd_node *tree, struct sorted *selected)
{
    struct buffer with_root = {0};
    struct ly_set *set = NULL;
    bool ok = !FIND_FROM_ROOT(tree, xpath, &set);

    for (uint32_t i = 0; ok && i < set->count; i++)
        sorted_append(selected, set->dnodes[i]);
    ly_set_free(set, NULL);
    set = NULL;
    buffer_printf(&with_root, "(%s)[not(..)]/*", xpath);
    if (ok && !FIND_FROM_ROOT(tree, with_root.data, &set))
        for (uint32_t i = 0; i < set->count; i++)
            sorted_append(selected, set->dnodes[i]);
    ly_set_free(set, NULL);
    buffer_free(&with_root);
    return ok;
}

static void mark(struct lyd_node *node)
{
    node->priv = &selected_mark;
    while ((node = lyd_parent(node)) && !node->priv)
        node->priv = &ancestor_mark;
}

/* Returns the first sibling that is left. */
// NOLINTNEXTLINE(misc-no-recursion): as deep as the schema
static struct lyd_node *prune(struct lyd_node *siblings)
{
    struct lyd_node *first = NULL;

    for (struct lyd_node *node = siblings, *next; node; node = next) {
        next = node->next;
        if (node->priv == &ancestor_mark)
            prune(lyd_child(node));
        if (!node->priv && !lysc_is_key(node->schema))
            lyd_free_tree(node);
        else if (!first)
            first = node;
    }
    return first;
}

bool filter_apply(const struct filter *filter, struct lyd_node **tree)
{
    struct sorted selected = {0};

    if (!*tree || (!filter->subtree && !filter->xpath))
        return true;
    if (filter->subtree)
        subtree_select(filter->subtree, *tree, &selected);
    else if (!xpath_select(filter->xpath, *tree, &selected))
        return false;
    for (size_t i = 0; i < selected.count; i++)
        mark(selected.items[i]);
    sorted_free(&selected, NULL);
    *tree = prune(*tree);
    return true;
}

void filter_free(struct filter *filter)
{
    xmlFreeNode(filter->subtree);
    free(filter->xpath);
    *filter = (struct filter){0};
}
