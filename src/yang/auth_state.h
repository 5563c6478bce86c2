/* `auth` without its secrets, its failures and what protects a session, in documents. */
#ifndef YANG_AUTH_STATE_H
#define YANG_AUTH_STATE_H

#include "yang/export.h"
#include "yang/outline.h"

struct auth_writer {
    const struct yang_schema *schema;
    struct outline *outline;
    const struct entity *entity;
    struct yang_export *export;
};

/* For the entity's node if the peer is NULL. */
void auth_state_export_row(const struct auth_writer *writer, struct outline_node *node,
                           const struct peer *peer);
void auth_state_export_session(const struct auth_writer *writer, struct outline_node *node,
                               const struct session *session);

/* From the node of the entity or a peer, and from that of a session. */
void auth_state_import_failures(const struct lyd_node *node, uint64_t failures[AUTH_FAILURES]);
void auth_state_import_protection(const struct lyd_node *node, struct protection *protection);

#endif
