#include "base/rpc_error.h"

#include <stdio.h>

#include "base/cursor.h"

#define TEXT_FIELD(name)                                                                           \
    {                                                                                              \
        offsetof(struct rpc_error, name), sizeof(((struct rpc_error *)NULL)->name)                 \
    }

/* On the wire each has a 16-bit length, and they follow the session's id. */
static const struct {
    size_t offset;
    size_t size;
} texts[] = {
    TEXT_FIELD(tag),         TEXT_FIELD(app_tag),       TEXT_FIELD(path),
    TEXT_FIELD(bad_element), TEXT_FIELD(bad_attribute), TEXT_FIELD(message.text),
};

bool rpc_error_fail(struct rpc_error *error, const char *tag, const char *format, ...)
{
    va_list arguments;

    snprintf(error->tag, sizeof error->tag, "%s", tag);
    va_start(arguments, format);
    vsnprintf(error->message.text, sizeof error->message.text, format, arguments);
    va_end(arguments);
    return false;
}

/* A text that was cut to fit may end within a character, which XML cannot carry. */
static size_t whole_length(const char *text)
{
    size_t length = strlen(text);
    size_t last = length;

    while (last && ((uint8_t)text[last - 1] & 0xc0) == 0x80)
        last--;

    uint8_t lead = last ? (uint8_t)text[last - 1] : 0;
    size_t needed = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
    return lead >= 0xc0 && length - last + 1 < needed ? last - 1 : length;
}

void rpc_error_put(struct buffer *out, const struct rpc_error *error)
{
    buffer_put_u32(out, error->session_id);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        const char *text = (const char *)error + texts[i].offset;
        size_t length = whole_length(text);
        buffer_put_u16(out, (uint16_t)length);
        buffer_append(out, text, length);
    }
}

bool rpc_error_read(const struct buffer *payload, struct rpc_error *error)
{
    struct cursor cursor = cursor_over(payload->data, payload->length);

    *error = (struct rpc_error){.session_id = cursor_u32(&cursor)};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        size_t length = cursor_u16(&cursor);
        if (length >= texts[i].size)
            return false;
        cursor_copy(&cursor, (char *)error + texts[i].offset, length);
    }
    return !cursor.overrun && !cursor.left && error->tag[0];
}
