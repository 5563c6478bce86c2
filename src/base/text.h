/* Text from outside: decoded once on the way in, escaped once on the way out. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "base/buffer.h"
#include "base/error.h"

/*
 * Turns a file's bytes into UTF-8 with LF line ends and no byte-order mark. It reads UTF-8, UTF-16
 * and UTF-32 with or without a mark; what is none of these is taken as Latin-1 (Windows-1252).
 */
bool text_decode(struct buffer *content, struct error *error);

/* The line, from 1, on which an offset lies. */
size_t text_line_at(const char *text, size_t offset);

/* For logs and terminals: control characters and broken UTF-8 become \xNN. */
void text_put_printable(struct buffer *out, const char *text);

/* A JSON string, with its quotes. */
void text_put_json(struct buffer *out, const char *text);

#endif
