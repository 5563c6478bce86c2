#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/channel.h"
#include "base/log.h"
#include "pcepd/daemon.h"

static const char usage[] =
    "Usage: pcepd [OPTION]...\n"
    "A PCEP speaker, seen through PCE-PCEP-MIB and ietf-pcep. It stays in the foreground.\n"
    "\n"
    "  -c, --config FILE          ietf-pcep data, JSON or XML (" DEFAULT_CONFIG_PATH ")\n"
    "  -s, --socket PATH          control socket (" CHANNEL_DEFAULT_PATH ")\n"
    "      --state-dir DIR        where changes made while running are kept\n"
    "      --check                validate the configuration and exit\n"
    "  -x, --agentx ADDRESS       snmpd's AgentX socket, if not the usual one\n"
    "      --snmp-listen ADDRESS  be an SNMP agent, and need no snmpd\n"
    "      --snmp-conf FILE       its access control and trap sinks, as in snmpd.conf\n"
    "      --serve FILE           serve a walk or a document too; can be repeated\n"
    "      --index N              renumber the entities of the source before it, from N\n"
    "      --draft-mib            serve PCE-PCEP-DRAFT-MIB too\n"
    "      --yang-dir DIR         use the published YANG modules in DIR\n"
    "  -h, --help\n"
    "      --version\n";

enum {
    OPTION_STATE_DIR = 256,
    OPTION_CHECK,
    OPTION_SNMP_LISTEN,
    OPTION_SNMP_CONF,
    OPTION_SERVE,
    OPTION_INDEX,
    OPTION_DRAFT_MIB,
    OPTION_YANG_DIR,
    OPTION_VERSION,
};

static const struct option long_options[] = {
    {"config", required_argument, NULL, 'c'},
    {"socket", required_argument, NULL, 's'},
    {"state-dir", required_argument, NULL, OPTION_STATE_DIR},
    {"check", no_argument, NULL, OPTION_CHECK},
    {"agentx", required_argument, NULL, 'x'},
    {"snmp-listen", required_argument, NULL, OPTION_SNMP_LISTEN},
    {"snmp-conf", required_argument, NULL, OPTION_SNMP_CONF},
    {"serve", required_argument, NULL, OPTION_SERVE},
    {"index", required_argument, NULL, OPTION_INDEX},
    {"draft-mib", no_argument, NULL, OPTION_DRAFT_MIB},
    {"yang-dir", required_argument, NULL, OPTION_YANG_DIR},
    {"help", no_argument, NULL, 'h'},
    {"version", no_argument, NULL, OPTION_VERSION},
    {0},
};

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
    for (int option; (option = getopt_long(argc, argv, "c:s:x:h", long_options, NULL)) != -1;) {
        if (option == 'h' || option == OPTION_VERSION) {
            fputs(option == 'h' ? usage : "pcepd " PCEP_BRIDGE_VERSION "\n", stdout);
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
