#include "tests/fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/log.h"
#include "yang/document.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    log_silence();
    fuzz_one(cursor_over(bytes, length));
    return 0;
}

void fuzz_fail(const char *file, int line, const char *condition, const char *detail)
{
    fprintf(stderr, "%s:%d: REQUIRE failed: %s\n%s\n", file, line, condition, detail);
    abort();
}

void require_same_text(const struct buffer *a, const struct buffer *b)
{
    const char *first = buffer_text(a);
    const char *second = buffer_text(b);
    struct error lines;

    while (*first || *second) {
        size_t length = strcspn(first, "\n");
        if (strncmp(first, second, length + 1) != 0) {
            error_format(&lines, "< %.*s\n> %.*s", (int)length, first, (int)strcspn(second, "\n"),
                         second);
            fuzz_fail(__FILE__, __LINE__, "the same text", lines.text);
        }
        length += first[length] == '\n';
        first += length;
        second += length;
    }
    REQUIRE(a->length == b->length);
}

void require_json(const char *text)
{
    struct buffer object = {0};
    struct error error;

    buffer_printf(&object, "{\"value\": %s}", text);
    REQUIRE_WITH(document_check_json_syntax(object.data, &error), text);
    buffer_free(&object);
}

struct buffer fuzz_copy(struct cursor bytes)
{
    struct buffer copy = {0};
    size_t length = bytes.left;

    cursor_copy(&bytes, buffer_extend(&copy, length), length);
    return copy;
}

struct buffer fuzz_copy_buffer(const struct buffer *buffer)
{
    return fuzz_copy(cursor_over(buffer->data, buffer->length));
}

const struct yang_schema *fuzz_schema(void)
{
    static struct yang_schema *schema;
    struct error error;

    if (!schema)
        schema = yang_schema_open(NULL, &error);
    REQUIRE_WITH(schema, error.text);
    return schema;
}
