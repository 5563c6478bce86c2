#include "mapping/walk_record.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define SPACE " \t"
#define ROOT_LENGTH_LIMIT 48 /* as -Of spells PCEP's */
#define TUNNEL_ROOT_LENGTH_LIMIT 72
#define TUNNEL_ROOT_LINE_LIMIT 8
#define ERASE_LINE "\x1b[K"

void walk_record_init(struct walk_record *record, const char *walk, bool of_tunnels)
{
    memset(record, 0, sizeof *record);
    record->walk = walk;
    record->name.of_tunnels = record->next_name.of_tunnels = of_tunnels;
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

/* Such as a mail's quote marks or a line's number, and unlike a command. */
static bool is_wordless(struct walk_line line, const char *end)
{
    while (end > line.text && end[-1] != '\r' && !isalpha((unsigned char)end[-1]))
        end--;
    return end == line.text || end[-1] == '\r';
}

/* Not so in a command that names an object, or where the OID is another object's value. */
static bool value_follows(const struct walk_name *name, struct walk_line line, const char *start)
{
    const char *next = name->end + strspn(name->end, SPACE);
    struct mib_address at;

    if (*next == '=')
        return true;
    if (!name->mapping || !mib_resolve(name->mapping, mib_oid_span(&name->oid), &at) ||
        !at.index.length)
        return false;
    if (name->of_tunnels && (walk_is_string(at.object->type) || *next == '-') &&
        is_wordless(line, start))
        return true;
    return isdigit((unsigned char)next[*next == '|']) || *next == '"' ||
           is_label(next, at.object->type);
}

/* The rest of an OID that -Of has spelt out may look like a name by itself. */
static bool continues_a_full_name(const char *start, const char *next)
{
    return text_starts_with(start, ".iso") && !text_starts_with(next, ".iso") &&
           (*next == '.' || isalpha((unsigned char)*next));
}

/* How many lines from this one it takes to tell that a name is ours; 0 if that never shows. */
static size_t lines_of_root(struct walk_line line, struct walk_name *name)
{
    size_t limit = name->of_tunnels ? TUNNEL_ROOT_LENGTH_LIMIT : ROOT_LENGTH_LIMIT;
    size_t line_limit = name->of_tunnels ? TUNNEL_ROOT_LINE_LIMIT : 2;
    char all[2 * TUNNEL_ROOT_LENGTH_LIMIT + 1];
    size_t length = 0;

    for (size_t count = 2; count <= line_limit && length + line.length > 0; count++) {
        if (length + line.length >= limit || walk_line_has(line, " "))
            return 0;
        memcpy(all + length, line.text, line.length);
        length += line.length;
        line = walk_line_next(line);
        snprintf(all + length, limit + 1, "%.*s", (int)LESSER(line.length, limit), line.text);
        if (walk_parse_name(all, name) != NAME_FOREIGN && name->mapping)
            return count;
    }
    return 0;
}

/* Wrapped so narrowly that the line ends before it tells which MIB it is of. */
static bool root_ends_in_later_line(struct walk_line first, struct walk_name *name)
{
    size_t count = lines_of_root(first, name);
    struct walk_line line = first;

    for (size_t i = 1; i < count; i++) {
        line = walk_line_next(line);
        if (name->of_tunnels && continues_a_full_name(first.text, line.text))
            continue;
        if (walk_parse_name(line.text, name) != NAME_FOREIGN ||
            (name->of_tunnels && lines_of_root(line, name)))
            return false;
    }
    return count > 0;
}

const char *walk_record_find(struct walk_record *record, struct walk_line line)
{
    struct walk_name *name = &record->next_name;
    const char *start = line.text + strspn(line.text, SPACE);

    if (start == record->known_start)
        return start;
    if (walk_parse_name(start, name) != NAME_FOREIGN || root_ends_in_later_line(line, name))
        return record->known_start = start;

    size_t searched = LESSER(line.length, WALK_RECORD_SIZE_LIMIT);
    const char *equals = memmem(line.text, searched, " = ", 3);
    for (const char *end = equals ?: line.text + searched; ++start < end;)
        if (follows_a_prefix(line, start) && walk_parse_name(start, name) != NAME_FOREIGN &&
            value_follows(name, line, start))
            return start;
    return NULL;
}

static bool is_of_other_table(const struct walk_name *name)
{
    struct oid_span rest = mib_oid_span(&name->oid);

    return oid_span_skip(&rest, te_mapping.root, te_mapping.root_length) && rest.length > 2 &&
           rest.ids[0] == 2 && (rest.ids[1] == 9 || rest.ids[1] == 10);
}

/*
 * Its name must be on one line: any two OIDs, joined, would make an unknown one. Only the tables
 * that RFC 3812 has beside ours are known well enough.
 */
static bool is_unknown_cell(const struct walk_record *record, const char *text)
{
    char next = record->name.end[strspn(record->name.end, SPACE)];

    if (record->count == 1)
        return next != '\0';
    if (is_of_other_table(&record->name))
        return next == '=' || (isalnum((unsigned char)next) && record->glue >= GLUE_NOTHING);
    return next == '=' && record->name.end <= text + record->lines[0].length;
}

static bool has_whole_index(const struct walk_record *record)
{
    uint32_t index[TUNNEL_INDEX_PARTS];

    return mib_index_decode_numbers(record->at.table->index, record->at.index, index);
}

static bool read_text(struct walk_record *record, const char *text)
{
    record->kind = VALUE_BAD;
    record->known_object = false;
    if (walk_parse_name(text, &record->name) != NAME_OURS)
        return FAIL(&record->error, "\"%.*s\" is not a name that %s has",
                    (int)LESSER(strcspn(text, SPACE), 120), text,
                    record->name.of_tunnels ? te_mapping.mib : "the PCEP MIB");
    record->known_object =
        mib_resolve(record->name.mapping, mib_oid_span(&record->name.oid), &record->at);
    if (!record->known_object)
        return is_unknown_cell(record, text) || FAIL(&record->error, "the line is cut off");
    record->kind =
        walk_parse_value(record->name.end, record->at.object->type, &record->value, &record->error);
    if (record->kind < VALUE_EXCEPTION && record->name.of_tunnels && !has_whole_index(record)) {
        error_format(&record->error, MIB_BAD_INDEX);
        record->kind = VALUE_BAD;
    }
    if (record->kind == VALUE_DOUBTFUL || record->kind == VALUE_BAD)
        error_prepend(&record->error, "%s", record->at.object->name);
    return record->kind != VALUE_BAD;
}

/* A terminal wraps after so many characters, and a text may have some of several bytes. */
static size_t width_of(struct walk_line line)
{
    size_t width = 0;

    for (size_t i = 0; i < line.length; i++)
        width += (line.text[i] & 0xc0) != 0x80;
    return width;
}

static bool is_wrapped_at_spaces(const struct walk_wrap *wrap)
{
    return wrap->narrowest + 1 < wrap->width;
}

static const char *glue_as_wrapped(const struct walk_wrap *wrap, struct walk_line line)
{
    if (!line.length || (width_of(line) >= wrap->width && !is_wrapped_at_spaces(wrap)))
        return "";
    return width_of(line) + 1 >= wrap->width || is_wrapped_at_spaces(wrap) ? " " : "\n";
}

static void put_glue(struct walk_record *record, struct walk_line line)
{
    const char *end = line.text + line.length;
    bool is_short = line.length < record->widest;

    if (record->glue <= GLUE_ITSELF_BUT_A_CR) {
        end += record->glue == GLUE_ITSELF_BUT_A_CR && *end == '\r';
        buffer_append(&record->joined, end, LESSER(strspn(end, "\r") + 1, WALK_RECORD_SIZE_LIMIT));
    } else if (record->glue == GLUE_AS_WRAPPED) {
        buffer_puts(&record->joined, glue_as_wrapped(&record->wrap, line));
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

static bool holds_string(const struct walk_record *record)
{
    return record->known_object && walk_is_string(record->at.object->type);
}

static bool read_with_any_glue(struct walk_record *record, size_t count)
{
    struct walk_line last = record->lines[count - 1];
    bool is_crlf = last.text[last.length] == '\r';

    if (record->wrap.width && read_joined(record, count, GLUE_AS_WRAPPED))
        return true;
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

/* Where a string goes on, the line has the mail's quote marks or its number too. */
static struct walk_line without_prefix(const struct walk_record *record, struct walk_line line)
{
    const char *start = record->lines[0].text;
    const char *newline = memrchr(record->walk, '\n', (size_t)(start - record->walk));
    const char *prefix = newline ? newline + 1 : record->walk;
    size_t length = (size_t)(start - prefix);

    for (size_t i = 0; i < length; i++)
        if (i == line.length ||
            (line.text[i] != prefix[i] &&
             (!isdigit((unsigned char)line.text[i]) || !strchr(" 0123456789", prefix[i]))))
            return line;
    return (struct walk_line){line.text + length, line.length - length};
}

/* Only in the middle of a column, or right before the next, can no prompt follow a text. */
static bool column_goes_on(struct walk_record *record, struct walk_line line)
{
    const struct map_object *object = record->at.object;
    struct walk_name name = {.of_tunnels = true};
    struct mib_address at;

    do
        line = walk_line_next(line);
    while (*line.text && !line.length);

    const char *start = walk_record_find(record, line);
    if (!start || record->wrap.width)
        return start != NULL;
    return walk_parse_name(start, &name) == NAME_OURS &&
           mib_resolve(&te_mapping, mib_oid_span(&name.oid), &at) &&
           (at.object == object || at.object == object + 1);
}

/* For a string that was whole without the record's last line, and has been read with it too. */
static bool may_go_on(struct walk_record *record)
{
    size_t before = record->count - 2;

    while (before && !record->lines[before].length)
        before--;
    if (record->wrap.width && width_of(record->lines[before]) + 1 >= record->wrap.width &&
        !is_wrapped_at_spaces(&record->wrap))
        return record->glue == GLUE_AS_WRAPPED;
    if (record->glue >= GLUE_NOTHING && record->glue != GLUE_AS_WRAPPED)
        return record->value.syntax == MIB_OID && record->lines[before].length >= record->widest;
    return record->kind != VALUE_UNQUOTED ||
           column_goes_on(record, record->lines[record->count - 1]);
}

static bool ends_record(struct walk_record *record, struct walk_line line)
{
    const char *start = walk_record_find(record, line);

    return start &&
           !(record->name.of_tunnels && continues_a_full_name(record->lines[0].text, start));
}

/* It sets `needs_wrap` if the result may depend on how the walk is wrapped. */
static bool read_record(struct walk_record *record, const char *start, bool *needs_wrap)
{
    size_t limit = record->name.of_tunnels ? WALK_STRING_LINE_LIMIT : WALK_RECORD_LINE_LIMIT;
    struct walk_line *lines = record->lines;
    enum walk_glue best_glue = GLUE_ITSELF;
    size_t size = (lines[0] = walk_line_at(start)).length;

    if (size > record->widest)
        record->widest =
            GREATER(record->widest, record->name.of_tunnels ? width_of(lines[0]) : size);

    size_t best = read_joined(record, 1, best_glue);
    for (size_t i = 1; i < limit; i++) {
        if (best == record->count && is_open_ended(record))
            break;
        lines[i] = walk_line_next(lines[i - 1]);
        size += lines[i].length;
        if (!*lines[i].text || size > WALK_RECORD_SIZE_LIMIT ||
            (best && ends_record(record, lines[i])))
            break;
        if (holds_string(record))
            lines[i] = without_prefix(record, lines[i]);
        if (!lines[i].length || !read_with_any_glue(record, i + 1))
            continue;
        *needs_wrap |= holds_string(record);
        if (!best || !holds_string(record) || may_go_on(record)) {
            best = record->count;
            best_glue = record->glue;
        }
    }
    return best == record->count || read_joined(record, GREATER(best, 1), best_glue);
}

static struct walk_wrap measure_wrap(const char *walk)
{
    struct walk_record *record = xcalloc(1, sizeof *record);
    struct walk_wrap wrap = {.is_measured = true, .narrowest = SIZE_MAX};
    bool ignored = false;

    walk_record_init(record, walk, true);
    for (struct walk_line line = walk_line_at(walk); *line.text; line = walk_line_next(line)) {
        const char *start = walk_record_find(record, line);
        if (!start)
            continue;
        if (!read_record(record, start, &ignored))
            break;
        if (record->count > 1 && record->known_object &&
            record->at.object->type->syntax != MIB_OCTETS)
            wrap.narrowest = LESSER(wrap.narrowest, record->lines[0].length);
        line = record->lines[record->count - 1];
    }
    wrap.width = wrap.narrowest == SIZE_MAX ? 0 : record->widest;
    buffer_free(&record->joined);
    free(record);
    return wrap;
}

bool walk_record_read(struct walk_record *record, const char *start)
{
    bool needs_wrap = false;
    bool ok = read_record(record, start, &needs_wrap);

    if (!needs_wrap || record->wrap.is_measured)
        return ok;
    record->wrap = measure_wrap(record->walk);
    return read_record(record, start, &needs_wrap);
}

bool walk_record_has_doubtful_break(const struct walk_record *record)
{
    const struct walk_wrap *wrap = &record->wrap;

    if (record->count == 1 || record->at.object->type->spelling != SPELL_ESCAPED ||
        (record->kind != VALUE_UNQUOTED && !walk_is_printable(&record->value)))
        return false;
    if (!wrap->width && record->kind == VALUE_UNQUOTED)
        return true;
    for (size_t i = 0; i + 1 < record->count; i++) {
        size_t length = width_of(record->lines[i]);
        if (wrap->width ? is_wrapped_at_spaces(wrap) || (length && length < wrap->width)
                        : length >= record->widest)
            return true;
    }
    return false;
}
