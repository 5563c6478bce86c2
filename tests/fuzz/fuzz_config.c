/* A configuration file. */
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/round_trip.h"

/* What is stored must give the same topology at the next start. */
static void require_network_round_trip(const struct yang_config *config)
{
    struct buffer stored = {0};
    struct yang_config again;
    struct error error;

    REQUIRE_WITH(yang_config_print(fuzz_schema(), config, &stored, &error), error.text);
    REQUIRE_WITH(yang_config_read(fuzz_schema(), &stored, &again, &error), error.text);
    REQUIRE(yang_network_equal(config->network, again.network));
    yang_config_free(&again);
    buffer_free(&stored);
}

void fuzz_one(struct cursor input)
{
    struct buffer content = fuzz_copy(input);
    struct yang_config config;
    struct error error = {""};
    bool ok = yang_config_read(fuzz_schema(), &content, &config, &error);

    REQUIRE_CAUSE(ok, error);
    REQUIRE(ok || (!config.tree && !config.entity && !config.network));
    yang_config_warn(&config, "input");
    if (config.entity)
        require_config_round_trip(&config, input.left % 2 ? LYD_XML : LYD_JSON);
    if (config.network)
        require_network_round_trip(&config);
    yang_config_free(&config);
    buffer_free(&content);
}
