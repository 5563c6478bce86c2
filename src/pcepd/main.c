#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/channel.h"
#include "base/log.h"
#include "pcepd/daemon.h"

#define FIRST_LONG_CODE 256
#define OPTION_WIDTH 27

enum {
    OPTION_STATE_DIR = FIRST_LONG_CODE,
    OPTION_CHECK,
    OPTION_SNMP_LISTEN,
    OPTION_SNMP_CONF,
    OPTION_SERVE,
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
    {"state-dir", OPTION_STATE_DIR, "DIR", "where changes made while running are kept"},
    {"check", OPTION_CHECK, NULL, "validate the configuration and exit"},
    {"agentx", 'x', "ADDRESS", "snmpd's AgentX socket, if not the usual one"},
    {"snmp-listen", OPTION_SNMP_LISTEN, "ADDRESS", "be an SNMP agent, and need no snmpd"},
    {"snmp-conf", OPTION_SNMP_CONF, "FILE", "its access control and trap sinks, as in snmpd.conf"},
    {"serve", OPTION_SERVE, "FILE", "serve a walk or a document too; can be repeated"},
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
        options->served[options->served_count++].name = optarg;
        return true;
    case OPTION_INDEX:
        return take_index(options->served_count ? &options->served[options->served_count - 1]
                                                : NULL);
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

static const char *conflict_in(const struct options *options)
{
    if (options->snmp_listen && options->agentx_address)
        return "-x and --snmp-listen exclude each other";
    if (options->snmp_listen && !options->snmp_conf)
        return "--snmp-listen needs --snmp-conf: there is no default community";
    if (options->snmp_conf && !options->snmp_listen)
        return "--snmp-conf goes with --snmp-listen";
    return NULL;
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

    bool needs_default = !options.config_path && !options.served_count;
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
    };

    log_set_program("pcepd");
    enum exit_status status = run(argc, argv, options);
    free(options.served);
    return (int)status;
}
