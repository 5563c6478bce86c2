/*
 * Finding the PCEP cells in a saved walk. Lines of other MIBs and prompts are passed over. A line
 * that is ours must be understood, or the walk is refused: a guess here would be a silent misread.
 */
#include <string.h>

#include "base/log.h"
#include "mapping/mib_import.h"
#include "mapping/walk.h"
#include "mapping/walk_syntax.h"

#define RECORD_LINE_LIMIT 24 /* an IPv6 address of sixteen LF octets takes 17 */
#define RECORD_SIZE_LIMIT 2048
#define SPACE " \t"

struct line {
    const char *text;
    size_t length; /* without the LF */
};

/* One reading of a record's text. */
struct reading {
    struct walk_name name;
    bool known_object;
    struct mib_address at;
    enum value_kind kind;
    struct mib_value value;
    struct error error;
};

struct walk_reader {
    const char *name;
    const char *at;
    size_t line_number;
    size_t widest; /* of our lines so far */
    bool was_crlf;
    bool after_our_cell;
    size_t unknown_objects;
    struct mib_import *import;
    struct buffer joined;
    struct reading reading;
    struct walk_name next_name;
};

/* Returns whether the lines ended in CRLF. Only the file's own kind of line end is touched. */
static bool unify_line_ends(struct buffer *text)
{
    char *data = text->data;
    const char *first = strchr(data, '\n');
    bool is_crlf = first && first > data && first[-1] == '\r';
    size_t length = 0;

    if (first && !is_crlf && !strstr(data, " \r\n") && !strstr(data, "0\r\n"))
        return false;
    for (size_t i = 0; i < text->length; i++) {
        if (data[i] != '\r')
            data[length++] = data[i];
        else if (!first || data[i + strspn(data + i, "\r")] != '\n')
            data[length++] = first ? '\r' : '\n';
    }
    buffer_truncate(text, length);
    return true;
}

static struct line line_at(const char *text)
{
    return (struct line){text, (size_t)(strchrnul(text, '\n') - text)};
}

static const char *after(struct line line)
{
    return line.text + line.length + (line.text[line.length] == '\n');
}

static bool line_has(struct line line, const char *text)
{
    return memmem(line.text, line.length, text, strlen(text)) != NULL;
}

/* Where our name starts: at the start, or behind a pager's, a logger's or a mail's prefix. */
static const char *find_our_name(struct line line, struct walk_name *name)
{
    const char *start = line.text + strspn(line.text, SPACE);

    if (walk_parse_name(start, name) != NAME_FOREIGN)
        return start;

    const char *end = memmem(line.text, line.length, " = ", 3);
    for (start = end; start && start > line.text && !strchr(" \t\r\b>", start[-1]); start--)
        if (start - line.text >= 3 && strncmp(start - 3, "\x1b[K", 3) == 0)
            break;
    return start && walk_parse_name(start, name) != NAME_FOREIGN ? start : NULL;
}

static bool read_text(struct reading *reading, const char *text)
{
    reading->kind = VALUE_BAD;
    if (walk_parse_name(text, &reading->name) != NAME_PCEP) {
        error_format(&reading->error, "\"%.*s\" is not a name that the PCEP MIB has",
                     (int)LESSER(strcspn(text, SPACE), 120), text);
        return false;
    }
    reading->known_object =
        mib_resolve(reading->name.mapping, mib_oid_span(&reading->name.oid), &reading->at);
    if (!reading->known_object) {
        error_format(&reading->error, "the line is cut off");
        return reading->name.end[strspn(reading->name.end, SPACE)] != '\0';
    }
    reading->kind = walk_parse_value(reading->name.end, reading->at.object->type, &reading->value,
                                     &reading->error);
    if (reading->kind >= VALUE_DOUBTFUL && reading->kind != VALUE_EXCEPTION)
        error_prepend(&reading->error, "%s", reading->at.object->name);
    return reading->kind != VALUE_BAD;
}

static bool read_joined(struct walk_reader *reader, const struct line *lines, size_t count,
                        const char *glue)
{
    buffer_truncate(&reader->joined, 0);
    for (size_t i = 0; i < count; i++) {
        buffer_puts(&reader->joined, i ? glue : "");
        buffer_append(&reader->joined, lines[i].text, LESSER(lines[i].length, RECORD_SIZE_LIMIT));
    }
    return read_text(&reader->reading, buffer_text(&reader->joined));
}

/* A whole cell of ours, or any other OID with a value: not the rest of the line before. */
static bool starts_record(struct walk_reader *reader, struct line line)
{
    const char *start = line.text + strspn(line.text, SPACE);

    return walk_parse_name(start, &reader->next_name) != NAME_FOREIGN || line_has(line, " = ");
}

/* Collects the lines that may continue the first. */
static size_t gather(struct walk_reader *reader, struct line *lines, bool first_is_whole)
{
    size_t count = 1;

    for (bool has_value = first_is_whole || line_has(lines[0], " = ");
         count < RECORD_LINE_LIMIT && *after(lines[count - 1]); count++) {
        lines[count] = line_at(after(lines[count - 1]));
        if ((first_is_whole && !lines[count].length) ||
            (has_value && starts_record(reader, lines[count])))
            break;
        has_value |= line_has(lines[count], " = ");
    }
    return count;
}

/*
 * A line is broken by an LF in a string, by net-snmp after some hex, by a terminal at its width or
 * by a mailer at a space. The longest join that reads is taken; a prompt never reads.
 * Returns the number of lines used, or 0.
 */
