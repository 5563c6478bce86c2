/* Text from outside: decoded once on the way in, escaped once on the way out. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include <string.h>

#include "base/buffer.h"
#include "base/error.h"

/*
 * Turns a file's bytes into UTF-8 with LF line ends and no byte-order mark. It reads UTF-8, UTF-16
 * and UTF-32 with or without a mark, and what an XML declaration names. Anything else is taken as
 * Latin-1 (Windows-1252), unless part of it is UTF-8: no one reading of that is right.
 */
bool text_decode(struct buffer *content, struct error *error);

/* Only takes off a byte-order mark and turns UTF-16 or UTF-32 into UTF-8: other bytes stay. */
bool text_narrow(struct buffer *content, struct error *error);

/* Logs it if text_decode would have to guess at these bytes. */
void text_warn_if_guessed(const struct buffer *content, const char *name);

static inline bool text_starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* The length of the well-formed UTF-8 character here, or 0. */
size_t text_utf8_length(const char *text);

/* The line, from 1, on which an offset lies. */
size_t text_line_at(const char *text, size_t offset);

/* For logs and terminals: control characters and broken UTF-8 become \xNN. */
void text_put_printable(struct buffer *out, const char *text);

/* A JSON string, with its quotes. */
void text_put_json(struct buffer *out, const char *text);

/* An XML element's content. */
void text_put_xml(struct buffer *out, const char *text);

#endif
