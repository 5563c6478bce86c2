/* A test is a function defined with TEST(); it registers itself, in a suite named for its file. */
#ifndef TESTS_UNIT_H
#define TESTS_UNIT_H

#include <CUnit/CUnit.h>

#include "base/buffer.h"

void unit_register(const char *file, const char *name, CU_TestFunc function);

#define TEST(name)                                                                                 \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void register_##name(void)                                 \
    {                                                                                              \
        unit_register(__FILE__, #name, name);                                                      \
    }                                                                                              \
    static void name(void)

/* These show both values when they differ. */
#define CHECK_NUMBER(actual, expected)                                                             \
    unit_check_number((long long)(actual), (long long)(expected), #actual, __FILE__, __LINE__)
#define CHECK_TEXT(actual, expected) unit_check_text(actual, expected, #actual, __FILE__, __LINE__)

void unit_check_number(long long actual, long long expected, const char *what, const char *file,
                       unsigned line);
void unit_check_text(const char *actual, const char *expected, const char *what, const char *file,
                     unsigned line);

/* A number below the limit. Every test starts from the same seed. */
uint32_t unit_random(uint64_t limit);

/* Appends the bytes that hex digits spell; spaces are skipped. */
void unit_unhex(struct buffer *out, const char *hex);

#endif
