/*
 * A failure, as a sentence for the user. The code that finds the cause sets it; callers put the
 * file or the operation in front on the way up.
 */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include "base/util.h"

struct error {
    char text[1024];
};

void error_format(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);
void error_prepend(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* Both give false, so that a function can fail in one statement. */
#define FAIL(error, ...) (error_format(error, __VA_ARGS__), false)
#define FAIL_IN(error, ...) (error_prepend(error, __VA_ARGS__), false)

#endif
