/* Growing bytes. A zeroed struct is empty; a NUL always follows the content. */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include <stdarg.h>

#include "base/util.h"

struct buffer {
    char *data;
    size_t length;
    size_t capacity;
};

/* Lengthens the buffer and returns the new bytes, for the caller to fill. */
char *buffer_extend(struct buffer *buffer, size_t length);
void buffer_append(struct buffer *buffer, const void *bytes, size_t length);
void buffer_puts(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

/* Network byte order. */
void buffer_put_u8(struct buffer *buffer, uint8_t value);
void buffer_put_u16(struct buffer *buffer, uint16_t value);
void buffer_put_u32(struct buffer *buffer, uint32_t value);
void buffer_put_u64(struct buffer *buffer, uint64_t value);
void buffer_put_float(struct buffer *buffer, float value);
void buffer_patch_u16(struct buffer *buffer, size_t offset, uint16_t value);

void buffer_truncate(struct buffer *buffer, size_t length);
const char *buffer_text(const struct buffer *buffer);
void buffer_free(struct buffer *buffer);

#endif
