/* Decoding a file's bytes, and escaping text for terminals and for JSON. */
#include <iconv.h>

#include "base/text.h"
#include "tests/fuzz/fuzz.h"

/* The C library is the judge. */
static bool is_utf8(const struct buffer *text)
{
    iconv_t converter = iconv_open("UTF-32LE", "UTF-8");
    struct buffer wide = {0};
    size_t left = text->length;
    size_t room = 4 * left;
    char *in = text->data;
    char *out = buffer_extend(&wide, room);

    REQUIRE((intptr_t)converter != -1);
    iconv(converter, &in, &left, &out, &room);
    iconv_close(converter);
    buffer_free(&wide);
    return !left;
}

static void require_safe(struct buffer *escaped)
{
    REQUIRE(is_utf8(escaped));
    for (size_t i = 0; i < escaped->length; i++)
        REQUIRE((uint8_t)escaped->data[i] >= ' ' && escaped->data[i] != '\x7f');
    buffer_free(escaped);
}

static void check_escaping(const char *text)
{
    struct buffer printable = {0};
    struct buffer json = {0};

    text_put_printable(&printable, text);
    require_safe(&printable);
    text_put_json(&json, text);
    require_json(json.data);
    require_safe(&json);
}

static void check_decoded(const struct buffer *text)
{
    struct buffer again = fuzz_copy_buffer(text);
    struct error error;

    REQUIRE(is_utf8(text));
    REQUIRE(strcspn(buffer_text(text), "\r") == text->length);
    REQUIRE_WITH(text_decode(&again, &error), error.text);
    require_same_text(text, &again);
    buffer_free(&again);
}

void fuzz_one(struct cursor input)
{
    struct buffer text = fuzz_copy(input);
    struct error error = {""};

    check_escaping(buffer_text(&text));
    text_warn_if_guessed(&text, "input");

    bool ok = text_decode(&text, &error);
    REQUIRE_CAUSE(ok, error);
    if (ok)
        check_decoded(&text);
    buffer_free(&text);
}
