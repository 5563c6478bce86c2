#include "mapping/walk_line.h"

#include <string.h>

struct walk_line walk_line_at(const char *text)
{
    size_t length = (size_t)(strchrnul(text, '\n') - text);

    while (length && text[length - 1] == '\r')
        length--;
    return (struct walk_line){text, length};
}

struct walk_line walk_line_next(struct walk_line line)
{
    const char *end = strchrnul(line.text + line.length, '\n');

    return walk_line_at(end + (*end == '\n'));
}

bool walk_line_has(struct walk_line line, const char *text)
{
    return memmem(line.text, line.length, text, strlen(text)) != NULL;
}

bool walk_line_is_open(struct walk_line line)
{
    return !line.text[line.length];
}
