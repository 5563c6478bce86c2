#include "pcep/inquiry_report.h"

#include <math.h>

#include "base/text.h"
#include "pcep/route_object.h"

#define SR_FLAG_MPLS_LABEL 0x001
#define SR_FLAG_NO_SID 0x004

static const struct {
    const char *keyword;
    const char *words;
} outcomes[PCEP_OUTCOMES] = {
    [PCEP_OUTCOME_PATH] = {"path", "path"},
    [PCEP_OUTCOME_NO_PATH] = {"no-path", "NO-PATH"},
    [PCEP_OUTCOME_EMPTY] = {"empty", "a reply with neither a path nor NO-PATH"},
    [PCEP_OUTCOME_WITHDRAWN] = {"withdrawn", "withdrawn"},
    [PCEP_OUTCOME_CANCELLED] = {"cancelled", "cancelled by the PCE"},
    [PCEP_OUTCOME_REJECTED] = {"error", "rejected"},
    [PCEP_OUTCOME_TIMED_OUT] = {"timeout", "timed out"},
    [PCEP_OUTCOME_CLOSED] = {"closed", "the session closed before the reply"},
};

static const char *const metric_names[] = {
    [PCEP_METRIC_IGP] = "igp-metric",           [PCEP_METRIC_TE] = "te-metric",
    [PCEP_METRIC_HOPS] = "hop-count",           [PCEP_METRIC_SID_DEPTH] = "sid-depth",
    [PCEP_METRIC_DELAY] = "delay-microseconds",
};

/* One thing in both formats. Only the names of nodes need escaping. */
struct rendering {
    const struct topology *topology; /* may be NULL */
    struct buffer text;
    struct buffer json;
};

static void put_prefix(struct buffer *out, struct cursor *body, enum ip_family family)
{
    struct ip_address address = {.family = (uint8_t)family};

    cursor_copy(body, address.octets, ip_family_size(family));
    buffer_puts(out, ip_address_text(&address).text);

    unsigned length = cursor_u8(body);
    if (length != ip_family_bits(family))
        buffer_printf(out, "/%u", length);
}

static void put_segment(struct buffer *out, struct cursor *body)
{
    unsigned flags = cursor_u16(body);

    if (flags & SR_FLAG_NO_SID)
        buffer_puts(out, "segment without SID");
    else if (flags & SR_FLAG_MPLS_LABEL)
        buffer_printf(out, "label %u", cursor_u32(body) >> 12);
    else
        buffer_printf(out, "SID index %u", cursor_u32(body));
}

static void put_unnumbered(struct buffer *out, struct cursor *body)
{
    struct ip_address router = {.family = IP_V4};

    cursor_u16(body);
    cursor_copy(body, router.octets, ip_family_size(IP_V4));
    buffer_printf(out, "%s interface %u", ip_address_text(&router).text, cursor_u32(body));
}

static void put_key(struct buffer *out, struct cursor *body, enum ip_family family)
{
    struct hop hop = {.kind = HOP_PATH_KEY, .number = cursor_u16(body)};

    hop.address = pcep_read_address(body, family);
    hop_put_text(out, &hop);
}

static void put_hop(struct buffer *out, struct pcep_subobject *hop)
{
    size_t start = out->length;
    bool known = true;

    if (hop->type == PCEP_SUBOBJECT_IPV4 || hop->type == PCEP_SUBOBJECT_IPV6)
        put_prefix(out, &hop->body, hop->type == PCEP_SUBOBJECT_IPV4 ? IP_V4 : IP_V6);
    else if (hop->type == PCEP_SUBOBJECT_UNNUMBERED)
        put_unnumbered(out, &hop->body);
    else if (hop->type == PCEP_SUBOBJECT_AS)
        buffer_printf(out, "AS %u", cursor_u16(&hop->body));
    else if (hop->type == PCEP_SUBOBJECT_KEY_V4 || hop->type == PCEP_SUBOBJECT_KEY_V6)
        put_key(out, &hop->body, hop->type == PCEP_SUBOBJECT_KEY_V4 ? IP_V4 : IP_V6);
    else if (hop->type == PCEP_SUBOBJECT_SR)
        put_segment(out, &hop->body);
    else
        known = false;

    if (!known || hop->body.overrun) {
        buffer_truncate(out, start);
        buffer_printf(out, "subobject of type %u", hop->type);
    }
    if (hop->loose)
        buffer_puts(out, " loose");
}

static const char *node_of(const struct topology *topology, const struct hop *hop)
{
    uint32_t node = topology && hop && hop->kind != HOP_PATH_KEY && hop->address.family
                        ? topology_node_at(topology, &hop->address)
                        : TE_NONE;

    return node == TE_NONE ? NULL : topology->nodes[node].name;
}

