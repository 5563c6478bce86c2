/* An inquiry as `pcepctl path` states it. The program checks it, and the daemon reads it again. */
#include "pcep/inquiry.h"

static const struct {
    const char *name;
    uint32_t flag;
} diversities[] = {
    {"link", PCEP_SVEC_LINK_DIVERSE},
    {"node", PCEP_SVEC_NODE_DIVERSE},
    {"srlg", PCEP_SVEC_SRLG_DIVERSE},
};

static bool read_end_points(struct pcep_inquiry *inquiry, const struct arguments *arguments,
                            struct error *error)
{
    size_t count = arguments_count(arguments, ARGUMENT_OPERAND);

    if (!count || count % 2 || count / 2 > PCEP_INQUIRY_LIMIT)
        return FAIL(error, "path takes pairs of addresses, FROM TO, and at most %d of them",
                    PCEP_INQUIRY_LIMIT);
    inquiry->count = count / 2;
    inquiry->items = xcalloc(inquiry->count, sizeof *inquiry->items);
    for (size_t i = 0; i < count; i++) {
        struct pcep_question *question = &inquiry->items[i / 2].question;
        if (!ip_address_read(arguments_get_nth(arguments, ARGUMENT_OPERAND, i),
                             i % 2 ? &question->destination : &question->source, error))
            return false;
        if (i % 2 && question->source.family != question->destination.family)
            return FAIL(error, "FROM and TO must be both IPv4 or both IPv6");
    }
    return true;
}

static bool is_given_any(const struct arguments *arguments, const char *names)
{
    struct buffer name = {0};
    bool given = false;

    while (*names && !given) {
        size_t length = strcspn(names, " ");
        buffer_append(&name, names, length);
        given = arguments_get(arguments, name.data) != NULL;
        buffer_free(&name);
        names += length + (names[length] == ' ');
    }
    return given;
}

static bool read_expansion(struct pcep_inquiry *inquiry, const struct arguments *arguments,
                           struct error *error)
{
    struct pcep_question question = {.rp.flags = PCEP_RP_PATH_KEY, .key.kind = HOP_PATH_KEY};

    if (!arguments_number(arguments, "expand", &question.key.number) ||
        question.key.number > UINT16_MAX || arguments_count(arguments, ARGUMENT_OPERAND) != 1)
        return FAIL(error, "--expand takes a key up to 65535, and the id of the PCE that gave it");
    if (is_given_any(arguments, "sync diverse paths dot " PCEP_CONSTRAINT_OPTIONS))
        return FAIL(error, "--expand goes only with --pce and --json");
    if (!ip_address_read(arguments_get(arguments, ARGUMENT_OPERAND), &question.key.address, error))
        return false;
    inquiry->count = 1;
    inquiry->items = xcalloc(1, sizeof *inquiry->items);
    inquiry->items->question = question;
    return true;
}

static void read_synchronisation(struct pcep_inquiry *inquiry, const struct arguments *arguments)
{
    for (size_t i = 0; i < arguments_count(arguments, "diverse"); i++)
        for (size_t j = 0; j < COUNT_OF(diversities); j++)
            if (strcmp(arguments_get_nth(arguments, "diverse", i), diversities[j].name) == 0)
                inquiry->svec_flags |= diversities[j].flag;
    inquiry->synchronised = inquiry->svec_flags || arguments_get(arguments, "sync");
}

static bool read_local_options(struct pcep_inquiry *inquiry, struct path_request *constraints,
                               const struct arguments *arguments, struct error *error)
{
    if (arguments_get(arguments, "paths") &&
        (!arguments_number(arguments, "paths", &constraints->wanted) || !constraints->wanted ||
         constraints->wanted > PCEP_INQUIRY_PATHS_LIMIT))
        return FAIL(error, "--paths takes a number from 1 to %d", PCEP_INQUIRY_PATHS_LIMIT);
    if (constraints->wanted > 1 && inquiry->synchronised)
        return FAIL(error, "--paths does not go with --sync or --diverse");
    if (arguments_get(arguments, "dot") && arguments_get(arguments, "json"))
        return FAIL(error, "--dot does not go with --json");
    inquiry->is_local = is_given_any(arguments, "paths dot");
    return !(inquiry->is_local && arguments_get(arguments, "pce")) ||
           FAIL(error, "--paths and --dot are for our own PCE, and do not go with --pce");
}

bool pcep_inquiry_read(struct pcep_inquiry *inquiry, struct path_request *constraints,
                       const struct arguments *arguments, struct error *error)
{
    const char *pce = arguments_get(arguments, "pce");

    *constraints = path_no_constraints();
    inquiry->constraints = constraints;
    inquiry->names_te_metric = arguments_equal(arguments, "metric", "te");
    read_synchronisation(inquiry, arguments);
    if (pce && !ip_address_read(pce, &inquiry->pce, error))
        return false;
    if (arguments_get(arguments, "expand"))
        return read_expansion(inquiry, arguments, error);
    return read_end_points(inquiry, arguments, error) &&
           pcep_constraints_from_options(arguments, constraints, error) &&
           read_local_options(inquiry, constraints, arguments, error);
}
