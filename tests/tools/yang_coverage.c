/* Prints the table of docs/coverage.md: the programs' own schema against the published modules. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/report.h"
#include "yang/schema.h"

enum part {
    CONFIGURATION,
    STATE,
    OPERATIONS,
    NOTIFICATIONS,
    FEATURES,
    PARTS
};

static const char *const part_names[PARTS] = {"configuration leaves", "state leaves",
                                              "RPCs and actions", "notifications", "features"};

struct census {
    const struct ly_ctx *ours;
    const struct lys_module *module; /* the published one */
    size_t implemented[PARTS];
    size_t published[PARTS];
};

static enum part part_of(const struct lysc_node *node)
{
    if (node->nodetype & (LYS_RPC | LYS_ACTION))
        return OPERATIONS;
    if (node->nodetype == LYS_NOTIF)
        return NOTIFICATIONS;
    if (!(node->nodetype & (LYS_LEAF | LYS_LEAFLIST)))
        return PARTS;
    return node->flags & LYS_CONFIG_W ? CONFIGURATION : node->flags & LYS_CONFIG_R ? STATE : PARTS;
}

static LY_ERR count_node(struct lysc_node *node, void *argument, ly_bool *skips_subtree)
{
    struct census *census = argument;
    enum part part = part_of(node);

    *skips_subtree = part == OPERATIONS || part == NOTIFICATIONS;
    if (part == PARTS || node->module != census->module)
        return LY_SUCCESS;

    char *path = lysc_path(node, LYSC_PATH_DATA, NULL, 0);
    const struct lysc_node *twin = lys_find_path(census->ours, NULL, path, false);
    census->published[part]++;
    census->implemented[part] += twin && part_of(twin) == part;
    free(path);
    return LY_SUCCESS;
}

static void take_census(struct census *census, const struct lys_module *ours)
{
    const struct lys_module *other;
    const struct lysp_feature *feature = NULL;

    /* Its nodes may lie in other modules' trees. */
    for (uint32_t at = 0; (other = ly_ctx_get_module_iter(census->module->ctx, &at));)
        if (other->implemented)
            lysc_module_dfs_full(other, count_node, census);
    for (uint32_t at = 0; (feature = lysp_feature_next(feature, census->module->parsed, &at));) {
        census->published[FEATURES]++;
        census->implemented[FEATURES] += lys_feature_value(ours, feature->name) == LY_SUCCESS;
    }
}

static void add_row(struct report *report, const struct census *census)
{
    size_t total = 0;
    char text[48];

    for (enum part part = 0; part < PARTS; part++)
        total += census->published[part];
    if (!total)
        return;
    report_string(report, "module", census->module->name);
    report_string(report, "revision", census->module->revision);
    for (enum part part = 0; part < PARTS; part++) {
        snprintf(text, sizeof text, "%zu of %zu", census->implemented[part],
                 census->published[part]);
        report_string(report, part_names[part], census->published[part] ? text : NULL);
    }
    report_end_row(report);
}

static int compare_modules(const void *a, const void *b)
{
    return strcmp(((const struct lys_module *)a)->name, ((const struct lys_module *)b)->name);
}

static struct sorted standard_modules(const struct ly_ctx *context)
{
    struct sorted modules = {0};
    struct lys_module *module;

    for (uint32_t at = ly_ctx_internal_modules_count(context);
         (module = ly_ctx_get_module_iter(context, &at));)
        if (module->implemented && strncmp(module->name, "ietf-", strlen("ietf-")) == 0)
            sorted_append(&modules, module);
    sorted_sort(&modules, compare_modules);
    return modules;
}

/* libyang cannot compile the TLS groupings with all of their features, so those keep ours. */
static bool load_published(struct ly_ctx *context, const struct lys_module *ours)
{
    bool keeps_ours = strstr(ours->name, "-tls-") != NULL;
    const struct lysp_feature *feature = NULL;
    struct sorted features = {0};

    for (uint32_t at = 0; keeps_ours && (feature = lysp_feature_next(feature, ours->parsed, &at));)
        if (feature->flags & LYS_FENABLED)
            sorted_append(&features, (void *)feature->name);
    sorted_append(&features, keeps_ours ? NULL : "*");
    sorted_append(&features, NULL);

    bool ok =
        ly_ctx_load_module(context, ours->name, ours->revision, (const char **)features.items);
    sorted_free(&features, NULL);
    return ok;
}

static bool print_table(const struct yang_schema *schema, struct ly_ctx *published)
{
    struct sorted modules = standard_modules(schema->context);
    struct report *report = report_new_list();
    struct buffer table = {0};
    bool ok = true;

    for (size_t i = 0; ok && i < modules.count; i++)
        ok = load_published(published, modules.items[i]);
    ok = ok && ly_ctx_compile(published) == LY_SUCCESS;
    ly_log_options(0);
    for (size_t i = 0; ok && i < modules.count; i++) {
        const struct lys_module *ours = modules.items[i];
        struct census census = {schema->context,
                                .module = ly_ctx_get_module_implemented(published, ours->name)};
        take_census(&census, ours);
        add_row(report, &census);
    }
    report_finish(report, REPORT_MARKDOWN, &table);
    fputs(buffer_text(&table), stdout);
    buffer_free(&table);
    sorted_free(&modules, NULL);
    return ok;
}

int main(int count, char **words)
{
    struct ly_ctx *published = NULL;
    struct error error;

    if (count != 2) {
        fputs("usage: yang_coverage FOLDER-OF-PUBLISHED-MODULES\n", stderr);
        return EXIT_USAGE;
    }

    struct yang_schema *schema = yang_schema_open(NULL, &error);
    if (!schema)
        fprintf(stderr, "%s\n", error.text);
    ly_log_options(LY_LOLOG);

    bool ok =
        schema &&
        ly_ctx_new(words[1],
                   LY_CTX_DISABLE_SEARCHDIR_CWD | LY_CTX_NO_YANGLIBRARY | LY_CTX_EXPLICIT_COMPILE,
                   &published) == LY_SUCCESS &&
        print_table(schema, published);
    ly_ctx_destroy(published);
    yang_schema_free(schema);
    return ok ? EXIT_DONE : EXIT_FAILED;
}
