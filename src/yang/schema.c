#include "yang/schema.h"

#include <stdlib.h>
#include <string.h>

#include "yang/modules.h"
#include "yang/outline.h"

static const char *pcep_features[] = {
    "svec",    "objective-function", "path-key", "stateful", "sync-opt", "pce-initiated",
    "sr-mpls", "association",        "tls",      NULL};
static const char *pcep_2017_features[] = {"svec", "stateful", NULL};
static const char *stats_features[] = {"reset-all", NULL};
static const char *te_types_features[] = {"path-optimization-metric",
                                          "path-optimization-objective-function",
                                          "extended-admin-groups",
                                          "named-extended-admin-groups",
                                          "named-srlg-groups",
                                          "named-path-constraints",
                                          NULL};
static const char *computation_features[] = {"svec", NULL};
static const char *interfaces_features[] = {"if-mib", NULL};
static const char *routing_features[] = {"router-id", NULL};
static const char *key_chain_features[] = {"hex-key-string", "accept-tolerance",
                                           "independent-send-accept-lifetime", NULL};
static const char *crypto_types_features[] = {"one-asymmetric-key-format", "cleartext-private-keys",
                                              "hidden-private-keys", NULL};
static const char *keystore_features[] = {"central-keystore-supported",
                                          "inline-definitions-supported", "asymmetric-keys", NULL};
static const char *truststore_features[] = {"central-truststore-supported",
                                            "inline-definitions-supported", "certificates", NULL};
static const char *tls_common_features[] = {"tls12", "tls13", "hello-params", NULL};
static const char *tls_server_features[] = {"server-ident-x509-cert", "client-auth-supported",
                                            "client-auth-x509-cert", NULL};
static const char *tls_client_features[] = {"client-ident-x509-cert", "server-auth-x509-cert",
                                            NULL};

/*
 * Identities can be values only if their module is loaded, and not just imported. The order is that
 * in which the modules' additions to a node are printed.
 */
static const struct {
    const char *name;
    const char **features;
    bool is_optional; /* in a folder of published modules */
} te_modules[] = {
    {"ietf-routing-types", .features = NULL},
    {"ietf-te-types", .features = te_types_features},
    {"ietf-te-packet-types", .is_optional = true},
    {"ietf-te-topology", .features = NULL},
    {"ietf-interfaces", .features = interfaces_features},
    {"iana-if-type", .is_optional = true},
    {"ietf-key-chain", .features = key_chain_features},
    {"ietf-crypto-types", .features = crypto_types_features},
    {"ietf-keystore", .features = keystore_features},
    {"ietf-truststore", .features = truststore_features},
    {"ietf-tls-common", .features = tls_common_features},
    {"ietf-tls-server", .features = tls_server_features},
    {"ietf-tls-client", .features = tls_client_features},
    {"ietf-routing", .features = routing_features},
    {"ietf-mpls", .is_optional = true},
    {"ietf-mpls-static", .is_optional = true},
    {"ietf-rsvp", .is_optional = true},
    {"ietf-rsvp-extended", .is_optional = true},
    {"ietf-te", .features = NULL},
    {"ietf-te-path-computation", .features = computation_features},
    {"ietf-te-device", .is_optional = true},
    {"ietf-te-mpls", .is_optional = true},
    {"ietf-rsvp-te", .is_optional = true},
    {"ietf-rsvp-te-mpls", .is_optional = true},
};

static bool folder_lacks(const struct ly_ctx *context, const char *name)
{
    char *path = NULL;

    lys_search_localfile(ly_ctx_get_searchdirs(context), false, name, NULL, &path, NULL);
    bool is_lacking = !path;
    free(path);
    return is_lacking;
}

/* Whether the built-in module stands in for a published one; with NULL, whether any does. */
static bool falls_back(const struct ly_ctx *context, const char *name)
{
    for (size_t i = 0; i < COUNT_OF(te_modules); i++)
        if (te_modules[i].is_optional && (!name || strcmp(name, te_modules[i].name) == 0) &&
            folder_lacks(context, te_modules[i].name))
            return true;
    return false;
}

