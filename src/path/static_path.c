#include "path/static_path.h"

#include <stdlib.h>

const struct static_path *static_path_find(const struct entity_settings *settings,
                                           const struct ip_address *source,
                                           const struct ip_address *destination)
{
    struct static_path key = {.source = *source, .destination = *destination};

    if (!settings->static_path_count)
        return NULL;
    return bsearch(&key, settings->static_paths, settings->static_path_count, sizeof key,
                   static_path_compare);
}
