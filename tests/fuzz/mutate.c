/*
 * Changes to single bytes nearly always break the syntax of a text, and leave the code behind the
 * parser untried. So half of the changes to a text are to whole lines and whole values.
 */
#include <ctype.h>
#include <stdlib.h>

#include "tests/fuzz/fuzz.h"

size_t LLVMFuzzerMutate(uint8_t *bytes, size_t length, size_t room);
size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t length, size_t room, unsigned seed);

static const char *const values[] = {
    "",
    "0",
    "1",
    "2",
    "3",
    "4",
    "5",
    "16",
    "255",
    "256",
    "65535",
    "65536",
    "2147483648",
    "4294967295",
    "4294967296",
    "-1",
    "true",
    "false",
    "null",
    "[]",
    "{}",
    "[null]",
    "pce",
    "pcc",
    "unknown",
    "local",
    "::",
    "0.0.0.0",
    "::ffff:192.0.2.7",
    "fe80::1%a",
    "\\r",
    "\\u0001",
    "&#13;",
    " ",
};

struct stretch {
    size_t from;
    size_t to;
};

static bool is_in_line(uint8_t byte)
{
    return byte != '\n';
}

static bool is_in_number(uint8_t byte)
{
    return isdigit(byte);
}

static bool is_in_word(uint8_t byte)
{
    return isalnum(byte) || byte == '-' || byte == '.' || byte == ':';
}

static size_t pick(unsigned *seed, size_t count)
{
    return (size_t)rand_r(seed) % count;
}

/* The next run of such bytes from a random place; it may be empty at the end. */
static struct stretch pick_stretch(struct cursor text, bool (*belongs)(uint8_t), unsigned *seed)
{
    size_t at = pick(seed, text.left);

    while (at < text.left && !belongs(text.at[at]))
        at++;

    struct stretch stretch = {at, at};
    while (stretch.from && belongs(text.at[stretch.from - 1]))
        stretch.from--;
    while (stretch.to < text.left && belongs(text.at[stretch.to]))
        stretch.to++;
    return stretch;
}

/* Replaces a stretch with another of its kind, or with a value; an empty one drops a line. */
static struct buffer change_text(struct cursor text, unsigned *seed)
{
    static bool (*const kinds[])(uint8_t) = {is_in_line, is_in_number, is_in_word};
    bool (*kind)(uint8_t) = kinds[pick(seed, COUNT_OF(kinds))];
    struct stretch old = pick_stretch(text, kind, seed);
    struct stretch other = pick_stretch(text, kind, seed);
    struct buffer changed = fuzz_copy(cursor_over(text.at, old.from));

    if (pick(seed, 2))
        buffer_append(&changed, text.at + other.from, other.to - other.from);
    else if (kind != is_in_line)
        buffer_puts(&changed, values[pick(seed, COUNT_OF(values))]);
    buffer_append(&changed, text.at + old.to, text.left - old.to);
    return changed;
}

size_t LLVMFuzzerCustomMutator(uint8_t *bytes, size_t length, size_t room, unsigned seed)
{
    if (!length || memchr(bytes, 0, length) || pick(&seed, 2))
        return LLVMFuzzerMutate(bytes, length, room);

    struct buffer changed = change_text(cursor_over(bytes, length), &seed);
    length = LESSER(changed.length, room);
    memcpy(bytes, changed.data, length);
    buffer_free(&changed);
    return length;
}
