/* edit-config, copy-config and validate. The daemon reads and judges the content. */
#include <string.h>

#include "base/channel.h"
#include "pcepctl/netconf/netconf.h"

static bool has_value(const struct lyd_node *parent, const char *leaf, const char *value)
{
    const char *given = lyd_get_value(yang_child(parent, leaf));

    return given && strcmp(given, value) == 0;
}

static bool put_config(struct netconf *netconf, struct buffer *out)
{
    xmlNode *config = netconf->payload;

    xml_put_text(out, config);
    if (out->length)
        return refuse(netconf, "bad-element", "<config> must hold elements, and no text") ||
               blame_element(netconf, config);
    if (config->properties)
        return refuse(netconf, "unknown-attribute", "<config> takes no attributes") ||
               blame_attribute(netconf, config, (const char *)config->properties->name);
    XML_EACH_CHILD (child, config) {
        xml_inherit_namespaces(child, config);
        xml_put(out, child);
        if (out->length > CHANNEL_FRAME_LIMIT - sizeof "document=")
            return refuse(netconf, "too-big", "the configuration is too long");
    }
    return true;
}

static bool send_config(struct netconf *netconf, const char *default_operation, bool is_test)
{
    bool is_edit = default_operation != NULL;
    struct arguments arguments = {0};
    struct buffer document = {0};
    bool ok = defaults_resolve_tags(netconf, is_edit) && put_config(netconf, &document);

    if (ok) {
        arguments_add(&arguments, "document", buffer_text(&document));
        if (is_edit)
            arguments_add(&arguments, "default-operation", default_operation);
        if (is_test)
            arguments_add(&arguments, "test-only", "");
        ok = link_run(&netconf->link, is_edit ? "datastore-edit" : "datastore-replace", &arguments,
                      NULL, &netconf->error);
    }
    buffer_free(&document);
    return ok;
}

bool operation_edit(struct netconf *netconf, struct lyd_node *input, struct lyd_node *output)
{
    const char *operation = lyd_get_value(yang_child(input, "default-operation"));

    (void)output;
    if (has_value(input, "error-option", "continue-on-error"))
        return refuse(netconf, "operation-not-supported", "an edit is made whole or not at all") ||
               blame_node(netconf, yang_child(input, "error-option"));
    return send_config(netconf, operation ? operation : "merge",
                       has_value(input, "test-option", "test-only"));
}

bool operation_copy(struct netconf *netconf, struct lyd_node *input, struct lyd_node *output)
{
    (void)output;
    if (!netconf->payload)
        return refuse(netconf, "invalid-value", "the source and the target are the same") ||
               blame_node(netconf, yang_child(input, "source"));
    return send_config(netconf, NULL, false);
}

/* Running was validated when it was stored, and the daemon holds nothing that was not. */
bool operation_validate(struct netconf *netconf, struct lyd_node *input, struct lyd_node *output)
{
    (void)input;
    (void)output;
    return !netconf->payload || send_config(netconf, NULL, true);
}
