/* What the schema cannot say of a speaker's configuration. */
#ifndef YANG_CONFIG_CHECK_H
#define YANG_CONFIG_CHECK_H

#include "base/error.h"
#include "model/entity.h"

bool config_check_rows(const struct entity *entity, struct error *error);

/* `name` is the file's. */
void config_warn_of_unreachable(const struct entity *entity, const char *name);

#endif
