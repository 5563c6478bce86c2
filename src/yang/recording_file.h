/* Reading a saved state: a walk, or a document of either revision. */
#ifndef YANG_RECORDING_FILE_H
#define YANG_RECORDING_FILE_H

#include "base/buffer.h"
#include "mapping/recording.h"
#include "yang/schema.h"

#define RECORDING_SIZE_LIMIT ((size_t)LESSER(SIZE_MAX / 4, (uint64_t)4 << 30))

/* Into a recording that is initialised and empty. Warnings are logged; errors name the file. */
bool recording_read_file(const struct yang_schema *schema, const char *path,
                         struct recording *recording, struct error *error);

/* The same for bytes in memory, which are used up. Errors do not name the source. */
bool recording_read(const struct yang_schema *schema, const char *name, struct buffer *content,
                    struct recording *recording, struct error *error);

#endif
