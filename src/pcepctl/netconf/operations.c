/* Which function answers which operation, and those that take a few lines. */
#include <string.h>

#include "pcepctl/netconf/netconf.h"

static bool lock_or_unlock(struct netconf *netconf, struct lyd_node *input, struct lyd_node *output)
{
    (void)output;
    return link_run(&netconf->link, LYD_NAME(input), NULL, NULL, &netconf->error);
}

static bool close_session(struct netconf *netconf, struct lyd_node *input, struct lyd_node *output)
{
    (void)input;
    (void)output;
    events_close(netconf);
    link_close(&netconf->link);
    netconf->is_closed = true;
    return true;
}

static bool kill_session(struct netconf *netconf, struct lyd_node *input, struct lyd_node *output)
{
    struct arguments arguments = {0};

    (void)output;
    arguments_add(&arguments, "id", lyd_get_value(yang_child(input, "session-id")));
    return link_run(&netconf->link, "kill-session", &arguments, NULL, &netconf->error);
}

static const struct lys_module *find_module(const struct ly_ctx *context, const char *name,
                                            const char *version)
{
    const struct lys_module *module = ly_ctx_get_module_implemented(context, name);

    if (version && *version)
        return ly_ctx_get_module(context, name, version);
    return module ? module : ly_ctx_get_module_latest(context, name);
}

/* The text is set afterwards, since libyang 3 would parse it and lose the attribute `default`. */
bool operation_put_data(struct lyd_node *output, const char *text, LYD_ANYDATA_VALUETYPE type)
{
    struct lyd_node *data = NULL;

    return !lyd_new_path(output, NULL, "data", NULL, LYD_NEW_VAL_OUTPUT, &data) &&
           !lyd_any_copy_value(data, &(union lyd_any_value){.str = text}, type);
}

static bool get_schema(struct netconf *netconf, struct lyd_node *input, struct lyd_node *output)
{
    const struct lyd_node *identifier = yang_child(input, "identifier");
    const struct lyd_node *format = yang_child(input, "format");
    const struct lys_module *module = find_module(netconf->context, lyd_get_value(identifier),
                                                  lyd_get_value(yang_child(input, "version")));
    struct buffer text = {0};
    struct error error;

    if (!module)
        return refuse(netconf, "invalid-value", "there is no such module, or no such revision") ||
               blame_node(netconf, identifier);
    if (format && strcmp(lyd_get_value(format), MONITORING_MODULE ":yang") != 0)
        return refuse(netconf, "invalid-value", "the only format is yang") ||
               blame_node(netconf, format);

    bool ok = (modules_text(module, &text, &error) ||
               refuse(netconf, "operation-failed", "%s", error.text)) &&
              (operation_put_data(output, text.data, LYD_ANYDATA_STRING) ||
               refuse_for_libyang(netconf, "operation-failed"));
    buffer_free(&text);
    return ok;
}

static bool take_output(const struct ly_ctx *context, const char *text, struct lyd_node *output)
{
    struct lyd_node *tree = NULL;
    struct lyd_node *operation = NULL;
    struct ly_in *in = NULL;
    bool ok = !ly_in_new_memory(text, &in) &&
              !lyd_parse_op(context, NULL, in, LYD_JSON, LYD_TYPE_REPLY_YANG, &tree, &operation);

    while (ok && lyd_child(operation))
        ok = !lyd_insert_child(output, lyd_child(operation));
    ly_in_free(in, false);
    lyd_free_all(tree);
    return ok;
}

/* The RPCs and actions of the data models. The daemon validates them, since they refer to state. */
static bool pass_on(struct netconf *netconf, struct lyd_node *input, struct lyd_node *output)
{
    struct arguments arguments = {0};
    struct buffer text = {0};

    while (lyd_parent(input))
        input = lyd_parent(input);
    yang_print(input, LYD_JSON, true, &text);
    arguments_add(&arguments, "document", buffer_text(&text));
    buffer_truncate(&text, 0);

    bool ok = link_run(&netconf->link, "rpc", &arguments, &text, &netconf->error) &&
              (take_output(netconf->context, buffer_text(&text), output) ||
               refuse_for_libyang(netconf, "operation-failed"));
    buffer_free(&text);
    return ok;
}

static const struct operation {
    const char *module;
    const char *name;
    operation_fn *perform;
    const char *needs[2]; /* a container among these must hold one node */
} operations[] = {
    {NETCONF_MODULE, "get", operation_get, {NULL}},
    {NETCONF_MODULE, "get-config", operation_get, {"source"}},
    {NETCONF_MODULE, "edit-config", operation_edit, {"target", "config"}},
    {NETCONF_MODULE, "copy-config", operation_copy, {"target", "source"}},
    {NETCONF_MODULE, "validate", operation_validate, {"source"}},
    {NETCONF_MODULE, "lock", lock_or_unlock, {"target"}},
    {NETCONF_MODULE, "unlock", lock_or_unlock, {"target"}},
    {NETCONF_MODULE, "close-session", close_session, {NULL}},
    {NETCONF_MODULE, "kill-session", kill_session, {"session-id"}},
    {MONITORING_MODULE, "get-schema", get_schema, {"identifier"}},
    {"notifications", "create-subscription", operation_subscribe, {NULL}},
};

static bool check_given(struct netconf *netconf, const struct lyd_node *input, const char *name)
{
    const struct lyd_node *node = yang_child(input, name);
    const struct lyd_node *choice = lyd_child(node);

    if (choice && choice->next)
        return refuse(netconf, "bad-element", "<%s> must hold one element", name) ||
               blame_node(netconf, node);
    if (node && (choice || node->schema->nodetype != LYS_CONTAINER))
        return true;
    refuse(netconf, "missing-element", "<%s> is missing or empty", name);
    blame_node(netconf, input);
    snprintf(netconf->error.bad_element, sizeof netconf->error.bad_element, "%s", name);
    return false;
}

bool operation_perform(struct netconf *netconf, struct lyd_node *input, struct lyd_node *output)
{
    for (const struct operation *row = operations; row < operations + COUNT_OF(operations); row++) {
        if (strcmp(row->name, input->schema->name) != 0 ||
            strcmp(row->module, input->schema->module->name) != 0)
            continue;
        for (size_t i = 0; i < COUNT_OF(row->needs) && row->needs[i]; i++)
            if (!check_given(netconf, input, row->needs[i]))
                return false;
        return row->perform(netconf, input, output);
    }
    return pass_on(netconf, input, output);
}
