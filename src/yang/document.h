/*
 * Instance documents as people save them, made into what libyang reads: UTF-8, and no envelope.
 * Every node stays on its line, so libyang's line numbers are those of the user's file.
 */
#ifndef YANG_DOCUMENT_H
#define YANG_DOCUMENT_H

#include <libyang/libyang.h>

#include "base/buffer.h"
#include "base/error.h"

#define DOCUMENT_DEPTH_LIMIT 64

/* Rewrites the file's bytes in place. */
bool document_prepare(struct buffer *content, LYD_FORMAT *format, struct error *error);

/* The steps for each format; the text is decoded already. */
bool document_prepare_json(struct buffer *text, struct error *error);
bool document_prepare_xml(struct buffer *text, struct error *error);

/* From an opening quote to the closing one, or to the end of the text. */
size_t document_json_string_end(const char *text, size_t at);

/* Turns a stretch into spaces, and keeps its line breaks. */
void document_blank(char *text, size_t from, size_t to);

/* Whether the outermost object goes on after its first member. */
bool document_json_has_siblings(const char *text);

#endif
