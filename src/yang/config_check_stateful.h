/* Refuses capabilities that our speaker lacks, and settings that its capabilities leave idle. */
#ifndef YANG_CONFIG_CHECK_STATEFUL_H
#define YANG_CONFIG_CHECK_STATEFUL_H

#include "base/error.h"
#include "model/entity.h"

bool config_check_stateful(const struct entity *entity, struct error *error);

#endif
