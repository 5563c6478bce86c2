/*
 * Finding our cells in a saved walk. Lines of other MIBs and prompts are passed over. A line that
 * is ours must be understood, or the walk is refused: a guess here would be a silent misread. PCEP
 * and the tunnels are each read in a pass of their own, to which the other is foreign.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"
#include "base/text.h"
#include "mapping/mib_import.h"
#include "mapping/walk.h"
#include "mapping/walk_record.h"

#define DIGITS "0123456789"
#define CUT_OFF "the walk is cut off in the middle of this line"
#define STRAY_NUMBER "this number may or may not be the rest of the one before it"

struct walk_reader {
    const char *name;
    struct walk_line line;
    size_t line_number;
    struct mib_import *import;
    struct walk_record record;
    bool follows_record; /* but for blank lines */
    bool is_complete;    /* the MIB's last object was the last one read */
    bool is_wrapped;
    size_t unknown_objects;
    size_t broken_string_line; /* of the longest address with a line break for an octet */
    size_t broken_string_length;
    size_t doubtful_text_line; /* the first */
    bool has_foreign_lines;
};

struct walk {
    const char *name;
    const char *text;
    struct walk_reader readers[2]; /* for PCEP, and for the tunnels */
};

/* Other CRs stay, since an address's octet may be one. */
static void convert_if_cr_only(struct buffer *text)
{
    if (strchr(buffer_text(text), '\n'))
        return;
    for (size_t i = 0; i < text->length; i++)
        if (text->data[i] == '\r')
            text->data[i] = '\n';
}

static struct walk_line last_line(const struct walk_record *record)
{
    return record->lines[record->count - 1];
}

static bool ends_in_digit(struct walk_line line)
{
    return line.length && isdigit((unsigned char)line.text[line.length - 1]);
}

static bool has_number(const struct walk_record *record)
{
    return record->kind <= VALUE_DOUBTFUL && record->value.syntax < MIB_OCTETS;
}

/* The last object of a MIB ends its walk, so there a missing newline is no sign of a cut. */
static bool check_end(const struct walk_reader *reader, struct error *error)
{
    const struct walk_record *record = &reader->record;
    struct walk_line last = last_line(record);

    if (walk_line_is_open(last) && !reader->is_complete)
        return FAIL(error, CUT_OFF "; if its value is whole, add a newline");
    if (walk_line_is_open(last) && has_number(record))
        log_warning("%s: line %zu has no newline, so its number may be cut off", reader->name,
                    reader->line_number);
    if (reader->is_wrapped && !reader->is_complete && last.length >= record->widest &&
        walk_line_is_open(walk_line_next(last)))
        return FAIL(error, "the walk is cut off where this line may have been wrapped");
    return true;
}

/* Only a wrap at a width breaks a number, and that leaves no line short. */
static bool check_joined_number(struct walk_reader *reader, struct error *error)
{
    const struct walk_record *record = &reader->record;
    struct walk_line last = last_line(record);
    size_t before = record->count - 2;

    while (!record->lines[before].length)
        before--;
    if (record->glue != GLUE_NOTHING || !isdigit((unsigned char)*last.text) ||
        !ends_in_digit(record->lines[before]) || record->lines[before].length >= record->widest)
        return true;
    reader->line_number += record->count - 1;
    return FAIL(error, STRAY_NUMBER);
}

static bool has_break_for_an_octet(const struct walk_record *record)
{
    if (record->kind > VALUE_DOUBTFUL || has_number(record) || record->glue == GLUE_NOTHING)
        return false;
    return walk_is_printable(&record->value) &&
           (memchr(record->value.octets, '\n', record->value.length) ||
            memchr(record->value.octets, ' ', record->value.length));
}

static bool check_join(struct walk_reader *reader, struct error *error)
{
    const struct walk_record *record = &reader->record;
    struct walk_line last = last_line(record);

    reader->is_wrapped |= record->glue >= GLUE_NOTHING;
    if (!reader->doubtful_text_line && walk_record_has_doubtful_break(record))
        reader->doubtful_text_line = reader->line_number;
    if (walk_is_string(record->at.object->type))
        return true;
    if (!has_break_for_an_octet(record))
        return !has_number(record) || check_joined_number(reader, error);
    if (last.text[last.length] == '\r')
        log_warning("%s: line %zu: a line break in the address is read as the octet 10, and may "
                    "have been 13",
                    reader->name, reader->line_number);
    if (record->joined.length > reader->broken_string_length) {
        reader->broken_string_length = record->joined.length;
        reader->broken_string_line = reader->line_number;
    }
    return true;
}

static bool take_cell(struct walk_reader *reader, struct error *error)
{
    const struct walk_record *record = &reader->record;

    if (!record->known_object) {
        if (record->name.of_tunnels && !strstr(record->name.end, "No "))
            mib_import_skip(reader->import);
        else
            reader->unknown_objects += !strstr(record->name.end, "No ");
        return true;
    }
    reader->is_complete = record->at.object->flags & MAP_LAST;
    if (record->kind == VALUE_EXCEPTION)
        return true;
    if ((record->count > 1 && !check_join(reader, error)) || !check_end(reader, error))
        return false;
    if (record->kind == VALUE_DOUBTFUL)
        log_warning("%s: line %zu: %s", reader->name, reader->line_number, record->error.text);
    return mib_import_cell(reader->import, record->name.mapping, &record->at, &record->value,
                           error);
}

/* The end of a wrapped command, or of a wrapped sysORID. */
static bool is_bare_root(const struct walk_record *record)
{
    const struct walk_name *name = &record->name;

    return name->mapping && name->oid.length == name->mapping->root_length && !*name->end &&
           name->end[-1] != '.';
}

