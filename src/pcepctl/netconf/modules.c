/*
 * The modules that the server announces, and their text. A deviation module names nodes that the
 * built-in modules lack, so beside those it is announced and served without its deviations.
 */
#include "yang/modules.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "pcepctl/netconf/netconf.h"

#define DEVIATIONS_SUFFIX "-deviations"
#define NETCONF_DEVIATIONS YANG_OWN_MODULE "-netconf" DEVIATIONS_SUFFIX
#define MODULE_SIZE_LIMIT ((size_t)4 << 20)

EMBED(netconf_text, "netconf/ietf-netconf.yang");
EMBED(defaults_text, "netconf/ietf-netconf-with-defaults.yang");
EMBED(monitoring_text, "netconf/ietf-netconf-monitoring.yang");
EMBED(subscription_text, "netconf/notifications.yang");
EMBED(streams_text, "netconf/nc-notifications.yang");
EMBED(netconf_deviations_text, "netconf/pcep-bridge-netconf-deviations.yang");

static const char *netconf_features[] = {"writable-running", "rollback-on-error", "validate",
                                         "xpath", NULL};

static const struct {
    const char *name;
    const char *text;
    const char **features;
    bool is_published;
} own_modules[] = {
    {NETCONF_MODULE, netconf_text, netconf_features, true},
    {"ietf-netconf-with-defaults", defaults_text, NULL, true},
    {MONITORING_MODULE, monitoring_text, NULL, true},
    {"notifications", subscription_text, NULL, false},
    {STREAMS_MODULE, streams_text, NULL, false},
};

static bool is_deviations(const char *name)
{
    const char *suffix = strrchr(name, '-');

    return strncmp(name, YANG_OWN_MODULE, strlen(YANG_OWN_MODULE)) == 0 && suffix &&
           strcmp(suffix, DEVIATIONS_SUFFIX) == 0;
}

static const char *built_in_text(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(own_modules); i++)
        if (strcmp(own_modules[i].name, name) == 0)
            return own_modules[i].text;
    return strcmp(name, NETCONF_DEVIATIONS) == 0 ? netconf_deviations_text
                                                 : yang_module_text(name, pcep_mapping.revision);
}

/* All that follows the revisions of a deviation module is deviations. */
static void put_without_deviations(struct buffer *out, const char *text)
{
    const char *revision = strstr(text, "\n  revision ");
    const char *end = strstr(revision, "\n  }\n");

    buffer_append(out, text, (size_t)(end - text));
    buffer_puts(out, "\n  }\n\n"
                     "  // The deviations are left out: the modules that this server gives out\n"
                     "  // with this one have them applied. The whole text, for the published\n"
                     "  // modules, is installed with pcep-bridge.\n"
                     "}\n");
}

static bool load_text(struct ly_ctx *context, const char *text, const char **features)
{
    struct ly_in *in = NULL;
    bool ok = !ly_in_new_memory(text, &in) && !lys_parse(context, in, LYS_IN_YANG, features, NULL);

    ly_in_free(in, false);
    return ok;
}

/* The file, for a module that is published and in the folder; or NULL. */
static char *published_file(const struct ly_ctx *context, size_t row)
{
    char *path = NULL;

    if (own_modules[row].is_published)
        lys_search_localfile(ly_ctx_get_searchdirs(context), false, own_modules[row].name, NULL,
                             &path, NULL);
    return path;
}

static bool load_netconf(struct ly_ctx *context)
{
    for (size_t i = 0; i < COUNT_OF(own_modules); i++) {
        char *path = published_file(context, i);
        bool is_in_folder = path != NULL;
        free(path);
        if (is_in_folder
                ? !ly_ctx_load_module(context, own_modules[i].name, NULL, own_modules[i].features)
                : !load_text(context, own_modules[i].text, own_modules[i].features))
            return false;
    }
    return !ly_ctx_get_module_implemented(context, MONITORING_MODULE)->filepath ||
           load_text(context, netconf_deviations_text, NULL);
}

static bool load_if_missing(struct ly_ctx *context, const char *name)
{
    struct buffer text = {0};

    if (!is_deviations(name) || ly_ctx_get_module_implemented(context, name))
        return true;
    put_without_deviations(&text, built_in_text(name));

    bool ok = load_text(context, text.data, NULL);
    buffer_free(&text);
    return ok;
}

static bool load_rest(struct ly_ctx *context)
{
    bool ok = load_netconf(context) && load_if_missing(context, NETCONF_DEVIATIONS);

    for (size_t i = 0; ok && yang_module_name(i); i++)
        ok = load_if_missing(context, yang_module_name(i));
    return ok && !ly_ctx_compile(context);
}

struct yang_schema *modules_open(const char *folder, struct error *error)
{
    struct yang_schema *schema = yang_schema_open_unbound(folder, error);

    if (!schema || load_rest(schema->context)) {
        if (schema)
            ly_err_clean(schema->context, NULL);
        return schema;
    }
    yang_fail(schema, error);
    error_prepend(error, "cannot load NETCONF's YANG modules");
    yang_schema_free(schema);
    return NULL;
}

bool modules_text(const struct lys_module *module, struct buffer *out, struct error *error)
{
    const char *text = built_in_text(module->name);
    char *printed = NULL;

    if (module->filepath)
        return file_read(module->filepath, MODULE_SIZE_LIMIT, out, error);
    if (text && is_deviations(module->name) && !module->parsed->deviations)
        put_without_deviations(out, text);
    else if (text)
        buffer_puts(out, text);
    else if (!lys_print_mem(&printed, module, LYS_OUT_YANG, 0))
        buffer_puts(out, printed);
    free(printed);
    return out->length || FAIL(error, "cannot print %s", module->name);
}

/* A deviation module imports only what is on the way to its targets. */
bool modules_is_deviated_by(const struct lys_module *module, const struct lys_module *other)
{
    if (!module->implemented || !is_deviations(other->name))
        return false;
    for (size_t i = 0; i < LY_ARRAY_COUNT(other->parsed->imports); i++)
        if (other->parsed->imports[i].module == module)
            return true;
    return false;
}
