/* The commands that need no daemon. */
#include <sys/stat.h>

#include "base/address.h"
#include "mapping/describe.h"
#include "pcepctl/commands.h"
#include "yang/config.h"
#include "yang/export.h"

enum exit_status run_map(struct arguments *arguments)
{
    if (arguments_get(arguments, "json") && arguments_get(arguments, "markdown"))
        return bad_usage("--json and --markdown exclude each other");

    const char *query = arguments_get(arguments, ARGUMENT_OPERAND);
    struct report *report = report_new_list();
    size_t found = map_describe(
        arguments_get(arguments, "draft-mib") ? &draft_mib_mapping : &pcep_mapping, query, report);
    struct buffer out = {0};

    if (!found)
        found = map_describe(&te_mapping, query, report);
    report_finish(report,
                  arguments_get(arguments, "json")       ? REPORT_JSON
                  : arguments_get(arguments, "markdown") ? REPORT_MARKDOWN
                                                         : REPORT_TEXT,
                  &out);
    enum exit_status status = found ? output_write(arguments, &out)
                                    : failed("nothing in the mapping matches \"%s\"", query);
    buffer_free(&out);
    return status;
}

static void put_members(struct buffer *out, const struct arguments *arguments, const char *option,
                        const char *before, const char *after)
{
    for (size_t i = 0; i < arguments_count(arguments, option); i++)
        buffer_printf(out, "%s%s%s%s", i ? "," : "", before,
                      arguments_get_nth(arguments, option, i), after);
}

/* The option values are addresses, prefixes and keywords, so none needs escaping. */
static void draft_config(struct arguments *arguments, struct buffer *out)
{
    if (!arguments_get(arguments, "addr"))
        arguments_add(arguments, "addr", "127.0.0.1");
    if (!arguments_get(arguments, "role"))
        arguments_add(arguments, "role", arguments_get(arguments, "pce") ? "pcc" : "pce");
    if (!arguments_get(arguments, "accept-from") && !arguments_equal(arguments, "role", "pcc"))
        arguments_add(arguments, "accept-from", "127.0.0.0/8");

    buffer_printf(out, "{\"ietf-pcep:pcep\":{\"entity\":{\"role\":\"%s\",\"addr\":[",
                  arguments_get(arguments, "role"));
    put_members(out, arguments, "addr", "\"", "\"");
    buffer_puts(out, "],");
    if (!arguments_equal(arguments, "role", "pcc"))
        buffer_puts(out, "\"capabilities\":{\"pce-initiated\":true,"
                         "\"sr-mpls\":{\"enabled\":true}},");
    buffer_puts(out, "\"pcep-bridge:accept-from\":[");
    put_members(out, arguments, "accept-from", "\"", "\"");
    buffer_puts(out, "],\"peers\":{\"peer\":[");
    put_members(out, arguments, "pce", "{\"role\":\"pce\",\"addr\":\"", "\"}");
    buffer_puts(out, "]}}}}");
}

/* It goes through the daemon's own checks, and comes out with every default in sight. */
static bool write_config(const struct yang_schema *schema, struct arguments *arguments,
                         struct yang_export *export, struct error *error)
{
    struct yang_config config;
    struct buffer draft = {0};

    draft_config(arguments, &draft);
    bool ok = yang_config_read(schema, &draft, &config, error) &&
              yang_export(schema, config.entity, export, error);
    if (ok)
        yang_config_warn(&config, "init");
    yang_config_free(&config);
    buffer_free(&draft);
    return ok;
}

enum exit_status run_init(struct arguments *arguments)
{
    const char *path = output_path(arguments);
    struct yang_export export = {
        .format = arguments_equal(arguments, "format", "xml") ? LYD_XML : LYD_JSON,
        .config_only = true,
    };
    struct error error;
    struct stat old;

    if (path && stat(path, &old) == 0 && S_ISREG(old.st_mode))
        return failed("%s exists, and init replaces no configuration", path);

    struct yang_schema *schema = yang_schema_open(arguments_get(arguments, "yang-dir"), &error);
    enum exit_status status = schema && write_config(schema, arguments, &export, &error)
                                  ? output_write(arguments, &export.document)
                                  : failed("%s", error.text);
    yang_export_free(&export);
    yang_schema_free(schema);
    return status;
}
