/* Constraints as pcepctl's options give them. */
#include <ctype.h>
#include <float.h>
#include <stdlib.h>
#include <strings.h>

#include "pcep/constraints.h"

static const char *const metric_names[TE_METRICS] = {
    [METRIC_TE] = "te", [METRIC_IGP] = "igp", [METRIC_DELAY] = "delay", [METRIC_HOPS] = "hops"};

static const char *const bound_options[TE_METRICS] = {[METRIC_TE] = "max-te",
                                                      [METRIC_IGP] = "max-igp",
                                                      [METRIC_DELAY] = "max-delay",
                                                      [METRIC_HOPS] = "max-hops"};

static const char *const objective_names[] = {
    [OBJECTIVE_MCP] = "mcp", [OBJECTIVE_MLP] = "mlp", [OBJECTIVE_MBP] = "mbp"};

struct options {
    const struct arguments *arguments;
    struct error *error;
};

static bool refuse(const struct options *options, const char *name, const char *expected,
                   const char *given)
{
    return FAIL(options->error, "--%s takes %s, not \"%s\"", name, expected, given);
}

static bool read_keyword(const struct options *options, const char *name, const char *const *words,
                         size_t count, unsigned *index)
{
    const char *given = arguments_get(options->arguments, name);

    for (unsigned i = 0; given && i < count; i++) {
        if (words[i] && strcmp(words[i], given) == 0) {
            *index = i;
            return true;
        }
    }
    return !given || refuse(options, name, "a word that --help lists", given);
}

static bool read_number(const struct options *options, const char *name, uint32_t *number)
{
    const char *given = arguments_get(options->arguments, name);

    return !given || parse_u32(given, number) || refuse(options, name, "a whole number", given);
}

static bool read_bounds(const struct options *options, struct path_request *request)
{
    for (size_t i = 0; i < TE_METRICS; i++) {
        uint32_t bound = 0;
        if (!read_number(options, bound_options[i], &bound))
            return false;
        if (arguments_get(options->arguments, bound_options[i]))
            request->bounds[i] = bound;
    }
    return read_number(options, "max-segments", &request->max_segments);
}

static bool read_mask(const struct options *options, const char *name, uint32_t *mask)
{
    const char *given = arguments_get(options->arguments, name);
    char *end;

    if (!given || parse_u32(given, mask))
        return true;

    unsigned long long value = strtoull(given, &end, 16);
    if (strncasecmp(given, "0x", 2) != 0 || *end || value > UINT32_MAX)
        return refuse(options, name, "a mask of 32 bits, such as 0x05", given);
    *mask = (uint32_t)value;
    return true;
}

/* It is rounded as PCEP will round it, so that a PCC and a PCE ask for the same. */
static bool read_bandwidth(const struct options *options, struct path_request *request)
{
    static const struct {
        const char *name;
        double bytes;
    } units[] = {{"", 1}, {"bps", 1 / 8.}, {"kbps", 1e3 / 8}, {"Mbps", 1e6 / 8}, {"Gbps", 1e9 / 8}};
    const char *given = arguments_get(options->arguments, "bandwidth");
    char *unit;

    if (!given)
        return true;

    double value = strtod(given, &unit);
    for (size_t i = 0; i < COUNT_OF(units) && isdigit((unsigned char)*given); i++) {
        if (strcmp(unit, units[i].name) == 0 && value * units[i].bytes <= FLT_MAX) {
            request->bandwidth = (float)(value * units[i].bytes);
            return true;
        }
    }
    return refuse(options, "bandwidth", "bytes a second, or a rate such as 100Mbps", given);
}

static bool is_priority(char digit)
{
    return digit >= '0' && digit < '0' + TE_PRIORITIES;
}

static bool read_priorities(const struct options *options, struct path_request *request)
{
    const char *given = arguments_get(options->arguments, "priority");

    if (!given)
        return true;

    const char *hold = given[0] && given[1] == ',' ? given + 2 : given;
    if (!is_priority(*given) || !is_priority(*hold) || hold[1])
        return refuse(options, "priority", "SETUP or SETUP,HOLD, each from 0 to 7", given);
    request->setup_priority = (uint32_t)(*given - '0');
    request->hold_priority = (uint32_t)(*hold - '0');
    return true;
}

static bool parse_place(const char *text, struct path_place *place)
{
    if (place->kind == PLACE_SRLG)
        return parse_u32(text, &place->number);
    if (!ip_address_parse(text, &place->prefix.address))
        return ip_prefix_parse(text, &place->prefix);
    place->prefix.length = ip_family_bits(place->prefix.address.family);
    return true;
}

static bool read_places(const struct options *options, const char *name, enum place_kind kind,
                        struct path_places *places)
{
    const char *given;

    for (size_t i = 0; (given = arguments_get_nth(options->arguments, name, i)); i++) {
        struct path_place place = {.kind = kind};
        if (!parse_place(given, &place))
            return refuse(options, name,
                          kind == PLACE_SRLG ? "a whole number" : "an address or a prefix", given);
        if (places->count >= PCEP_PLACE_LIMIT)
            return FAIL(options->error, "a path can exclude, and include, at most %d places",
                        PCEP_PLACE_LIMIT);
        path_places_add(places, place);
    }
    return true;
}

bool pcep_constraints_from_options(const struct arguments *arguments, struct path_request *request,
                                   struct error *error)
{
    const struct options *options = &(struct options){arguments, error};
    unsigned metric = request->metric;
    unsigned objective = request->objective;

    if (!read_keyword(options, "metric", metric_names, TE_METRICS, &metric) ||
        !read_keyword(options, "objective", objective_names, COUNT_OF(objective_names), &objective))
        return false;
    request->metric = metric;
    request->objective = objective;
    request->bidirectional |= arguments_get(arguments, "bidirectional") != NULL;
    request->segment_routing |= arguments_get(arguments, "sr") != NULL;
    if (arguments_get(arguments, "max-segments") && !request->segment_routing)
        return FAIL(error, "--max-segments needs --sr");
    return read_bounds(options, request) && read_bandwidth(options, request) &&
           read_priorities(options, request) &&
           read_mask(options, "exclude-any", &request->exclude_any) &&
           read_mask(options, "include-any", &request->include_any) &&
           read_mask(options, "include-all", &request->include_all) &&
           read_places(options, "exclude-node", PLACE_NODE, &request->excluded) &&
           read_places(options, "exclude-link", PLACE_LINK, &request->excluded) &&
           read_places(options, "exclude-srlg", PLACE_SRLG, &request->excluded) &&
           read_places(options, "via", PLACE_ADDRESS, &request->included);
}