static void render_hop(struct rendering *out, size_t index, struct buffer *text,
                       const struct hop *hop)
{
    const char *node = node_of(out->topology, hop);

    buffer_printf(&out->text, node ? "  %2zu  %-15s  " : "  %2zu  %s", index + 1, text->data);
    text_put_printable(&out->text, node ? node : "");
    buffer_puts(&out->text, "\n");
    buffer_printf(&out->json, "%s\"%s\"", index ? ", " : "", text->data);
    buffer_free(text);
}

static void render_hops(struct rendering *out, struct cursor subobjects)
{
    struct route route = pcep_read_route(subobjects);
    struct pcep_subobject hop;

    for (size_t i = 0; pcep_next_subobject(&subobjects, &hop); i++) {
        struct buffer text = {0};
        put_hop(&text, &hop);
        render_hop(out, i, &text, i < route.count ? &route.hops[i] : NULL);
    }
    route_free(&route);
}

/* A float has 9 digits to give, and the engine's totals are exact. */
static void render_total(struct rendering *out, const char *name, double value, size_t *rendered)
{
    int digits = value == floor(value) && value < 0x1p53 ? 16 : 9;

    if (!isfinite(value))
        return;
    buffer_printf(&out->text, "  %s %.*g\n", name, digits, value);
    buffer_printf(&out->json, "%s{\"type\": \"%s\", \"value\": %.*g}", (*rendered)++ ? ", " : "",
                  name, digits, value);
}

static void render_metric(struct rendering *out, struct cursor body, size_t *rendered)
{
    unsigned type = cursor_u32(&body) & 0xff;
    struct buffer name = {0};

    if (type < COUNT_OF(metric_names) && metric_names[type])
        buffer_puts(&name, metric_names[type]);
    else
        buffer_printf(&name, "metric-%u", type);
    render_total(out, name.data, cursor_float(&body), rendered);
    buffer_free(&name);
}

/* The totals of a path are the objects between its ERO and the next. */
static void render_totals(struct rendering *out, struct cursor objects)
{
    struct pcep_object object;
    size_t rendered = 0;

    while (pcep_next_object(&objects, &object) && object.kind != PCEP_OBJ_ERO) {
        if (object.kind == PCEP_OBJ_METRIC)
            render_metric(out, object.body, &rendered);
        else if (object.kind == PCEP_OBJ_BANDWIDTH)
            render_total(out, "bytes-per-second", cursor_float(&object.body), &rendered);
    }
}

static void render_paths(struct rendering *out, struct cursor objects)
{
    struct pcep_object ero;

    buffer_puts(&out->json, "[");
    for (size_t i = 0; pcep_next_of_kind(&objects, PCEP_OBJ_ERO, &ero); i++) {
        buffer_puts(&out->text, i ? "  and\n" : "");
        buffer_printf(&out->json, "%s{\"hops\": [", i ? ", " : "");
        render_hops(out, ero.tail);
        buffer_puts(&out->json, "], \"totals\": [");
        render_totals(out, objects);
        buffer_puts(&out->json, "]}");
    }
    buffer_puts(&out->json, "]");
}

/* Segments skip nodes, so for them people get a line with all. */
static void render_nodes(struct rendering *out, const struct path *path, bool for_people)
{
    const struct topology *topology = out->topology;

    for (size_t i = 0; path->link_count && i <= path->link_count; i++) {
        uint32_t node =
            i ? topology->links[path->links[i - 1]].to : topology->links[path->links[0]].from;
        buffer_puts(&out->json, i ? ", " : "");
        text_put_json(&out->json, topology->nodes[node].name);
        if (for_people) {
            buffer_puts(&out->text, i ? ", " : "  through ");
            text_put_printable(&out->text, topology->nodes[node].name);
            buffer_puts(&out->text, i == path->link_count ? "\n" : "");
        }
    }
}

static void render_computed_path(struct rendering *out, const struct path_request *request,
                                 const struct path *path)
{
    size_t rendered = 0;

    buffer_puts(&out->json, "{\"hops\": [");
    for (size_t i = 0; i < path->route.count; i++) {
        struct buffer text = {0};
        hop_put_text(&text, &path->route.hops[i]);
        render_hop(out, i, &text, &path->route.hops[i]);
    }
    buffer_puts(&out->json, "], \"nodes\": [");
    render_nodes(out, path, request->segment_routing);
    buffer_puts(&out->json, "], \"totals\": [");
    if (request->bandwidth > 0)
        render_total(out, "bytes-per-second", request->bandwidth, &rendered);
    for (size_t i = 0; i < TE_METRICS; i++)
        if (path->totals[i] != PATH_UNBOUNDED)
            render_total(out, metric_names[pcep_metric_types[i]], (double)path->totals[i],
                         &rendered);
    buffer_puts(&out->json, "]}");
}

