/*
 * libyang parses the JSON. This pass only finds the brackets and strings, to do what it does not:
 * refuse text after the document and a member given twice, say so when the file is cut off, read
 * surrogate pairs, and take off a RESTCONF wrapper.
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

static const char *const wrappers[] = {"\"ietf-restconf:data\"", "\"data\"", "\"config\"",
                                       "\"ietf-netconf:data\"", "\"ietf-netconf:config\""};

size_t document_json_string_end(const char *text, size_t at)
{
    for (at++; text[at] && text[at] != '"'; at++)
        at += text[at] == '\\' && text[at + 1];
    return at;
}

/* Finds the bracket that closes the one at `start`. */
static bool find_close(const char *text, size_t start, size_t *close, struct error *error)
{
    size_t depth = 0;
    size_t at = start;

    for (; text[at += strcspn(text + at, "\"{}[]")]; at++) {
        if (text[at] == '"') {
            at = document_json_string_end(text, at);
            if (!text[at])
                break;
        } else if (text[at] == '{' || text[at] == '[') {
            if (++depth > DOCUMENT_DEPTH_LIMIT)
                return FAIL(error, "line %zu: nested deeper than the limit of %d",
                            text_line_at(text, at), DOCUMENT_DEPTH_LIMIT);
        } else if (--depth == 0) {
            *close = at;
            return true;
        }
    }
    return FAIL(error, "line %zu: the document is cut off, or a quote or bracket is not closed",
                text_line_at(text, at));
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
 * find_close has shown that the strings end and the depth is bounded.
 */
static bool check_tokens(const char *text, size_t start, size_t close, struct error *error)
{
    struct object *objects = xcalloc(DOCUMENT_DEPTH_LIMIT + 1, sizeof *objects);
    size_t depth = 0;
    bool ok = true;

    for (size_t at = start; ok && at < close; at++) {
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

/* The ten bits of an escaped surrogate in the block that starts at `base`, or -1. */
static long surrogate_bits(const char *text, long base)
{
    char digits[5] = "";

    if (strncmp(text, "\\u", 2) != 0 || strspn(text + 2, "0123456789abcdefABCDEF") < 4)
        return -1;
    memcpy(digits, text + 2, 4);

    long bits = strtol(digits, NULL, 16) - base;
    return bits >= 0 && bits < 0x400 ? bits : -1;
}

/* RFC 8259 section 7 spells a character above U+FFFF as two escapes, which libyang refuses. */
static void join_surrogates(struct buffer *text)
{
    const char *from = text->data;
    char *to = text->data;

    while (*from) {
        long high = *from == '\\' ? surrogate_bits(from, 0xd800) : -1;
        long low = high >= 0 ? surrogate_bits(from + ESCAPE_LENGTH, 0xdc00) : -1;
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

/* Where the object starts that a wrapper holds, or 0. */
static size_t wrapped_object(const char *text, size_t start)
{
    size_t at = start + 1 + strspn(text + start + 1, SPACE);

    for (size_t i = 0; i < COUNT_OF(wrappers); i++) {
        if (strncmp(text + at, wrappers[i], strlen(wrappers[i])) == 0) {
            at += strlen(wrappers[i]);
            at += strspn(text + at, SPACE ":");
            return text[at] == '{' ? at : 0;
        }
    }
    return 0;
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

bool document_prepare_json(struct buffer *text, struct error *error)
{
    char *data = text->data;
    size_t start = strspn(data, SPACE);
    size_t close;
    size_t inner_close;

    join_surrogates(text);
    if (!find_close(data, start, &close, error) || !check_tokens(data, start, close, error))
        return false;

    size_t after = close + 1 + strspn(data + close + 1, SPACE);
    if (data[after])
        return FAIL(error, "line %zu: text after the end of the document",
                    text_line_at(data, after));

    size_t inner = wrapped_object(data, start);
    if (inner && find_close(data, inner, &inner_close, error) &&
        inner_close + 1 + strspn(data + inner_close + 1, SPACE) == close) {
        document_blank(data, start, inner);
        document_blank(data, close, close + 1);
    }
    return true;
}
