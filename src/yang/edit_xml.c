/*
 * An edit's elements and attributes. libxml2 reads them, since libyang would refuse a leaf that is
 * deleted without a value, and would quote secrets in its complaints.
 */
#include <libxml/parser.h>
#include <string.h>

#include "yang/document.h"
#include "yang/edit_internal.h"
#include "yang/secrets.h"

#define BASE_NAMESPACE "urn:ietf:params:xml:ns:netconf:base:1.0"
#define YANG_NAMESPACE "urn:ietf:params:xml:ns:yang:1"
#define DEFAULT_NAMESPACE "urn:ietf:params:xml:ns:netconf:default:1.0"
#define DEFAULT_MODULE_NAMESPACE "urn:ietf:params:xml:ns:yang:ietf-netconf-with-defaults"

static size_t find_name(const char *name, const char *const *names, size_t count)
{
    size_t i = 0;

    while (i < count && strcmp(names[i], name) != 0)
        i++;
    return i;
}

enum edit_operation edit_operation_named(const char *name)
{
    static const char *const names[EDIT_OPERATIONS] = {"merge",  "replace", "none",
                                                       "create", "delete",  "remove"};

    return (enum edit_operation)find_name(name, names, EDIT_OPERATIONS);
}

static bool is_in(const xmlNs *space, const char *name)
{
    return space && xmlStrEqual(space->href, BAD_CAST name);
}

static xmlNode *content_of(xmlNode *root)
{
    xmlNode *first = xmlFirstElementChild(root);
    bool is_wrapper = first && !xmlNextElementSibling(first) &&
                      xmlStrEqual(first->name, BAD_CAST "config") &&
                      (!first->ns || is_in(first->ns, BASE_NAMESPACE));

    return is_wrapper ? first : root;
}

/* A root of our own lets there be several, and leaves no place for a DTD. */
static xmlDoc *parse_within_root(const char *text, int *bad_line)
{
    const int options = XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING |
                        XML_PARSE_NOCDATA | XML_PARSE_COMPACT;
    xmlParserCtxt *parser = xmlNewParserCtxt();
    struct buffer whole = {0};

    if (!parser)
        return NULL;
    buffer_printf(&whole, "<edit>%s</edit>", text);

    xmlDoc *document =
        xmlCtxtReadMemory(parser, whole.data, (int)whole.length, NULL, "UTF-8", options);
    if (!document || !parser->nsWellFormed) {
        const xmlError *problem = xmlCtxtGetLastError(parser);
        *bad_line = problem ? problem->line : 1;
        xmlFreeDoc(document);
        document = NULL;
    }
    xmlFreeParserCtxt(parser);
    xmlResetLastError();
    buffer_free(&whole);
    return document;
}

xmlDoc *edit_xml_parse(const struct edit *edit, xmlNode **content)
{
    const char *text = edit->request->xml;
    struct error cause;
    int bad_line = 1;

    if (strncmp(text, "<?xml ", strlen("<?xml ")) == 0 && strstr(text, "?>"))
        text = strstr(text, "?>") + strlen("?>");
    if (!document_check_attribute_counts(text, &cause)) {
        rpc_error_fail(edit->error, "too-big", "%s", cause.text);
        return NULL;
    }

    xmlDoc *document = parse_within_root(text, &bad_line);
    if (document)
        *content = content_of(xmlDocGetRootElement(document));
    else
        rpc_error_fail(edit->error, "malformed-message", "line %d: this is not well-formed XML",
                       bad_line);
    return document;
}

bool edit_xml_check_no_text(const struct edit *edit, const xmlNode *element,
                            const struct lyd_node *node)
{
    for (xmlNode *child = element->children; child; child = child->next)
        if (child->type == XML_TEXT_NODE && !xmlIsBlankNode(child))
            return edit_refuse(edit, "bad-element", node, NULL, "it takes elements, not text") ||
                   edit_blame(edit, node ? LYD_NAME(node) : "config", NULL);
    return true;
}

