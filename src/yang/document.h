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
#define DOCUMENT_PCEP_NAMESPACE "urn:ietf:params:xml:ns:yang:ietf-pcep"

enum document_kind {
    DOCUMENT_OPERATION, /* only this one cannot have several roots in XML */
    DOCUMENT_CONFIG,
    DOCUMENT_FOR_PRUNING,
};

/* Once, before several threads read documents. */
void document_init(void);

/* These rewrite the file's bytes in place: an RPC's, and a configuration's. */
bool document_prepare(struct buffer *content, LYD_FORMAT *format, struct error *error);
bool document_prepare_config(struct buffer *content, LYD_FORMAT *format, struct error *error);

/*
 * The same for yang_prune, so other modules' nodes may be in any shape. In XML an unknown attribute
 * stays in its tag as @name. JSON is only known to be well-formed, and needs document_finish_json
 * afterwards.
 */
bool document_prepare_for_pruning(struct buffer *content, LYD_FORMAT *format, struct error *error);

/* The steps for each format; the text is decoded already. */
bool document_prepare_xml(struct buffer *text, enum document_kind kind, struct error *error);
bool document_check_json(struct buffer *text, struct error *error);
bool document_finish_json(struct buffer *text, struct error *error);
bool document_check_json_syntax(const char *text, struct error *error);

/* For any XML that libxml2 is to be given. */
bool document_check_attribute_counts(const char *text, struct error *error);

/* Whether the member whose name starts at this quote only wraps the data. */
bool document_json_is_wrapper(const char *name);

/* From an opening quote to the closing one, or to the end of the text. */
size_t document_json_string_end(const char *text, size_t at);

/* From the start of a value to the comma or bracket after it, or to the end of the text. */
size_t document_json_value_end(const char *text, size_t at);

/* Turns a stretch into spaces, and keeps its line breaks. */
void document_blank(char *text, size_t from, size_t to);

/* Adds the members of one object that libyang printed to another, or to an empty buffer. */
void document_join_json(struct buffer *document, const struct buffer *other);

/* Whether the outermost object goes on after its first member. */
bool document_json_has_siblings(const char *text);

#endif
