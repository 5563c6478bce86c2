#include <string.h>

#include "base/file.h"
#include "mapping/value.h"
#include "model/subscription.h"
#include "pcepd/observed.h"
#include "pcepd/served.h"
#include "pcepd/show.h"
#include "pcepd/show_auth.h"
#include "pcepd/show_stateful.h"

/* The columns that fit a terminal. JSON has every field. */
static const char *const peer_columns[] = {
    "role", "initiate-session", "session-exists", "sess-setup-ok", "sess-setup-fail", NULL,
};
static const char *const session_columns[] = {
    "initiator",       "state", "keepalive-timer", "peer-keepalive-timer", "overloaded",
    "peer-overloaded", NULL,
};

static bool is_listed(const char *name, const char *const *names)
{
    while (*names && strcmp(*names, name) != 0)
        names++;
    return *names != NULL;
}

/* Several containers have a leaf `enabled`, so those go by their containers' names. */
static const char *field_name(const struct map_object *object)
{
    if (strstr(object->leaf, "sr-mpls/enabled"))
        return "sr-mpls";
    return strstr(object->leaf, "path-key/enabled") ? "path-key" : map_leaf_name(object);
}

static void show_field(struct report *report, const struct map_object *object,
                       const struct map_place *place)
{
    const char *name = field_name(object);
    const struct map_type *type = object->type;
    struct map_value value;
    struct map_text text;

    if (!map_read(object, place->row, &place->clock, &value) ||
        (object->rule && !object->rule->refuge &&
         object->rule->fit(place, &value.number) == FIT_NOWHERE) ||
        !map_to_yang(type, &value, &text))
        report_string(report, name, NULL);
    else if (type->field == FIELD_ADDRESS ||
             (type->labels && strcmp(type->labels[0].yang, "true") != 0))
        report_string(report, name, text.text);
    else
        report_json(report, name, text.text, text.text);
}

/* Fields go by their YANG names, with their true values. `only` may be NULL for all. */
static void show_fields(struct report *report, enum row_kind kind, const struct map_place *place,
                        const char *const *only)
{
    struct row shown = {0};

    for (struct map_iterator at = {0}; map_next(&pcep_mapping, &at);) {
        const struct map_object *object = at.object;
        if (at.table->kind != kind || !object->leaf || !row_has(&shown, object->offset) ||
            strcmp(object->leaf, "addr") == 0 || (only && !is_listed(map_leaf_name(object), only)))
            continue;
        row_set_has(&shown, object->offset, false);
        show_field(report, object, place);
    }
}

static void show_addresses(struct report *report, const struct entity_settings *settings)
{
    struct buffer json = {0};
    struct buffer text = {0};

    buffer_puts(&json, "[");
    for (size_t i = 0; i < settings->address_count; i++) {
        struct ip_text address = ip_address_text(&settings->addresses[i]);
        buffer_printf(&json, "%s\"%s\"", i ? ", " : "", address.text);
        buffer_printf(&text, "%s%s", i ? " " : "", address.text);
    }
    buffer_puts(&json, "]");
    report_json(report, "addr", json.data, buffer_text(&text));
    buffer_free(&json);
    buffer_free(&text);
}

static struct report *show_entity(const struct entity *entity, struct view_clock clock)
{
    struct map_place place = map_place_of(entity, ROW_ENTITY, entity, clock);
    struct report *report = report_new_record();

    show_addresses(report, &entity->settings);
    show_fields(report, ROW_ENTITY, &place, NULL);
    show_entity_offer(report, entity);
    if (entity_has_auth(entity))
        show_auth(report, entity, NULL);
    report_string(report, "description", entity->settings.description);
    return report;
}

static struct report *show_rows(const struct entity *entity, enum row_kind kind,
                                struct view_clock clock, bool whole)
{
    const struct sorted *rows = kind == ROW_PEER ? &entity->peers : &entity->sessions;
    const char *const *columns = kind == ROW_PEER ? peer_columns : session_columns;
    struct report *report = report_new_list();
    bool has_auth = entity_has_auth(entity);

    for (size_t i = 0; i < rows->count; i++) {
        struct map_place place = map_place_of(entity, kind, rows->items[i], clock);
        report_string(report, "addr", ip_address_text(&place.row->address).text);
        show_fields(report, kind, &place, whole ? NULL : columns);
        if (whole && kind == ROW_PEER)
            show_peer_offer(report, place.peer);
        else if (whole)
            show_session_offer(report, rows->items[i]);
        if (has_auth && kind == ROW_PEER)
            show_auth(report, entity, place.peer);
        else if (has_auth)
            show_protection(report, &((const struct session *)rows->items[i])->protection);
        if (kind == ROW_PEER)
            report_string(report, "description", place.peer->description);
        report_end_row(report);
    }
    return report;
}

static struct report *show_lsp_db(struct command *command)
{
    struct model *model = &command->daemon->model;

    model_lock(model);
    const struct entity *entity = command_entity(command);
    struct lsp_db db = entity ? lsp_db_copy(&entity->lsp_db) : (struct lsp_db){0};
    model_unlock(model);

    struct report *report = entity ? show_lsps(&db, command_format(command) == REPORT_JSON) : NULL;
    lsp_db_free(&db);
    return report;
}

static struct report *show_model(struct command *command, const char *topic)
{
    struct model *model = &command->daemon->model;
    struct report *report;

