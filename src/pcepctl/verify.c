/* Does a walk say the same as a document? Either may come from a live system. */
#include <string.h>
#include <unistd.h>

#include "base/log.h"
#include "mapping/compare.h"
#include "pcepctl/commands.h"
#include "pcepctl/input.h"

/* A live state moves while it is read, so only what differs every time is a difference. */
#define LIVE_ROUNDS 3

struct verification {
    const struct arguments *arguments;
    struct input input;
    struct sorted differences;
    size_t cells;
    struct error error;
};

static void keep_only(struct model *model, const struct model *wanted, bool tell)
{
    for (size_t i = model->entities.count; i-- > 0;) {
        struct entity *entity = model->entities.items[i];
        if (model_find_entity(wanted, entity->row.entity_index))
            continue;
        if (tell)
            log_warning("entity %u of the walk is in no document, and was not compared",
                        entity->row.entity_index);
        model_remove_entity(model, entity);
        entity_free(entity);
    }
}

static bool share_an_entity(const struct model *a, const struct model *b)
{
    for (size_t i = 0; i < a->entities.count; i++)
        if (model_find_entity(b, ((const struct row *)a->entities.items[i])->entity_index))
            return true;
    return false;
}

/* A document is about one entity: the one that --entity names, or its own index, or the only one.
 */
static bool pair_entities(struct verification *verification, struct recording *walk,
                          struct recording *document)
{
    uint32_t index = model_main_entity(&walk->model)->row.entity_index;
    bool named = arguments_number(verification->arguments, "entity", &index);

    if (named && !model_find_entity(&walk->model, index))
        return FAIL(&verification->error, "the walk has no entity %u", index);
    if ((named || (!document->has_index && walk->model.entities.count == 1)) &&
        !recording_renumber(document, index, &verification->error))
        return false;
    if (share_an_entity(&walk->model, &document->model))
        keep_only(&walk->model, &document->model, !named);
    else
        log_warning("the walk and the document share no entity index; --entity N pairs them");
    return true;
}

static bool has_tunnels(const struct recording *recording)
{
    return !tunnel_state_is_empty(&recording->model.tunnels);
}

static void compare(struct verification *verification, struct comparison comparison, bool of_pcep,
                    bool of_tunnels, struct sorted *differences)
{
    struct comparison tunnels = comparison;

    tunnels.mib = &te_mapping;
    tunnels.with_draft = comparison.is_standard = false;
    verification->cells = of_tunnels ? compare_models(&tunnels, differences) : 0;
    if (of_pcep)
        verification->cells += compare_models(&comparison, differences);
}

static struct comparison comparison_of(const struct verification *verification,
                                       const struct recording *walk,
                                       const struct recording *document)
{
    return (struct comparison){
        .mib = walk->mib,
        .with_draft = walk->has_draft_cells,
        .walk = &walk->model,
        .document = &document->model,
        .ignore_counters = arguments_get(verification->arguments, "ignore-counters") != NULL,
        .is_standard = has_tunnels(walk) && has_tunnels(document) &&
                       !(walk->has_tunnel_numbers && document->has_tunnel_numbers),
    };
}

/* A MIB that only one side has is passed over, unless the two have none in common. */
static bool compare_files(struct verification *verification, struct recording *walk,
                          struct recording *document)
{
    bool share_pcep = walk->model.entities.count && document->model.entities.count;
    bool share_tunnels = has_tunnels(walk) && has_tunnels(document);

    if (share_pcep && !pair_entities(verification, walk, document))
        return false;
    if (!walk->model.entities.count && arguments_get(verification->arguments, "entity"))
        return FAIL(&verification->error, "the walk has no entity");
    if (share_pcep && has_tunnels(walk) != has_tunnels(document))
        log_warning("only the %s has tunnels, and they were not compared",
                    has_tunnels(walk) ? "walk" : "document");
    if (share_tunnels && !walk->model.entities.count != !document->model.entities.count)
        log_warning("only the %s has PCEP objects, and they were not compared",
                    walk->model.entities.count ? "walk" : "document");
    compare(verification, comparison_of(verification, walk, document), share_pcep || !share_tunnels,
            share_tunnels || !share_pcep, &verification->differences);
    return true;
}

