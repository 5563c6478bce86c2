#include "mapping/walk_record.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#define SPACE " \t"
#define ROOT_LENGTH_LIMIT 48 /* as -Of spells it */
#define ERASE_LINE "\x1b[K"

struct walk_line walk_line_at(const char *text)
{
    size_t length = (size_t)(strchrnul(text, '\n') - text);

    while (length && text[length - 1] == '\r')
        length--;
    return (struct walk_line){text, length};
}

struct walk_line walk_line_next(struct walk_line line)
{
    const char *end = strchrnul(line.text + line.length, '\n');

    return walk_line_at(end + (*end == '\n'));
}

bool walk_line_has(struct walk_line line, const char *text)
{
    return memmem(line.text, line.length, text, strlen(text)) != NULL;
}

bool walk_line_is_open(struct walk_line line)
{
    return !line.text[line.length];
}

static bool follows_a_prefix(struct walk_line line, const char *at)
{
    size_t erase = strlen(ERASE_LINE);

    return strchr(" \t\r\b>", at[-1]) ||
           ((size_t)(at - line.text) >= erase && strncmp(at - erase, ERASE_LINE, erase) == 0);
}

static bool is_label(const char *text, const struct map_type *type)
{
    char word[32];
    struct mib_value value;
    struct error error;

    snprintf(word, sizeof word, "%.*s", (int)strcspn(text, "\r\n"), text);
    return type->labels && walk_parse_value(word, type, &value, &error) != VALUE_BAD;
}

/* Not so in a command that names an object, or where the OID is another object's value. */
static bool value_follows(const struct walk_name *name)
{
    const char *next = name->end + strspn(name->end, SPACE);
    struct mib_address at;

    if (*next == '=')
        return true;
    if (!name->mapping || !mib_resolve(name->mapping, mib_oid_span(&name->oid), &at) ||
        !at.index.length)
        return false;
    return isdigit((unsigned char)next[*next == '|']) || *next == '"' ||
           is_label(next, at.object->type);
}

/* Wrapped so narrowly that the line ends before it tells which MIB it is of. */
static bool root_ends_in_next_line(struct walk_line line, struct walk_name *name)
{
    char both[2 * ROOT_LENGTH_LIMIT];

    if (!line.length || line.length >= ROOT_LENGTH_LIMIT || walk_line_has(line, " "))
        return false;

    struct walk_line next = walk_line_next(line);
    snprintf(both, sizeof both, "%.*s%.*s", (int)line.length, line.text,
             (int)LESSER(next.length, ROOT_LENGTH_LIMIT), next.text);
    return walk_parse_name(next.text, name) == NAME_FOREIGN &&
           walk_parse_name(both, name) != NAME_FOREIGN && name->mapping;
}

const char *walk_record_find(struct walk_record *record, struct walk_line line)
{
    struct walk_name *name = &record->next_name;
    const char *start = line.text + strspn(line.text, SPACE);

    if (start == record->known_start)
        return start;
    if (walk_parse_name(start, name) != NAME_FOREIGN || root_ends_in_next_line(line, name))
        return record->known_start = start;

    size_t searched = LESSER(line.length, WALK_RECORD_SIZE_LIMIT);
    const char *equals = memmem(line.text, searched, " = ", 3);
    for (const char *end = equals ?: line.text + searched; ++start < end;)
        if (follows_a_prefix(line, start) && walk_parse_name(start, name) != NAME_FOREIGN &&
            value_follows(name))
            return start;
    return NULL;
}

/* Its name must be on one line: any two OIDs, joined, would make an unknown one. */
static bool is_unknown_cell(const struct walk_record *record, const char *text)
{
    char next = record->name.end[strspn(record->name.end, SPACE)];

    if (record->count == 1)
        return next != '\0';
    return next == '=' && record->name.end <= text + record->lines[0].length;
}

static bool read_text(struct walk_record *record, const char *text)
{
    record->kind = VALUE_BAD;
    record->known_object = false;
    if (walk_parse_name(text, &record->name) != NAME_PCEP)
        return FAIL(&record->error, "\"%.*s\" is not a name that the PCEP MIB has",
                    (int)LESSER(strcspn(text, SPACE), 120), text);
    record->known_object =
        mib_resolve(record->name.mapping, mib_oid_span(&record->name.oid), &record->at);
    if (!record->known_object)
        return is_unknown_cell(record, text) || FAIL(&record->error, "the line is cut off");
    record->kind =
        walk_parse_value(record->name.end, record->at.object->type, &record->value, &record->error);
    if (record->kind == VALUE_DOUBTFUL || record->kind == VALUE_BAD)
        error_prepend(&record->error, "%s", record->at.object->name);
    return record->kind != VALUE_BAD;
}

static void put_glue(struct walk_record *record, struct walk_line line)
{
    const char *end = line.text + line.length;
    bool is_short = line.length < record->widest;

    if (record->glue <= GLUE_ITSELF_BUT_A_CR) {
        end += record->glue == GLUE_ITSELF_BUT_A_CR && *end == '\r';
        buffer_append(&record->joined, end, LESSER(strspn(end, "\r") + 1, WALK_RECORD_SIZE_LIMIT));
    } else if (record->glue == GLUE_SPACE || (record->glue == GLUE_SPACE_IF_SHORT && is_short)) {
        buffer_puts(&record->joined, " ");
    } else if (record->glue == GLUE_NEWLINE_IF_SHORT && is_short) {
        buffer_puts(&record->joined, "\n");
    }
}

static bool read_joined(struct walk_record *record, size_t count, enum walk_glue glue)
{
    record->count = count;
    record->glue = glue;
    buffer_truncate(&record->joined, 0);
    for (size_t i = 0; i < count; i++) {
        if (i)
            put_glue(record, record->lines[i - 1]);
        buffer_append(&record->joined, record->lines[i].text, record->lines[i].length);
    }
    return read_text(record, buffer_text(&record->joined));
}

static bool read_with_any_glue(struct walk_record *record, size_t count)
{
    struct walk_line last = record->lines[count - 1];
    bool is_crlf = last.text[last.length] == '\r';

    if (is_crlf && read_joined(record, count, GLUE_ITSELF_BUT_A_CR))
        return true;
    for (enum walk_glue glue = 0; glue < GLUE_KINDS; glue++)
        if (glue != GLUE_ITSELF_BUT_A_CR && read_joined(record, count, glue))
            return true;
    return false;
}

/* Any text may follow these, so more lines would always seem to fit. */
static bool is_open_ended(const struct walk_record *record)
{
    return !record->known_object || record->kind == VALUE_EXCEPTION;
}

bool walk_record_read(struct walk_record *record, const char *start)
{
    struct walk_line *lines = record->lines;
    enum walk_glue best_glue = GLUE_ITSELF;
    size_t size = (lines[0] = walk_line_at(start)).length;

    record->widest = GREATER(record->widest, size);

    size_t best = read_joined(record, 1, best_glue);
    for (size_t i = 1; i < WALK_RECORD_LINE_LIMIT; i++) {
        if (best == record->count && is_open_ended(record))
            break;
        lines[i] = walk_line_next(lines[i - 1]);
        size += lines[i].length;
        if (!*lines[i].text || size > WALK_RECORD_SIZE_LIMIT ||
            (best && walk_record_find(record, lines[i])))
            break;
        if (lines[i].length && read_with_any_glue(record, i + 1)) {
            best = record->count;
            best_glue = record->glue;
        }
    }
    return best == record->count || read_joined(record, GREATER(best, 1), best_glue);
}
