#include "base/buffer.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *buffer_extend(struct buffer *buffer, size_t length)
{
    size_t needed = buffer->length + length + 1;

    if (!buffer->data || needed > buffer->capacity) {
        buffer->capacity = GREATER(needed, GREATER(buffer->capacity * 2, 64));
        buffer->data = xrealloc(buffer->data, buffer->capacity, 1);
    }
    buffer->length += length;
    buffer->data[buffer->length] = '\0';
    return buffer->data + buffer->length - length;
}

void buffer_append(struct buffer *buffer, const void *bytes, size_t length)
{
    if (length)
        memcpy(buffer_extend(buffer, length), bytes, length);
}

void buffer_puts(struct buffer *buffer, const char *text)
{
    buffer_append(buffer, text, strlen(text));
}

void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments)
{
    char first_try[256];
    va_list again;

    va_copy(again, arguments);
    int length = vsnprintf(first_try, sizeof first_try, format, arguments);
    if (length >= (int)sizeof first_try)
        vsnprintf(buffer_extend(buffer, (size_t)length), (size_t)length + 1, format, again);
    else if (length > 0)
        buffer_append(buffer, first_try, (size_t)length);
    va_end(again);
}

void buffer_printf(struct buffer *buffer, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(buffer, format, arguments);
    va_end(arguments);
}

void buffer_put_u8(struct buffer *buffer, uint8_t value)
{
    buffer_append(buffer, &value, 1);
}

void buffer_put_u16(struct buffer *buffer, uint16_t value)
{
    buffer_extend(buffer, 2);
    buffer_patch_u16(buffer, buffer->length - 2, value);
}

void buffer_put_u32(struct buffer *buffer, uint32_t value)
{
    buffer_put_u16(buffer, (uint16_t)(value >> 16));
    buffer_put_u16(buffer, (uint16_t)value);
}

void buffer_put_u64(struct buffer *buffer, uint64_t value)
{
    buffer_put_u32(buffer, (uint32_t)(value >> 32));
    buffer_put_u32(buffer, (uint32_t)value);
}

void buffer_put_float(struct buffer *buffer, float value)
{
    uint32_t bits;

    memcpy(&bits, &value, sizeof bits);
    buffer_put_u32(buffer, bits);
}

void buffer_patch_u16(struct buffer *buffer, size_t offset, uint16_t value)
{
    buffer->data[offset] = (char)(value >> 8);
    buffer->data[offset + 1] = (char)value;
}

void buffer_truncate(struct buffer *buffer, size_t length)
{
    if (length < buffer->length) {
        buffer->length = length;
        buffer->data[length] = '\0';
    }
}

const char *buffer_text(const struct buffer *buffer)
{
    return buffer->data ? buffer->data : "";
}

void buffer_free(struct buffer *buffer)
{
    free(buffer->data);
    *buffer = (struct buffer){0};
}
