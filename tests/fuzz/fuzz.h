/*
 * What the libFuzzer targets share. A target is a file fuzz_NAME.c that defines fuzz_one, and a
 * function NAME in seeds.py. Beside the sanitizers' findings, a REQUIRE that fails is a fault.
 */
#ifndef TESTS_FUZZ_H
#define TESTS_FUZZ_H

#include "base/buffer.h"
#include "base/cursor.h"
#include "yang/schema.h"

void fuzz_one(struct cursor input);

#define REQUIRE(condition) REQUIRE_WITH(condition, "")
#define REQUIRE_WITH(condition, detail)                                                            \
    ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition, detail))

_Noreturn void fuzz_fail(const char *file, int line, const char *condition, const char *detail);

/* Shows the first line that differs. */
void require_same_text(const struct buffer *a, const struct buffer *b);

/* JSON as our own strict reader takes it. */
void require_json(const char *text);

/* A refusal must say why. The error was empty before the call. */
#define REQUIRE_CAUSE(ok, error) REQUIRE((ok) || (error).text[0])

/* A copy for a reader that rewrites its input; the caller frees it. */
struct buffer fuzz_copy(struct cursor bytes);
struct buffer fuzz_copy_buffer(const struct buffer *buffer);

/* Opened once, and kept. */
const struct yang_schema *fuzz_schema(void);

#endif
