#include "base/arguments.h"

#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"

void arguments_add(struct arguments *arguments, const char *name, const char *value)
{
    struct buffer pair = {0};

    buffer_printf(&pair, "%s=%s", name, value);
    sorted_append(&arguments->pairs, pair.data);
}

static const char *value_if_named(const char *pair, const char *name)
{
    size_t length = strlen(name);

    return strncmp(pair, name, length) == 0 && pair[length] == '=' ? pair + length + 1 : NULL;
}

const char *arguments_get_nth(const struct arguments *arguments, const char *name, size_t position)
{
    for (size_t i = 0; i < arguments->pairs.count; i++) {
        const char *value = value_if_named(arguments->pairs.items[i], name);
        if (value && position-- == 0)
            return value;
    }
    return NULL;
}

size_t arguments_count(const struct arguments *arguments, const char *name)
{
    size_t count = 0;

    for (size_t i = 0; i < arguments->pairs.count; i++)
        count += value_if_named(arguments->pairs.items[i], name) != NULL;
    return count;
}

const char *arguments_get(const struct arguments *arguments, const char *name)
{
    size_t count = arguments_count(arguments, name);

    return count ? arguments_get_nth(arguments, name, count - 1) : NULL;
}

bool arguments_equal(const struct arguments *arguments, const char *name, const char *value)
{
    const char *given = arguments_get(arguments, name);

    return given && strcmp(given, value) == 0;
}

bool arguments_number(const struct arguments *arguments, const char *name, uint32_t *number)
{
    const char *given = arguments_get(arguments, name);

    return given && parse_u32(given, number);
}

void arguments_free(struct arguments *arguments)
{
    sorted_free(&arguments->pairs, free);
}
