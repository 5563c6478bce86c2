#include "yang/document.h"

#include <string.h>

#include "base/text.h"

bool document_prepare(struct buffer *content, LYD_FORMAT *format, struct error *error)
{
    if (!text_decode(content, error))
        return false;

    const char *text = buffer_text(content);
    size_t start = strspn(text, " \t\n");
    *format = text[start] == '<' ? LYD_XML : LYD_JSON;
    if (text[start] == '<')
        return document_prepare_xml(content, error);
    if (text[start] == '{')
        return document_prepare_json(content, error);
    if (!text[start])
        return FAIL(error, "it is empty");
    return FAIL(error, "line %zu: neither a JSON object nor XML starts here",
                text_line_at(text, start));
}
