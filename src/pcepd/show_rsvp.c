#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "pcepd/show.h"
#include "yang/rsvp_names.h"
#include "yang/state_writer.h"

struct view {
    struct rsvp_state state;
    usec_t now;
    bool is_whole; /* every field, and not only those that fit a terminal */
};

static void show_seconds_left(struct report *report, const char *name, usec_t deadline, usec_t now)
{
    show_number_if(report, name, deadline && deadline != USEC_NEVER,
                   state_seconds_left(deadline, now));
}

static void show_reserved(struct report *report, const struct interface_row *row)
{
    struct buffer json = {0};

    for (size_t i = 0; i < TE_PRIORITIES; i++)
        buffer_printf(&json, "%s%" PRIu64, i ? ", " : "[", row->reserved[i]);
    buffer_puts(&json, "]");
    report_json(report, "reserved-by-priority", json.data, json.data);
    buffer_free(&json);
}

static struct report *show_interfaces(const struct view *view)
{
    struct report *report = report_new_list();

    for (size_t i = 0; i < view->state.interfaces.count; i++) {
        const struct interface_row *row = view->state.interfaces.items[i];
        report_string(report, "name", row->name);
        report_string(report, "status", interface_status_name(row));
        show_truth(report, "rsvp", row->runs_rsvp);
        show_address(report, "address", &row->address);
        show_number_if(report, "reservable",
                       row->runs_rsvp && row->reservable != BANDWIDTH_UNLIMITED, row->reservable);
        report_number(report, "reserved", row->reserved[TE_PRIORITIES - 1]);
        if (view->is_whole)
            show_reserved(report, row);
        report_end_row(report);
    }
    return report;
}

static struct report *show_neighbors(const struct view *view)
{
    struct report *report = report_new_list();

    for (size_t i = 0; i < view->state.neighbors.count; i++) {
        const struct rsvp_neighbor_row *row = view->state.neighbors.items[i];
        bool recovers = row->status == NEIGHBOR_RECOVERING;
        bool is_helped = recovers || row->status == NEIGHBOR_RESTARTING;
        show_address(report, "address", &row->address);
        show_text(report, "interface", row->interface);
        report_string(report, "status",
                      recovers ? "recovering" : rsvp_neighbor_status_name(row->status));
        show_truth(report, "refresh-reduction", row->reduces_refreshes);
        report_number(report, "restarts", row->restart_count);
        show_seconds_left(report, "helped-for", is_helped ? row->help_until : 0, view->now);
        show_seconds_left(report, "expires-in", row->expires_at, view->now);
        if (view->is_whole)
            show_number_if(report, "epoch", row->has_epoch, row->epoch);
        report_end_row(report);
    }
    return report;
}

/* JSON has no number for what is infinite or not a number. */
static void show_rate(struct report *report, const char *name, const struct token_bucket *bucket)
{
    char text[64] = "-";

    if (bucket)
        snprintf(text, sizeof text, truncf(bucket->rate) == bucket->rate ? "%.0f" : "%.9g",
                 bucket->rate);
    report_json(report, name, bucket && isfinite(bucket->rate) ? text : "null", text);
}

static void show_keys(struct report *report, const struct rsvp_session_id *id,
                      const struct rsvp_sender *sender)
{
    struct ip_address extended_id = ip_address_from_u32(id->extended_id);

    report_string(report, "type", id->is_te ? "te" : "ip");
    show_number_if(report, "tunnel-id", id->is_te, id->port);
    show_text(report, "extended-tunnel-id", id->is_te ? ip_address_text(&extended_id).text : NULL);
    show_number_if(report, "lsp-id", id->is_te, sender->port);
    show_number_if(report, "protocol-id", !id->is_te, id->protocol);
    show_number_if(report, "destination-port", !id->is_te, id->port);
    show_number_if(report, "source-port", !id->is_te, sender->port);
}

static void show_keys_in_words(struct report *report, const struct rsvp_session_id *id,
                               const struct rsvp_sender *sender)
{
    char text[sizeof "protocol 255 port 65535 to 65535"];

    if (id->is_te)
        snprintf(text, sizeof text, "tunnel %u lsp %u", id->port, sender->port);
    else
        snprintf(text, sizeof text, "protocol %u port %u to %u", id->protocol, sender->port,
                 id->port);
    report_string(report, "session", text);
}

static const char *style_name(enum rsvp_style style)
{
    return style == RSVP_FIXED_FILTER ? "FF" : style == RSVP_WILDCARD_FILTER ? "WF" : "SE";
}

/* A row for each sender. */
static struct report *show_sessions(const struct view *view)
{
    struct report *report = report_new_list();

    for (size_t i = 0; i < view->state.sessions.count; i++) {
        const struct rsvp_session_row *session = ordered_at(&view->state.sessions, i);
        for (size_t j = 0; j < session->paths.count; j++) {
            const struct rsvp_path_row *path = session->paths.items[j];
            const struct rsvp_reservation_row *reservation =
                path->reservation ? path->reservation : session->wildcard;
            show_address(report, "source", &path->sender.address);
            show_address(report, "destination", &session->id.destination);
            (view->is_whole ? show_keys : show_keys_in_words)(report, &session->id, &path->sender);
            show_text(report, "style", reservation ? style_name(reservation->style) : NULL);
            show_rate(report, "rate", &path->tspec);
            show_rate(report, "reserved", reservation ? &reservation->flowspec : NULL);
            show_seconds_left(report, "path-expires-in", path->expires_at, view->now);
            show_seconds_left(report, "resv-expires-in", reservation ? reservation->expires_at : 0,
                              view->now);
            report_end_row(report);
        }
    }
    return report;
}

/* Such as "path-sent", "packets-in-dropped" or "errors-checksum". */
static void show_counter_name(struct report *report, const struct rsvp_counter *counter)
{
    const char *colon = strchr(counter->leaf, ':');
    const char *leaf = colon ? colon + 1 : counter->leaf;
    char name[64];

    snprintf(name, sizeof name, "%s-%s", counter->container, leaf);
    report_string(report, "counter", strcmp(counter->container, "messages") == 0 ? leaf : name);
}

static void show_statistics(struct report *report, const char *interface,
                            const struct rsvp_statistics *statistics)
{
    for (const struct rsvp_counter *counter = rsvp_counters; counter->leaf; counter++) {
        uint64_t value = rsvp_counter_read(counter, statistics);
        if (!value)
            continue;
        report_json(report, "interface", interface ? NULL : "null", interface ? interface : "all");
        show_counter_name(report, counter);
        report_number(report, "value", value);
        report_end_row(report);
    }
}

static struct report *show_counters(const struct view *view)
{
    struct report *report = report_new_list();

    show_statistics(report, NULL, &view->state.statistics);
    for (size_t i = 0; i < view->state.interfaces.count; i++) {
        const struct interface_row *row = view->state.interfaces.items[i];
        show_statistics(report, row->name, &row->statistics);
    }
    return report;
}

bool show_rsvp(struct command *command)
{
    struct model *model = &command->daemon->model;

    model_lock(model);
    struct view view = {rsvp_state_copy(&model->rsvp), clock_now(),
                        command_format(command) == REPORT_JSON};
    model_unlock(model);

    const struct show_section sections[] = {
        {"interfaces", show_interfaces(&view)},
        {"neighbors", show_neighbors(&view)},
        {"sessions", show_sessions(&view)},
        {"counters", show_counters(&view)},
    };
    show_sections(command, sections, COUNT_OF(sections));
    rsvp_state_free_copy(&view.state);
    return true;
}
