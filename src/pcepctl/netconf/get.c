/* get and get-config. */
#include <string.h>

#include "pcepctl/netconf/netconf.h"

struct query {
    struct netconf *netconf;
    struct filter filter;
    bool is_config;
    const char *mode; /* of with-defaults */
    struct lyd_node *tree;
};

static bool succeeded(struct query *query, bool ok)
{
    return ok || refuse_for_libyang(query->netconf, "operation-failed");
}

static bool fetch(struct query *query, const char *command, struct arguments *arguments)
{
    struct netconf *netconf = query->netconf;
    struct buffer text = {0};
    struct lyd_node *tree = NULL;
    bool ok = link_run(&netconf->link, command, arguments, &text, &netconf->error) &&
              succeeded(query, !lyd_parse_data_mem(netconf->context, buffer_text(&text), LYD_JSON,
                                                   LYD_PARSE_ONLY | LYD_PARSE_STRICT, 0, &tree));

    buffer_free(&text);
    return ok && (!tree || succeeded(query, !lyd_insert_sibling(query->tree, tree, &query->tree)));
}

static bool is_about_server(const struct lys_module *module)
{
    return strcmp(module->name, MONITORING_MODULE) == 0 ||
           strcmp(module->name, LIBRARY_MODULE) == 0 || strcmp(module->name, STREAMS_MODULE) == 0;
}

static void put_wanted_modules(struct buffer *out, const struct query *query)
{
    const struct lys_module *module;

    for (uint32_t at = 0; (module = ly_ctx_get_module_iter(query->netconf->context, &at));)
        if (module->compiled && module->compiled->data && !is_about_server(module) &&
            filter_may_select(&query->filter, module))
            buffer_printf(out, "%s%s", out->length ? "," : "", module->name);
}

static bool fetch_datastore(struct query *query)
{
    struct arguments arguments = {0};
    struct buffer modules = {0};

    put_wanted_modules(&modules, query);
    if (!modules.length)
        return true;
    /* Whether a default is in use can depend on another module's data. */
    if (query->filter.subtree && !query->mode)
        arguments_add(&arguments, "modules", modules.data);
    if (query->is_config)
        arguments_add(&arguments, "config", "");
    buffer_free(&modules);
    return fetch(query, "datastore-get", &arguments);
}

static bool wants(const struct query *query, const char *name)
{
    return !query->is_config &&
           filter_may_select(&query->filter,
                             ly_ctx_get_module_implemented(query->netconf->context, name));
}

static bool gather(struct query *query)
{
    const struct ly_ctx *context = query->netconf->context;

    return fetch_datastore(query) &&
           (!wants(query, MONITORING_MODULE) ||
            (fetch(query, "netconf-state", NULL) &&
             succeeded(query, library_add_monitoring(context, &query->tree)))) &&
           (!wants(query, LIBRARY_MODULE) ||
            succeeded(query, library_add_modules(context, &query->tree))) &&
           (!wants(query, STREAMS_MODULE) ||
            succeeded(query, library_add_streams(context, &query->tree)));
}

bool operation_get(struct netconf *netconf, struct lyd_node *input, struct lyd_node *output)
{
    struct query query = {
        .netconf = netconf,
        .is_config = yang_child(input, "source") != NULL,
        .mode = lyd_get_value(yang_child(input, "with-defaults")),
    };
    struct buffer text = {0};
    bool ok = filter_read(netconf, &query.filter) && gather(&query) &&
              succeeded(&query, defaults_apply(netconf->context, query.mode, &query.tree)) &&
              (filter_apply(&query.filter, &query.tree) ||
               refuse_for_libyang(netconf, "invalid-value")) &&
              succeeded(&query, defaults_print(query.tree, query.mode, &text));

    lyd_free_all(query.tree);
    ok = ok && succeeded(&query, operation_put_data(output, buffer_text(&text), LYD_ANYDATA_XML));
    filter_free(&query.filter);
    buffer_free(&text);
    return ok;
}
