/*
 * The only way wire bytes are read. Reading past the end gives zeros and sets `overrun`, so a
 * decoder reads all its fields and checks once.
 */
#ifndef BASE_CURSOR_H
#define BASE_CURSOR_H

#include <string.h>

#include "base/util.h"

struct cursor {
    const uint8_t *at;
    size_t left;
    bool overrun;
};

static inline struct cursor cursor_over(const void *bytes, size_t length)
{
    return (struct cursor){.at = bytes, .left = length};
}

/* Steps over the next bytes and returns a cursor on them alone. */
static inline struct cursor cursor_take(struct cursor *cursor, size_t length)
{
    if (length > cursor->left) {
        cursor->left = 0;
        cursor->overrun = true;
        return *cursor;
    }
    struct cursor part = cursor_over(cursor->at, length);
    if (length) {
        cursor->at += length;
        cursor->left -= length;
    }
    return part;
}

static inline void cursor_copy(struct cursor *cursor, void *out, size_t length)
{
    struct cursor part = cursor_take(cursor, length);

    if (part.left)
        memcpy(out, part.at, length);
    else
        memset(out, 0, length);
}

static inline uint8_t cursor_u8(struct cursor *cursor)
{
    uint8_t value;

    cursor_copy(cursor, &value, 1);
    return value;
}

static inline uint16_t cursor_u16(struct cursor *cursor)
{
    uint8_t bytes[2];

    cursor_copy(cursor, bytes, sizeof bytes);
    return (uint16_t)(bytes[0] << 8 | bytes[1]);
}

static inline uint32_t cursor_u32(struct cursor *cursor)
{
    uint32_t high = cursor_u16(cursor);

    return high << 16 | cursor_u16(cursor);
}

static inline uint64_t cursor_u64(struct cursor *cursor)
{
    uint64_t high = cursor_u32(cursor);

    return high << 32 | cursor_u32(cursor);
}

static inline float cursor_float(struct cursor *cursor)
{
    uint32_t bits = cursor_u32(cursor);
    float value;

    memcpy(&value, &bits, sizeof value);
    return value;
}

#endif
