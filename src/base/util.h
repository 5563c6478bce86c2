/* Small helpers that every module uses. */
#ifndef BASE_UTIL_H
#define BASE_UTIL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PCEP_BRIDGE_VERSION "0.1.0"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))
#define PRINTF_LIKE(format_at, first_at) __attribute__((format(printf, format_at, first_at)))
#define QUOTED(text) #text
#define TEXT_OF(macro) QUOTED(macro)
#define LESSER(a, b) ((a) < (b) ? (a) : (b))
#define GREATER(a, b) ((a) > (b) ? (a) : (b))
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

enum exit_status {
    EXIT_DONE = 0,
    EXIT_FAILED = 1,
    EXIT_USAGE = 2,
};

/*
 * These end the process when memory runs out. All input is bounded before it is stored, so that
 * is the machine's fault, and half-applied protocol state would be worse than a restart.
 */
void *xcalloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *xrealloc(void *memory, size_t count, size_t size) __attribute__((returns_nonnull));

/* Copies; NULL gives NULL. */
void *xmemdup(const void *memory, size_t size);
char *xstrdup(const char *text);

/* Decimal digits only: no sign, no spaces, nothing after them. */
bool parse_u32(const char *text, uint32_t *value);

/* For where printf is too slow. It writes up to 11 bytes, and returns the length without the NUL.
 */
size_t format_u32(uint32_t value, char *out);

#endif
