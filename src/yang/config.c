#include "yang/config.h"

#include <string.h>

#include "base/log.h"
#include "yang/config_auth.h"
#include "yang/config_check.h"
#include "yang/defaults.h"
#include "yang/document.h"
#include "yang/export.h"
#include "yang/import.h"
#include "yang/prune.h"
#include "yang/secrets.h"

static bool complete(const struct yang_schema *schema, struct yang_config *config,
                     struct error *error)
{
    struct lyd_node *entity = yang_entity_node(config->tree);

    /* Defaults go into the first only, and libyang would complain of what the second lacks. */
    const struct lyd_node *containers[] = {lyd_parent(entity), entity, yang_child(entity, "peers")};
    for (size_t i = 0; i < COUNT_OF(containers); i++)
        if (containers[i] && yang_next_instance(containers[i]))
            return yang_fail_at(containers[i], "given twice", error);
    if (!yang_child(entity, "addr"))
        return FAIL(error, "%s/addr: missing; the speaker needs an address",
                    map_row_paths[ROW_ENTITY]);
    if (!yang_fill_defaults(entity) || !config_auth_validate_the_rest(&config->tree))
        return yang_fail(schema, error);
    config->entity = yang_import(schema, entity, error);
    if (config->entity)
        config->entity->recorded = false;
    return config->entity && config_check_rows(config->entity, error);
}

#define ADDRESS_HINT "It takes an IP address, with no zone or length."

/* What to do about libyang's commonest complaints. */
static const struct {
    const char *complaint;
    const char *hint;
} hints[] = {
    {"\" not found", "It is misspelt, misplaced, not implemented, or lacks its module: "
                     "pcep-bridge's nodes need \"pcep-bridge:\" or its xmlns."},
    {"state node", "Use `pcepctl export --config` to get a configuration."},
    {"accept-from: Invalid union", "It takes a prefix, such as 192.0.2.0/24 or 192.0.2.7/32."},
    {"/addr: Invalid union", ADDRESS_HINT},
    {"/source: Invalid union", ADDRESS_HINT},
    {"/destination: Invalid union", ADDRESS_HINT},
    {"/hop: Invalid union", ADDRESS_HINT},
    {"role: Invalid enumeration", "The roles are pce, pcc and pcc-and-pce."},
    {"/auth/crypto-algorithm: Invalid",
     "TCP takes only ietf-key-chain:md5; TCP-AO is not implemented."},
    {"non-number-encoded", "It takes a number, without quotes."},
    {"/dead-timer: dead-timer must",
     "They default to 120 and 30; pcep-bridge:dead-timer takes any value."},
    {"\"pcep\" must be namespace-qualified", "Write \"ietf-pcep:pcep\"."},
    {"namespace \"\"", "Write <pcep xmlns=\"urn:ietf:params:xml:ns:yang:ietf-pcep\">."},
};

static void add_hint(struct error *error)
{
    struct error cause = *error;

    for (size_t i = 0; i < COUNT_OF(hints); i++)
        if (strstr(cause.text, hints[i].complaint))
            error_format(error, "%s %s", cause.text, hints[i].hint);
}

static bool is_pce(const struct yang_config *config)
{
    return config->entity && config->entity->settings.role & ROLE_PCE;
}

/* A router may keep its topology when its last tunnel goes. */
static bool check_network_is_used(const struct yang_config *config, struct error *error)
{
    if (!config->network || yang_routing_has_te(config->routing) || is_pce(config))
        return true;
    return FAIL(error,
                "/" NETWORK_MODULE
                ":networks: only tunnels and a PCE use a topology; there is no tunnel, and %s %s",
                map_row_paths[ROW_ENTITY], config->entity ? "is not one" : "is missing");
}

static bool parse(const struct yang_schema *schema, const struct buffer *text, LYD_FORMAT format,
                  struct yang_config *config, struct error *error)
{
    const uint32_t options = LYD_PARSE_ONLY | LYD_PARSE_STRICT | LYD_PARSE_NO_STATE;

    if (lyd_parse_data_mem(schema->context, buffer_text(text), format, options, 0, &config->tree))
        return secrets_fail(schema, buffer_text(text), error);

    struct lyd_node *routing = yang_routing_split(&config->tree);
    if (!yang_network_take(schema, &config->tree, &config->network, error) ||
        (config->tree && !complete(schema, config, error))) {
        lyd_free_all(routing);
        return false;
    }
    if (routing && !(config->routing = yang_routing_read(
                         schema, routing, config->tree, config->entity,
                         config->network ? config->network->topology : NULL, error)))
        return false;
    if (!check_network_is_used(config, error) || !config_auth_read(config, error))
        return false;
    yang_config_set_network(config, config->network);
    return true;
}

bool yang_config_read(const struct yang_schema *schema, struct buffer *content,
                      struct yang_config *config, struct error *error)
{
    LYD_FORMAT format;

