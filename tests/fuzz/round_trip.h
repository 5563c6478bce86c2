/* What was accepted must be written, and read back the same. */
#ifndef TESTS_FUZZ_ROUND_TRIP_H
#define TESTS_FUZZ_ROUND_TRIP_H

#include "mapping/recording.h"
#include "yang/config.h"

/* As a walk, and as a document. `choice` picks the format, the revision and the options. */
void require_recording_round_trip(const struct recording *recording, size_t choice);

/* As `export --config` prints it in that format, and as the state folder stores it. */
void require_config_round_trip(const struct yang_config *config, LYD_FORMAT format);

#endif
