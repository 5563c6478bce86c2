#include "pcepctl/netconf/framing.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/file.h"

#define END_OF_MESSAGE "]]>]]>"
#define END_OF_CHUNKS "\n##\n"
#define CHUNK_HEADER_LIMIT (sizeof "\n#4294967295\n" - 1)
#define READ_SIZE 65536

bool framing_fill(struct framing *framing)
{
    struct buffer *input = &framing->input;
    size_t left = input->length - framing->taken;

    if (left)
        memmove(input->data, input->data + framing->taken, left);
    framing->taken = 0;
    buffer_truncate(input, left);

    ssize_t got = read(STDIN_FILENO, buffer_extend(input, READ_SIZE), READ_SIZE);
    buffer_truncate(input, left + (size_t)GREATER(got, 0));
    return got > 0 || (got < 0 && (errno == EINTR || errno == EAGAIN));
}

static void keep(struct framing *framing, size_t length)
{
    buffer_append(&framing->message, buffer_text(&framing->input) + framing->taken, length);
    framing->taken += length;
}

static enum framing_result take_delimited(struct framing *framing)
{
    const size_t mark = strlen(END_OF_MESSAGE);
    const char *start = buffer_text(&framing->input) + framing->taken;
    size_t left = framing->input.length - framing->taken;
    const char *end = memmem(start, left, END_OF_MESSAGE, mark);

    /* The last bytes may be the start of the mark. */
    keep(framing, end ? (size_t)(end - start) : left - LESSER(left, mark - 1));
    if (framing->message.length > MESSAGE_LIMIT)
        return FRAMING_TOO_BIG;
    framing->taken += end ? mark : 0;
    return end ? FRAMING_MESSAGE : FRAMING_NEEDS_MORE;
}

/* With a chunk's header taken, `chunk_left` is its size and more is needed. */
static enum framing_result take_header(struct framing *framing)
{
    const char *start = buffer_text(&framing->input) + framing->taken;
    size_t left = framing->input.length - framing->taken;
    uint64_t size = 0;

    if (memcmp(start, END_OF_CHUNKS, LESSER(left, strlen(END_OF_CHUNKS))) == 0) {
        if (left < strlen(END_OF_CHUNKS))
            return FRAMING_NEEDS_MORE;
        framing->taken += strlen(END_OF_CHUNKS);
        return framing->message.length ? FRAMING_MESSAGE : FRAMING_BROKEN;
    }
    if (strncmp(start, "\n#", 2) != 0 || start[2] == '0')
        return FRAMING_BROKEN;

    size_t at = 2;
    while (at < CHUNK_HEADER_LIMIT && isdigit((unsigned char)start[at]))
        size = size * 10 + (uint64_t)(start[at++] - '0');
    if (size > UINT32_MAX || (at < left && (start[at] != '\n' || !size)))
        return FRAMING_BROKEN;
    if (at == left)
        return FRAMING_NEEDS_MORE;
    if (size > MESSAGE_LIMIT - framing->message.length)
        return FRAMING_TOO_BIG;
    framing->taken += at + 1;
    framing->chunk_left = (size_t)size;
    return FRAMING_NEEDS_MORE;
}

static enum framing_result take_chunked(struct framing *framing)
{
    for (;;) {
        size_t part = LESSER(framing->chunk_left, framing->input.length - framing->taken);
        keep(framing, part);
        framing->chunk_left -= part;
        if (framing->chunk_left)
            return FRAMING_NEEDS_MORE;

        enum framing_result result = take_header(framing);
        if (!framing->chunk_left)
            return result;
    }
}

enum framing_result framing_take(struct framing *framing)
{
    if (framing->is_whole)
        buffer_truncate(&framing->message, 0);

    enum framing_result result =
        framing->is_chunked ? take_chunked(framing) : take_delimited(framing);
    framing->is_whole = result == FRAMING_MESSAGE;
    return result;
}

static bool is_blank(const char *text, size_t length)
{
    return strspn(text, " \t\r\n") == length;
}

bool framing_is_midway(const struct framing *framing)
{
    return framing->chunk_left ||
           !is_blank(buffer_text(&framing->message), framing->message.length) ||
           !is_blank(buffer_text(&framing->input) + framing->taken,
                     framing->input.length - framing->taken);
}

bool framing_write(const struct framing *framing, int fd, const struct buffer *message)
{
    struct buffer framed = {0};

    if (framing->is_chunked)
        buffer_printf(&framed, "\n#%zu\n", message->length);
    buffer_append(&framed, message->data, message->length);
    buffer_puts(&framed, framing->is_chunked ? END_OF_CHUNKS : END_OF_MESSAGE);

    bool ok = file_write_all(fd, framed.data, framed.length);
    buffer_free(&framed);
    return ok;
}

void framing_free(struct framing *framing)
{
    buffer_free(&framing->input);
    buffer_free(&framing->message);
}