static LY_ERR provide_module(const char *name, const char *revision, const char *submodule,
                             const char *submodule_revision, void *context, LYS_INFORMAT *format,
                             const char **text, ly_module_imp_data_free_clb *free_text)
{
    const struct yang_schema *schema = context;
    bool is_ours = strncmp(name, YANG_OWN_MODULE, strlen(YANG_OWN_MODULE)) == 0;
    bool published = ly_ctx_get_searchdirs(schema->context)[0] != NULL;

    (void)revision;
    (void)submodule_revision;
    *format = LYS_IN_YANG;
    *free_text = NULL;
    *text = submodule || (published && !is_ours && !falls_back(schema->context, name))
                ? NULL
                : yang_module_text(name, schema->mapping->revision);
    return *text ? LY_SUCCESS : LY_ENOTFOUND;
}

static bool load_te_modules(struct ly_ctx *context)
{
    for (size_t i = 0; i < COUNT_OF(te_modules); i++)
        if (!ly_ctx_load_module(context, te_modules[i].name, NULL, te_modules[i].features))
            return false;
    return true;
}

/*
 * The routing deviations name nodes that the built-in modules lack, so they cannot be loaded with
 * those. The readers of the configuration then refuse such nodes, as they do all that they leave.
 */
static bool load_deviations(struct ly_ctx *context)
{
    return ly_ctx_load_module(context, YANG_OWN_MODULE "-deviations", NULL, NULL) &&
           ly_ctx_load_module(context, YANG_OWN_MODULE "-topology-deviations", NULL, NULL) &&
           (falls_back(context, NULL) ||
            ly_ctx_load_module(context, YANG_OWN_MODULE "-routing-deviations", NULL, NULL)) &&
           ly_ctx_load_module(context, YANG_OWN_MODULE "-te-deviations", NULL, NULL);
}

static bool load_modules(struct yang_schema *schema, const char *folder)
{
    struct ly_ctx *context = schema->context;
    const char *revision = schema->mapping->revision;

    ly_ctx_set_module_imp_clb(context, provide_module, schema);
    if (schema->mapping != &pcep_mapping)
        return ly_ctx_load_module(context, "ietf-pcep", revision, pcep_2017_features) &&
               ly_ctx_load_module(context, "ietf-pcep-stats", revision, NULL) &&
               ly_ctx_compile(context) == LY_SUCCESS;

    return (!folder || ly_ctx_set_searchdir(context, folder) == LY_SUCCESS) &&
           load_te_modules(context) &&
           ly_ctx_load_module(context, "ietf-pcep", revision, pcep_features) &&
           ly_ctx_load_module(context, "ietf-pcep-stats", revision, stats_features) &&
           (schema->own_module = ly_ctx_load_module(context, YANG_OWN_MODULE, NULL, NULL)) &&
           (schema->own_rsvp_module =
                ly_ctx_load_module(context, YANG_OWN_MODULE "-rsvp", NULL, NULL)) &&
           (!folder || load_deviations(context)) && ly_ctx_compile(context) == LY_SUCCESS;
}

static bool bind_route(struct yang_route *route, const struct lysc_node *row_node, const char *path)
{
    const struct lysc_node *leaf = lys_find_path(NULL, row_node, path, false);

    if (!leaf)
        return false;
    for (const struct lysc_node *node = leaf; node != row_node; node = lysc_data_parent(node))
        route->length++;
    size_t at = route->length;
    for (const struct lysc_node *node = leaf; at; node = lysc_data_parent(node))
        route->steps[--at] = node;
    return true;
}

