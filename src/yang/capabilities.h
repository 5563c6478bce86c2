/*
 * What speakers say of themselves, where a mapping row cannot hold it: the `capability` bits, sets
 * of code points, and names.
 */
#ifndef YANG_CAPABILITIES_H
#define YANG_CAPABILITIES_H

#include "yang/outline.h"
#include "yang/schema.h"

/* MCP, MLP, MBP and MCC. */
#define OUR_OBJECTIVES (1U << 1 | 1U << 2 | 1U << 3 | 1U << 6)

/* For a configuration's entity, which has its role. */
bool capabilities_fill_defaults(struct lyd_node *entity);

/* The first listed capability that our speaker lacks in that role, or NULL. */
const char *capability_not_ours(const struct entity_settings *settings);

/* The names of the bits, as the leaf has them. */
void capabilities_put(struct buffer *out, const struct capabilities *capabilities);

void capabilities_import_entity(const struct lyd_node *node, struct entity *entity);
void capabilities_import_peer(const struct lyd_node *node, struct peer *peer);
void capabilities_import_session(const struct lyd_node *node, struct session *session);

void capabilities_export_entity(struct outline *outline, struct outline_node *node,
                                const struct entity *entity);
void capabilities_export_peer(struct outline *outline, struct outline_node *node,
                              const struct peer *peer);
void capabilities_export_session(struct outline *outline, struct outline_node *node,
                                 const struct lys_module *own, const struct session *session);

#endif