static bool take_record(struct walk_reader *reader, const char *start, struct error *error)
{
    struct walk_record *record = &reader->record;

    if (reader->line.length > WALK_RECORD_SIZE_LIMIT)
        return FAIL(error, "longer than the limit of %d bytes for a %s object",
                    WALK_RECORD_SIZE_LIMIT, record->name.of_tunnels ? "tunnel's" : "PCEP");

    bool is_read = walk_record_read(record, start);
    if (!is_read && walk_line_is_open(reader->line))
        return FAIL(error, CUT_OFF);
    if (!is_read && (reader->follows_record || !is_bare_root(record)))
        return FAIL(error, "%s%s", record->error.text,
                    reader->is_wrapped ? "; or it is wrapped in a way that cannot be undone" : "");
    if (is_read && !take_cell(reader, error))
        return false;
    reader->follows_record = is_read;
    reader->line = walk_line_next(last_line(record));
    reader->line_number += record->count;
    return true;
}

/* What net-snmp's tools print when they give up. */
static bool is_failure(struct walk_line line)
{
    static const char *const starts[] = {"Timeout", "Error in packet", "Error: OID not increasing"};

    for (size_t i = 0; i < COUNT_OF(starts); i++)
        if (text_starts_with(line.text, starts[i]))
            return true;
    return false;
}

/* Digits and at most a unit, behind a mail's quote marks if it has any. */
static bool is_bare_number(struct walk_line line)
{
    const char *start = line.text + strspn(line.text, "> \t");
    const char *rest = start + strspn(start, DIGITS);

    return rest > start && rest + strspn(rest, " cdeilmnos") >= line.text + line.length;
}

/* As when a pager's prompt has come between two lines of one value. */
static bool may_be_more_hex(const struct walk_record *record, struct walk_line line)
{
    size_t length = line.length - (line.text[line.length - 1] == ' ');
    struct mib_value octet;

    return record->name.of_tunnels && record->known_object && record->kind == VALUE_GIVEN &&
           record->value.syntax == MIB_OCTETS && record->value.length &&
           record->value.length % WALK_HEX_LINE == 0 && !walk_line_has(line, " = ") && length > 2 &&
           isspace((unsigned char)line.text[length - 3]) && line.length > length &&
           walk_parse_hex(line.text + length - 2, 2, &octet);
}

/* A line that is not ours, right after one that is. */
static bool check_sequel(const struct walk_reader *reader, struct error *error)
{
    const struct walk_record *record = &reader->record;
    struct walk_line line = reader->line;

    if (has_number(record) && ends_in_digit(last_line(record)) && is_bare_number(line))
        return FAIL(error, STRAY_NUMBER);
    if (may_be_more_hex(record, line))
        return FAIL(error, "these octets may or may not be the rest of the value before them");
    if (reader->is_complete)
        return true;
    if (walk_line_is_open(line) && strncmp(line.text, record->lines[0].text, line.length) == 0)
        return FAIL(error, CUT_OFF);
    return !is_failure(line) ||
           FAIL(error, "the walk is cut off: %.*s", (int)LESSER(line.length, 80), line.text);
}

static bool read_lines(struct walk_reader *reader, struct error *error)
{
    while (*reader->line.text) {
        struct walk_line line = reader->line;
        const char *start = walk_record_find(&reader->record, line);

        if (start) {
            if (!take_record(reader, start, error))
                return false;
            continue;
        }
        if (strspn(line.text, " \t") < line.length) {
            if (reader->follows_record && !check_sequel(reader, error))
                return false;
            reader->follows_record = false;
            reader->has_foreign_lines = true;
        }
        reader->line = walk_line_next(line);
        reader->line_number++;
    }
    return true;
}

static void warn_of_doubts(const struct walk_reader *reader)
{
    if (reader->unknown_objects)
        log_warning("%s: %zu lines are of objects that the PCEP MIB does not define; skipped",
                    reader->name, reader->unknown_objects);
    if (reader->broken_string_line &&
        (reader->is_wrapped || reader->broken_string_length > reader->record.widest))
        log_warning("%s: line %zu: if lines were wrapped, a break in an address may be the octet "
                    "10 or 32; a walk made with -Ox leaves no doubt",
                    reader->name, reader->broken_string_line);
    if (reader->doubtful_text_line)
        log_warning("%s: line %zu: a text spans lines, and a break in it may be misread; a walk "
                    "made with -m '' -Ox leaves no doubt",
                    reader->name, reader->doubtful_text_line);
}

static bool read_pass(void *source, bool of_tunnels, struct mib_import *import, struct error *error)
{
    struct walk *walk = source;
    struct walk_reader *reader = &walk->readers[of_tunnels];

    if (of_tunnels && !walk->readers[0].has_foreign_lines)
        return true;
    reader->name = walk->name;
    reader->import = import;
    reader->line = walk_line_at(walk->text);
    reader->line_number = 1;
    walk_record_init(&reader->record, walk->text, of_tunnels);

    bool ok = read_lines(reader, error) || FAIL_IN(error, "line %zu", reader->line_number);
    buffer_free(&reader->record.joined);
    return ok;
}

bool walk_read(const char *name, struct buffer *text, struct recording *recording,
               struct error *error)
{
    struct walk *walk = xcalloc(1, sizeof *walk);

    convert_if_cr_only(text);
    walk->name = name;
    walk->text = buffer_text(text);

    bool ok = mib_import(name, read_pass, walk, recording, error);
    for (size_t i = 0; ok && i < COUNT_OF(walk->readers); i++)
        warn_of_doubts(&walk->readers[i]);
    free(walk);
    return ok;
}
