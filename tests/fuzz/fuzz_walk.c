/* Walks as text, in all their forms. */
#include "base/text.h"
#include "mapping/walk.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/round_trip.h"

void fuzz_one(struct cursor input)
{
    struct buffer text = fuzz_copy(input);
    struct recording recording;
    struct error error = {""};

    recording_init(&recording);
    bool ok = text_narrow(&text, &error) && walk_read("input", &text, &recording, &error);
    REQUIRE_CAUSE(ok, error);
    if (ok)
        require_recording_round_trip(&recording, input.left);
    recording_free(&recording);
    buffer_free(&text);
}
