/* The RPCs and actions of the YANG modules. */
#include <string.h>

#include "base/log.h"
#include "model/session.h"
#include "pcep/operation.h"
#include "pcepd/command_tunnels.h"
#include "yang/document.h"
#include "yang/export.h"

struct operation {
    struct command *command;
    const struct operation_type *type;
    struct lyd_node *tree;
    struct lyd_node *node;

    /* Its input, read before the loop is troubled. */
    struct ip_address peer;
    uint32_t initiator; /* 0 for the peer's own statistics */
    bool overloaded;
    uint32_t duration;

    bool ok;
};

struct operation_type {
    const char *name;
    void (*read)(struct operation *operation);
    bool (*run)(struct operation *operation, usec_t now); /* on the loop */
    const char *finished_leaf;                            /* an output leaf for the time */

    /*
     * In place of those three: it runs on the client's thread, so it may block, and it fills the
     * empty `output` with LYD_NEW_VAL_OUTPUT. The speaker was there just before, but may have gone.
     */
    bool (*serve)(struct command *command, struct lyd_node *input, struct lyd_node *output);
};

static const char *input_of(const struct lyd_node *node, const char *leaf)
{
    const struct lyd_node *child = yang_child(node, leaf);

    return child ? lyd_get_value(child) : "";
}

static void read_reset_target(struct operation *operation)
{
    const struct lyd_node *row = lyd_parent(lyd_parent(operation->node));
    const char *issued = input_of(operation->node, "reset-at");

    if (row->schema == operation->command->daemon->schema->row_nodes[ROW_SESSION]) {
        operation->initiator =
            strcmp(input_of(row, "initiator"), "local") == 0 ? INITIATOR_LOCAL : INITIATOR_REMOTE;
        row = lyd_parent(lyd_parent(row));
    }
    ip_address_parse(input_of(row, "addr"), &operation->peer);
    if (*issued)
        log_info("peer %s: a reset of statistics was issued at %s",
                 ip_address_text(&operation->peer).text, issued);
}

static bool reset_one(struct operation *operation, usec_t now)
{
    struct peer *peer = entity_find_peer(operation->command->daemon->model.own, &operation->peer);
    struct error *error = &operation->command->error;
    struct ip_text name = ip_address_text(&operation->peer);

    if (!peer)
        return FAIL(error, "there is no peer %s", name.text);
    if (!operation->initiator)
        peer_reset_statistics(peer, now);
    else if (peer->sessions[operation->initiator - 1])
        session_reset_statistics(peer->sessions[operation->initiator - 1], now);
    else
        return FAIL(error, "peer %s has no session with that initiator", name.text);
    log_info("peer %s: statistics reset", name.text);
    return true;
}

static bool reset_all(struct operation *operation, usec_t now)
{
    const struct entity *entity = operation->command->daemon->model.own;

    for (size_t i = 0; i < entity->peers.count; i++)
        peer_reset_statistics(entity->peers.items[i], now);
    for (size_t i = 0; i < entity->sessions.count; i++)
        session_reset_statistics(entity->sessions.items[i], now);
    log_info("all statistics reset");
    return true;
}

static void read_overload(struct operation *operation)
{
    operation->overloaded = strcmp(input_of(operation->node, "overloaded"), "true") == 0;
    parse_u32(input_of(operation->node, "duration"), &operation->duration);
}

static bool set_overload(struct operation *operation, usec_t now)
{
    pcep_speaker_command_overload(operation->command->daemon->speaker, operation->overloaded,
                                  operation->duration, now);
    return true;
}

static void read_pcc(struct operation *operation)
{
    ip_address_parse(input_of(operation->node, "pcc"), &operation->peer);
}

static bool trigger_resync(struct operation *operation, usec_t now)
{
    struct command *command = operation->command;

    return pcep_speaker_trigger_resync(command->daemon->speaker, &operation->peer, now,
                                       &command->error);
}

static const struct operation_type operation_types[] = {
    {"trigger-resync", .read = read_pcc, .run = trigger_resync},
    {"reset-statistics", read_reset_target, reset_one, .finished_leaf = "reset-finished-at"},
    {"reset-pcep-statistics-all", .run = reset_all},
    {"set-overload", .read = read_overload, .run = set_overload},
    {"tunnels-path-compute", .serve = command_tunnels_path_compute},
    {"tunnels-actions", .serve = command_tunnels_actions},
};

static void run_on_loop(void *argument, usec_t now)
{
    struct operation *operation = argument;

    operation->ok = command_has_speaker(operation->command) &&
                    (!operation->type->run || operation->type->run(operation, now));
}

/* libyang lets other data ride along with an action, which would be ignored. */
static bool check_alone(const struct lyd_node *node, struct error *error)
{
    for (; node; node = lyd_parent(node))
        for (const struct lyd_node *other = lyd_first_sibling(node); other; other = other->next)
            if (other != node && !lysc_is_key(other->schema))
                return yang_fail_at(other, "only the keys that lead to one action may be given",
                                    error);
    return true;
}

