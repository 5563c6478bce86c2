/* What NETCONF's get and get-config filter: the configuration, and the state in one tree with it.
 */
#include <malloc.h>
#include <string.h>

#include "base/thread.h"
#include "pcepd/command.h"
#include "yang/datastore.h"
#include "yang/document.h"

/* Trees need far more memory than their text, so clients take turns. */
static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;

static bool is_wanted(const struct command *command, const char *module)
{
    const char *list = arguments_get(&command->arguments, "modules");

    for (const char *at = list; at && *at; at += strspn(at, ",")) {
        size_t length = strcspn(at, ",");
        if (length == strlen(module) && memcmp(at, module, length) == 0)
            return true;
        at += length;
    }
    return !list;
}

static bool wants_state(const struct command *command)
{
    static const char *const modules[] = {"ietf-pcep", "ietf-interfaces", "ietf-key-chain",
                                          "ietf-routing", "ietf-te"};

    for (size_t i = 0; i < COUNT_OF(modules); i++)
        if (is_wanted(command, modules[i]))
            return !arguments_get(&command->arguments, "config");
    return false;
}

static void drop_unwanted(const struct command *command, struct lyd_node **tree)
{
    for (struct lyd_node *top = *tree, *next; top; top = next) {
        next = top->next;
        if (is_wanted(command, top->schema->module->name))
            continue;
        if (*tree == top)
            *tree = next;
        lyd_free_tree(top);
    }
}

static bool add_state(struct command *command, struct lyd_node **tree)
{
    struct buffer state = {0};
    bool ok = command_export_state(command, &state) &&
              datastore_add_state(command->daemon->schema, tree, &state, &command->error);

    buffer_free(&state);
    return ok;
}

static bool print(struct command *command, const struct lyd_node *tree,
                  const struct yang_network *network)
{
    struct buffer *out = &command->output;

    if (tree && !yang_print(tree, LYD_JSON, true, out)) {
        buffer_truncate(out, 0);
        return yang_fail(command->daemon->schema, &command->error);
    }
    /* A tree of nothing but defaults prints as an empty object, which cannot be added to. */
    if (!strchr(buffer_text(out), '"'))
        buffer_truncate(out, 0);
    if (network && is_wanted(command, NETWORK_MODULE))
        document_join_json(out, &network->json);
    if (!out->length)
        buffer_puts(out, "{}\n");
    return true;
}

bool command_datastore_get(struct command *command)
{
    struct yang_network *network = NULL;
    struct lyd_node *tree = NULL;

    pthread_mutex_lock(&one_at_a_time);
    bool ok = config_store_public_tree(&command->daemon->config, &tree, &network, &command->error);
    thread_lower_priority();
    ok = ok && (!wants_state(command) || add_state(command, &tree));
    drop_unwanted(command, &tree);
    ok = ok && print(command, tree, network);
    lyd_free_all(tree);
    pthread_mutex_unlock(&one_at_a_time);
    yang_network_release(network);
    malloc_trim(0);
    return ok;
}