    model_lock(model);
    struct entity *entity = command_entity(command);
    entity = entity ? entity_copy_rows(entity) : NULL;
    struct view_clock clock = model_clock(model, entity, clock_now());
    model_unlock(model);

    if (!entity)
        return NULL;
    if (strcmp(topic, "entity") == 0)
        report = show_entity(entity, clock);
    else
        report = show_rows(entity, strcmp(topic, "peers") == 0 ? ROW_PEER : ROW_SESSION, clock,
                           command_format(command) == REPORT_JSON);
    entity_free(entity);
    return report;
}

static void show_problem(struct report *report, const char *name, const struct error *problem)
{
    report_string(report, name, problem->text[0] ? problem->text : NULL);
}

static void show_speaker_status(struct report *report, const struct daemon *daemon)
{
    struct pcep_speaker_status status =
        daemon->speaker ? pcep_speaker_status(daemon->speaker) : (struct pcep_speaker_status){0};
    struct error served = served_problem(daemon->served);
    struct error observed = observed_problem(daemon->observed);
    struct buffer indexes = {0};
    size_t peers = 0;
    size_t sessions = 0;
    size_t up = 0;

    buffer_puts(&indexes, "[");
    for (size_t i = 0; i < daemon->model.entities.count; i++) {
        const struct entity *entity = daemon->model.entities.items[i];
        buffer_printf(&indexes, "%s%u", i ? ", " : "", entity->row.entity_index);
        peers += entity->peers.count;
        sessions += entity->sessions.count;
        for (size_t j = 0; j < entity->sessions.count; j++)
            up += ((const struct session_status *)entity->sessions.items[j])->state == SESSION_UP;
    }
    buffer_puts(&indexes, "]");
    report_json(report, "entities", indexes.data, indexes.data);
    buffer_free(&indexes);
    show_problem(report, "serve-problem", &served);
    show_problem(report, "observe-problem", &observed);
    show_problem(report, "pcep-problem", &status.listen_failure);
    report_number(report, "peers", peers);
    report_number(report, "sessions", sessions);
    report_number(report, "sessions-up", up);
    report_number(report, "refused-connections", status.refused_connections);
    report_number(report, "pending-requests", status.pending_requests);
    show_truth(report, "overloaded", status.overloaded);
}

static void show_tunnel_events(struct report *report, const struct model *model)
{
    const struct event_totals *tunnels = &model->tunnel_events.totals;
    const struct event_totals *forwarding = &model->forwarding_events.totals;

    report_number(report, "tunnel-events-raised", tunnels->raised);
    report_number(report, "tunnel-events-discarded", tunnels->discarded);
    report_number(report, "tunnel-traps-dropped", tunnels->dropped[CONSUMER_SNMP]);
    report_number(report, "tunnel-events-dropped", tunnels->dropped[CONSUMER_SUBSCRIBER]);
    report_number(report, "forwarding-events-raised", forwarding->raised);
    report_number(report, "forwarding-events-dropped", forwarding->dropped[CONSUMER_SUBSCRIBER]);
}

static void show_delivery_status(struct report *report, const struct model *model)
{
    const struct event_hub *events = &model->events;
    struct agent_status snmp = agent_status();

    report_string(report, "snmp-mode", snmp.own_agent ? "own-agent" : "agentx");
    report_string(report, "snmp-address", snmp.address);
    show_truth(report, "snmp-serving", snmp.serving);
    show_problem(report, "snmp-problem", &snmp.problem);
    report_number(report, "events-raised", events->totals.raised);
    report_number(report, "events-discarded", events->totals.discarded);
    report_number(report, "traps-sent", snmp.traps_sent);
    report_number(report, "traps-queued", snmp.traps_queued);
    report_number(report, "traps-dropped", events->totals.dropped[CONSUMER_SNMP]);
    report_number(report, "subscribers", subscription_count(model));
    report_number(report, "subscriber-dropped", events->totals.dropped[CONSUMER_SUBSCRIBER]);
}

static struct report *show_status(struct daemon *daemon)
{
    struct report *report = report_new_record();

    report_string(report, "version", PCEP_BRIDGE_VERSION);
    report_number(report, "running-seconds",
                  (uint64_t)((clock_now() - daemon->started) / USEC_PER_SEC));
    report_string(report, "config",
                  daemon->config.path ? file_display_name(daemon->config.path) : NULL);
    report_string(report, "state-dir", daemon->state.path);
    model_lock(&daemon->model);
    show_speaker_status(report, daemon);
    show_delivery_status(report, &daemon->model);
    show_tunnel_events(report, &daemon->model);
    model_unlock(&daemon->model);
    return report;
}

bool command_show(struct command *command)
{
    static const struct {
        const char *name;
        bool (*show)(struct command *command);
    } routing_topics[] = {
        {"forwarding", show_forwarding},
        {"rsvp", show_rsvp},
        {"tunnels", show_tunnels},
    };
    const char *topic = arguments_get(&command->arguments, ARGUMENT_OPERAND);

    for (size_t i = 0; topic && i < COUNT_OF(routing_topics); i++)
        if (strcmp(topic, routing_topics[i].name) == 0)
            return routing_topics[i].show(command);

    struct report *report = !topic || strcmp(topic, "status") == 0 ? show_status(command->daemon)
                            : strcmp(topic, "lsps") == 0           ? show_lsp_db(command)
                                                                   : show_model(command, topic);

    if (report)
        report_finish(report, command_format(command), &command->output);
    return report != NULL;
}
