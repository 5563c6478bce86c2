#include "pcepd/show.h"
#include "yang/routing_state.h"

static void show_next_hop(struct report *report, const struct next_hop *hop)
{
    struct buffer labels = {0};

    for (size_t i = 0; i < hop->label_count; i++)
        buffer_printf(&labels, "%s%u", i ? " " : "", hop->labels[i]);
    show_text(report, "out-labels", buffer_text(&labels));
    show_address(report, "next-hop", &hop->address);
    show_text(report, "out-interface", hop->interface);
    buffer_free(&labels);
}

static struct report *show_label_entries(const struct ordered *entries)
{
    struct report *report = report_new_list();

    for (size_t i = 0; i < entries->count; i++) {
        const struct label_entry *entry = ordered_at(entries, i);
        report_number(report, "in-label", entry->in_label);
        show_text(report, "in-interface", entry->in_interface);
        show_next_hop(report, &entry->out);
        report_end_row(report);
    }
    return report;
}

static void show_steering(struct report *report, const struct tunnel_steering *steering)
{
    struct buffer words = {0};

    if (steering->binding_label != LABEL_NONE)
        buffer_printf(&words, ", binding-label %u", steering->binding_label);
    if (steering->load_share)
        buffer_printf(&words, ", load-share %u", steering->load_share);
    if (steering->policy_class)
        buffer_printf(&words, ", policy-class %u", steering->policy_class);
    if (steering->has_color)
        buffer_printf(&words, ", color %u", steering->color);
    if (steering->is_shortcut)
        buffer_puts(&words, ", shortcut");
    if (steering->is_shortcut && steering->has_metric &&
        steering->metric_type != SHORTCUT_INHERITED)
        buffer_printf(&words, steering->metric_type == SHORTCUT_RELATIVE ? " %+d" : " %d",
                      steering->metric);
    show_text(report, "steering", words.length ? words.data + 2 : NULL);
    buffer_free(&words);
}

static struct report *show_tunnel_entries(const struct ordered *entries)
{
    struct report *report = report_new_list();

    for (size_t i = 0; i < entries->count; i++) {
        const struct tunnel_entry *entry = ordered_at(entries, i);
        report_string(report, "name", entry->name);
        show_address(report, "destination", &entry->destination);
        show_next_hop(report, &entry->out);
        show_steering(report, &entry->steering);
        report_end_row(report);
    }
    return report;
}

static bool show_as_tables(struct command *command, const struct routing_state *state)
{
    const struct show_section sections[] = {
        {"label-entries", show_label_entries(&state->tunnels->forwarding.labels)},
        {"tunnel-entries", show_tunnel_entries(&state->tunnels->forwarding.tunnels)},
    };

    if (state->rsvp->recovering_until)
        buffer_puts(&command->output,
                    "Recovering: entries from before the restart may yet come back.\n\n");
    show_sections(command, sections, COUNT_OF(sections));
    return true;
}

static bool show_as_state(struct command *command, const struct routing_state *state)
{
    struct lyd_node *te = NULL;
    bool ok = (!lyd_new_path(NULL, state->schema->context, "/ietf-te:te", NULL, 0, &te) &&
               routing_state_add_forwarding(state, te) &&
               yang_print(te, LYD_JSON, false, &command->output)) ||
              yang_fail(state->schema, &command->error);

    lyd_free_all(te);
    return ok;
}

bool show_forwarding(struct command *command)
{
    struct model *model = &command->daemon->model;

    model_lock(model);
    struct tunnel_state tunnels = {.forwarding = forwarding_table_copy(&model->tunnels.forwarding)};
    struct rsvp_state rsvp = {.recovering_until = model->rsvp.recovering_until};
    model_unlock(model);

    struct routing_state state = {command->daemon->schema, &rsvp, .tunnels = &tunnels};
    bool ok = command_format(command) == REPORT_JSON ? show_as_state(command, &state)
                                                     : show_as_tables(command, &state);
    forwarding_table_free(&tunnels.forwarding);
    return ok;
}
