#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/channel.h"
#include "base/log.h"
#include "observe/capture.h"
#include "pcep/protocol.h"
#include "pcepd/daemon.h"

#define FIRST_LONG_CODE 256
#define OPTION_WIDTH 27

enum {
    OPTION_STATE_DIR = FIRST_LONG_CODE,
    OPTION_READ_GROUP,
    OPTION_WRITE_GROUP,
    OPTION_CHECK,
    OPTION_SNMP_LISTEN,
    OPTION_SNMP_CONF,
    OPTION_SERVE,
    OPTION_OBSERVE,
    OPTION_LOCAL,
    OPTION_OBSERVE_PORT,
    OPTION_TRAP_RATE,
    OPTION_USER,
    OPTION_INDEX,
    OPTION_DRAFT_MIB,
    OPTION_YANG_DIR,
    OPTION_VERSION,
};

/* The parser and --help read this table, and bash completion reads --help. */
static const struct option_spec {
    const char *name;
    int code;          /* its letter, if it has one */
    const char *value; /* NULL for a flag */
    const char *summary;
} option_specs[] = {
    {"config", 'c', "FILE", "ietf-pcep data, JSON or XML (" DEFAULT_CONFIG_PATH ")"},
    {"socket", 's', "PATH", "control socket (" CHANNEL_DEFAULT_PATH ")"},
    {"read-group", OPTION_READ_GROUP, "GROUP", "its members may read, by pcepctl and NETCONF"},
    {"write-group", OPTION_WRITE_GROUP, "GROUP", "its members may read and write"},
    {"state-dir", OPTION_STATE_DIR, "DIR", "where changes made while running are kept"},
    {"check", OPTION_CHECK, NULL, "validate the configuration and exit"},
    {"agentx", 'x', "ADDRESS", "snmpd's AgentX socket, if not the usual one"},
    {"snmp-listen", OPTION_SNMP_LISTEN, "ADDRESS", "be an SNMP agent, and need no snmpd"},
    {"snmp-conf", OPTION_SNMP_CONF, "FILE", "its access control and trap sinks, as in snmpd.conf"},
    {"serve", OPTION_SERVE, "FILE", "serve a walk or a document too; can be repeated"},
    {"observe", OPTION_OBSERVE, "SOURCE", "watch an interface, or a capture file; can be repeated"},
    {"local", OPTION_LOCAL, "ADDRESS", "a speaker to watch there; can be repeated"},
    {"observe-port", OPTION_OBSERVE_PORT, "N", "the speakers' TCP port (" TEXT_OF(PCEP_PORT) ")"},
    {"trap-rate", OPTION_TRAP_RATE, "N", "notifications a second, if there is only --observe"},
    {"user", OPTION_USER, "NAME", "become that user, once the interfaces are open"},
    {"index", OPTION_INDEX, "N", "renumber the entities of the source before it, from N"},
    {"draft-mib", OPTION_DRAFT_MIB, NULL, "serve PCE-PCEP-DRAFT-MIB too"},
    {"yang-dir", OPTION_YANG_DIR, "DIR", "use the published YANG modules in DIR"},
    {"help", 'h', NULL, "print this and exit"},
    {"version", OPTION_VERSION, NULL, "print the version and exit"},
};

static void print_help(void)
{
    puts("Usage: pcepd [OPTION]...\n"
         "A PCEP speaker, seen through PCE-PCEP-MIB and ietf-pcep. It stays in the foreground.\n");
    for (size_t i = 0; i < COUNT_OF(option_specs); i++) {
        const struct option_spec *spec = &option_specs[i];
        int width = spec->code < FIRST_LONG_CODE ? printf("  -%c, ", spec->code) : printf("      ");

        width += printf("--%s %s", spec->name, spec->value ? spec->value : "");
        printf("%*s  %s\n", width < OPTION_WIDTH ? OPTION_WIDTH - width : 0, "", spec->summary);
    }
}

static int next_option(int argc, char **argv)
{
    struct option table[COUNT_OF(option_specs) + 1] = {0};
    char letters[2 * COUNT_OF(option_specs) + 1] = "";

    for (size_t i = 0, at = 0; i < COUNT_OF(option_specs); i++) {
        const struct option_spec *spec = &option_specs[i];

        table[i] = (struct option){spec->name, spec->value != NULL, NULL, spec->code};
        if (spec->code >= FIRST_LONG_CODE)
            continue;
        letters[at++] = (char)spec->code;
        if (spec->value)
            letters[at++] = ':';
    }
    return getopt_long(argc, argv, letters, table, NULL);
}

static bool take_index(struct source_option *source)
{
    if (source && parse_u32(optarg, &source->index)) {
        source->renumbered = true;
        return true;
    }
    log_error("--index takes a whole number, and goes after the source that it renumbers");
    return false;
}

/* One that comes before any --observe belongs to the first. */
static bool take_local(struct options *options)
{
    struct local_option *local = &options->locals[options->local_count++];

    local->source.name = optarg;
    local->capture = &options->captures[GREATER(options->capture_count, 1) - 1];
    options->last_source = &local->source;
    if (ip_address_parse(optarg, &local->address) && !ip_address_is_wildcard(&local->address))
        return true;
    log_error("--local takes the IP address of a speaker, not \"%s\"", optarg);
    return false;
}

static bool take_observe_port(struct options *options)
{
    uint32_t port;

    if (parse_u32(optarg, &port) && port && port <= UINT16_MAX) {
        options->observe_port = (uint16_t)port;
        return true;
    }
    log_error("--observe-port takes a number from 1 to 65535");
    return false;
}

