/* A client's XML, as libxml2 holds it, and what it means in the schema. */
#ifndef PCEPCTL_NETCONF_XML_H
#define PCEPCTL_NETCONF_XML_H

#include <libxml/tree.h>
#include <libyang/libyang.h>

#include "base/buffer.h"
#include "base/error.h"

#define XML_EACH_CHILD(child, parent)                                                              \
    for (xmlNode * (child) = xmlFirstElementChild((xmlNode *)(parent)); (child);                   \
         (child) = xmlNextElementSibling(child))

/* NULL unless it is well-formed and has no DTD. The error quotes nothing. */
xmlDoc *xml_parse(const struct buffer *text, struct error *error);
void xml_put(struct buffer *out, xmlNode *element);

const char *xml_name(const xmlNode *element);
const char *xml_namespace(const xmlNode *element); /* "" for none */
bool xml_is(const xmlNode *element, const char *space, const char *name);

/* NULL if there is none. A NULL namespace is none. */
const char *xml_attribute(const xmlNode *element, const char *space, const char *name);

/* The element's own text, without the white space around it. */
void xml_put_text(struct buffer *out, const xmlNode *element);

/* Declares on `heir` each prefix that `element` can use, since values may hold any of them. */
void xml_inherit_namespaces(xmlNode *heir, const xmlNode *element);

/* The namespace of a prefix there, or NULL. A length of 0 is the default namespace. */
const char *xml_resolve(const xmlNode *element, const char *prefix, size_t length);

/* The schema node of an element, or NULL. */
const struct lysc_node *xml_schema(const struct ly_ctx *context, const struct lysc_node *parent,
                                   const xmlNode *element);

/* The element's text as JSON spells that leaf's values. */
void xml_put_value(struct buffer *out, const xmlNode *element, const struct lysc_node *leaf);

#endif
