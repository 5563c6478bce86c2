#include "pcep/inquiry_report.h"

#include <math.h>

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

/* One thing in both formats. Nothing put here needs escaping: it is made from numbers. */
struct rendering {
    struct buffer text;
    struct buffer json;
};

static void put_prefix(struct buffer *out, struct cursor *body, enum ip_family family)
{
    struct ip_address address = {.family = (uint8_t)family};

    cursor_copy(body, address.octets, ip_family_size(family));
    buffer_puts(out, ip_address_text(&address).text);

    unsigned length = cursor_u8(body);
    if (length != 8 * ip_family_size(family))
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

static void render_hops(struct rendering *out, struct cursor subobjects)
{
    struct pcep_subobject hop;

    for (unsigned number = 1; pcep_next_subobject(&subobjects, &hop); number++) {
        struct buffer name = {0};
        put_hop(&name, &hop);
        buffer_printf(&out->text, "  %2u  %s\n", number, name.data);
        buffer_printf(&out->json, "%s\"%s\"", number > 1 ? ", " : "", name.data);
        buffer_free(&name);
    }
}

static void render_total(struct rendering *out, const char *name, float value, size_t *rendered)
{
    if (!isfinite(value))
        return;
    buffer_printf(&out->text, "  %s %.9g\n", name, value);
    buffer_printf(&out->json, "%s{\"type\": \"%s\", \"value\": %.9g}", (*rendered)++ ? ", " : "",
                  name, value);
}

static void render_metric(struct rendering *out, struct cursor body, size_t *rendered)
{
    static const char *const names[] = {NULL, "igp-metric", "te-metric", "hop-count"};
    unsigned type = cursor_u32(&body) & 0xff;
    struct buffer name = {0};

    if (type && type < COUNT_OF(names))
        buffer_puts(&name, names[type]);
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

static void add_reason(struct buffer *out, const char *reason)
{
    buffer_printf(out, "%s%s", out->length ? ", " : "", reason);
}

static void put_reasons(struct buffer *out, struct cursor objects)
{
    static const char *const vector_bits[] = {"PCE unavailable", "unknown destination",
                                              "unknown source"};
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

static void report_item(const struct pcep_inquiry *inquiry, const struct pcep_inquiry_item *item,
                        struct report *json, struct buffer *text)
{
    struct cursor objects = cursor_over(item->objects.data, item->objects.length);
    struct ip_text source = ip_address_text(&item->question.source);
    struct ip_text destination = ip_address_text(&item->question.destination);
    struct ip_text pce = ip_address_text(&inquiry->pce);
    bool is_remote = inquiry->pce.family != IP_UNKNOWN;
    struct rendering paths = {0};
    struct buffer reasons = {0};

    put_reasons(&reasons, objects);
    render_paths(&paths, item->outcome == PCEP_OUTCOME_PATH ? objects : (struct cursor){0});

    report_string(json, "source", source.text);
    report_string(json, "destination", destination.text);
    report_string(json, "pce", is_remote ? pce.text : NULL);
    report_string(json, "result", outcomes[item->outcome].keyword);
    report_string(json, "reason", reasons.data);
    report_json(json, "paths", paths.json.data, "");
    report_end_row(json);

    buffer_printf(text, "%s to %s (PCE %s): %s%s%s\n%s", source.text, destination.text,
                  is_remote ? pce.text : "local", outcomes[item->outcome].words,
                  reasons.length ? ": " : "", buffer_text(&reasons), buffer_text(&paths.text));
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
