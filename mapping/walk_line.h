/* The lines of a walk's text, without copying them. */
#ifndef MAPPING_WALK_LINE_H
#define MAPPING_WALK_LINE_H

#include "base/util.h"

struct walk_line {
    const char *text;
    size_t length; /* without the LF, and the CRs before it */
};

struct walk_line walk_line_at(const char *text);
struct walk_line walk_line_next(struct walk_line line);
bool walk_line_has(struct walk_line line, const char *text);

/* Whether the text stops in this line, with no line end. */
bool walk_line_is_open(struct walk_line line);

#endif
