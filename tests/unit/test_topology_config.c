/* What the leaves of a configured topology become, and what stands in for those left out. */
#include <math.h>

#include "tests/unit/unit.h"
#include "yang/config.h"

#define TE "\"ietf-te-topology:"
#define BANDWIDTH(text) "\"te-bandwidth\":{\"generic\":\"" text "\"}"
#define UNRESERVED(priority, text) "{\"priority\":" #priority "," BANDWIDTH(text) "}"

static void put_node(struct buffer *text, const char *name, const char *id, const char *point,
                     const char *attributes)
{
    buffer_printf(
        text,
        "{\"node-id\":\"%s\"," TE "te-node-id\":\"%s\"," TE "te\":{\"te-node-attributes\":{%s}},"
        "\"ietf-network-topology:termination-point\":[{\"tp-id\":\"p\"," TE "te-tp-id\":%s}]}",
        name, id, attributes, point);
}

/* Two nodes, and a link from a to b. The caller releases it. */
static struct topology *read_with_ends(const char *near, const char *far, const char *attributes)
{
    struct buffer text = {0};
    struct yang_config config;
    struct error error = {""};
    struct yang_schema *schema = yang_schema_open(NULL, &error);

    buffer_puts(&text, "{\"ietf-pcep:pcep\":{\"entity\":{\"addr\":[\"127.0.0.1\"]}},"
                       "\"ietf-network:networks\":{\"network\":[{\"network-id\":\"lab\","
                       "\"network-types\":{" TE "te-topology\":{}},\"node\":[");
    put_node(&text, "a", "10.0.0.1", near, "\"pcep-bridge:sid\":16001");
    buffer_puts(&text, ",");
    put_node(&text, "b", "2001:db8::2", far, "");
    buffer_printf(&text,
                  "],\"ietf-network-topology:link\":[{\"link-id\":\"a-b\","
                  "\"source\":{\"source-node\":\"a\",\"source-tp\":\"p\"},"
                  "\"destination\":{\"dest-node\":\"b\",\"dest-tp\":\"p\"}," TE
                  "te\":{\"te-link-attributes\":{%s}}}]}]}}",
                  attributes);
    bool ok = yang_config_read(schema, &text, &config, &error);
    CHECK_TEXT(error.text, "");
    CU_ASSERT_FATAL(ok);

    struct topology *topology = topology_retain(config.entity->settings.topology);
    yang_config_free(&config);
    yang_schema_free(schema);
    buffer_free(&text);
    return topology;
}

static struct topology *read_link(const char *attributes)
{
    return read_with_ends("\"10.1.0.1\"", "\"10.1.0.2\"", attributes);
}

TEST(every_leaf_reaches_the_topology)
{
    struct topology *topology =
        read_link("\"te-default-metric\":10,\"te-igp-metric\":20,\"te-delay-metric\":30,"
                  "\"administrative-group\":\"00:80:00:01:0A\",\"te-srlgs\":{\"value\":[9,7]},"
                  "\"pcep-bridge:sid\":24001");
    const struct te_link *link = topology->links;

    CHECK_TEXT(topology->name, "lab");
    CHECK_TEXT(topology->nodes[1].name, "b");
    CHECK_TEXT(ip_address_text(&topology->nodes[1].id).text, "2001:db8::2");
    CHECK_NUMBER(topology->nodes[0].sid, 16001);
    CHECK_NUMBER(topology->nodes[1].sid, TE_NONE);
    CHECK_TEXT(link->name, "a-b");
    CHECK_NUMBER(link->from, 0);
    CHECK_NUMBER(link->to, 1);
    CHECK_TEXT(ip_address_text(&link->near.address).text, "10.1.0.1");
    CHECK_TEXT(ip_address_text(&link->far.address).text, "10.1.0.2");
    CHECK_NUMBER(link->metrics[METRIC_TE], 10);
    CHECK_NUMBER(link->metrics[METRIC_IGP], 20);
    CHECK_NUMBER(link->metrics[METRIC_DELAY], 30);
    CHECK_NUMBER(link->admin_group, 0x8000010a);
    CHECK_NUMBER(link->srlg_count, 2);
    CHECK_NUMBER(link->srlgs[0], 7);
    CHECK_NUMBER(link->srlgs[1], 9);
    CHECK_NUMBER(link->sid, 24001);
    topology_release(topology);
}

TEST(a_bare_unnumbered_link_has_no_limit_and_no_delay)
{
    struct topology *topology = read_with_ends("5", "6", "");
    const struct te_link *link = topology->links;

    CHECK_NUMBER(link->near.number, 5);
    CHECK_NUMBER(link->far.number, 6);
    CHECK_NUMBER(link->far.address.family, IP_UNKNOWN);
    CHECK_NUMBER(link->metrics[METRIC_TE], 1);
    CHECK_NUMBER(link->metrics[METRIC_IGP], 1);
    CHECK_NUMBER(link->metrics[METRIC_DELAY], TE_NONE);
    CHECK_NUMBER(link->sid, TE_NONE);
    CU_ASSERT(isinf(link->capacity) && isinf(link->unreserved[7]));
    topology_release(topology);
}

TEST(one_metric_stands_in_for_the_other)
{
    const char *cases[] = {"\"te-default-metric\":7", "\"te-igp-metric\":7"};

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct topology *topology = read_link(cases[i]);
        CHECK_NUMBER(topology->links->metrics[METRIC_TE], 7);
        CHECK_NUMBER(topology->links->metrics[METRIC_IGP], 7);
        topology_release(topology);
    }
}

TEST(bandwidths_fill_their_gaps)
{
    static const struct {
        const char *attributes;
        int capacity;
        int unreserved[TE_PRIORITIES];
    } cases[] = {
        {"\"max-link-bandwidth\":{" BANDWIDTH("010") "}", 10, {10, 10, 10, 10, 10, 10, 10, 10}},
        {"\"max-link-bandwidth\":{" BANDWIDTH(
             "9") "},"
                  "\"max-resv-link-bandwidth\":{" BANDWIDTH(
                      "0x1.8p4") "},"
                                 "\"unreserved-bandwidth\":[" UNRESERVED(6, "0x0p0") "," UNRESERVED(
                                     2, "0x10") "]",
         24,
         {24, 24, 16, 16, 16, 16, 0, 0}},
        {"\"unreserved-bandwidth\":[" UNRESERVED(7, "5") "]", 5, {5, 5, 5, 5, 5, 5, 5, 5}},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct topology *topology = read_link(cases[i].attributes);
        CHECK_NUMBER(topology->links->capacity, cases[i].capacity);
        for (size_t priority = 0; priority < TE_PRIORITIES; priority++)
            CHECK_NUMBER(topology->links->unreserved[priority], cases[i].unreserved[priority]);
        topology_release(topology);
    }
}