static bool bind_object(const struct yang_schema *schema, struct yang_binding *binding,
                        const struct map_object *object, const struct lysc_node *row_node)
{
    struct buffer path = {0};

    binding->leaf = (struct yang_route){.object = object};
    binding->refuge = (struct yang_route){.object = object, .is_refuge = true};
    if (schema->own_module && object->rule && object->rule->refuge)
        buffer_printf(&path, "%s%s", object->rule->refuge, map_leaf_name(object));

    bool ok = bind_route(&binding->leaf, row_node, object->leaf) &&
              (!path.length || bind_route(&binding->refuge, row_node, path.data));
    buffer_free(&path);
    return ok;
}

static bool bind_te_object(struct yang_binding *binding, const struct map_object *object,
                           enum row_kind kind, const struct lysc_node *row_node)
{
    const struct map_object *standard = map_find_standard(kind, object->offset);

    binding->leaf = (struct yang_route){.object = standard ? standard : object};
    binding->refuge = (struct yang_route){.object = object, .is_refuge = true};
    return bind_route(&binding->refuge, row_node, object->leaf) &&
           (!standard || bind_route(&binding->leaf, row_node, standard->leaf));
}

static bool is_plain_leaf(struct map_iterator at, enum row_kind kind)
{
    return at.table->kind == (kind == ROW_LSP ? ROW_TUNNEL : kind) && at.object->leaf &&
           !(at.object->flags & MAP_STRUCTURE) && (kind < ROW_TUNNEL || at.object->name);
}

static bool bind_rows(struct yang_schema *schema, enum row_kind kind)
{
    const struct mapping *mapping = kind < ROW_TUNNEL ? schema->mapping : &te_mapping;
    const struct lysc_node *node = lys_find_path(schema->context, NULL, map_row_paths[kind], false);
    size_t count = 0;

    for (struct map_iterator at = {0}; map_next(mapping, &at);)
        count += is_plain_leaf(at, kind);
    schema->row_nodes[kind] = node;
    schema->bindings[kind] = xcalloc(count, sizeof(struct yang_binding));
    for (struct map_iterator at = {0}; node && map_next(mapping, &at);) {
        if (!is_plain_leaf(at, kind))
            continue;

        struct yang_binding *binding = &schema->bindings[kind][schema->binding_counts[kind]++];
        if (!(kind < ROW_TUNNEL ? bind_object(schema, binding, at.object, node)
                                : bind_te_object(binding, at.object, kind, node)))
            return false;
    }
    return node != NULL;
}

/* The 2017 revision has no tunnels. */
static bool bind_all_rows(struct yang_schema *schema)
{
    for (enum row_kind kind = 0; kind < (schema->own_module ? ROW_KINDS : ROW_TUNNEL); kind++)
        if (!bind_rows(schema, kind))
            return false;
    return true;
}

static struct yang_schema *open_revision(const struct mapping *mapping, const char *folder,
                                         bool is_bound, struct error *error)
{
    struct yang_schema *schema = xcalloc(1, sizeof *schema);

    ly_log_options(LY_LOSTORE);
    ly_log_level(LY_LLERR);
    schema->mapping = mapping;
    if (ly_ctx_new(NULL,
                   (is_bound ? LY_CTX_NO_YANGLIBRARY : 0) | LY_CTX_DISABLE_SEARCHDIR_CWD |
                       LY_CTX_EXPLICIT_COMPILE,
                   &schema->context) == LY_SUCCESS &&
        load_modules(schema, folder) && (!is_bound || bind_all_rows(schema))) {
        ly_err_clean(schema->context, NULL);
        if (is_bound)
            outline_prepare_context(schema->context);
        return schema;
    }
    yang_fail(schema, error);
    error_prepend(error, "cannot load the YANG modules%s%s", folder ? " in " : "",
                  folder ? folder : "");
    yang_schema_free(schema);
    return NULL;
}

struct yang_schema *yang_schema_open(const char *folder, struct error *error)
{
    struct yang_schema *schema = open_revision(&pcep_mapping, folder, true, error);

    if (!schema || (schema->older = open_revision(&yang_2017_mapping, NULL, true, error)))
        return schema;
    yang_schema_free(schema);
    return NULL;
}

