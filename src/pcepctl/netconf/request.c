/* Holding a request against the schema, so that each mistake gets the error-tag that is meant. */
#include <string.h>

#include "pcepctl/netconf/netconf.h"
#include "yang/secrets.h"

#define YANG_NAMESPACE "urn:ietf:params:xml:ns:yang:1"
#define OPERATIONS (LYS_RPC | LYS_ACTION)

struct screening {
    struct netconf *netconf;
    bool judges_values;
    size_t operations;
};

/* Clients put these two in NETCONF's namespace, in their operation's, or in none. */
static const struct lysc_node *payload_schema(const struct lysc_node *parent,
                                              const xmlNode *element)
{
    const struct lysc_node *node =
        parent ? lys_find_child(parent, parent->module, xml_name(element), 0, LYS_ANYXML, 0) : NULL;
    const char *space = xml_namespace(element);

    return node && (!*space || strcmp(space, NETCONF_BASE) == 0 ||
                    strcmp(space, parent->module->ns) == 0)
               ? node
               : NULL;
}

static bool refuse_unknown(struct netconf *netconf, const xmlNode *element)
{
    const char *space = xml_namespace(element);

    if (*space && !ly_ctx_get_module_implemented_ns(netconf->context, space))
        refuse(netconf, "unknown-namespace", "no module has the namespace of <%s>",
               xml_name(element));
    else
        refuse(netconf, "unknown-element", "<%s> is not known here", xml_name(element));
    return blame_element(netconf, element);
}

static bool is_repeated(xmlNode *element)
{
    for (xmlNode *other = xmlNextElementSibling(element); other;
         other = xmlNextElementSibling(other))
        if (xml_is(other, xml_namespace(element), xml_name(element)))
            return true;
    return false;
}

static bool check_value(struct netconf *netconf, const xmlNode *element,
                        const struct lysc_node *leaf)
{
    struct buffer value = {0};

    xml_put_value(&value, element, leaf);
    ly_err_clean(netconf->context, NULL);

    LY_ERR verdict =
        lyd_value_validate(netconf->context, leaf, buffer_text(&value), value.length, 0, 0, 0);
    buffer_free(&value);
    if (verdict == LY_SUCCESS || verdict == LY_EINCOMPLETE)
        return true;
    refuse(netconf, "invalid-value", "%s",
           secrets_lie_in(leaf->name) ? SECRETS_WITHHELD : ly_errmsg(netconf->context));
    return blame_element(netconf, element);
}

static bool check_keys(struct netconf *netconf, const xmlNode *entry, const struct lysc_node *list)
{
    for (const struct lysc_node *key = lysc_node_child(list); lysc_is_key(key); key = key->next) {
        bool is_given = false;
        XML_EACH_CHILD (child, entry)
            is_given |= xml_is(child, key->module->ns, key->name);
        if (is_given)
            continue;
        refuse(netconf, "missing-element", "<%s> lacks its key <%s>", list->name, key->name);
        blame_element(netconf, entry);
        snprintf(netconf->error.bad_element, sizeof netconf->error.bad_element, "%s", key->name);
        return false;
    }
    return true;
}

/* Only the keys that lead to an action may come with it. */
static bool may_lead_to_action(const struct lysc_node *node)
{
    return (node->nodetype & (LYS_CONTAINER | LYS_LIST | LYS_ACTION)) || lysc_is_key(node);
}

