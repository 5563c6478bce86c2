#include "base/text.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/log.h"

#define UTF8_MARK "\xef\xbb\xbf"

size_t text_utf8_length(const char *text)
{
    const uint8_t *at = (const uint8_t *)text;
    size_t length = at[0] < 0x80 ? 1 : at[0] < 0xc2 ? 0 : at[0] < 0xe0 ? 2 : at[0] < 0xf0 ? 3 : 4;

    for (size_t i = 1; i < length; i++)
        if ((at[i] & 0xc0) != 0x80)
            return 0;
    if (at[0] > 0xf4 || (at[0] == 0xe0 && at[1] < 0xa0) || (at[0] == 0xed && at[1] > 0x9f) ||
        (at[0] == 0xf0 && at[1] < 0x90) || (at[0] == 0xf4 && at[1] > 0x8f))
        return 0;
    return length;
}

/* Our formats start with ASCII, so zero bytes give a wide encoding away. NULL for any other. */
static const char *wide_encoding(const struct buffer *content)
{
    uint8_t start[4] = {1, 1, 1, 1};

    memcpy(start, buffer_text(content), LESSER(content->length, sizeof start));
    bool little_mark = start[0] == 0xff && start[1] == 0xfe;
    if (little_mark || (start[0] && !start[1]))
        return !start[2] && !start[3] ? "UTF-32LE" : "UTF-16LE";
    if (!start[0] && !start[1])
        return start[3] ? "UTF-32BE" : NULL;
    if ((start[0] == 0xfe && start[1] == 0xff) || !start[0])
        return "UTF-16BE";
    return NULL;
}

struct encoding {
    enum {
        IS_UTF8,
        IS_KNOWN,
        IS_GUESSED,
        IS_MIXED
    } kind;
    char name[41];
    size_t line; /* of the first byte that is not UTF-8 */
};

static bool read_xml_declaration(const char *text, struct encoding *encoding)
{
    const char *start = text + strspn(text, " \t\r\n");
    const char *end = text_starts_with(start, "<?xml") ? strstr(start, "?>") : NULL;
    const char *word = end ? strstr(start, "encoding") : NULL;

    return word && word < end &&
           sscanf(word, "encoding = %*1[\"']%40[-_.A-Za-z0-9]", encoding->name) == 1 &&
           strcasecmp(encoding->name, "UTF-8") != 0;
}

/* Editors save UTF-8 under an old declaration, so that counts only where UTF-8 is ruled out. */
static struct encoding detect_encoding(const struct buffer *content)
{
    struct encoding encoding = {.kind = IS_KNOWN};
    const char *wide = wide_encoding(content);
    bool has_utf8 = false;

    if (wide) {
        snprintf(encoding.name, sizeof encoding.name, "%s", wide);
        return encoding;
    }
    for (size_t at = 0, length; at < content->length; at += GREATER(length, 1)) {
        length = text_utf8_length(content->data + at);
        has_utf8 |= length > 1;
        if (!length && !encoding.line)
            encoding.line = text_line_at(content->data, at);
    }
    if (!encoding.line)
        return (struct encoding){.kind = IS_UTF8};
    if (read_xml_declaration(content->data, &encoding))
        return encoding;
    return (struct encoding){has_utf8 ? IS_MIXED : IS_GUESSED, "WINDOWS-1252", encoding.line};
}

void text_warn_if_guessed(const struct buffer *content, const char *name)
{
    struct encoding encoding = detect_encoding(content);

    if (encoding.kind == IS_GUESSED)
        log_warning("%s: line %zu: not UTF-8, so it is read as Latin-1; if that is wrong, save it "
                    "as UTF-8",
                    name, encoding.line);
}

static bool convert(struct buffer *content, const char *encoding, struct error *error)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    struct buffer out = {0};
    char *in = content->data;
    size_t in_left = content->length;
    bool ok = true;

    if ((intptr_t)converter == -1)
        return FAIL(error, "this system cannot read %s text", encoding);
    while (ok && in_left) {
        size_t room = 65536;
        char *at = buffer_extend(&out, room);
        ok = iconv(converter, &in, &in_left, &at, &room) != (size_t)-1 || errno == E2BIG;
        buffer_truncate(&out, out.length - room);
    }
    iconv_close(converter);
    buffer_free(content);
    *content = out;
    return ok || FAIL(error, "line %zu: not %s text, or cut off in the middle of a character",
                      text_line_at(buffer_text(&out), out.length), encoding);
}