static bool find_schema(const struct edit *edit, struct edit_item *item)
{
    const uint16_t data_nodes = LYS_CONTAINER | LYS_LIST | LYS_LEAF | LYS_LEAFLIST;
    const struct lyd_node *parent = item->parent;
    const char *name = (const char *)item->element->name;
    const char *space = item->element->ns ? (const char *)item->element->ns->href : "";
    const struct lys_module *module =
        ly_ctx_get_module_implemented_ns(edit->schema->context, space);

    if (module)
        item->schema =
            lys_find_child(parent ? parent->schema : NULL, module, name, 0, data_nodes, 0);
    if (item->schema && item->schema->flags & LYS_CONFIG_W)
        return true;
    if (item->schema)
        edit_refuse(edit, "unknown-element", parent, item->schema,
                    "it is state, and not configuration");
    else if (parent && secrets_lie_in(LYD_NAME(parent)))
        return edit_refuse(edit, "unknown-element", parent, NULL,
                           "an element in it is unknown; " SECRETS_WITHHELD) ||
               edit_blame(edit, LYD_NAME(parent), NULL);
    else if (module)
        edit_refuse(edit, "unknown-element", parent, NULL,
                    "%s:%s is misspelt, misplaced or not implemented", module->name, name);
    else
        edit_refuse(edit, "unknown-namespace", parent, NULL,
                    "%s is in the namespace \"%s\", which no module has", name, space);
    return edit_blame(edit, name, NULL);
}

static bool refuse_attribute(const struct edit *edit, const struct edit_item *item, const char *tag,
                             const char *attribute, const char *cause)
{
    return edit_refuse(edit, tag, item->parent, item->schema, "the attribute %s %s", attribute,
                       cause) ||
           edit_blame(edit, item->schema->name, attribute);
}

static const char *anchor_name(const struct edit_item *item)
{
    return item->schema->nodetype == LYS_LIST ? "key" : "value";
}

static bool read_attribute(const struct edit *edit, struct edit_item *item,
                           const xmlAttr *attribute)
{
    static const char *const places[INSERT_UNSAID] = {"first", "last", "before", "after"};
    static const char *const truths[] = {"false", "true", "0", "1"};
    const char *name = (const char *)attribute->name;
    const char *value = attribute->children ? (const char *)attribute->children->content : "";
    bool is_of_edit = !edit->request->is_whole;
    bool is_of_order =
        is_of_edit && is_in(attribute->ns, YANG_NAMESPACE) && lysc_is_userordered(item->schema);
    bool is_good = true;

    /* Widely used clients leave the namespace off. */
    if (is_of_edit && strcmp(name, "operation") == 0 &&
        (!attribute->ns || is_in(attribute->ns, BASE_NAMESPACE))) {
        item->operation = edit_operation_named(value);
        is_good = item->operation != EDIT_OPERATIONS && item->operation != EDIT_NONE;
    } else if (is_of_order && strcmp(name, "insert") == 0) {
        item->insert = (enum edit_insert)find_name(value, places, INSERT_UNSAID);
        is_good = item->insert != INSERT_UNSAID;
    } else if (is_of_order && strcmp(name, anchor_name(item)) == 0) {
        item->anchor = attribute;
    } else if (strcmp(name, "default") == 0 && item->schema->nodetype & LYD_NODE_TERM &&
               (is_in(attribute->ns, DEFAULT_NAMESPACE) ||
                is_in(attribute->ns, DEFAULT_MODULE_NAMESPACE))) {
        size_t truth = find_name(value, truths, COUNT_OF(truths));
        item->is_default = truth % 2;
        is_good = truth < COUNT_OF(truths);
    } else {
        return refuse_attribute(edit, item, "unknown-attribute", name, "has no meaning here");
    }
    return is_good || refuse_attribute(edit, item, "bad-attribute", name, "cannot have that value");
}

static bool check_attributes(const struct edit *edit, const struct edit_item *item)
{
    bool needs_anchor = item->insert == INSERT_BEFORE || item->insert == INSERT_AFTER;
    bool sets = item->operation == EDIT_MERGE || item->operation == EDIT_REPLACE ||
                item->operation == EDIT_CREATE;

    if (needs_anchor && !item->anchor)
        return refuse_attribute(edit, item, "missing-attribute", anchor_name(item),
                                "must say where to insert it");
    if (!needs_anchor && item->anchor)
        return refuse_attribute(edit, item, "unknown-attribute", anchor_name(item),
                                "goes with insert before or after");
    return sets || (item->insert == INSERT_UNSAID && !item->is_default) ||
           refuse_attribute(edit, item, item->is_default ? "invalid-value" : "bad-attribute",
                            item->is_default ? "default" : "insert",
                            "goes with create, merge or replace");
}

bool edit_xml_read(const struct edit *edit, struct edit_item *item)
{
    enum edit_operation inherited = item->operation;

    item->insert = INSERT_UNSAID;
    if (!find_schema(edit, item))
        return false;
    for (const xmlAttr *attribute = item->element->properties; attribute;
         attribute = attribute->next)
        if (!read_attribute(edit, item, attribute))
            return false;
    if (lysc_is_key(item->schema) && item->operation != inherited && item->operation != EDIT_MERGE)
        return refuse_attribute(edit, item, "bad-attribute", "operation",
                                "belongs on the entry, not on its key");
    return check_attributes(edit, item);
}
