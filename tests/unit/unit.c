#include "tests/unit/unit.h"

#include <CUnit/Basic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/log.h"

static uint64_t random_state;

static void seed(void)
{
    random_state = 0x5440742098261ULL;
}

uint32_t unit_random(uint64_t limit)
{
    random_state = random_state * 6364136223846793005ULL + 1442695040888963407ULL;
    return (uint32_t)((random_state >> 32) * limit >> 32);
}

void unit_unhex(struct buffer *out, const char *hex)
{
    while (*(hex += strspn(hex, " "))) {
        char pair[] = {hex[0], hex[1], '\0'};
        buffer_put_u8(out, (uint8_t)strtoul(pair, NULL, 16));
        hex += strlen(pair);
    }
}

void unit_check_number(long long actual, long long expected, const char *what, const char *file,
                       unsigned line)
{
    char failure[256] = "";

    if (actual != expected)
        snprintf(failure, sizeof failure, "%s is %lld, not %lld", what, actual, expected);
    CU_assertImplementation(actual == expected, line, failure, file, "", CU_FALSE);
}

void unit_check_text(const char *actual, const char *expected, const char *what, const char *file,
                     unsigned line)
{
    bool same = strcmp(actual, expected) == 0;
    char failure[1024] = "";

    if (!same)
        snprintf(failure, sizeof failure, "%s is \"%s\", not \"%s\"", what, actual, expected);
    CU_assertImplementation(same, line, failure, file, "", CU_FALSE);
}

void unit_register(const char *file, const char *name, CU_TestFunc function)
{
    if (!CU_registry_initialized())
        CU_initialize_registry();

    CU_pSuite suite = CU_get_suite(file);
    if (!suite)
        suite = CU_add_suite_with_setup_and_teardown(file, NULL, NULL, seed, NULL);
    CU_add_test(suite, name, function);
}

int main(void)
{
    log_silence();
    CU_basic_run_tests();

    bool passed = CU_get_number_of_tests_run() && !CU_get_number_of_failures();
    CU_cleanup_registry();
    return passed ? EXIT_DONE : EXIT_FAILED;
}
