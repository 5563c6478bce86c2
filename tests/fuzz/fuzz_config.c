/* A configuration file. */
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/round_trip.h"

void fuzz_one(struct cursor input)
{
    struct buffer content = fuzz_copy(input);
    struct yang_config config;
    struct error error = {""};
    bool ok = yang_config_read(fuzz_schema(), &content, &config, &error);

    REQUIRE_CAUSE(ok, error);
    REQUIRE(ok || (!config.tree && !config.entity));
    yang_config_warn(&config, "input");
    if (config.entity)
        require_config_round_trip(&config, input.left % 2 ? LYD_XML : LYD_JSON);
    yang_config_free(&config);
    buffer_free(&content);
}
