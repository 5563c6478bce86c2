/* Remarks that may come thousands of times: each is kept once, with a count. */
#ifndef BASE_TALLY_H
#define BASE_TALLY_H

#include "base/sorted.h"

#define TALLY_LIMIT 200 /* different remarks; the rest share one */

struct remark {
    size_t count;
    size_t place; /* for the caller */
    char text[];
};

struct tally {
    struct sorted remarks; /* in the order of their first coming */
};

struct remark *tally_add(struct tally *tally, const char *format, ...) PRINTF_LIKE(2, 3);
void tally_free(struct tally *tally);

#endif
