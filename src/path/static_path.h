/* Paths that the operator wrote into the configuration. */
#ifndef PATH_STATIC_PATH_H
#define PATH_STATIC_PATH_H

#include "model/rows.h"

const struct static_path *static_path_find(const struct entity_settings *settings,
                                           const struct ip_address *source,
                                           const struct ip_address *destination);

#endif