static bool verify_documents(struct verification *verification)
{
    const struct arguments *arguments = verification->arguments;
    const struct input *input = &verification->input;
    const char *path = input->agent ? NULL : arguments_get_nth(arguments, ARGUMENT_OPERAND, 0);
    struct recording walk;
    struct recording document;

    recording_init(&walk);
    recording_init(&document);
    bool ok =
        input_read(input, path, &walk, &verification->error) &&
        input_read_operands(input, arguments, path != NULL, &document, &verification->error) &&
        compare_files(verification, &walk, &document);
    recording_free(&walk);
    recording_free(&document);
    return ok;
}

static bool compare_live(struct verification *verification, struct sorted *differences)
{
    const struct input *input = &verification->input;
    struct error *error = &verification->error;
    struct recording states[3];
    usec_t start = clock_now();

    for (size_t i = 0; i < COUNT_OF(states); i++)
        recording_init(&states[i]);
    bool ok = input_read_daemon(input, verification->arguments, &states[0], error) &&
              input_read(input, NULL, &states[1], error) &&
              input_read_daemon(input, verification->arguments, &states[2], error);
    if (ok) {
        struct comparison comparison = comparison_of(verification, &states[1], &states[0]);
        comparison.later = &states[2].model;
        comparison.elapsed = clock_now() - start;
        /* If the daemon has no tunnels, those in the walk are another agent's. */
        compare(verification, comparison, true, has_tunnels(&states[0]), differences);
    }
    for (size_t i = 0; i < COUNT_OF(states); i++)
        recording_free(&states[i]);
    return ok;
}

static bool verify_daemon(struct verification *verification)
{
    bool ok = compare_live(verification, &verification->differences);

    for (int round = 1; ok && verification->differences.count && round < LIVE_ROUNDS; round++) {
        struct sorted again = {0};
        ok = compare_live(verification, &again);
        differences_intersect(&verification->differences, &again);
        differences_free(&again);
    }
    return ok;
}

static enum exit_status print_result(const struct verification *verification)
{
    bool as_json = arguments_get(verification->arguments, "json");
    size_t count = verification->differences.count;
    struct buffer out = {0};

    if (count || as_json) {
        struct report *report = report_new_list();
        differences_report(&verification->differences, report);
        report_finish(report, as_json ? REPORT_JSON : REPORT_TEXT, &out);
    }

    enum exit_status status = output_write(verification->arguments, &out);
    buffer_free(&out);
    log_info("%zu of %zu values differ", count, verification->cells);
    return count ? EXIT_FAILED : status;
}

enum exit_status run_verify(struct arguments *arguments)
{
    size_t files = arguments_count(arguments, ARGUMENT_OPERAND);
    const char *first = arguments_get_nth(arguments, ARGUMENT_OPERAND, 0);

    /* A lone operand that is no file is the agent's address. */
    if (files == 1 && !arguments_get(arguments, "from") && strcmp(first, "-") != 0 &&
        access(first, F_OK) != 0 && input_has_snmp_options(arguments)) {
        arguments_add(arguments, "from", first);
        files = 0;
    }
    if (!arguments_get(arguments, "from") && (files < 2 || input_has_snmp_options(arguments)))
        return bad_usage("verify takes WALK DOCUMENT, or --from HOST with its SNMP options");
    if (!files && arguments_get(arguments, "entity"))
        return bad_usage("the daemon is checked as a whole, without --entity");
    if (files > (arguments_get(arguments, "from") ? 1 : 2) && arguments_get(arguments, "entity"))
        return bad_usage("--entity goes with one document");

    struct verification verification = {.arguments = arguments};
    bool ok = input_open(&verification.input, arguments, &verification.error) &&
              (files ? verify_documents(&verification) : verify_daemon(&verification));
    enum exit_status status =
        ok ? print_result(&verification) : failed("%s", verification.error.text);

    differences_free(&verification.differences);
    input_close(&verification.input);
    return status;
}
