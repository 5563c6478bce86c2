/*
 * NETCONF's edit-config (RFC 6241 section 7.2, RFC 7950 section 8.3), from one document to the
 * next.
 *
 * A configuration has two texts: what was written, and what is in effect, to which the readers have
 * added their defaults. An edit sees the second, as get-config does, and yields the first, so that
 * a default which nobody wrote is worked out anew. Whether the result is a good configuration is
 * for yang_config_read to say.
 */
#ifndef YANG_EDIT_H
#define YANG_EDIT_H

#include "base/rpc_error.h"
#include "base/sorted.h"
#include "yang/schema.h"

#define EDIT_NAMED_CHANGES 8

enum edit_operation {
    EDIT_MERGE,
    EDIT_REPLACE,
    EDIT_NONE,
    EDIT_CREATE,
    EDIT_DELETE,
    EDIT_REMOVE,
    EDIT_OPERATIONS,
};

struct edit_request {
    const char *xml; /* the content of <config>, with or without that element */
    enum edit_operation default_operation;
    bool is_whole; /* as in copy-config, which has no operations inside */
};

struct edit_result {
    struct buffer written; /* JSON; empty if nothing changed */

    /* Setting a secret always counts, so that nothing tells whether it had that value. */
    size_t change_count;
    struct sorted changes; /* the first few as strings, such as "deleted PATH" */
};

/* EDIT_OPERATIONS if it is none. */
enum edit_operation edit_operation_named(const char *name);

/* Both texts are as libyang reads them. An empty `written` stands for all of `effective`. */
bool edit_apply(const struct yang_schema *schema, const struct buffer *effective,
                const struct buffer *written, const struct edit_request *request,
                struct edit_result *result, struct rpc_error *error);
void edit_result_free(struct edit_result *result);

/*
 * Gives a tag and a path to a complaint of libyang's or of our readers', "PATH: CAUSE". One without
 * a path or a known cause is operation-failed. Returns false.
 */
bool edit_explain(const struct yang_schema *schema, const struct error *complaint,
                  struct rpc_error *error);

#endif
