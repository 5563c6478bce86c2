/* Making, finding, copying and freeing rows. An entity owns its peers and their sessions. */
#ifndef MODEL_ENTITY_H
#define MODEL_ENTITY_H

#include "model/rows.h"

struct entity *entity_new(uint32_t index);
struct entity *entity_copy(const struct entity *entity);
void entity_free(struct entity *entity);

/* Without the LSPs and the path keys, of which there may be very many. */
struct entity *entity_copy_rows(const struct entity *entity);

void entity_set_index(struct entity *entity, uint32_t index);
void entity_set_settings(struct entity *entity, const struct entity_settings *settings);

static inline bool entity_is_ours(const struct entity *entity)
{
    return !entity->recorded && !entity->observed;
}

/* For a source that does not say: what the peers' roles and the requests show. */
void entity_infer_role(struct entity *entity);

/* The first of the entity's addresses in a family, or NULL. */
const struct ip_address *entity_address_for(const struct entity *entity, enum ip_family family);

/* The peer's own, or else the entity's. The peer may be NULL, and so may the result. */
struct auth *entity_auth_for(const struct entity *entity, const struct peer *peer);

/* Whether it or a peer has auth or a failure of it, or a session is protected. */
bool entity_has_auth(const struct entity *entity);

struct peer *entity_find_peer(const struct entity *entity, const struct ip_address *address);
struct peer *entity_add_peer(struct entity *entity, const struct ip_address *address);

/* The peer must have no session. */
void entity_remove_peer(struct entity *entity, struct peer *peer);

/* The session starts idle; see model/session.h for moving it on. */
struct session *entity_add_session(struct entity *entity, struct peer *peer,
                                   enum initiator initiator);
void entity_remove_session(struct entity *entity, struct session *session);

/*
 * For loading many rows in any order: append them, then sort once. Sorting returns a peer whose
 * address is there twice, if there is one.
 */
struct peer *entity_append_peer(struct entity *entity, const struct ip_address *address);
struct session *entity_append_session(struct entity *entity, struct peer *peer,
                                      enum initiator initiator);
const struct peer *entity_sort(struct entity *entity);

#endif
