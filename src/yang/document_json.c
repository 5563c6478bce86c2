/*
 * libyang parses the JSON. These passes do what it does not: refuse a member given twice, read
 * surrogate pairs and escapes in names, and take off wrappers.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "yang/document.h"

#define SPACE " \t\n"
#define ESCAPE_LENGTH ((size_t)6) /* \uXXXX */

/* No schema node has this many children, so libyang refuses a larger object anyway. */
#define MEMBER_LIMIT 128

static const char *const wrappers[] = {
    "\"ietf-restconf:data\"",  "\"data\"",     "\"config\"", "\"ietf-netconf:data\"",
    "\"ietf-netconf:config\"", "\"rpc-reply\""};

size_t document_json_string_end(const char *text, size_t at)
{
    for (at++; text[at] && text[at] != '"'; at++)
        at += text[at] == '\\' && text[at + 1];
    return at;
}

size_t document_json_value_end(const char *text, size_t at)
{
    for (size_t depth = 0; text[at]; at += text[at] != '\0') {
        if (!depth && strchr(",]}", text[at]))
            break;
        depth +=
            (size_t)(text[at] == '{' || text[at] == '[') - (text[at] == '}' || text[at] == ']');
        at = text[at] == '"' ? document_json_string_end(text, at) : at;
    }
    return at;
}

struct object {
    const char *names[MEMBER_LIMIT]; /* each at its opening quote */
    size_t count;
};

/* False if the object has that member already. `length` includes both quotes. */
static bool add_member(struct object *object, const char *name, size_t length)
{
    for (size_t i = 0; i < object->count; i++)
        if (strncmp(object->names[i], name, length) == 0)
            return false;
    if (object->count < MEMBER_LIMIT)
        object->names[object->count++] = name;
    return true;
}

/*
 * libyang merges a repeated list where other tools keep the last, and it garbles some exponents.
 * The syntax check has shown that the strings end and the depth is bounded.
 */
static bool check_tokens(const char *text, struct error *error)
{
    struct object *objects = xcalloc(DOCUMENT_DEPTH_LIMIT + 1, sizeof *objects);
    size_t depth = 0;
    bool ok = true;

    for (size_t at = 0; ok && text[at]; at++) {
        if (text[at] == '{' || text[at] == '[') {
            objects[++depth].count = 0;
        } else if (text[at] == '}' || text[at] == ']') {
            depth--;
        } else if (text[at] == '"') {
            const char *name = text + at;
            at = document_json_string_end(text, at);
            size_t length = (size_t)(text + at + 1 - name);
            ok = name[length + strspn(name + length, SPACE)] != ':' ||
                 add_member(&objects[depth], name, length) ||
                 FAIL(error, "line %zu: %.*s is given twice in one object", text_line_at(text, at),
                      (int)LESSER(length, 100), name);
        } else if (isdigit((uint8_t)text[at]) && tolower((uint8_t)text[at + 1]) == 'e') {
            ok = FAIL(error, "line %zu: a number with an exponent; write it in plain digits",
                      text_line_at(text, at));
        }
    }
    free(objects);
    return ok;
}

/* How far the code of the escape here lies above `base`, or -1 if that is not below `count`. */
static long escaped_code(const char *text, long base, long count)
{
    char digits[5] = "";

    if (text[0] != '\\' || text[1] != 'u')
        return -1;
    for (size_t i = 0; i < 4; i++) {
        if (!isxdigit((uint8_t)text[2 + i]))
            return -1;
        digits[i] = text[2 + i];
    }

    long code = strtol(digits, NULL, 16) - base;
    return code >= 0 && code < count ? code : -1;
}

/*
 * RFC 8259 section 7 spells a character above U+FFFF as two escapes, which libyang refuses. Names
 * are compared as they stand, so what they can hold is spelt out too.
 */
static void resolve_escapes(struct buffer *text)
{
    const char *from = text->data;
    char *to = text->data;

    while (*from) {
        long ascii = escaped_code(from, 0, 0x80);
        long high = escaped_code(from, 0xd800, 0x400);
        long low = high >= 0 ? escaped_code(from + ESCAPE_LENGTH, 0xdc00, 0x400) : -1;
        if (ascii > 0 && (isalnum((int)ascii) || strchr("-_.:@", (int)ascii))) {
            *to++ = (char)ascii;
            from += ESCAPE_LENGTH;
            continue;
        }
        if (low >= 0) {
            long character = 0x10000 + (high << 10) + low;
            *to++ = (char)(0xf0 | character >> 18);
            for (int shift = 12; shift >= 0; shift -= 6)
                *to++ = (char)(0x80 | (character >> shift & 0x3f));
            from += 2 * ESCAPE_LENGTH;
            continue;
        }
        if (*from == '\\' && from[1])
            *to++ = *from++;
        *to++ = *from++;
    }
    buffer_truncate(text, (size_t)(to - text->data));
}

void document_blank(char *text, size_t from, size_t to)
{
    for (size_t at = from; at < to; at++)
        text[at] = text[at] == '\n' ? '\n' : ' ';
}

bool document_json_is_wrapper(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(wrappers); i++)
        if (text_starts_with(name, wrappers[i]))
            return true;
    return false;
}

/* False unless the outermost object holds a wrapper and nothing else. */
static bool unwrap(char *text)
{
    size_t start = strspn(text, SPACE);
    size_t inner = start + 1 + strspn(text + start + 1, SPACE);

    if (!document_json_is_wrapper(text + inner))
        return false;
    inner = document_json_string_end(text, inner) + 1;
    inner += strspn(text + inner, SPACE ":");

    size_t close = document_json_value_end(text, inner);
    if (text[inner] != '{' || text[close] != '}')
        return false;
    document_blank(text, start, inner);
    document_blank(text, close, close + 1);
    return true;
}

void document_join_json(struct buffer *document, const struct buffer *other)
{
    bool has_members = document->length > 0;

    if (has_members) {
        size_t end = (size_t)(strrchr(document->data, '}') - document->data);
        buffer_truncate(document, end - (document->data[end - 1] == '\n'));
        buffer_puts(document, ",");
    }
    buffer_puts(document, buffer_text(other) + has_members);
    if (document->data[document->length - 1] != '\n')
        buffer_puts(document, "\n");
}

bool document_json_has_siblings(const char *text)
{
    int depth = 0;

    for (size_t at = 0; text[at]; at += text[at] != '\0') {
        if (text[at] == ',' && depth == 1)
            return true;
        depth += (text[at] == '{' || text[at] == '[') - (text[at] == '}' || text[at] == ']');
        at = text[at] == '"' ? document_json_string_end(text, at) : at;
    }
    return false;
}

bool document_check_json(struct buffer *text, struct error *error)
{
    if (!document_check_json_syntax(text->data, error))
        return false;
    resolve_escapes(text);
    return true;
}

bool document_finish_json(struct buffer *text, struct error *error)
{
    if (!check_tokens(text->data, error))
        return false;
    while (unwrap(text->data))
        continue;
    return true;
}
