/*
 * A refusal as NETCONF words it (RFC 6241 section 4.3). On the control socket it is a frame of the
 * type FRAME_RPC_ERROR, sent to clients that gave the argument `session`.
 */
#ifndef BASE_RPC_ERROR_H
#define BASE_RPC_ERROR_H

#include "base/buffer.h"
#include "base/error.h"

/* Any of them but the tag may be empty. */
struct rpc_error {
    char tag[32]; /* of RFC 6241 appendix A, such as "data-missing" */
    char app_tag[64];
    char path[1024]; /* as libyang spells one: "/module:node/list[key='value']/leaf" */
    char bad_element[128];
    char bad_attribute[64];
    uint32_t session_id; /* that holds a lock */
    struct error message;
};

/* Sets the tag and the message, and leaves the rest. Returns false. */
bool rpc_error_fail(struct rpc_error *error, const char *tag, const char *format, ...)
    PRINTF_LIKE(3, 4);

void rpc_error_put(struct buffer *out, const struct rpc_error *error);
bool rpc_error_read(const struct buffer *payload, struct rpc_error *error);

#endif