/* lyd_parse_op finds these two mistakes too, but libyang 2.1.30 then leaks the tree. */
static bool check_shape(const struct yang_schema *schema, const char *document, LYD_FORMAT format,
                        struct error *error)
{
    struct lyd_node *tree = NULL;
    bool is_plain_data = !lyd_parse_data_mem(schema->context, document, format,
                                             LYD_PARSE_ONLY | LYD_PARSE_STRICT, 0, &tree);

    lyd_free_all(tree);
    ly_err_clean(schema->context, NULL);
    if (is_plain_data)
        return FAIL(error, "it holds no RPC or action");
    return format != LYD_JSON || !document_json_has_siblings(document) ||
           FAIL(error, "it must hold one RPC or action, with nothing after it");
}

/* The speaker says whether there is such a peer, so its reference is made to hold. */
static struct lyd_node *pcc_referent(const struct operation *operation)
{
    const char *pcc = input_of(operation->node, "pcc");
    struct lyd_node *tree = NULL;
    struct buffer path = {0};

    buffer_printf(&path, "/ietf-pcep:pcep/entity/peers/peer[addr='%s']", pcc ? pcc : "::");
    lyd_new_path(NULL, operation->command->daemon->schema->context, path.data, NULL, 0, &tree);
    buffer_free(&path);
    return tree;
}

static bool validate(struct operation *operation)
{
    struct command *command = operation->command;
    bool refers_to_tunnels = strcmp(operation->node->schema->module->name, "ietf-te") == 0;
    bool refers_to_pcc = strcmp(operation->node->schema->name, "trigger-resync") == 0;
    struct lyd_node *referents = refers_to_pcc ? pcc_referent(operation) : NULL;
    bool ok = (!refers_to_tunnels || command_tunnel_referents(command, &referents)) &&
              (!lyd_validate_op(operation->tree, referents, LYD_TYPE_RPC_YANG, NULL) ||
               yang_fail(command->daemon->schema, &command->error));

    lyd_free_all(referents);
    return ok;
}

static bool parse(struct operation *operation, const char *document)
{
    const struct yang_schema *schema = operation->command->daemon->schema;
    LYD_FORMAT format = document[strspn(document, " \t\n")] == '{' ? LYD_JSON : LYD_XML;
    struct error *error = &operation->command->error;
    struct ly_in *in = NULL;

    if (!check_shape(schema, document, format, error))
        return false;

    bool parsed = !ly_in_new_memory(document, &in) &&
                  !lyd_parse_op(schema->context, NULL, in, format, LYD_TYPE_RPC_YANG,
                                &operation->tree, &operation->node) &&
                  operation->node;
    ly_in_free(in, false);
    if (!parsed) {
        yang_fail(schema, error);
        return false;
    }
    return check_alone(operation->node, error) && validate(operation);
}

static bool fill_output(struct operation *operation, struct lyd_node *output)
{
    struct command *command = operation->command;
    const char *leaf = operation->type->finished_leaf;

    if (operation->type->serve)
        return operation->type->serve(command, operation->node, output);
    return !leaf ||
           !lyd_new_path(output, NULL, leaf, clock_date_text(clock_wall()).text, LYD_NEW_VAL_OUTPUT,
                         NULL) ||
           yang_fail(command->daemon->schema, &command->error);
}

static bool reply(struct operation *operation)
{
    struct command *command = operation->command;
    LYD_FORMAT format = arguments_equal(&command->arguments, "format", "xml") ? LYD_XML : LYD_JSON;
    struct lyd_node *output = NULL;

    if (lyd_dup_single(operation->node, NULL, LYD_DUP_WITH_PARENTS, &output))
        return yang_fail(command->daemon->schema, &command->error);

    struct lyd_node *top = output;
    while (lyd_parent(top))
        top = lyd_parent(top);

    bool ok = fill_output(operation, output) && (arguments_get(&command->arguments, "quiet") ||
                                                 yang_print(top, format, false, &command->output));
    lyd_free_all(top);
    return ok;
}

static bool perform(struct operation *operation)
{
    for (size_t i = 0; i < COUNT_OF(operation_types); i++)
        if (strcmp(operation_types[i].name, operation->node->schema->name) == 0)
            operation->type = &operation_types[i];
    if (!operation->type)
        return FAIL(&operation->command->error, "%s is not implemented",
                    operation->node->schema->name);
    if (operation->type->read)
        operation->type->read(operation);
    loop_call(operation->command->daemon->loop, run_on_loop, operation);
    return operation->ok && reply(operation);
}

/*
 * pcepctl has done this already, which leaves nothing of an empty envelope. But any program may
 * write to the socket, and libyang leaks on JSON that is not well-formed.
 */
static bool prepare(struct buffer *text, struct error *error)
{
    LYD_FORMAT format;

    return strspn(buffer_text(text), " \t\n") == text->length ||
           document_prepare(text, &format, error);
}

bool command_rpc(struct command *command)
{
    const char *document = arguments_get(&command->arguments, "document");
    const char *name = arguments_get(&command->arguments, "document-name");
    struct operation operation = {.command = command};
    struct buffer text = {0};

    buffer_puts(&text, document ? document : "");

    bool ok = prepare(&text, &command->error) && parse(&operation, buffer_text(&text)) &&
              perform(&operation);
    if (!ok && name)
        error_prepend(&command->error, "%s", name);
    lyd_free_all(operation.tree);
    buffer_free(&text);
    return ok;
}
