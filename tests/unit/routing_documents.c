#include "tests/unit/routing_documents.h"

#include <string.h>

#define TOPOLOGY "'ietf-te-topology:"
#define POINT(name, id) "{'tp-id':'" name "'," TOPOLOGY "te-tp-id':" id "}"
#define NODE(name, id, points)                                                                     \
    "{'node-id':'" name "'," TOPOLOGY "te-node-id':'" id                                           \
    "','ietf-network-topology:termination-point':[" points "]}"
#define LINK(from, to)                                                                             \
    "{'link-id':'" from to "','source':{'source-node':'" from "','source-tp':'" to                 \
    "'},'destination':{'dest-node':'" to "','dest-tp':'" from "'}}"
#define NODE_A NODE("a", "10.0.0.1", POINT("b", "'10.1.0.1'"))
#define NODE_B NODE("b", "10.0.0.2", POINT("a", "'10.1.0.2'") "," POINT("c", "5"))
#define NODE_C NODE("c", "10.0.0.3", POINT("b", "6"))
#define LINKS LINK("a", "b") "," LINK("b", "c")

/* Nodes a, b and c are 10.0.0.1 to 3. Links lead from a to b, and from b to c. */
static const char routing_topology[] =
    "'ietf-network:networks':{'network':[{'network-id':'lab','network-types':{" TOPOLOGY
    "te-topology':{}},'node':[" NODE_C "," NODE_A "," NODE_B
    "],'ietf-network-topology:link':[" LINKS "]}]}";

static const struct yang_schema *schema(void)
{
    static struct yang_schema *shared;
    struct error error;

    if (!shared)
        shared = yang_schema_open(NULL, &error);
    return shared;
}

static bool read_text(const char *members, struct yang_config *config, struct error *error)
{
    struct buffer text = {0};

    buffer_printf(&text, *members == '<' ? "%s" : "{%s}", members);
    for (char *quote = text.data; (quote = strchr(quote, '\''));)
        *quote = '"';

    bool ok = yang_config_read(schema(), &text, config, error);
    buffer_free(&text);
    return ok;
}

static void check_is_valid(const struct yang_routing *routing)
{
    struct lyd_node *tree = NULL;
    struct error error = {""};

    if (lyd_parse_data_mem(schema()->context, buffer_text(&routing->json), LYD_JSON,
                           LYD_PARSE_STRICT, LYD_VALIDATE_NO_STATE | LYD_VALIDATE_PRESENT, &tree))
        yang_fail(schema(), &error);
    CHECK_TEXT(error.text, "");
    lyd_free_all(tree);
}

static void check_comes_back(const struct yang_config *config)
{
    struct buffer stored = {0};
    struct yang_config again = {0};
    struct error error = {""};

    CU_ASSERT(yang_config_print(schema(), config, &stored, &error) &&
              yang_config_read(schema(), &stored, &again, &error));
    CHECK_TEXT(error.text, "");
    CU_ASSERT(yang_routing_equal(config->routing, again.routing));
    CHECK_NUMBER(!again.network, !config->network);
    yang_config_free(&again);
    buffer_free(&stored);
}

struct yang_config routing_accept(const char *members)
{
    struct yang_config config;
    struct error error = {""};

    read_text(members, &config, &error);
    CHECK_TEXT(error.text, "");
    CU_ASSERT_FATAL(config.routing != NULL);
    if (config.routing)
        check_is_valid(config.routing);
    check_comes_back(&config);
    return config;
}

struct yang_config routing_accept_on_topology(const char *members)
{
    struct buffer text = {0};

    buffer_printf(&text, "%s,%s", members, routing_topology);

    struct yang_config config = routing_accept(text.data);
    buffer_free(&text);
    return config;
}

struct error routing_refusal(const char *text)
{
    struct yang_config config;
    struct error error;

    if (read_text(text, &config, &error))
        error_format(&error, "accepted");
    yang_config_free(&config);
    return error;
}

const char *routing_tail(const char *text, const char *expected)
{
    size_t start = strlen(text) - LESSER(strlen(text), strlen(expected));

    return strcmp(text + start, expected) == 0 ? text + start : text;
}
