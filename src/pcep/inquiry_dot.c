/* The network in Graphviz's language: each link once, in grey, and each path over it in a colour.
 */
#include <stdlib.h>

#include "base/text.h"
#include "pcep/inquiry_report.h"

static const char *const colours[] = {"red", "blue", "darkgreen", "darkorange", "purple", "brown"};

static void put_escaped(struct buffer *out, const char *text)
{
    struct buffer printable = {0};

    text_put_printable(&printable, text);
    for (const char *at = buffer_text(&printable); *at; at++) {
        if (*at == '&')
            buffer_puts(out, "&amp;");
        else
            buffer_printf(out, "%s%c", *at == '"' || *at == '\\' ? "\\" : "", *at);
    }
    buffer_free(&printable);
}

static void put_node(struct buffer *out, const struct topology *topology, size_t index, bool marked)
{
    const struct te_node *node = &topology->nodes[index];

    buffer_printf(out, "  n%zu [label=\"", index);
    put_escaped(out, node->name);
    if (node->id.family != IP_UNKNOWN)
        buffer_printf(out, "\\n%s", ip_address_text(&node->id).text);
    buffer_printf(out, "\"%s];\n", marked ? ", style=\"bold,filled\", fillcolor=lightyellow" : "");
}

static void put_link(struct buffer *out, const struct te_link *link, enum te_metric metric)
{
    buffer_printf(out, "  n%u -> n%u [label=\"", link->from, link->to);
    if (metric != METRIC_HOPS && link->metrics[metric] != TE_NONE)
        buffer_printf(out, "%u", link->metrics[metric]);
    buffer_puts(out, "\"");
}

/* A link and its reverse are one line, unless they differ in the metric. */
static void put_other_links(struct buffer *out, const struct topology *topology, const bool *taken,
                            enum te_metric metric)
{
    for (uint32_t i = 0; i < topology->link_count; i++) {
        const struct te_link *link = &topology->links[i];
        bool paired = link->reverse != TE_NONE &&
                      topology->links[link->reverse].metrics[metric] == link->metrics[metric];
        if (taken[i] || (paired && (taken[link->reverse] || link->reverse < i)))
            continue;
        put_link(out, link, metric);
        buffer_puts(out, paired ? ", dir=none];\n" : "];\n");
    }
}

struct marking {
    bool *nodes;
    bool *links;
    size_t paths;
};

static void put_paths(struct buffer *out, const struct topology *topology,
                      const struct path_request *request, struct marking *marking)
{
    for (size_t i = 0; i < request->path_count; i++) {
        const struct path *path = &request->paths[i];
        const char *colour = colours[marking->paths++ % COUNT_OF(colours)];
        for (size_t j = 0; j < path->link_count; j++) {
            const struct te_link *link = &topology->links[path->links[j]];
            marking->links[path->links[j]] = true;
            marking->nodes[link->from] = marking->nodes[link->to] = true;
            put_link(out, link, request->metric);
            buffer_printf(out, ", color=%s, penwidth=3];\n", colour);
        }
    }
}

bool pcep_inquiry_draw(const struct pcep_inquiry *inquiry, struct buffer *out, struct error *error)
{
    const struct path_problem *problem = &inquiry->problem;
    const struct topology *topology = problem->topology;

    if (!topology || !problem->request_count)
        return FAIL(error, "nothing was computed");

    struct marking marking = {.nodes = xcalloc(topology->node_count + 1, sizeof(bool)),
                              .links = xcalloc(topology->link_count + 1, sizeof(bool))};
    buffer_puts(out, "digraph network {\n  overlap=false;\n  edge [color=gray];\n");
    for (size_t i = 0; i < problem->request_count; i++)
        put_paths(out, topology, &problem->requests[i], &marking);
    put_other_links(out, topology, marking.links, problem->requests[0].metric);
    for (size_t i = 0; i < topology->node_count; i++)
        put_node(out, topology, i, marking.nodes[i]);
    buffer_puts(out, "}\n");
    free(marking.nodes);
    free(marking.links);

    for (const struct path_request *request = problem->requests;
         request < problem->requests + problem->request_count; request++)
        if (!request->path_count)
            return FAIL(error, "%s to %s: %s", ip_address_text(&request->source).text,
                        ip_address_text(&request->destination).text,
                        path_verdict_text(request->verdict));
    return true;
}
