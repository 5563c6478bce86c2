/* Putting a newer copy of a recorded entity in the older one's place. */
#ifndef MODEL_REPLACE_H
#define MODEL_REPLACE_H

#include "model/model.h"

/*
 * Raises the events that lie between two states of an entity. Either may be NULL, for one that has
 * come or gone.
 */
void entity_raise_differences(struct model *model, const struct entity *before,
                              const struct entity *after, usec_t now);

#endif
