#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"
#include "base/log.h"
#include "pcepctl/commands.h"

static PRINTF_LIKE(1, 0) void log_cause(const char *format, va_list arguments)
{
    struct buffer cause = {0};

    buffer_vprintf(&cause, format, arguments);
    log_error("%s", buffer_text(&cause));
    buffer_free(&cause);
}

enum exit_status failed(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    log_cause(format, arguments);
    va_end(arguments);
    return EXIT_FAILED;
}

enum exit_status bad_usage(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    log_cause(format, arguments);
    va_end(arguments);
    fputs("Try 'pcepctl --help'.\n", stderr);
    return EXIT_USAGE;
}

/* Replacing /dev/stdout would replace the file that the shell is appending to. */
const char *output_path(const struct arguments *arguments)
{
    const char *path = arguments_get(arguments, "output");

    return path && strcmp(path, "-") != 0 && strcmp(path, "/dev/stdout") != 0 ? path : NULL;
}

enum exit_status output_write(const struct arguments *arguments, const struct buffer *content)
{
    const char *path = output_path(arguments);
    struct error error;

    if (path)
        return file_replace(path, content, 0666, &error) ? EXIT_DONE : failed("%s", error.text);
    if (!file_write_all(STDOUT_FILENO, content->data, content->length))
        return failed("cannot write to standard output: %s", strerror(errno));
    return EXIT_DONE;
}

enum exit_status output_export(const struct arguments *arguments, const struct yang_schema *schema,
                               const struct entity *entity, struct yang_export *export)
{
    struct error error;
    bool ok = yang_export(schema, entity, export, &error);

    for (size_t i = 0; ok && i < export->notes.remarks.count; i++) {
        const struct remark *note = export->notes.remarks.items[i];
        log_info("%s (%zu)", note->text, note->count);
    }

    enum exit_status status =
        ok ? output_write(arguments, &export->document) : failed("%s", error.text);
    yang_export_free(export);
    return status;
}