struct yang_schema *yang_schema_open_unbound(const char *folder, struct error *error)
{
    return open_revision(&pcep_mapping, folder, false, error);
}

const struct yang_schema *yang_schema_of(const struct yang_schema *schema, const char *revision)
{
    return revision && strcmp(revision, schema->older->mapping->revision) == 0 ? schema->older
                                                                               : schema;
}

void yang_schema_free(struct yang_schema *schema)
{
    for (struct yang_schema *older; schema; schema = older) {
        older = schema->older;
        for (size_t kind = 0; kind < ROW_KINDS; kind++)
            free(schema->bindings[kind]);
        ly_ctx_destroy(schema->context);
        free(schema);
    }
}

#if LY_VERSION_MAJOR >= 3
static void prepend_place(const struct ly_err_item *item, struct error *error)
{
    const char *path = item->data_path ? item->data_path : item->schema_path;

    if (path)
        error_prepend(error, "%s", path);
    if (item->line)
        error_prepend(error, "line %llu", (unsigned long long)item->line);
}
#else
/* libyang 2 words a place as: Schema location "A", data location "B", line number N. */
static void prepend_place(const struct ly_err_item *item, struct error *error)
{
    const char *place = item->path ? item->path : "";
    const char *data = strstr(place, "ata location \"");
    const char *path = strchr(data ? data : place, '"');
    const char *line = strstr(place, "ine number ");
    const char *end = path ? strstr(path + 1, "\", ") : NULL;

    end = end ? end : strrchr(place, '"');
    if (path && end > path)
        error_prepend(error, "%.*s", (int)(end - path - 1), path + 1);
    if (line)
        error_prepend(error, "line %ld", strtol(line + strlen("ine number "), NULL, 10));
}
#endif

bool yang_fail(const struct yang_schema *schema, struct error *error)
{
    const struct ly_err_item *first = schema->context ? ly_err_first(schema->context) : NULL;

    error_format(error, "%s", first ? first->msg : "libyang failed without saying why");
    /* libyang 3 goes on to quote the pattern of each member of a union. */
    char *members = strstr(error->text, "found:\n");
    if (members)
        memcpy(members, "found.", sizeof "found.");
    if (first) {
        prepend_place(first, error);
        ly_err_clean(schema->context, NULL);
    }
    return false;
}

bool yang_fail_at(const struct lyd_node *node, const char *cause, struct error *error)
{
    char *path = lyd_path(node, LYD_PATH_STD, NULL, 0);

    error_format(error, "%s: %s", path, cause);
    free(path);
    return false;
}

static struct lyd_node *find_sibling(const struct lyd_node *first, const char *name)
{
    while (first && (!first->schema || strcmp(first->schema->name, name) != 0))
        first = first->next;
    return (struct lyd_node *)first;
}

struct lyd_node *yang_child(const struct lyd_node *parent, const char *name)
{
    return find_sibling(lyd_child(parent), name);
}

struct lyd_node *yang_next_instance(const struct lyd_node *node)
{
    return node->next && node->next->schema == node->schema ? node->next : NULL;
}

size_t yang_count_instances(const struct lyd_node *node)
{
    size_t count = 0;

    for (; node; node = yang_next_instance(node))
        count++;
    return count;
}

static ssize_t append_output(void *out, const void *bytes, size_t length)
{
    buffer_append(out, bytes, length);
    return (ssize_t)length;
}

bool yang_print(const struct lyd_node *tree, LYD_FORMAT format, bool one_line, struct buffer *out)
{
    uint32_t options = LYD_PRINT_WITHSIBLINGS | (one_line ? LYD_PRINT_SHRINK : 0);

    return lyd_print_clb(append_output, out, tree, format, options) == LY_SUCCESS;
}

struct lyd_node *yang_entity_node(const struct lyd_node *tree)
{
    return yang_child(find_sibling(tree, "pcep"), "entity");
}
