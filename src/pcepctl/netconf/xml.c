#include "pcepctl/netconf/xml.h"

#include <libxml/parser.h>
#include <stdlib.h>
#include <string.h>

#define WHITE_SPACE " \t\r\n"

static void refuse_dtd(void *parser, const xmlChar *name, const xmlChar *external,
                       const xmlChar *system)
{
    (void)name;
    (void)external;
    (void)system;
    xmlStopParser(parser);
}

/* libxml2 would print some complaints whatever the options, with the text around the fault. */
static void keep_quiet(void *context, const char *format, ...)
{
    (void)context;
    (void)format;
}

xmlDoc *xml_parse(const struct buffer *text, struct error *error)
{
    size_t start = strspn(buffer_text(text), WHITE_SPACE);
    xmlParserCtxt *parser = xmlNewParserCtxt();

    if (!parser)
        abort();
    xmlSetGenericErrorFunc(NULL, keep_quiet);
    parser->sax->internalSubset = refuse_dtd;
    parser->sax->comment = NULL;
    parser->sax->processingInstruction = NULL;

    xmlDoc *document = xmlCtxtReadMemory(
        parser, buffer_text(text) + start, (int)(text->length - start), NULL, "UTF-8",
        XML_PARSE_NONET | XML_PARSE_NOCDATA | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);
    if (!xmlDocGetRootElement(document) || !parser->nsWellFormed ||
        strlen(buffer_text(text)) != text->length) {
        if (parser->errNo == XML_ERR_USER_STOP)
            error_format(error, "a message must have no document type declaration");
        else
            error_format(error, "line %d: the message is not well-formed XML in UTF-8",
                         GREATER(parser->lastError.line, 1));
        xmlFreeDoc(document);
        document = NULL;
    }
    xmlFreeParserCtxt(parser);
    return document;
}

void xml_put(struct buffer *out, xmlNode *element)
{
    xmlBuffer *text = xmlBufferCreate();

    xmlBufferSetAllocationScheme(text, XML_BUFFER_ALLOC_DOUBLEIT);
    xmlNodeDump(text, element->doc, element, 0, 0);
    buffer_append(out, xmlBufferContent(text), (size_t)xmlBufferLength(text));
    xmlBufferFree(text);
}

const char *xml_name(const xmlNode *element)
{
    return (const char *)element->name;
}

const char *xml_namespace(const xmlNode *element)
{
    return element->ns && element->ns->href ? (const char *)element->ns->href : "";
}

bool xml_is(const xmlNode *element, const char *space, const char *name)
{
    return strcmp(xml_name(element), name) == 0 && strcmp(xml_namespace(element), space) == 0;
}

const char *xml_attribute(const xmlNode *element, const char *space, const char *name)
{
    const xmlAttr *attribute = xmlHasNsProp(element, BAD_CAST name, BAD_CAST space);

    if (!attribute)
        return NULL;
    return attribute->children ? (const char *)attribute->children->content : "";
}

void xml_put_text(struct buffer *out, const xmlNode *element)
{
    size_t start = out->length;

    for (const xmlNode *child = element->children; child; child = child->next) {
        const char *text = child->type == XML_TEXT_NODE ? (const char *)child->content : "";
        buffer_puts(out, text + (out->length == start ? strspn(text, WHITE_SPACE) : 0));
    }
    while (out->length > start && strchr(WHITE_SPACE, out->data[out->length - 1]))
        buffer_truncate(out, out->length - 1);
}

void xml_inherit_namespaces(xmlNode *heir, const xmlNode *element)
{
    xmlNs **spaces = xmlGetNsList(element->doc, element);

    /* xmlNewNs does nothing for a prefix that the element declares already. */
    for (size_t i = 0; spaces && spaces[i]; i++)
        xmlNewNs(heir, spaces[i]->href, spaces[i]->prefix);
    xmlFree(spaces);
}

const char *xml_resolve(const xmlNode *element, const char *prefix, size_t length)
{
    xmlChar *name = length ? xmlStrndup(BAD_CAST prefix, (int)length) : NULL;
    const xmlNs *space = xmlSearchNs(element->doc, (xmlNode *)element, name);

    xmlFree(name);
    return space ? (const char *)space->href : NULL;
}

const struct lysc_node *xml_schema(const struct ly_ctx *context, const struct lysc_node *parent,
                                   const xmlNode *element)
{
    const struct lys_module *module =
        ly_ctx_get_module_implemented_ns(context, xml_namespace(element));

    return module ? lys_find_child(parent, module, xml_name(element), 0, 0, 0) : NULL;
}

static bool takes_identities(const struct lysc_type *type)
{
    if (type->basetype == LY_TYPE_LEAFREF)
        type = ((const struct lysc_type_leafref *)type)->realtype;
    if (type->basetype != LY_TYPE_UNION)
        return type->basetype == LY_TYPE_IDENT;

    struct lysc_type **members = ((const struct lysc_type_union *)type)->types;
    for (size_t i = 0; i < LY_ARRAY_COUNT(members); i++)
        if (members[i]->basetype == LY_TYPE_IDENT)
            return true;
    return false;
}

void xml_put_value(struct buffer *out, const xmlNode *element, const struct lysc_node *leaf)
{
    const struct lysc_type *type = ((const struct lysc_node_leaf *)leaf)->type;
    struct buffer own = {0};

    xml_put_text(&own, element);

    const char *text = buffer_text(&own);
    const char *colon = strchr(text, ':');
    const char *space = takes_identities(type) && (colon || type->basetype != LY_TYPE_UNION)
                            ? xml_resolve(element, text, colon ? (size_t)(colon - text) : 0)
                            : NULL;
    const struct lys_module *module =
        space ? ly_ctx_get_module_latest_ns(leaf->module->ctx, space) : NULL;
    if (module)
        buffer_printf(out, "%s:%s", module->name, colon ? colon + 1 : text);
    else
        buffer_puts(out, text);
    buffer_free(&own);
}