static size_t read_record(struct walk_reader *reader, struct line *lines)
{
    static const char *const glues[] = {"\n", "", " "};
    bool first_is_whole = read_joined(reader, lines, 1, "");
    size_t count = gather(reader, lines, first_is_whole);

    if (count == 1 || (first_is_whole &&
                       (!reader->reading.known_object || reader->reading.kind == VALUE_EXCEPTION)))
        return first_is_whole;
    for (; count > 1; count--)
        for (size_t i = 0; i < COUNT_OF(glues); i++)
            if (read_joined(reader, lines, count, glues[i]) && reader->reading.known_object)
                return count;
    return read_joined(reader, lines, 1, "");
}

/* The last object of a MIB ends its walk, so there a missing newline is no sign of a cut. */
static bool check_last_line(const struct walk_reader *reader, struct line line, struct error *error)
{
    const struct reading *reading = &reader->reading;
    const struct mapping *mapping = reading->name.mapping;
    char last = line.text[line.length - 1];

    if (reading->kind == VALUE_EXCEPTION || last < '0' || last > '9')
        return true;
    if (reading->at.table->index != INDEX_SCALAR || mapping != &pcep_mapping)
        return FAIL(error, "the walk is cut off in the middle of this line; if its number is "
                           "whole, add a newline");
    log_warning("%s: line %zu has no newline, so its number may be cut off", reader->name,
                reader->line_number);
    return true;
}

static bool check_doubts(struct walk_reader *reader, const struct line *lines, size_t used,
                         struct error *error)
{
    const struct reading *reading = &reader->reading;
    struct line last = lines[used - 1];
    bool is_string = reading->value.syntax == MIB_OCTETS;

    if (used > 1 && !is_string && strspn(last.text, "0123456789") >= last.length &&
        strchr("0123456789", last.text[-2]) && lines[used - 2].length < reader->widest)
        return FAIL(error, "the number on the next line may or may not be the rest of this one");
    if (reading->kind == VALUE_DOUBTFUL)
        log_warning("%s: line %zu: %s", reader->name, reader->line_number, reading->error.text);
    if (is_string && used > 1 && reader->was_crlf && line_has(lines[0], "\""))
        log_warning("%s: line %zu: a line break in the address is read as the octet 10, and may "
                    "have been 13",
                    reader->name, reader->line_number);
    return last.text[last.length] || check_last_line(reader, last, error);
}

static bool take_record(struct walk_reader *reader, struct line first, const char *name_start,
                        struct error *error)
{
    struct reading *reading = &reader->reading;
    struct line lines[RECORD_LINE_LIMIT] = {line_at(name_start)};

    if (first.length > RECORD_SIZE_LIMIT)
        return FAIL(error, "longer than the limit of %d bytes for a PCEP object",
                    RECORD_SIZE_LIMIT);
    reader->widest = GREATER(reader->widest, lines[0].length);

    size_t used = read_record(reader, lines);
    if (!used && !first.text[first.length])
        return FAIL(error, "the walk is cut off in the middle of this line");
    if (!used)
        return FAIL(error, "%s", reading->error.text);
    if (!reading->known_object)
        reader->unknown_objects += !strstr(reading->name.end, "No ");
    else if (!check_doubts(reader, lines, used, error) ||
             (reading->kind != VALUE_EXCEPTION &&
              !mib_import_cell(reader->import, reading->name.mapping, &reading->at, &reading->value,
                               error)))
        return false;
    reader->at = after(lines[used - 1]);
    reader->line_number += used;
    return true;
}

/* The start of an OID, too short to tell whose it is. */
static bool is_stub_of_a_name(struct line line, const char *previous)
{
    return line.length && previous && !line_has(line, " ") &&
           strncmp(line.text, previous, LESSER(line.length, 3)) == 0 && !line_has(line, "|");
}

static bool read_lines(struct walk_reader *reader, struct error *error)
{
    const char *previous = NULL; /* our record just before this line */

    while (*reader->at) {
        struct line line = line_at(reader->at);
        const char *name_start = find_our_name(line, &reader->next_name);

        if (name_start && !take_record(reader, line, name_start, error))
            return false;
        if (!name_start && !line.text[line.length] && is_stub_of_a_name(line, previous))
            return FAIL(error, "the walk is cut off in the middle of this line");
        if (!name_start && previous && strncmp(line.text, "Timeout", strlen("Timeout")) == 0)
            return FAIL(error, "the walk is cut off: the agent stopped answering");
        if (!name_start) {
            reader->at = after(line);
            reader->line_number++;
        }
        previous = name_start;
    }
    return true;
}

bool walk_read(const char *name, struct buffer *text, struct recording *recording,
               struct error *error)
{
    struct walk_reader reader = {.name = name, .line_number = 1, .import = mib_import_new(name)};

    reader.was_crlf = text->length && unify_line_ends(text);
    reader.at = buffer_text(text);

    bool ok = (read_lines(&reader, error) || FAIL_IN(error, "line %zu", reader.line_number)) &&
              mib_import_finish(reader.import, recording, error);
    if (ok && reader.unknown_objects)
        log_warning("%s: %zu lines are of objects that the PCEP MIB does not define; skipped", name,
                    reader.unknown_objects);
    mib_import_free(reader.import);
    buffer_free(&reader.joined);
    return ok;
}
