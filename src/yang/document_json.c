/*
 * libyang parses the JSON. This pass only finds the brackets, to do what it does not: refuse text
 * after the document, say so when the file is cut off, and take off a RESTCONF wrapper.
 */
#include <string.h>

#include "base/text.h"
#include "yang/document.h"

#define SPACE " \t\n"

static const char *const wrappers[] = {"\"ietf-restconf:data\"", "\"data\"", "\"config\"",
                                       "\"ietf-netconf:data\"", "\"ietf-netconf:config\""};

/* From an opening quote to the closing one, or to the end of the text. */
static size_t end_of_string(const char *text, size_t at)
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
            at = end_of_string(text, at);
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

static void blank(char *text, size_t from, size_t to)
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

bool document_prepare_json(struct buffer *text, struct error *error)
{
    char *data = text->data;
    size_t start = strspn(data, SPACE);
    size_t close;
    size_t inner_close;

    if (!find_close(data, start, &close, error))
        return false;

    size_t after = close + 1 + strspn(data + close + 1, SPACE);
    if (data[after])
        return FAIL(error, "line %zu: text after the end of the document",
                    text_line_at(data, after));

    size_t inner = wrapped_object(data, start);
    if (inner && find_close(data, inner, &inner_close, error) &&
        inner_close + 1 + strspn(data + inner_close + 1, SPACE) == close) {
        blank(data, start, inner);
        blank(data, close, close + 1);
    }
    return true;
}
