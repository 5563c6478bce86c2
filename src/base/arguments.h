/* A command's options and operands, by name, as pcepctl parses them and the daemon gets them. */
#ifndef BASE_ARGUMENTS_H
#define BASE_ARGUMENTS_H

#include "base/sorted.h"

#define ARGUMENT_OPERAND "operand"

/* Strings of the form name=value, in the order given. A flag has an empty value. */
struct arguments {
    struct sorted pairs;
};

void arguments_add(struct arguments *arguments, const char *name, const char *value);

/* The value given last, or NULL. */
const char *arguments_get(const struct arguments *arguments, const char *name);
const char *arguments_get_nth(const struct arguments *arguments, const char *name, size_t position);
size_t arguments_count(const struct arguments *arguments, const char *name);
bool arguments_equal(const struct arguments *arguments, const char *name, const char *value);

/* False if it was not given, or is not a number. */
bool arguments_number(const struct arguments *arguments, const char *name, uint32_t *number);
void arguments_free(struct arguments *arguments);

#endif
