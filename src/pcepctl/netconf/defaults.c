/* RFC 6243, with the basic mode explicit. */
#include <stdlib.h>
#include <string.h>

#include "pcepctl/netconf/netconf.h"

/* libyang puts the attribute `default` in the module's namespace, and not in the RFC's. */
#define LIBYANG_DECLARATION "=\"urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults\""

static bool is_mode(const char *mode, const char *name)
{
    return mode && strcmp(mode, name) == 0;
}

static bool reports_all(const char *mode)
{
    return is_mode(mode, "report-all") || is_mode(mode, "report-all-tagged");
}

/* Not left to the printer, since a filter must not see what is trimmed. */
// NOLINTNEXTLINE(misc-no-recursion): as deep as the schema
static void trim(struct lyd_node *parent)
{
    for (struct lyd_node *node = lyd_child(parent), *next; node; node = next) {
        next = node->next;
        trim(node);
        if (node->schema->nodetype == LYS_LEAF ? lyd_is_default(node)
                                               : lysc_is_np_cont(node->schema) && !lyd_child(node))
            lyd_free_tree(node);
    }
}

/* Only a peer's Open gives them: defaults would be untrue, and are refused when sent back. */
static bool drop_unlearnt_capabilities(struct lyd_node *tree)
{
    struct ly_set *found = NULL;

    if (tree && lyd_find_xpath(tree, "/ietf-pcep:pcep/entity/peers/peer/capabilities", &found))
        return false;
    for (uint32_t i = 0; found && i < found->count; i++)
        if (found->dnodes[i]->flags & LYD_DEFAULT)
            lyd_free_tree(found->dnodes[i]);
    ly_set_free(found, NULL);
    return true;
}

bool defaults_apply(const struct ly_ctx *context, const char *mode, struct lyd_node **tree)
{
    for (struct lyd_node *top = *tree; top && is_mode(mode, "trim"); top = top->next)
        trim(top);
    /* State that the daemon leaves out is not known, so it gets no default. */
    if (reports_all(mode) && lyd_new_implicit_all(tree, context, LYD_IMPLICIT_NO_STATE, NULL))
        return false;
    *tree = lyd_first_sibling(*tree);
    return !reports_all(mode) || drop_unlearnt_capabilities(*tree);
}

/* Outside tags, libyang escapes both brackets. */
static void put_with_right_namespace(struct buffer *out, const char *text)
{
    for (const char *found; (found = strstr(text, LIBYANG_DECLARATION));) {
        const char *end = found + strlen(LIBYANG_DECLARATION);
        buffer_append(out, text, (size_t)(found - text));
        buffer_puts(out, end[strcspn(end, "<>")] == '>' ? "=\"" NETCONF_DEFAULT_ATTRIBUTE "\""
                                                        : LIBYANG_DECLARATION);
        text = end;
    }
    buffer_puts(out, text);
}

bool defaults_print(const struct lyd_node *tree, const char *mode, struct buffer *out)
{
    uint32_t options = is_mode(mode, "report-all-tagged") ? LYD_PRINT_WD_IMPL_TAG
                       : reports_all(mode)                ? LYD_PRINT_WD_ALL
                                                          : LYD_PRINT_WD_EXPLICIT;
    char *text = NULL;

    if (tree &&
        lyd_print_mem(&text, tree, LYD_XML, options | LYD_PRINT_WITHSIBLINGS | LYD_PRINT_SHRINK))
        return false;
    put_with_right_namespace(out, text ? text : "");
    free(text);
    return true;
}

static bool equals_default(const xmlNode *element, const struct lysc_node *node)
{
    const struct ly_ctx *context = node->module->ctx;
    const struct lyd_value *values[1] = {NULL};
    const struct lyd_value *const *defaults = values;
    size_t count = 0;
    struct buffer text = {0};
    const char *canonical = NULL;
    bool is_equal = false;

    if (node->nodetype == LYS_LEAF && (values[0] = ((const struct lysc_node_leaf *)node)->dflt))
        count = 1;
    if (node->nodetype == LYS_LEAFLIST) {
        defaults = (const struct lyd_value **)((const struct lysc_node_leaflist *)node)->dflts;
        count = LY_ARRAY_COUNT(defaults);
    }
    if (!count)
        return false;
    xml_put_value(&text, element, node);
    lyd_value_validate(context, node, buffer_text(&text), text.length, NULL, NULL, &canonical);
    for (size_t i = 0; canonical && i < count; i++)
        is_equal |= strcmp(canonical, lyd_value_get_canonical(context, defaults[i])) == 0;
    lydict_remove(context, canonical);
    buffer_free(&text);
    return is_equal;
}

static const char *operation_at(const xmlNode *element)
{
    const char *operation = NULL;

    for (; !operation && element->type == XML_ELEMENT_NODE; element = element->parent)
        operation = xml_attribute(element, NETCONF_BASE, "operation");
    return operation;
}

static void mark_for_removal(xmlNode *element)
{
    xmlNs *base = xmlNewNs(element, BAD_CAST NETCONF_BASE, BAD_CAST "pcepctl-netconf");

    xmlSetNsProp(element, base, BAD_CAST "operation", BAD_CAST "remove");
}

/* Section 4.5.2: a leaf that is tagged as default goes back to its default. */
static bool resolve_tag(struct netconf *netconf, xmlNode *element, const struct lysc_node *node,
                        bool is_edit)
{
    const char *tag = xml_attribute(element, NETCONF_DEFAULT_ATTRIBUTE, "default");
    bool is_set = is_mode(tag, "true") || is_mode(tag, "1");

    if (!tag)
        return true;
    if (!is_set && !is_mode(tag, "false") && !is_mode(tag, "0"))
        return refuse(netconf, "bad-attribute", "default is true or false") ||
               blame_attribute(netconf, element, "default");
    xmlRemoveProp(xmlHasNsProp(element, BAD_CAST "default", BAD_CAST NETCONF_DEFAULT_ATTRIBUTE));
    if (!is_set)
        return true;

    const char *operation = operation_at(element);
    if (!equals_default(element, node) || is_mode(operation, "delete") ||
        is_mode(operation, "remove"))
        return refuse(netconf, "invalid-value",
                      "what is tagged as default must be set, and to its default") ||
               blame_element(netconf, element);
    if (is_edit) {
        mark_for_removal(element);
    } else {
        xmlUnlinkNode(element);
        xmlFreeNode(element);
    }
    return true;
}

/* What the schema lacks is left for the daemon to refuse. */
// NOLINTNEXTLINE(misc-no-recursion): as deep as the schema
static bool resolve_below(struct netconf *netconf, xmlNode *parent, const struct lysc_node *schema,
                          bool is_edit)
{
    for (xmlNode *child = xmlFirstElementChild(parent), *next; child; child = next) {
        const struct lysc_node *node = xml_schema(netconf->context, schema, child);
        next = xmlNextElementSibling(child);
        if (node && !(resolve_below(netconf, child, node, is_edit) &&
                      resolve_tag(netconf, child, node, is_edit)))
            return false;
    }
    return true;
}

bool defaults_resolve_tags(struct netconf *netconf, bool is_edit)
{
    return resolve_below(netconf, netconf->payload, NULL, is_edit);
}