// NOLINTNEXTLINE(misc-no-recursion): as deep as the schema
static bool check_element(struct screening *screening, xmlNode *element,
                          const struct lysc_node *parent, bool is_input)
{
    struct netconf *netconf = screening->netconf;
    const struct lysc_node *node = payload_schema(parent, element);
    size_t operations = screening->operations;

    if (node && (!netconf->payload || netconf->payload == element)) {
        netconf->payload = element;
        return true;
    }
    node = node ? node : xml_schema(netconf->context, parent, element);
    if (!node || !(is_input || may_lead_to_action(node) || node->nodetype == LYS_RPC))
        return refuse_unknown(netconf, element);
    if (node->nodetype == LYS_ANYXML ||
        (!(node->nodetype & (LYS_LIST | LYS_LEAFLIST)) && is_repeated(element)))
        return refuse(netconf, "bad-element", "<%s> is given twice", node->name) ||
               blame_element(netconf, element);
    if (element->properties)
        return refuse(netconf, "unknown-attribute", "<%s> takes no attributes", node->name) ||
               blame_attribute(netconf, element, (const char *)element->properties->name);
    screening->operations += !!(node->nodetype & OPERATIONS);
    XML_EACH_CHILD (child, element)
        if (!check_element(screening, child, node, is_input || (node->nodetype & OPERATIONS)))
            return false;
    if (node->nodetype & LYD_NODE_TERM)
        return !screening->judges_values || check_value(netconf, element, node);
    if (!is_input && screening->operations != operations + 1)
        return refuse(netconf, "bad-element", "<%s> must lead to one action", node->name) ||
               blame_element(netconf, element);
    return node->nodetype != LYS_LIST || check_keys(netconf, element, node);
}

static bool check_operation(struct netconf *netconf, xmlNode *operation, bool judges_values)
{
    struct screening screening = {netconf, judges_values, 0};
    bool is_action = xml_is(operation, YANG_NAMESPACE, "action");
    xmlNode *top = is_action ? xmlFirstElementChild(operation) : operation;
    const struct lysc_node *node = top ? xml_schema(netconf->context, NULL, top) : NULL;

    if (is_action && (xmlChildElementCount(operation) != 1 || (node && node->nodetype == LYS_RPC)))
        return refuse(netconf, "bad-element", "<action> must hold one tree of data") ||
               blame_element(netconf, operation);
    if (!is_action && (!node || node->nodetype != LYS_RPC))
        return refuse(netconf, "operation-not-supported", "there is no operation <%s> in \"%s\"",
                      xml_name(operation), xml_namespace(operation));
    if (xml_is(operation, NETCONF_BASE, "delete-config"))
        return refuse(netconf, "operation-not-supported",
                      "running is the only datastore, and cannot be deleted");
    return check_element(&screening, top, NULL, false);
}

static void put_without_payload(struct buffer *out, xmlNode *rpc, xmlNode *payload)
{
    xmlNode *empty =
        payload ? xmlNewDocNode(rpc->doc, payload->parent->ns, payload->name, NULL) : NULL;

    if (empty)
        xmlReplaceNode(payload, empty);
    xml_put(out, rpc);
    if (empty)
        xmlFreeNode(xmlReplaceNode(empty, payload));
}

static bool parses(const struct ly_ctx *context, const char *text)
{
    struct lyd_node *envelope = NULL;
    struct lyd_node *operation = NULL;
    struct ly_in *in = NULL;
    bool ok =
        !ly_in_new_memory(text, &in) &&
        !lyd_parse_op(context, NULL, in, LYD_XML, LYD_TYPE_RPC_NETCONF, &envelope, &operation);

    ly_in_free(in, false);
    lyd_free_all(envelope);
    lyd_free_all(operation);
    return ok;
}

bool request_screen(struct netconf *netconf, xmlNode *rpc, struct buffer *text)
{
    xmlNode *operation = xmlFirstElementChild(rpc);
    struct error complaint;

    if (!xml_attribute(rpc, NULL, "message-id"))
        return refuse(netconf, "missing-attribute", "<rpc> has no message-id") ||
               blame_attribute(netconf, rpc, "message-id");
    if (xmlChildElementCount(rpc) != 1)
        return refuse(netconf, operation ? "bad-element" : "missing-element",
                      "<rpc> must hold one operation") ||
               blame_element(netconf, rpc);
    if (!check_operation(netconf, operation, false))
        return false;
    put_without_payload(text, rpc, netconf->payload);
    if (parses(netconf->context, text->data))
        return true;

    /* libyang has the last word on values. It is asked about each only to find the element. */
    secrets_fail(netconf->schema, text->data, &complaint);
    return check_operation(netconf, operation, true) &&
           (refuse(netconf, "bad-element", "%s", complaint.text) ||
            blame_element(netconf, operation));
}