static void render_computed(struct rendering *out, const struct path_request *request)
{
    buffer_puts(&out->json, "[");
    for (size_t i = 0; i < request->path_count; i++) {
        buffer_puts(&out->text, i ? "  and\n" : "");
        buffer_puts(&out->json, i ? ", " : "");
        render_computed_path(out, request, &request->paths[i]);
    }
    buffer_puts(&out->json, "]");
}

static void add_reason(struct buffer *out, const char *reason)
{
    buffer_printf(out, "%s%s", out->length ? ", " : "", reason);
}

static void put_reasons(struct buffer *out, struct cursor objects)
{
    static const char *const vector_bits[] = {"PCE unavailable", "unknown destination",
                                              "unknown source", "BRPC chain unavailable",
                                              "cannot expand the key"};
    struct pcep_object object;

    while (pcep_next_object(&objects, &object)) {
        uint32_t vector = 0;
        if (object.kind == PCEP_OBJ_ERROR)
            add_reason(out, pcep_error_text(pcep_read_code(&object)).text);
        if (object.kind != PCEP_OBJ_NO_PATH)
            continue;
        if (cursor_u8(&object.body) == 1)
            add_reason(out, "PCE chain broken");
        pcep_next_tlv_word(&object.tail, PCEP_TLV_NO_PATH_VECTOR, &vector);
        for (size_t bit = 0; bit < COUNT_OF(vector_bits); bit++)
            if (vector >> bit & 1)
                add_reason(out, vector_bits[bit]);
    }
}

static void render_item(const struct pcep_inquiry_item *item, struct rendering *paths,
                        struct buffer *reasons)
{
    struct cursor objects = cursor_over(item->objects.data, item->objects.length);
    const struct path_request *computed = item->computed;

    if (!computed) {
        put_reasons(reasons, objects);
        render_paths(paths, item->outcome == PCEP_OUTCOME_PATH ? objects : (struct cursor){0});
        return;
    }
    render_computed(paths, computed);
    if (!computed->path_count)
        add_reason(reasons, path_verdict_text(computed->verdict));
    else if (computed->is_cut_short)
        add_reason(reasons, "the search reached its work limit; there may be more");
}

static void report_subject(const struct pcep_question *question, struct report *json,
                           struct buffer *text)
{
    struct ip_text source = ip_address_text(&question->source);
    struct ip_text destination = ip_address_text(&question->destination);
    bool has_ends = !(question->rp.flags & PCEP_RP_PATH_KEY);

    report_string(json, "source", has_ends ? source.text : NULL);
    report_string(json, "destination", has_ends ? destination.text : NULL);
    if (has_ends)
        buffer_printf(text, "%s to %s", source.text, destination.text);
    else
        hop_put_text(text, &question->key);
}

static void report_item(const struct pcep_inquiry *inquiry, const struct pcep_inquiry_item *item,
                        struct report *json, struct buffer *text)
{
    struct ip_text pce = ip_address_text(&inquiry->pce);
    bool is_remote = inquiry->pce.family != IP_UNKNOWN;
    bool gave_up = item->computed && item->computed->verdict == PATH_WORK_LIMIT;
    struct rendering paths = {.topology = inquiry->problem.topology};
    struct buffer reasons = {0};

    render_item(item, &paths, &reasons);
    report_subject(&item->question, json, text);
    report_string(json, "pce", is_remote ? pce.text : NULL);
    report_string(json, "result", gave_up ? "work-limit" : outcomes[item->outcome].keyword);
    report_string(json, "reason", reasons.data);
    report_json(json, "paths", paths.json.data, "");
    report_end_row(json);

    buffer_printf(text, " (PCE %s): %s%s%s\n%s", is_remote ? pce.text : "local",
                  gave_up ? "given up" : outcomes[item->outcome].words, reasons.length ? ": " : "",
                  buffer_text(&reasons), buffer_text(&paths.text));
    buffer_free(&reasons);
    buffer_free(&paths.text);
    buffer_free(&paths.json);
}

bool pcep_inquiry_report(const struct pcep_inquiry *inquiry, enum report_format format,
                         struct buffer *out)
{
    struct report *rows = report_new_list();
    struct buffer unwanted = {0};
    bool all_found = true;

    for (size_t i = 0; i < inquiry->count; i++) {
        report_item(inquiry, &inquiry->items[i], rows, format == REPORT_JSON ? &unwanted : out);
        all_found &= inquiry->items[i].outcome == PCEP_OUTCOME_PATH;
    }
    report_finish(rows, REPORT_JSON, format == REPORT_JSON ? out : &unwanted);
    buffer_free(&unwanted);
    return all_found;
}
