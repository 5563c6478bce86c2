/* RSVP's settings for all interfaces, and for each. */
#include <stdio.h>
#include <string.h>

#include "yang/routing_reader.h"

#define FIELD(name) offsetof(struct rsvp_interface_settings, name)
#define REDUCTION "refresh-reduction"
#define HELLOS "hellos"
#define AUTHENTICATION "authentication"

/* The bounds are those that the modules lack. A flag has none. */
static const struct setting {
    const char *container; /* NULL for none */
    const char *leaf;
    size_t offset;
    uint32_t least;
    uint32_t most;
} settings[] = {
    {NULL, "refresh-interval", FIELD(refresh_interval), 1, SECONDS_LIMIT},
    {NULL, "refresh-misses", FIELD(refresh_misses), 1, UINT8_MAX},
    {NULL, "checksum-enable", FIELD(checksums_signed), 0, 0},
    {NULL, "patherr-state-removal", FIELD(patherr_removes_state), 0, 0},
    {REDUCTION, "enabled", FIELD(reduces_refreshes), 0, 0},
    {REDUCTION, "bundle-message-max-size", FIELD(bundle_size), 0, UINT16_MAX},
    {REDUCTION, "ack-hold-time", FIELD(ack_hold_time), 0, UINT32_MAX},
    {REDUCTION, "ack-max-size", FIELD(ack_size), RSVP_ACK_SIZE_LEAST, UINT16_MAX},
    {REDUCTION, "ack-retransmit-time", FIELD(ack_retransmit_time), 1, UINT32_MAX},
    {REDUCTION, "srefresh-ack-desired", FIELD(srefresh_wants_ack), 0, 0},
    {REDUCTION, "srefresh-max-size", FIELD(srefresh_size), 0, UINT16_MAX},
    {REDUCTION, "srefresh-relative-period", FIELD(srefresh_period), 0, UINT32_MAX},
    {HELLOS, "enabled", FIELD(sends_hellos), 0, 0},
    {HELLOS, "interface-based", FIELD(hellos_without_state), 0, 0},
    {HELLOS, "hello-interval", FIELD(hello_interval), 1, UINT32_MAX},
    {HELLOS, "hello-misses", FIELD(hello_misses), 0, UINT32_MAX},
    {AUTHENTICATION, "lifetime", FIELD(association_lifetime), 1, UINT32_MAX},
    {AUTHENTICATION, "window-size", FIELD(window_size), 1, RSVP_WINDOW_LIMIT},
    {AUTHENTICATION, "challenge", FIELD(challenges), 0, 0},
    {AUTHENTICATION, "retransmits", FIELD(challenge_retransmits), 0, UINT32_MAX},
};

/* Which of the things that can be turned off are on. */
struct switches {
    bool reduces;
    bool sends_hellos;
    bool authenticates;
    bool challenges;
    bool mentions_authentication; /* its `enabled` is given */
};

/* What is in force for all interfaces, or for one. */
struct level {
    struct rsvp_interface_settings settings; /* without keys */
    struct switches on;
    enum key_algorithm algorithm;
    const struct lyd_node *key; /* at most one of these two */
    const struct key_chain_entry *chain;
};

static void read_setting(struct routing_reader *reader, const struct lyd_node *node,
                         const struct setting *setting, struct rsvp_interface_settings *interface)
{
    const struct lyd_node *parent =
        setting->container ? input_take(node, setting->container) : node;
    void *field = (char *)interface + setting->offset;

    if (setting->most)
        *(uint32_t *)field =
            (uint32_t)input_bounded(&reader->input, parent, setting->leaf, setting->least,
                                    setting->most, *(uint32_t *)field);
    else
        *(bool *)field = input_flag(parent, setting->leaf, *(bool *)field);
}

static void check_key_ids(struct routing_reader *reader, const struct key_chain_entry *entry)
{
    if (!entry || entry->chain.keys[entry->chain.count - 1].id <= RSVP_KEY_ID_LIMIT)
        return;
    INPUT_EACH (key, entry->node, "key")
        if (input_number(key, "key-id", 0) > RSVP_KEY_ID_LIMIT)
            input_refuse(&reader->input, key, "RSVP's key ids have 48 bits");
}

