#include "base/report.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

struct cell {
    const char *name;
    size_t json_at; /* offsets into the report's strings */
    size_t text_at;
};

struct report {
    bool is_record;
    size_t columns;
    struct cell *cells;
    size_t count;
    size_t capacity;
    struct buffer strings;
};

struct report *report_new_list(void)
{
    return xcalloc(1, sizeof(struct report));
}

struct report *report_new_record(void)
{
    struct report *report = report_new_list();

    report->is_record = true;
    return report;
}

void report_end_row(struct report *report)
{
    if (!report->columns)
        report->columns = report->count;
}

static void add_cell(struct report *report, const char *name, const char *json, const char *text)
{
    struct buffer *strings = &report->strings;
    struct cell cell = {.name = name, .json_at = strings->length};

    if (json)
        buffer_puts(strings, json);
    else
        text_put_json(strings, text);
    buffer_put_u8(strings, 0);
    cell.text_at = strings->length;
    text_put_printable(strings, text);
    buffer_put_u8(strings, 0);

    if (report->count == report->capacity) {
        report->capacity = GREATER(report->capacity * 2, 32);
        report->cells = xrealloc(report->cells, report->capacity, sizeof cell);
    }
    report->cells[report->count++] = cell;
}

void report_json(struct report *report, const char *name, const char *json, const char *text)
{
    add_cell(report, name, json, text);
}

void report_string(struct report *report, const char *name, const char *value)
{
    add_cell(report, name, value ? NULL : "null", value ? value : "-");
}

void report_number(struct report *report, const char *name, uint64_t value)
{
    char digits[24];

    snprintf(digits, sizeof digits, "%" PRIu64, value);
    add_cell(report, name, digits, digits);
}

static const char *text_of(const struct report *report, size_t cell)
{
    return report->strings.data + report->cells[cell].text_at;
}

static void print_json(const struct report *report, struct buffer *out)
{
    const char *separator = report->is_record ? ",\n  " : ", ";

    buffer_puts(out, report->is_record ? "{\n  " : "[");
    for (size_t i = 0; i < report->count; i++) {
        if (!report->is_record && i % report->columns == 0)
            buffer_puts(out, i ? "},\n  {" : "\n  {");
        else if (i)
            buffer_puts(out, separator);
        buffer_printf(out, "\"%s\": %s", report->cells[i].name,
                      report->strings.data + report->cells[i].json_at);
    }
    buffer_puts(out, report->is_record ? "\n}\n" : report->count ? "}\n]\n" : "]\n");
}

static void print_record(const struct report *report, struct buffer *out)
{
    size_t width = 0;

    for (size_t i = 0; i < report->count; i++)
        width = GREATER(width, strlen(report->cells[i].name));
    for (size_t i = 0; i < report->count; i++)
        buffer_printf(out, "%-*s  %s\n", (int)width, report->cells[i].name, text_of(report, i));
}

static void put_column(const struct report *report, size_t column, const size_t *widths,
                       const char *text, struct buffer *out)
{
    if (column + 1 < report->columns)
        buffer_printf(out, "%-*s  ", (int)widths[column], text);
    else
        buffer_printf(out, "%s\n", text);
}

static void print_table(const struct report *report, struct buffer *out)
{
    size_t *widths = xcalloc(report->columns, sizeof *widths);
    size_t start = out->length;

    for (size_t i = 0; i < report->count; i++) {
        size_t width = GREATER(strlen(report->cells[i].name), strlen(text_of(report, i)));
        widths[i % report->columns] = GREATER(widths[i % report->columns], width);
    }
    for (size_t i = 0; i < report->columns; i++)
        put_column(report, i, widths, report->cells[i].name, out);
    for (size_t i = start; i < out->length; i++)
        out->data[i] = (char)toupper((unsigned char)out->data[i]);
    for (size_t i = 0; i < report->count; i++)
        put_column(report, i % report->columns, widths, text_of(report, i), out);
    free(widths);
}

static void print_markdown(const struct report *report, struct buffer *out)
{
    for (size_t i = 0; i < report->columns; i++)
        buffer_printf(out, "| %s ", report->cells[i].name);
    buffer_puts(out, "|\n");
    for (size_t i = 0; i < report->columns; i++)
        buffer_puts(out, "| --- ");
    for (size_t i = 0; i < report->count; i++)
        buffer_printf(out, "%s| %s ", i % report->columns ? "" : "|\n", text_of(report, i));
    buffer_puts(out, "|\n");
}

void report_finish(struct report *report, enum report_format format, struct buffer *out)
{
    report_end_row(report);
    if (format == REPORT_JSON)
        print_json(report, out);
    else if (!report->count)
        buffer_puts(out, "none\n");
    else if (format == REPORT_MARKDOWN)
        print_markdown(report, out);
    else if (report->is_record)
        print_record(report, out);
    else
        print_table(report, out);
    free(report->cells);
    buffer_free(&report->strings);
    free(report);
}
