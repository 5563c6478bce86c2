/*
 * A configuration that has passed every check, in two forms: the tree, which is what gets edited
 * and stored, and the rows, which are what the speaker is given.
 */
#ifndef YANG_CONFIG_H
#define YANG_CONFIG_H

#include "base/buffer.h"
#include "yang/network.h"
#include "yang/routing.h"
#include "yang/schema.h"

#define CONFIG_SIZE_LIMIT ((size_t)64 << 20)

struct yang_config {
    struct lyd_node *tree; /* of ietf-pcep; it and the rows are NULL if there is to be no speaker */
    struct entity *entity;
    struct yang_network *network; /* NULL without a topology */
    struct yang_routing *routing; /* NULL with nothing about interfaces, keys, RSVP or tunnels */
};

/* `content` is a file's bytes, and is rewritten. On failure the config is left empty. */
bool yang_config_read(const struct yang_schema *schema, struct buffer *content,
                      struct yang_config *config, struct error *error);

/* From rows that were changed, with their auth and nothing else; NULL gives one without a speaker.
 */
bool yang_config_from_rows(const struct yang_schema *schema, const struct entity *entity,
                           struct yang_config *config, struct error *error);

/* Each shares a part, or with NULL takes it away. Only a speaker or a router keeps a network. */
void yang_config_set_routing(struct yang_config *config, struct yang_routing *routing);
void yang_config_set_network(struct yang_config *config, struct yang_network *network);

/* As JSON that yang_config_read takes back. */
bool yang_config_print(const struct yang_schema *schema, const struct yang_config *config,
                       struct buffer *document, struct error *error);

/*
 * All of it as one tree without secrets, for the caller to free; NULL if it is empty. Defaults that
 * libyang added are marked as such. Two threads must not call this for one configuration at once.
 */
bool yang_config_public_tree(const struct yang_schema *schema, const struct yang_config *config,
                             struct lyd_node **tree, struct error *error);

bool yang_config_has_secrets(const struct yang_config *config);

/* Logs what is legal and probably not meant. */
void yang_config_warn(const struct yang_config *config, const char *name);
void yang_config_free(struct yang_config *config);

#endif
