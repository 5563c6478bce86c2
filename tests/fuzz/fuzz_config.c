/* A configuration file. */
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/round_trip.h"
#include "yang/secrets.h"

/* What is stored must give the same topology and the same routing part at the next start. */
static void require_stored_round_trip(const struct yang_config *config)
{
    struct buffer stored = {0};
    struct yang_config again;
    struct error error;

    REQUIRE_WITH(yang_config_print(fuzz_schema(), config, &stored, &error), error.text);
    REQUIRE_WITH(yang_config_read(fuzz_schema(), &stored, &again, &error), error.text);
    REQUIRE(!config->network || yang_network_equal(config->network, again.network));
    REQUIRE(!config->routing || yang_routing_equal(config->routing, again.routing));
    yang_config_free(&again);
    buffer_free(&stored);
}

/* The readers stand in for libyang's validation, so what they accept must pass it. */
static void require_valid(const struct yang_config *config)
{
    struct yang_config without_network = {config->tree, .routing = config->routing};
    struct lyd_node *tree;
    struct error error;

    REQUIRE_WITH(yang_config_public_tree(fuzz_schema(), &without_network, &tree, &error),
                 error.text);
    REQUIRE(!secrets_count(tree));
    REQUIRE_WITH(
        !lyd_validate_all(&tree, NULL, LYD_VALIDATE_NO_STATE | LYD_VALIDATE_PRESENT, NULL) ||
            yang_fail(fuzz_schema(), &error),
        error.text);
    lyd_free_all(tree);
}

void fuzz_one(struct cursor input)
{
    struct buffer content = fuzz_copy(input);
    struct yang_config config;
    struct error error = {""};
    bool ok = yang_config_read(fuzz_schema(), &content, &config, &error);

    REQUIRE_CAUSE(ok, error);
    REQUIRE(ok || (!config.tree && !config.entity && !config.network && !config.routing));
    yang_config_warn(&config, "input");
    if (config.entity)
        require_config_round_trip(&config, input.left % 2 ? LYD_XML : LYD_JSON);
    if (config.network || config.routing)
        require_stored_round_trip(&config);
    if (config.routing || config.tree)
        require_valid(&config);
    yang_config_free(&config);
    buffer_free(&content);
}
