/*
 * One display path for several formats: a command fills in named cells, and the report prints them
 * as a table for people, as JSON for programs, or as Markdown for the docs.
 */
#ifndef BASE_REPORT_H
#define BASE_REPORT_H

#include "base/buffer.h"

enum report_format {
    REPORT_TEXT,
    REPORT_JSON,
    REPORT_MARKDOWN,
};

struct report;

/* A list has any number of rows, all with the same cells; a record has one, printed downwards. */
struct report *report_new_list(void);
struct report *report_new_record(void);
void report_end_row(struct report *report);

/* Names must outlive the report. A NULL value is "-" in text and null in JSON. */
void report_string(struct report *report, const char *name, const char *value);
void report_number(struct report *report, const char *name, uint64_t value);

/* A value that is JSON as it stands (a number, true, an array), and how people should see it. */
void report_json(struct report *report, const char *name, const char *json, const char *text);

/* Prints the report and frees it. */
void report_finish(struct report *report, enum report_format format, struct buffer *out);

#endif
