/* The cells about authentication, for an entity of which entity_has_auth holds. */
#ifndef PCEPD_SHOW_AUTH_H
#define PCEPD_SHOW_AUTH_H

#include "base/report.h"
#include "model/entity.h"

/* For the entity itself if the peer is NULL. */
void show_auth(struct report *report, const struct entity *entity, const struct peer *peer);
void show_protection(struct report *report, const struct protection *protection);

#endif