    *config = (struct yang_config){0};
    if (!document_prepare_config(content, &format, error))
        return false;

    if (yang_recognise(schema, content, format) != schema)
        return FAIL(error,
                    "this is the 2017 draft of ietf-pcep; `pcepctl convert --config` upgrades it");

    bool ok = parse(schema, content, format, config, error);
    if (!ok) {
        add_hint(error);
        yang_config_free(config);
    }
    return ok;
}

bool yang_config_from_rows(const struct yang_schema *schema, const struct entity *entity,
                           struct yang_config *config, struct error *error)
{
    struct yang_export export = {.format = LYD_JSON, .config_only = true, .omits_auth = true};

    *config = (struct yang_config){0};

    bool ok = !entity || (yang_export(schema, entity, &export, error) &&
                          parse(schema, &export.document, LYD_JSON, config, error) &&
                          (config_auth_copy(entity, config) || yang_fail(schema, error)));
    yang_export_free(&export);
    if (!ok)
        yang_config_free(config);
    return ok;
}

void yang_config_set_routing(struct yang_config *config, struct yang_routing *routing)
{
    struct yang_routing *old = config->routing;

    config->routing = yang_routing_retain(routing);
    yang_routing_release(old);
}

void yang_config_set_network(struct yang_config *config, struct yang_network *network)
{
    struct yang_network *old = config->network;
    bool is_used = config->entity || yang_routing_has_te(config->routing);

    config->network = is_used ? yang_network_retain(network) : NULL;
    if (config->entity) {
        topology_release(config->entity->settings.topology);
        config->entity->settings.topology = network ? topology_retain(network->topology) : NULL;
    }
    yang_network_release(old);
}

bool yang_config_print(const struct yang_schema *schema, const struct yang_config *config,
                       struct buffer *document, struct error *error)
{
    if (config->tree && !yang_print(config->tree, LYD_JSON, false, document))
        return yang_fail(schema, error);
    if (config->routing)
        document_join_json(document, &config->routing->json);
    if (config->network)
        document_join_json(document, &config->network->json);
    if (!document->length)
        buffer_puts(document, "{}\n");
    return document->length <= CONFIG_SIZE_LIMIT ||
           FAIL(error, "the configuration would be larger than the limit of %zu MiB",
                CONFIG_SIZE_LIMIT >> 20);
}

static void join(struct lyd_node **tree, struct lyd_node *part)
{
    if (part)
        lyd_insert_sibling(*tree, part, tree);
}

bool yang_config_public_tree(const struct yang_schema *schema, const struct yang_config *config,
                             struct lyd_node **tree, struct error *error)
{
    struct lyd_node *network = NULL;
    size_t secrets = 0;

    *tree = NULL;
    if ((config->network &&
         lyd_parse_data_mem(schema->context, buffer_text(&config->network->json), LYD_JSON,
                            LYD_PARSE_ONLY | LYD_PARSE_STRICT, 0, &network)) ||
        (config->tree && lyd_dup_siblings(config->tree, NULL, LYD_DUP_RECURSIVE, tree))) {
        lyd_free_all(network);
        return yang_fail(schema, error);
    }
    secrets_remove(*tree);
    join(tree, config->routing ? yang_routing_public_tree(config->routing, &secrets) : NULL);
    join(tree, network);
    return true;
}

bool yang_config_has_secrets(const struct yang_config *config)
{
    return (config->routing && config->routing->secret_count) || secrets_count(config->tree);
}

void yang_config_warn(const struct yang_config *config, const char *name)
{
    for (size_t i = 0; config->routing && i < config->routing->warnings.count; i++)
        log_warning("%s: %s", name, (const char *)config->routing->warnings.items[i]);
    if (config->network && !is_pce(config) && config->routing && config->routing->te &&
        !config->routing->te->tunnel_count)
        log_warning("%s: there is a topology, and no tunnel or PCE to use it", name);
    config_auth_warn(config, name);
    if (!config->entity || config->entity->settings.address_pending)
        return;

    const struct entity_settings *settings = &config->entity->settings;
    if (!settings->min_keepalive_timer)
        log_warning("%s: min-keepalive-timer 0 insists that peers send no Keepalives; for no lower "
                    "limit, give 1",
                    name);
    else if (!settings->min_dead_timer)
        log_warning("%s: min-dead-timer 0 insists that peers ask for no dead timer; for no lower "
                    "limit, give 1",
                    name);
    if (!config->entity->peers.count && !settings->accept_from_count)
        log_warning("%s: no peer and no pcep-bridge:accept-from, so nobody can connect", name);
    config_warn_of_unreachable(config->entity, name);
}

void yang_config_free(struct yang_config *config)
{
    lyd_free_all(config->tree);
    entity_free(config->entity);
    yang_network_release(config->network);
    yang_routing_release(config->routing);
    *config = (struct yang_config){0};
}
