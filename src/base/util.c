#include "base/util.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *allocated(void *memory)
{
    if (!memory) {
        fputs("out of memory\n", stderr);
        abort();
    }
    return memory;
}

void *xcalloc(size_t count, size_t size)
{
    return allocated(calloc(GREATER(count, 1), GREATER(size, 1)));
}

void *xrealloc(void *memory, size_t count, size_t size)
{
    return allocated(reallocarray(memory, GREATER(count, 1), size));
}

void *xmemdup(const void *memory, size_t size)
{
    return memory ? memcpy(allocated(malloc(GREATER(size, 1))), memory, size) : NULL;
}

char *xstrdup(const char *text)
{
    return text ? xmemdup(text, strlen(text) + 1) : NULL;
}

bool parse_u32(const char *text, uint32_t *value)
{
    uint64_t total = 0;

    if (!*text)
        return false;
    for (; *text; text++) {
        if (*text < '0' || *text > '9')
            return false;
        total = total * 10 + (uint64_t)(*text - '0');
        if (total > UINT32_MAX)
            return false;
    }
    *value = (uint32_t)total;
    return true;
}

size_t format_u32(uint32_t value, char *out)
{
    size_t length = 1;

    for (uint32_t rest = value; rest >= 10; rest /= 10)
        length++;
    out[length] = '\0';
    for (size_t at = length; at; value /= 10)
        out[--at] = (char)('0' + value % 10);
    return length;
}
