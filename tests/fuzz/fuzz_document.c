/* A saved state in JSON or XML, of either revision: unwrapped, pruned, parsed and imported. */
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/round_trip.h"
#include "yang/recording_file.h"

void fuzz_one(struct cursor input)
{
    struct buffer content = fuzz_copy(input);
    struct recording recording;
    struct error error = {""};

    recording_init(&recording);
    bool ok = recording_read(fuzz_schema(), "input", &content, &recording, &error);
    REQUIRE_CAUSE(ok, error);
    if (ok)
        require_recording_round_trip(&recording, input.left);
    recording_free(&recording);
}