bool text_narrow(struct buffer *content, struct error *error)
{
    const char *wide = wide_encoding(content);
    size_t start = 0;

    if (wide && !convert(content, wide, error))
        return false;
    while (text_starts_with(buffer_text(content) + start, UTF8_MARK))
        start += strlen(UTF8_MARK);
    if (start) {
        memmove(content->data, content->data + start, content->length - start);
        buffer_truncate(content, content->length - start);
    }

    size_t text_length = strlen(buffer_text(content));
    return text_length == content->length ||
           FAIL(error, "line %zu: a NUL byte; this is not a text file",
                text_line_at(content->data, text_length));
}

/* Turns CRLF and lone CR into LF. */
static void normalise(struct buffer *content)
{
    char *text = content->data;
    size_t from = 0;
    size_t to = 0;

    if (!content->length || !memchr(text, '\r', content->length))
        return;
    while (from < content->length) {
        if (text[from] != '\r') {
            text[to++] = text[from++];
            continue;
        }
        size_t returns = strspn(text + from, "\r");
        from += returns;
        if (text[from] != '\n') {
            memset(text + to, '\n', returns);
            to += returns;
        }
    }
    buffer_truncate(content, to);
}

bool text_decode(struct buffer *content, struct error *error)
{
    struct encoding encoding = detect_encoding(content);

    if (encoding.kind == IS_MIXED)
        return FAIL(error, "line %zu: not UTF-8, though other parts are; save it all as UTF-8",
                    encoding.line);
    if (encoding.kind != IS_UTF8 && !convert(content, encoding.name, error))
        return false;
    if (!text_narrow(content, error))
        return false;
    normalise(content);
    return true;
}

size_t text_line_at(const char *text, size_t offset)
{
    size_t line = 1;

    for (size_t i = 0; i < offset; i++)
        line += text[i] == '\n';
    return line;
}

/* The code of the character here. A byte that is not UTF-8 stands for itself. */
static uint32_t code_of(const char *text, size_t length)
{
    uint32_t code = (uint8_t)text[0] & (length > 1 ? 0x7fU >> length : 0xffU);

    for (size_t i = 1; i < length; i++)
        code = code << 6 | ((uint8_t)text[i] & 0x3fU);
    return code;
}

/* C0, DEL and C1, which terminals obey, and what breaks a line or turns its direction round. */
static bool is_control(uint32_t code)
{
    return code < 0x20 || (code >= 0x7f && code < 0xa0) || (code >= 0x2028 && code <= 0x202e) ||
           (code >= 0x2066 && code <= 0x2069);
}

void text_put_printable(struct buffer *out, const char *text)
{
    while (*text) {
        size_t length = text_utf8_length(text);
        uint32_t code = code_of(text, length);
        if (length && !is_control(code))
            buffer_append(out, text, length);
        else
            buffer_printf(out, code > 0xff ? "\\u%04x" : "\\x%02x", code);
        text += GREATER(length, 1);
    }
}

void text_put_json(struct buffer *out, const char *text)
{
    buffer_puts(out, "\"");
    while (*text) {
        size_t length = text_utf8_length(text);
        uint32_t code = code_of(text, length);
        if (!length || is_control(code))
            buffer_printf(out, "\\u%04x", code);
        else if (*text == '"' || *text == '\\')
            buffer_printf(out, "\\%c", *text);
        else
            buffer_append(out, text, length);
        text += GREATER(length, 1);
    }
    buffer_puts(out, "\"");
}

void text_put_xml(struct buffer *out, const char *text)
{
    while (*text) {
        size_t length = text_utf8_length(text);
        uint32_t code = code_of(text, length);
        if (!length || is_control(code))
            buffer_printf(out, "&#%u;", code);
        else if (*text == '&' || *text == '<' || *text == '>')
            buffer_puts(out, *text == '&' ? "&amp;" : *text == '<' ? "&lt;" : "&gt;");
        else
            buffer_append(out, text, length);
        text += GREATER(length, 1);
    }
}
