#include "yang/document.h"

#include <string.h>

#include "base/text.h"

static bool prepare(struct buffer *content, enum document_kind kind, LYD_FORMAT *format,
                    struct error *error)
{
    if (!text_decode(content, error))
        return false;

    const char *text = buffer_text(content);
    size_t start = strspn(text, " \t\n");
    *format = text[start] == '<' ? LYD_XML : LYD_JSON;
    if (text[start] == '<')
        return document_prepare_xml(content, kind, error);
    if (text[start] == '{')
        return document_check_json(content, error) &&
               (kind == DOCUMENT_FOR_PRUNING || document_finish_json(content, error));
    if (!text[start])
        return FAIL(error, "it is empty");
    return FAIL(error, "line %zu: neither a JSON object nor XML starts here",
                text_line_at(text, start));
}

bool document_prepare(struct buffer *content, LYD_FORMAT *format, struct error *error)
{
    return prepare(content, DOCUMENT_OPERATION, format, error);
}

bool document_prepare_config(struct buffer *content, LYD_FORMAT *format, struct error *error)
{
    return prepare(content, DOCUMENT_CONFIG, format, error);
}

bool document_prepare_for_pruning(struct buffer *content, LYD_FORMAT *format, struct error *error)
{
    return prepare(content, DOCUMENT_FOR_PRUNING, format, error);
}
