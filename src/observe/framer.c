#include "observe/framer.h"

#define PLAIN_FIRST_OCTET (PCEP_VERSION << 5)
#define OBJECTS_LOOKED_AT 8

#define TLS_FIRST_TYPE 20 /* change_cipher_spec */
#define TLS_LAST_TYPE 23  /* application_data */
#define TLS_MAJOR_VERSION 3
#define TLS_LAST_MINOR_VERSION 4
#define TLS_RECORD_LIMIT (16384 + 2048)

enum likeness {
    UNLIKE,
    TOO_SHORT_TO_TELL,
    LIKE,
};

/* What each message may begin with. */
static const unsigned first_objects[][4] = {
    [PCEP_OPEN] = {PCEP_OBJ_OPEN},
    [PCEP_PCREQ] = {PCEP_OBJ_RP, PCEP_OBJ_SVEC},
    [PCEP_PCREP] = {PCEP_OBJ_RP, PCEP_OBJ_SVEC},
    [PCEP_PCNTF] = {PCEP_OBJ_RP, PCEP_OBJ_NOTIFICATION},
    [PCEP_PCERR] = {PCEP_OBJ_RP, PCEP_OBJ_ERROR, PCEP_OBJ_SRP},
    [PCEP_CLOSE] = {PCEP_OBJ_CLOSE},
    [PCEP_PCRPT] = {PCEP_OBJ_SRP, PCEP_OBJ_LSP},
    [PCEP_PCUPD] = {PCEP_OBJ_SRP},
    [PCEP_PCINITIATE] = {PCEP_OBJ_SRP},
};

static bool may_begin_with(unsigned type, unsigned kind)
{
    for (size_t i = 0; type < COUNT_OF(first_objects) && first_objects[type][i]; i++)
        if (first_objects[type][i] == kind)
            return true;
    return false;
}

/* Judging them as they come spares waiting for up to 64 KiB of a message that is none. */
static bool first_lengths_fit(struct cursor objects, size_t room)
{
    for (size_t i = 0; i < OBJECTS_LOOKED_AT && room && objects.left >= PCEP_HEADER_SIZE; i++) {
        size_t length = cursor_u32(&objects) & 0xffff;

        if (length < PCEP_HEADER_SIZE || length % 4 || length > room)
            return false;
        cursor_take(&objects, LESSER(length - PCEP_HEADER_SIZE, objects.left));
        room -= length;
    }
    return true;
}

static enum likeness likeness_to_a_message(struct cursor stream)
{
    struct cursor ahead = stream;
    struct pcep_message message;

    if (cursor_u8(&ahead) != PLAIN_FIRST_OCTET)
        return UNLIKE;

    unsigned type = cursor_u8(&ahead);
    size_t length = cursor_u16(&ahead);
    if (ahead.overrun)
        return TOO_SHORT_TO_TELL;
    if (type == PCEP_KEEPALIVE)
        return length == PCEP_HEADER_SIZE && (!ahead.left || cursor_u8(&ahead) == PLAIN_FIRST_OCTET)
                   ? LIKE
                   : UNLIKE;

    struct cursor objects = ahead;
    unsigned kind = cursor_u16(&ahead) & 0xfff0;
    size_t object_length = cursor_u16(&ahead);
    if (!pcep_message_name(type) || length <= PCEP_HEADER_SIZE || length % 4)
        return UNLIKE;
    if (ahead.overrun)
        return TOO_SHORT_TO_TELL;
    if (!may_begin_with(type, kind) || !first_lengths_fit(objects, length - PCEP_HEADER_SIZE) ||
        (type == PCEP_OPEN && object_length + PCEP_HEADER_SIZE != length))
        return UNLIKE;
    if (!pcep_next_message(&stream, &message))
        return TOO_SHORT_TO_TELL;
    return message.fault ? UNLIKE : LIKE;
}

static void search(struct framer *framer, struct cursor *stream)
{
    enum likeness likeness = UNLIKE;

    while (stream->left && (likeness = likeness_to_a_message(*stream)) == UNLIKE)
        cursor_u8(stream);
    framer->lost = likeness != LIKE;
}

struct cursor framer_add(struct framer *framer, struct cursor bytes)
{
    if (!framer->rest.length)
        return bytes;
    cursor_copy(&bytes, buffer_extend(&framer->rest, bytes.left), bytes.left);
    return cursor_over(framer->rest.data, framer->rest.length);
}

bool framer_next(struct framer *framer, struct cursor *stream, struct pcep_message *message)
{
    if (framer->lost)
        search(framer, stream);
    if (framer->lost || !pcep_next_message(stream, message))
        return false;
    framer->lost = message->fault != NULL;
    return true;
}

void framer_keep(struct framer *framer, struct cursor stream)
{
    struct buffer rest = {0};

    if (stream.left == framer->rest.length)
        return;
    if (stream.left)
        cursor_copy(&stream, buffer_extend(&rest, stream.left), stream.left);
    buffer_free(&framer->rest);
    framer->rest = rest;
}

bool framer_sees_tls(const struct framer *framer, struct cursor stream)
{
    unsigned type = cursor_u8(&stream);

    if (type < TLS_FIRST_TYPE || type > TLS_LAST_TYPE || cursor_u8(&stream) != TLS_MAJOR_VERSION)
        return false;
    return !framer->lost || (cursor_u8(&stream) <= TLS_LAST_MINOR_VERSION &&
                             cursor_u16(&stream) <= TLS_RECORD_LIMIT && !stream.overrun);
}

void framer_lose(struct framer *framer)
{
    buffer_free(&framer->rest);
    framer->lost = true;
}
