/* Subtree filtering: RFC 6241 section 6. */
#include <string.h>

#include "pcepctl/netconf/netconf.h"

/* The only attribute that data has is the tag of a default. */
static bool matches_attributes(const xmlNode *element, const struct lyd_node *node)
{
    const char *tag = xml_attribute(element, NETCONF_DEFAULT_ATTRIBUTE, "default");

    return !element->properties ||
           (!element->properties->next && tag && strcmp(tag, "true") == 0 &&
            (node->schema->nodetype & LYD_NODE_TERM) && (node->flags & LYD_DEFAULT));
}

/* No namespace stands for all of them. */
static bool matches_name(const xmlNode *element, const struct lyd_node *node)
{
    const char *space = xml_namespace(element);

    return strcmp(xml_name(element), node->schema->name) == 0 &&
           (!*space || strcmp(space, node->schema->module->ns) == 0) &&
           matches_attributes(element, node);
}

static bool is_content_match(const xmlNode *element)
{
    if (xmlFirstElementChild((xmlNode *)element))
        return false;
    for (const xmlNode *text = element->children; text; text = text->next)
        if (!xmlIsBlankNode(text))
            return true;
    return false;
}

/* Values are compared, so any spelling of an address or an identity will do. */
static bool matches_content(const xmlNode *element, const struct lyd_node *node)
{
    struct buffer value = {0};

    if (!matches_name(element, node) || !(node->schema->nodetype & LYD_NODE_TERM))
        return false;
    xml_put_value(&value, element, node->schema);

    bool is_equal =
        !lyd_value_compare((const struct lyd_node_term *)node, buffer_text(&value), value.length);
    ly_err_clean(node->schema->module->ctx, NULL);
    buffer_free(&value);
    return is_equal;
}

static bool select_content(const xmlNode *element, struct lyd_node *siblings,
                           struct sorted *selected)
{
    size_t before = selected->count;

    for (struct lyd_node *node = siblings; node; node = node->next)
        if (matches_content(element, node))
            sorted_append(selected, node);
    return selected->count > before;
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the schema
static void select_named(const xmlNode *element, struct lyd_node *siblings, struct sorted *selected)
{
    for (struct lyd_node *node = siblings; node; node = node->next) {
        if (!matches_name(element, node))
            continue;
        if (xmlFirstElementChild((xmlNode *)element))
            subtree_select(element, lyd_child(node), selected);
        else
            sorted_append(selected, node);
    }
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the schema
void subtree_select(const xmlNode *filter, struct lyd_node *siblings, struct sorted *selected)
{
    size_t before = selected->count;
    bool has_only_content = xmlFirstElementChild((xmlNode *)filter) != NULL;

    XML_EACH_CHILD (element, filter) {
        if (!is_content_match(element)) {
            has_only_content = false;
        } else if (!select_content(element, siblings, selected)) {
            selected->count = before;
            return;
        }
    }
    for (struct lyd_node *node = siblings; node && has_only_content; node = node->next)
        sorted_append(selected, node);
    XML_EACH_CHILD (element, filter)
        if (!is_content_match(element))
            select_named(element, siblings, selected);
}