static void read_authentication(struct routing_reader *reader, const struct lyd_node *container,
                                struct level *level)
{
    const struct lyd_node *key = input_take(container, "authentication-key");
    const struct lyd_node *chain = input_take(container, "key-chain");

    level->on.authenticates = input_flag(container, "enabled", level->on.authenticates);
    level->on.mentions_authentication |= input_take(container, "enabled") != NULL;
    level->algorithm = key_chains_read_algorithm(&reader->input, container, level->algorithm);
    if (key && chain)
        input_refuse(&reader->input, chain, "it excludes authentication-key");
    if (key || chain) {
        level->key = key;
        level->chain = chain ? key_chains_use(&reader->chains, &reader->input, chain) : NULL;
        check_key_ids(reader, level->chain);
    }
    if (level->chain)
        routing_refuse_idle(reader, container, "crypto-algorithm",
                            "it has no effect with a key-chain, whose keys have their own");
}

static void read_level(struct routing_reader *reader, const struct lyd_node *node,
                       struct level *level)
{
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        read_setting(reader, node, &settings[i], &level->settings);
    read_authentication(reader, input_take(node, AUTHENTICATION), level);
    level->on.reduces = level->settings.reduces_refreshes;
    level->on.sends_hellos = level->settings.sends_hellos;
    level->on.challenges = level->settings.challenges;
}

static void check_switches(struct routing_reader *reader, const struct lyd_node *node,
                           const struct switches *on)
{
    const struct lyd_node *authentication = input_take(node, AUTHENTICATION);

    if (!on->reduces)
        routing_note_disabled(reader, input_take(node, REDUCTION), true);
    if (!on->sends_hellos)
        routing_note_disabled(reader, input_take(node, HELLOS), true);
    if (!on->authenticates)
        routing_note_disabled(reader, authentication, on->mentions_authentication);
    if (!on->challenges)
        routing_refuse_idle(reader, authentication, "retransmits",
                            "it has no effect without challenge");
}

static void add_switches(struct switches *any, const struct switches *on)
{
    any->reduces |= on->reduces;
    any->sends_hellos |= on->sends_hellos;
    any->authenticates |= on->authenticates;
    any->challenges |= on->challenges;
    any->mentions_authentication |= on->mentions_authentication;
}

static struct key_chain keys_of(struct routing_reader *reader, const struct lyd_node *entry,
                                const struct level *level)
{
    if (!level->on.authenticates)
        return (struct key_chain){0};
    if (level->chain)
        return key_chain_copy(&level->chain->chain);
    if (level->key)
        return key_chains_read_single(&reader->input, level->key, level->algorithm);
    input_refuse(&reader->input, entry,
                 "authentication is enabled, and needs an authentication-key or a key-chain; an "
                 "export leaves secrets out");
    return (struct key_chain){0};
}

static struct switches read_interface(struct routing_reader *reader, const struct lyd_node *entry,
                                      struct level level)
{
    const char *name = input_key(entry);
    struct rsvp_interface_settings *interface = routing_interface(reader, name);

    read_level(reader, entry, &level);
    check_switches(reader, entry, &level.on);
    *interface = level.settings;
    snprintf(interface->name, sizeof interface->name, "%s", name);
    interface->runs_rsvp = input_flag(input_find(&reader->interfaces, name), "enabled", true);
    interface->keys = keys_of(reader, entry, &level);
    if (interface->reduces_refreshes && interface->ack_hold_time >= interface->ack_retransmit_time)
        routing_warn(reader, entry,
                     "ack-hold-time is not below ack-retransmit-time, so a neighbour with the same "
                     "settings sends messages twice");
    return level.on;
}

void routing_read_rsvp_interfaces(struct routing_reader *reader, const struct lyd_node *container)
{
    struct level all = {rsvp_interface_defaults, .algorithm = KEY_DEFAULT_ALGORITHM};

    read_level(reader, container, &all);
    reader->rsvp_interfaces = input_index(container, "interface");

    struct switches any = all.on;
    for (size_t i = 0; i < reader->rsvp_interfaces.count; i++) {
        struct switches on = read_interface(reader, reader->rsvp_interfaces.items[i], all);
        add_switches(&any, &on);
    }
    check_switches(reader, container, &any);
}
