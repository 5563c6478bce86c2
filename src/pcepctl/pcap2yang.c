/* From a capture file to a document, or to the list of its speakers. */
#include "base/file.h"
#include "base/log.h"
#include "base/report.h"
#include "mapping/types.h"
#include "mapping/value.h"
#include "observe/replay.h"
#include "pcep/protocol.h"
#include "pcepctl/commands.h"

static bool has_spoken(const struct entity *entity)
{
    bool spoken = ROW_HAS(entity, settings.keepalive_timer) || ROW_HAS(entity, settings.role) ||
                  ROW_HAS(entity, oper_status) || entity->capture.unreadable;

    for (size_t i = 0; i < entity->peers.count; i++)
        spoken |=
            ((struct peer *)entity->peers.items[i])->statistics.counters[COUNT_KEEPALIVE_SENT] != 0;
    return spoken;
}

static int compare_addresses(const void *a, const void *b)
{
    return ip_address_compare(&((const struct entity *)a)->settings.address,
                              &((const struct entity *)b)->settings.address);
}

static void report_speaker(struct report *report, const struct entity *entity)
{
    size_t up = 0;

    for (size_t i = 0; i < entity->sessions.count; i++)
        up += ((struct session_status *)entity->sessions.items[i])->state == SESSION_UP;
    report_string(report, "addr", ip_address_text(&entity->settings.address).text);
    report_string(report, "role", map_label_of(&type_role, entity->settings.role)->yang);
    report_number(report, "peers", entity->peers.count);
    report_number(report, "sessions-up", up);
    report_number(report, "capture-gaps", entity->capture.gaps);
    report_number(report, "unreadable-sessions", entity->capture.unreadable);
    report_end_row(report);
}

static enum exit_status list_speakers(const struct replay *replay,
                                      const struct arguments *arguments, uint32_t port)
{
    const struct sorted *entities = &replay->model.entities;
    struct sorted speakers = {0};
    struct buffer out = {0};

    for (size_t i = 0; i < entities->count; i++)
        if (has_spoken(entities->items[i]))
            sorted_append(&speakers, entities->items[i]);
    if (entities->count == OBSERVER_SPEAKER_LIMIT)
        log_warning("only the first %d addresses were looked at", OBSERVER_SPEAKER_LIMIT);
    if (!speakers.count)
        return failed("%s: it has no PCEP on TCP port %u; --port names another",
                      file_display_name(arguments_get(arguments, ARGUMENT_OPERAND)), port);

    struct report *report = report_new_list();
    sorted_sort(&speakers, compare_addresses);
    for (size_t i = 0; i < speakers.count; i++)
        report_speaker(report, speakers.items[i]);
    report_finish(report, arguments_get(arguments, "json") ? REPORT_JSON : REPORT_TEXT, &out);
    log_info("--local ADDRESS gives one of these as ietf-pcep data");

    enum exit_status status = output_write(arguments, &out);
    sorted_free(&speakers, NULL);
    buffer_free(&out);
    return status;
}

static void warn_of_losses(const struct capture_losses *losses)
{
    if (losses->gaps)
        log_warning("the capture has gaps (%u), so the counters have missed something",
                    losses->gaps);
    if (losses->unreadable)
        log_warning("some sessions (%u) are unreadable: they run over TLS", losses->unreadable);
}

static enum exit_status export_speaker(const struct replay *replay,
                                       const struct arguments *arguments, uint32_t port)
{
    const struct entity *entity = model_main_entity(&replay->model);
    struct yang_export export = yang_export_options(arguments);
    struct error error;

    if (!entity->peers.count)
        return failed(
            "%s: it has no PCEP of %s on TCP port %u; without --local, its speakers are listed",
            file_display_name(arguments_get(arguments, ARGUMENT_OPERAND)),
            ip_address_text(&entity->settings.address).text, port);
    warn_of_losses(&entity->capture);
    export.clock = replay->clock;
    export.wall_time = replay->wall_time;

    struct yang_schema *schema = yang_schema_open(arguments_get(arguments, "yang-dir"), &error);
    enum exit_status status =
        schema ? output_export(arguments, schema, entity, &export) : failed("%s", error.text);
    yang_schema_free(schema);
    return status;
}

static const char *misuse_in(const struct arguments *arguments, uint32_t port)
{
    static const char *const for_documents[] = {"format", "entity", "config", "revision",
                                                "standard-only"};
    size_t locals = arguments_count(arguments, "local");

    for (size_t i = 0; !locals && i < COUNT_OF(for_documents); i++)
        if (arguments_get(arguments, for_documents[i]))
            return "export's options need --local ADDRESS";
    if (locals > 1)
        return "a document holds one speaker, so give --local once";
    if (locals && arguments_get(arguments, "json"))
        return "--json is for the list of speakers; a document has --format";
    return port && port <= UINT16_MAX ? NULL : "--port takes a number from 1 to 65535";
}

enum exit_status run_pcap2yang(struct arguments *arguments)
{
    const char *local = arguments_get(arguments, "local");
    uint32_t port = PCEP_PORT;
    uint32_t index = 1;
    struct ip_address address;
    struct replay replay;
    struct error error;

    arguments_number(arguments, "port", &port);
    arguments_number(arguments, "entity", &index);
    if (misuse_in(arguments, port))
        return bad_usage("%s", misuse_in(arguments, port));

    replay_init(&replay, (uint16_t)port);
    if (local && ip_address_parse(local, &address))
        observer_add_speaker(replay.observer, &address, index);
    else
        observer_discover_speakers(replay.observer);

    enum exit_status status =
        replay_file(&replay, arguments_get(arguments, ARGUMENT_OPERAND), &error)
            ? (local ? export_speaker : list_speakers)(&replay, arguments, port)
            : failed("%s", error.text);
    replay_free(&replay);
    return status;
}
