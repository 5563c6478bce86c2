/* What the server says of itself: capabilities, the YANG library, schemas and streams. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "pcepctl/netconf/netconf.h"

#define CAPABILITY "urn:ietf:params:netconf:capability:"
#define FNV_BASIS UINT64_C(14695981039346656037)
#define FNV_PRIME UINT64_C(1099511628211)

#define EACH_MODULE(module, context)                                                               \
    for (uint32_t module##_at = 0; ((module) = ly_ctx_get_module_iter(context, &module##_at));)

static const char *const protocol_capabilities[] = {
    "urn:ietf:params:netconf:base:1.0",
    "urn:ietf:params:netconf:base:1.1",
    CAPABILITY "writable-running:1.0",
    CAPABILITY "rollback-on-error:1.0",
    CAPABILITY "validate:1.0",
    CAPABILITY "validate:1.1",
    CAPABILITY "xpath:1.0",
    CAPABILITY "with-defaults:1.0?basic-mode=explicit&also-supported=report-all,"
               "report-all-tagged,trim",
    CAPABILITY "notification:1.0",
    CAPABILITY "interleave:1.0",
};

static const char *revision_of(const struct lys_module *module)
{
    return module->revision ? module->revision : "";
}

/* RFC 6020 section 5.6.4. */
static char *module_capability(const struct lys_module *module)
{
    struct buffer text = {0};
    const struct lysp_feature *feature = NULL;
    const struct lys_module *other;
    size_t features = 0;
    size_t deviations = 0;

    buffer_printf(&text, "%s?module=%s%s%s", module->ns, module->name,
                  module->revision ? "&revision=" : "", revision_of(module));
    for (uint32_t at = 0; (feature = lysp_feature_next(feature, module->parsed, &at));)
        if (feature->flags & LYS_FENABLED)
            buffer_printf(&text, "%s%s", features++ ? "," : "&features=", feature->name);
    EACH_MODULE (other, module->ctx)
        if (modules_is_deviated_by(module, other))
            buffer_printf(&text, "%s%s", deviations++ ? "," : "&deviations=", other->name);
    return text.data;
}

static uint64_t hash(uint64_t sum, const char *text)
{
    for (; *text; text++)
        sum = (sum ^ (unsigned char)*text) * FNV_PRIME;
    return sum;
}

/* It covers the text, since the built-in and the published modules have the same revisions. */
static uint64_t content_id(const struct ly_ctx *context)
{
    const struct lys_module *module;
    uint64_t sum = FNV_BASIS;

    EACH_MODULE (module, context) {
        struct buffer text = {0};
        struct error unread;
        char *capability = module_capability(module);
        modules_text(module, &text, &unread);
        sum = hash(hash(sum, capability), buffer_text(&text));
        buffer_free(&text);
        free(capability);
    }
    return sum;
}

struct sorted library_capabilities(const struct ly_ctx *context)
{
    struct sorted capabilities = {0};
    struct buffer library = {0};
    const struct lys_module *module = ly_ctx_get_module_implemented(context, LIBRARY_MODULE);

    for (size_t i = 0; i < COUNT_OF(protocol_capabilities); i++)
        sorted_append(&capabilities, xstrdup(protocol_capabilities[i]));
    /* Version 1.1 of this capability is for servers with NMDA's operations. */
    buffer_printf(&library, CAPABILITY "yang-library:1.0?revision=%s&module-set-id=%016" PRIx64,
                  module->revision, content_id(context));
    sorted_append(&capabilities, library.data);
    EACH_MODULE (module, context)
        if (module->implemented)
            sorted_append(&capabilities, module_capability(module));
    return capabilities;
}

PRINTF_LIKE(4, 5)
static bool add(const struct ly_ctx *context, struct lyd_node **tree, const char *value,
                const char *format, ...)
{
    struct buffer path = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(&path, format, arguments);
    va_end(arguments);

    bool ok = !lyd_new_path(*tree, context, path.data, value, 0, *tree ? NULL : tree);
    *tree = lyd_first_sibling(*tree);
    buffer_free(&path);
    return ok;
}

/* libyang's own entries name files on this machine, and only the deviations that it applied. */
static bool remove_local_facts(struct lyd_node *library)
{
    struct ly_set *set = NULL;

    if (lyd_find_xpath(library, "/*/*/*/location | /*/module/schema | //deviation", &set))
        return false;
    for (uint32_t i = 0; i < set->count; i++)
        lyd_free_tree(set->dnodes[i]);
    ly_set_free(set, NULL);
    return true;
}

static bool add_deviations(const struct lys_module *module, struct lyd_node **library)
{
    const struct lys_module *other;

    EACH_MODULE (other, module->ctx)
        if (modules_is_deviated_by(module, other) &&
            !(add(module->ctx, library, other->name,
                  "/" LIBRARY_MODULE
                  ":yang-library/module-set[name='complete']/module[name='%s']/deviation",
                  module->name) &&
              add(module->ctx, library, NULL,
                  "/" LIBRARY_MODULE ":modules-state/module[name='%s'][revision='%s']"
                  "/deviation[name='%s'][revision='%s']",
                  module->name, revision_of(module), other->name, revision_of(other))))
            return false;
    return true;
}

bool library_add_modules(const struct ly_ctx *context, struct lyd_node **tree)
{
    struct lyd_node *library = NULL;
    const struct lys_module *module;
    bool ok =
        !ly_ctx_get_yanglib_data(context, &library, "%016" PRIx64, content_id(context)) &&
        remove_local_facts(library) &&
        add(context, &library, "complete",
            "/" LIBRARY_MODULE ":yang-library/datastore[name='ietf-datastores:running']/schema");

    EACH_MODULE (module, context)
        ok = ok && add_deviations(module, &library);
    if (ok && !lyd_insert_sibling(*tree, library, tree))
        return true;
    lyd_free_all(library);
    return false;
}

static bool add_schema_leaf(const struct lys_module *module, struct lyd_node **tree,
                            const char *leaf, const char *value)
{
    return add(module->ctx, tree, value,
               "/" MONITORING_MODULE ":netconf-state/schemas/schema[identifier='%s'][version='%s']"
               "[format='" MONITORING_MODULE ":yang']/%s",
               module->name, revision_of(module), leaf);
}

bool library_add_monitoring(const struct ly_ctx *context, struct lyd_node **tree)
{
    struct sorted capabilities = library_capabilities(context);
    const struct lys_module *module;
    bool ok = true;

    for (size_t i = 0; ok && i < capabilities.count; i++)
        ok = add(context, tree, capabilities.items[i],
                 "/" MONITORING_MODULE ":netconf-state/capabilities/capability");
    EACH_MODULE (module, context)
        ok = ok && add_schema_leaf(module, tree, "namespace", module->ns) &&
             add_schema_leaf(module, tree, "location", "NETCONF");
    sorted_free(&capabilities, free);
    return ok;
}

bool library_add_streams(const struct ly_ctx *context, struct lyd_node **tree)
{
    static const char stream[] =
        "/" STREAMS_MODULE ":netconf/streams/stream[name='" STREAM_NAME "']";

    return add(context, tree, "Every event of pcepd.", "%s/description", stream) &&
           add(context, tree, "false", "%s/replaySupport", stream);
}
