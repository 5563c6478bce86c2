#include "pcep/operation_options.h"

#include "pcep/constraints.h"
#include "pcep/lsp_object.h"

#define LAST_LABEL 0xfffff

static const char *operand(const struct arguments *arguments, size_t position)
{
    return arguments_get_nth(arguments, ARGUMENT_OPERAND, position);
}

bool pcep_operation_has_constraint_options(const struct arguments *arguments)
{
    char names[] = PCEP_CONSTRAINT_OPTIONS;

    for (char *rest = names, *name; (name = strsep(&rest, " "));)
        if (strcmp(name, "sr") != 0 && arguments_get(arguments, name))
            return true;
    return false;
}

static bool read_route(const struct arguments *arguments, struct route *route, struct error *error)
{
    const char *text;

    for (size_t i = 0; (text = arguments_get_nth(arguments, "hop", i)); i++) {
        struct hop hop = {.kind = HOP_ADDRESS};
        if (!ip_address_read(text, &hop.address, error))
            return false;
        hop.number = 8 * (uint32_t)ip_family_size(hop.address.family);
        route_add(route, hop);
    }
    for (size_t i = 0; (text = arguments_get_nth(arguments, "label", i)); i++) {
        struct hop hop = {.kind = HOP_LABEL};
        if (!parse_u32(text, &hop.number) || hop.number > LAST_LABEL)
            return FAIL(error, "--label takes a number up to %d", LAST_LABEL);
        route_add(route, hop);
    }
    return !arguments_get(arguments, "hop") || !arguments_get(arguments, "label") ||
           FAIL(error, "a path is given by --hop or by --label, not by both");
}

static bool is_plain_name(const char *name)
{
    size_t length = 0;

    while (name[length] >= ' ' && name[length] <= '~')
        length++;
    return length && !name[length] && length <= PCEP_TEXT_LIMIT;
}

static bool read_new_lsp(const struct arguments *arguments, struct pcep_operation *operation,
                         struct error *error)
{
    operation->segment_routing =
        arguments_get(arguments, "sr") || arguments_get(arguments, "label");
    if (!is_plain_name(operation->name))
        return FAIL(error, "a name is 1 to %d printable ASCII characters", PCEP_TEXT_LIMIT);
    if (arguments_number(arguments, "color", &operation->color) &&
        (!operation->color || !operation->segment_routing))
        return FAIL(error, "--color takes a number from 1, and goes with --sr or --label");
    return ip_address_read(operand(arguments, 3), &operation->source, error) &&
           ip_address_read(operand(arguments, 4), &operation->destination, error) &&
           (operation->source.family == operation->destination.family ||
            FAIL(error, "FROM and TO must be both IPv4 or both IPv6"));
}

static bool read_existing_lsp(const struct arguments *arguments, struct pcep_operation *operation,
                              struct error *error)
{
    if (arguments_get(arguments, "color") || arguments_get(arguments, "sr"))
        return FAIL(error, "--sr and --color are for a new LSP; one that exists keeps its kind");
    if (operation->kind == OPERATION_DELETE &&
        (operation->route.count || pcep_operation_has_constraint_options(arguments)))
        return FAIL(error, "a deletion takes neither a path nor constraints");
    if (!parse_u32(operation->name, &operation->plsp_id) || operation->plsp_id > PCEP_LAST_PLSP_ID)
        operation->plsp_id = 0;
    return true;
}

static bool read_kind(const struct arguments *arguments, struct pcep_operation *operation)
{
    static const char *const verbs[] = {[OPERATION_UPDATE] = "update",
                                        [OPERATION_INITIATE] = "initiate",
                                        [OPERATION_DELETE] = "delete"};
    size_t count = arguments_count(arguments, ARGUMENT_OPERAND);

    for (size_t i = 0; count && i < COUNT_OF(verbs); i++) {
        operation->kind = i;
        if (strcmp(operand(arguments, 0), verbs[i]) == 0)
            return count == (i == OPERATION_INITIATE ? 5 : 3);
    }
    return false;
}

bool pcep_operation_from_options(const struct arguments *arguments,
                                 struct pcep_operation *operation, struct error *error)
{
    if (!read_kind(arguments, operation))
        return FAIL(
            error,
            "lsp takes \"update PCC LSP\", \"initiate PCC NAME FROM TO\" or \"delete PCC LSP\"");
    if (arguments_get(arguments, "bidirectional"))
        return FAIL(error, "an LSP has one direction, so --bidirectional is for `path` only");
    operation->name = operand(arguments, 2);
    return ip_address_read(operand(arguments, 1), &operation->pcc, error) &&
           read_route(arguments, &operation->route, error) &&
           (operation->kind == OPERATION_INITIATE ? read_new_lsp
                                                  : read_existing_lsp)(arguments, operation, error);
}
