/*
 * The grammar of RFC 8259. libyang never sees what is pruned, so a missing comma or bracket in a
 * vendor's node would take the next members along unnoticed.
 */
#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "yang/document.h"

#define SPACE " \t\n"
#define DIGITS "0123456789"

enum expectation {
    A_VALUE,
    A_NAME,
    A_COLON,
    A_COMMA,
};

struct checker {
    const char *text;
    size_t at;
    enum expectation expected;
    char last;
    char closers[DOCUMENT_DEPTH_LIMIT];
    size_t depth;
};

static const char cut_off[] = "the document is cut off, or a quote or bracket is not closed";

/* The length of the number or literal here, or 0. */
static size_t scalar_length(const char *text)
{
    static const char *const literals[] = {"true", "false", "null"};
    size_t at = *text == '-';

    for (size_t i = 0; i < COUNT_OF(literals); i++)
        if (*text == *literals[i] && text_starts_with(text, literals[i]))
            return strlen(literals[i]);
    if (!isdigit((uint8_t)text[at]))
        return 0;
    at += strspn(text + at, DIGITS);
    return at + strspn(text + at, DIGITS ".eE+-");
}

/* Each of these takes one token, and returns what is wrong with it or NULL. */
static const char *take_string(struct checker *checker, enum expectation next)
{
    size_t close = document_json_string_end(checker->text, checker->at);

    if (!checker->text[close])
        return cut_off;
    if (memchr(checker->text + checker->at, '\n', close - checker->at))
        return "a quote is not closed on its line";
    checker->at = close + 1;
    checker->expected = next;
    return NULL;
}

static const char *take_value(struct checker *checker)
{
    const char *token = checker->text + checker->at;
    size_t length = scalar_length(token);

    if (*token == '"')
        return take_string(checker, A_COMMA);
    if (length) {
        checker->at += length;
        checker->expected = A_COMMA;
        return NULL;
    }
    if (*token != '{' && *token != '[')
        return "expected a value: a string in double quotes, a number, true, false, { or [";
    if (checker->depth == DOCUMENT_DEPTH_LIMIT)
        return "nested deeper than the limit of " TEXT_OF(DOCUMENT_DEPTH_LIMIT);
    checker->closers[checker->depth++] = *token == '{' ? '}' : ']';
    checker->expected = *token == '{' ? A_NAME : A_VALUE;
    checker->at++;
    return NULL;
}

static const char *take_closer(struct checker *checker)
{
    if (checker->text[checker->at] != checker->closers[checker->depth - 1])
        return "this bracket does not match the one that is open";
    if (checker->last == ',')
        return "JSON allows no comma before a closing bracket";
    if (checker->expected != A_COMMA && checker->last != '{' && checker->last != '[')
        return "the member before this bracket has no value";
    checker->depth--;
    checker->at++;
    checker->expected = A_COMMA;
    return NULL;
}

static const char *take_token(struct checker *checker)
{
    char first = checker->text[checker->at];

    if (!first)
        return cut_off;
    if (first == '/' || first == '#')
        return "JSON allows no comments";
    if (checker->depth && (first == '}' || first == ']'))
        return take_closer(checker);
    if (checker->expected == A_VALUE)
        return take_value(checker);
    if (checker->expected == A_NAME)
        return first == '"' ? take_string(checker, A_COLON) : "expected a name in double quotes";
    if (checker->expected == A_COLON && first != ':')
        return "expected a colon after the name";
    if (checker->expected == A_COMMA && first != ',')
        return "expected a comma or a closing bracket";
    checker->expected =
        first == ',' && checker->closers[checker->depth - 1] == '}' ? A_NAME : A_VALUE;
    checker->at++;
    return NULL;
}

bool document_check_json_syntax(const char *text, struct error *error)
{
    struct checker checker = {text, strspn(text, SPACE), .expected = A_VALUE};
    const char *fault;

    do {
        char first = text[checker.at];
        fault = take_token(&checker);
        checker.last = first;
        checker.at += strspn(text + checker.at, SPACE);
    } while (!fault && checker.depth);
    if (!fault && text[checker.at])
        fault = "text after the end of the document";
    return !fault || FAIL(error, "line %zu: %s", text_line_at(text, checker.at), fault);
}