/* False for an option that has been complained of. */
static bool take_option(struct options *options, int option)
{
    switch (option) {
    case 'c':
        options->config_path = optarg;
        return true;
    case 's':
        options->control_path = optarg;
        return true;
    case 'x':
        options->agentx_address = optarg;
        return true;
    case OPTION_STATE_DIR:
        options->state_folder = optarg;
        return true;
    case OPTION_READ_GROUP:
        options->read_group = optarg;
        return true;
    case OPTION_WRITE_GROUP:
        options->write_group = optarg;
        return true;
    case OPTION_CHECK:
        options->check_only = true;
        return true;
    case OPTION_SNMP_LISTEN:
        options->snmp_listen = optarg;
        return true;
    case OPTION_SNMP_CONF:
        options->snmp_conf = optarg;
        return true;
    case OPTION_SERVE:
        options->last_source = &options->served[options->served_count++];
        options->last_source->name = optarg;
        return true;
    case OPTION_OBSERVE:
        options->captures[options->capture_count++] =
            (struct capture_option){optarg, capture_is_interface(optarg)};
        options->last_source = NULL;
        return true;
    case OPTION_LOCAL:
        return take_local(options);
    case OPTION_OBSERVE_PORT:
        return take_observe_port(options);
    case OPTION_TRAP_RATE:
        if (!(options->has_trap_rate = parse_u32(optarg, &options->trap_rate)))
            log_error("--trap-rate takes a whole number");
        return options->has_trap_rate;
    case OPTION_USER:
        options->user = optarg;
        return true;
    case OPTION_INDEX:
        return take_index(options->last_source);
    case OPTION_DRAFT_MIB:
        options->draft_mib = true;
        return true;
    case OPTION_YANG_DIR:
        options->yang_folder = optarg;
        return true;
    default:
        return false;
    }
}

static bool is_watched_in(const struct local_option *local, const struct capture_option *capture)
{
    return local->capture == capture || (local->capture->is_interface && capture->is_interface);
}

static const char *conflict_in_observing(const struct options *options)
{
    if (!options->capture_count && (options->local_count || options->observe_port))
        return "--local and --observe-port go with --observe";
    if (options->has_trap_rate &&
        (!options->capture_count || options->config_path || options->served_count))
        return "--trap-rate goes with --observe alone; a configuration or a served file has its "
               "own rate";
    for (size_t i = 0; i < options->capture_count; i++) {
        size_t j = 0;
        while (j < options->local_count &&
               !is_watched_in(&options->locals[j], &options->captures[i]))
            j++;
        if (j == options->local_count)
            return "--observe needs a --local ADDRESS after it: the speaker to watch";
    }
    for (size_t i = 0; i < options->local_count; i++)
        for (size_t j = 0; j < i; j++)
            if (is_watched_in(&options->locals[j], options->locals[i].capture) &&
                ip_address_compare(&options->locals[j].address, &options->locals[i].address) == 0)
                return "a --local address is given twice; once is enough for all interfaces";
    return NULL;
}

static const char *conflict_in(const struct options *options)
{
    if (options->snmp_listen && options->agentx_address)
        return "-x and --snmp-listen exclude each other";
    if (options->snmp_listen && !options->snmp_conf)
        return "--snmp-listen needs --snmp-conf: there is no default community";
    if (options->snmp_conf && !options->snmp_listen)
        return "--snmp-conf goes with --snmp-listen";
    return conflict_in_observing(options);
}

static enum exit_status bad_usage(const char *cause)
{
    if (cause)
        log_error("%s", cause);
    fputs("Try 'pcepd --help'.\n", stderr);
    return EXIT_USAGE;
}

static enum exit_status run(int argc, char **argv, struct options options)
{
    for (int option; (option = next_option(argc, argv)) != -1;) {
        if (option == 'h') {
            print_help();
            return EXIT_DONE;
        }
        if (option == OPTION_VERSION) {
            puts("pcepd " PCEP_BRIDGE_VERSION);
            return EXIT_DONE;
        }
        if (optarg && !*optarg)
            return bad_usage("an option's value is empty");
        if (!take_option(&options, option))
            return bad_usage(NULL);
    }
    if (optind < argc)
        return bad_usage("pcepd takes no operands; the configuration goes after -c");
    if (conflict_in(&options))
        return bad_usage(conflict_in(&options));

    options.observe_port = options.observe_port ? options.observe_port : PCEP_PORT;

    bool needs_default = !options.config_path && !options.served_count && !options.local_count;
    if (needs_default && access(DEFAULT_CONFIG_PATH, F_OK) != 0) {
        log_error("there is no " DEFAULT_CONFIG_PATH "; `pcepctl init` writes a configuration, and "
                  "-c names it");
        return EXIT_FAILED;
    }
    options.config_path = needs_default ? DEFAULT_CONFIG_PATH : options.config_path;
    return options.check_only ? daemon_check(&options) : daemon_run(&options);
}

int main(int argc, char **argv)
{
    struct options options = {
        .control_path = CHANNEL_DEFAULT_PATH,
        .served = xcalloc((size_t)argc, sizeof *options.served),
        .captures = xcalloc((size_t)argc, sizeof *options.captures),
        .locals = xcalloc((size_t)argc, sizeof *options.locals),
    };

    log_set_program("pcepd");
    enum exit_status status = run(argc, argv, options);
    free(options.served);
    free(options.captures);
    free(options.locals);
    return (int)status;
}
