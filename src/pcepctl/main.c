/* The command line: one table of options, one of commands. */
#include <getopt.h>
#include <stdio.h>
#include <string.h>

#include "base/address.h"
#include "base/channel.h"
#include "base/log.h"
#include "pcep/constraints.h"
#include "pcepctl/commands.h"
#include "pcepctl/input.h"

#define GLOBAL_OPTIONS "socket yang-dir help version"
#define EXPORT_OPTIONS "format entity config revision standard-only output"
#define FIRST_LONG_CODE 256

enum value_kind {
    VALUE_NONE,
    VALUE_TEXT,
    VALUE_NUMBER,
    VALUE_ADDRESS,
    VALUE_PREFIX,
    VALUE_KEYWORD,
    VALUE_CONSTRAINT, /* checked by pcep_constraints_from_options */
};

static const struct option_spec {
    const char *name;
    char letter;
    enum value_kind kind;
    const char *keywords;
} option_specs[] = {
    {"socket", 's', VALUE_TEXT, NULL},
    {"yang-dir", 0, VALUE_TEXT, NULL},
    {"help", 'h', VALUE_NONE, NULL},
    {"version", 0, VALUE_NONE, NULL},
    {"completions", 0, VALUE_NONE, NULL},
    {"json", 0, VALUE_NONE, NULL},
    {"markdown", 0, VALUE_NONE, NULL},
    {"format", 0, VALUE_KEYWORD, "json xml"},
    {"entity", 0, VALUE_NUMBER, NULL},
    {"config", 0, VALUE_NONE, NULL},
    {"revision", 0, VALUE_KEYWORD, "2025-09-12 2017-07-01"},
    {"from", 0, VALUE_TEXT, NULL},
    {"draft-mib", 0, VALUE_NONE, NULL},
    {"ignore-counters", 0, VALUE_NONE, NULL},
    {"standard-only", 0, VALUE_NONE, NULL},
    {"output", 'o', VALUE_TEXT, NULL},
    {"count", 0, VALUE_NUMBER, NULL},
    {"forwarding", 0, VALUE_NONE, NULL},
    {"pce", 0, VALUE_ADDRESS, NULL},
    {"sync", 0, VALUE_NONE, NULL},
    {"diverse", 0, VALUE_KEYWORD, "link node srlg"},
    {"paths", 0, VALUE_NUMBER, NULL},
    {"expand", 0, VALUE_NUMBER, NULL},
    {"dot", 0, VALUE_NONE, NULL},
    {"metric", 0, VALUE_KEYWORD, "te igp delay hops"},
    {"max-te", 0, VALUE_NUMBER, NULL},
    {"max-igp", 0, VALUE_NUMBER, NULL},
    {"max-delay", 0, VALUE_NUMBER, NULL},
    {"max-hops", 0, VALUE_NUMBER, NULL},
    {"bandwidth", 0, VALUE_CONSTRAINT, NULL},
    {"priority", 0, VALUE_CONSTRAINT, NULL},
    {"exclude-any", 0, VALUE_CONSTRAINT, NULL},
    {"include-any", 0, VALUE_CONSTRAINT, NULL},
    {"include-all", 0, VALUE_CONSTRAINT, NULL},
    {"exclude-node", 0, VALUE_CONSTRAINT, NULL},
    {"exclude-link", 0, VALUE_CONSTRAINT, NULL},
    {"exclude-srlg", 0, VALUE_NUMBER, NULL},
    {"via", 0, VALUE_CONSTRAINT, NULL},
    {"objective", 0, VALUE_KEYWORD, "mcp mlp mbp"},
    {"bidirectional", 0, VALUE_NONE, NULL},
    {"sr", 0, VALUE_NONE, NULL},
    {"max-segments", 0, VALUE_NUMBER, NULL},
    {"hop", 0, VALUE_ADDRESS, NULL},
    {"label", 0, VALUE_NUMBER, NULL},
    {"color", 0, VALUE_NUMBER, NULL},
    {"addr", 0, VALUE_ADDRESS, NULL},
    {"role", 0, VALUE_KEYWORD, "pce pcc pcc-and-pce"},
    {"accept-from", 0, VALUE_PREFIX, NULL},
    {"local", 0, VALUE_ADDRESS, NULL},
    {"port", 0, VALUE_NUMBER, NULL},
    {"hello-timeout", 0, VALUE_NUMBER, NULL},
};

static const struct command_spec {
    const char *name;
    command_fn *run;
    size_t min_operands;
    size_t max_operands;
    const char *options;
    const char *synopsis;
    const char *summary;
} command_specs[] = {
    {"init", run_init, 0, 0, "addr role accept-from pce format output",
     "[--addr ADDRESS]... [--role ROLE] [--accept-from PREFIX]... [--pce ADDRESS]...\n"
     "       [--format json|xml] [-o FILE]",
     "Write a first configuration."},
    {"show", run_show, 1, 1, "json entity",
     "entity|peers|sessions|lsps|tunnels|rsvp|forwarding|status [--json] [--entity N]",
     "Show the daemon's state."},
    {"events", run_events, 0, 0, "count forwarding", "[--count N] [--forwarding]",
     "Print YANG notifications as they happen, one a line."},
    {"export", run_export, 0, 0, EXPORT_OPTIONS,
     "[--format json|xml] [--entity N] [--config] [--revision DATE] [--standard-only]\n"
     "         [-o FILE]",
     "Print the state, or the configuration, as ietf-pcep data."},
    {"walk2yang", run_walk2yang, 0, 1, EXPORT_OPTIONS " from",
     "FILE|- | --from HOST [snmpwalk's -v -c -u -l -a -A -x -X -n -e -E -Z -t -r]\n"
     "            [export's options]",
     "Turn a walk into an ietf-pcep document."},
    {"pcap2yang", run_pcap2yang, 1, 1, EXPORT_OPTIONS " local port json",
     "FILE|- [--port N] [--json | --local ADDRESS [export's options]]",
     "Turn a speaker's captured traffic into a document, or list the speakers."},
    {"convert", run_walk2yang, 1, 1, EXPORT_OPTIONS, "FILE|- [export's options]",
     "Write a document in another format or revision."},
    {"yang2walk", run_yang2walk, 1, SIZE_MAX, "entity draft-mib output",
     "FILE|-... [--entity N] [--draft-mib] [-o FILE]", "Turn documents into a walk."},
    {"verify", run_verify, 0, SIZE_MAX, "from entity ignore-counters json",
     "WALK DOCUMENT... | --from HOST [SNMP options] [DOCUMENT]...\n"
     "         [--ignore-counters] [--entity N] [--json]",
     "List what differs; with no document, between the agent and the daemon."},
    {"reload", run_reload, 0, 0, "", "", "Read the configuration and the served files again."},
    {"map", run_map, 0, 1, "json markdown draft-mib",
     "[NAME|OID|PATH] [--draft-mib] [--json|--markdown]",
     "Show which MIB object is which YANG node."},
    {"rpc", run_rpc, 1, 1, "format", "FILE|- [--format json|xml]", "Run a YANG RPC or action."},
    {"path", run_path, 1, SIZE_MAX,
     "json dot pce sync diverse paths expand " PCEP_CONSTRAINT_OPTIONS,
     "FROM TO [FROM TO]... | --expand KEY PCE-ID  [--pce ADDRESS] [--json|--dot]\n"
     "       [--sync] [--diverse link|node|srlg] [--paths K] [--metric te|igp|delay|hops]\n"
     "       [--max-te|--max-igp|--max-delay|--max-hops N] [--objective mcp|mlp|mbp]\n"
     "       [--bandwidth RATE] [--priority SETUP[,HOLD]] [--bidirectional]\n"
     "       [--exclude-any|--include-any|--include-all MASK] [--sr [--max-segments N]]\n"
     "       [--exclude-node|--exclude-link|--via PREFIX]... [--exclude-srlg N]...",
     "Ask for paths, or for the hops behind a path key."},
    {"lsp", run_lsp, 3, 5, "json hop label color " PCEP_CONSTRAINT_OPTIONS,
     "update|initiate|delete PCC LSP [FROM TO] [--hop ADDRESS|--label N]...\n"
     "      [--sr] [--color N] [--json] [path's constraints]",
     "Have a router change, create or delete an LSP."},
    {"overload", run_overload, 1, 2, "", "on [SECONDS] | off",
     "Declare overload to every peer, or withdraw that."},
    {"netconf", run_netconf, 0, 0, "hello-timeout", "[--hello-timeout SECONDS]",
     "Serve one NETCONF client on stdin and stdout, as a subsystem of sshd."},
};

static bool has_word(const char *words, const char *word)
{
    while (*words) {
        size_t length = strcspn(words, " ");
        if (length == strlen(word) && strncmp(words, word, length) == 0)
            return true;
        words += length + (words[length] == ' ');
    }
    return false;
}

/* What the value should have been, or NULL if it is fine. */
static const char *expectation(const struct option_spec *spec, const char *value)
{
    struct ip_prefix prefix;
    uint32_t number;

    switch (spec->kind) {
    case VALUE_TEXT:
        return *value ? NULL : "a value";
    case VALUE_NUMBER:
        return parse_u32(value, &number) ? NULL : "a whole number";
    case VALUE_ADDRESS:
        return ip_address_parse(value, &prefix.address) ? NULL : "an IP address";
    case VALUE_PREFIX:
        return ip_prefix_parse(value, &prefix) ? NULL : "a prefix, such as 192.0.2.0/24";
    case VALUE_KEYWORD:
        return has_word(spec->keywords, value) ? NULL : spec->keywords;
    default:
        return NULL;
    }
}

static const struct option_spec *spec_of(int code)
{
    for (size_t i = 0; i < COUNT_OF(option_specs); i++)
        if (code == option_specs[i].letter || code == FIRST_LONG_CODE + (int)i)
            return &option_specs[i];
    return NULL;
}

/* Secrets are wiped from the command line, as net-snmp's tools do, so that ps does not show them.
 */
static void take_snmp_option(struct arguments *arguments, char letter)
{
    arguments_add(arguments, (char[]){letter, '\0'}, optarg);
    if (strchr("cAX", letter))
        memset(optarg, 0, strlen(optarg));
}

static enum exit_status parse_options(int argc, char **argv, struct arguments *arguments)
{
    char letters[64] = ":s:o:h";
    struct option table[COUNT_OF(option_specs) + 1] = {0};

    for (size_t i = 0; i < COUNT_OF(option_specs); i++)
        table[i] = (struct option){option_specs[i].name, option_specs[i].kind != VALUE_NONE, NULL,
                                   FIRST_LONG_CODE + (int)i};
    for (size_t i = 0, at = strlen(letters); SNMP_OPTION_LETTERS[i]; i++) {
        letters[at++] = SNMP_OPTION_LETTERS[i];
        letters[at++] = ':';
    }
    for (int code; (code = getopt_long(argc, argv, letters, table, NULL)) != -1;) {
        if (code < FIRST_LONG_CODE && strchr(SNMP_OPTION_LETTERS, code)) {
            take_snmp_option(arguments, (char)code);
            continue;
        }

        const struct option_spec *spec = spec_of(code);
        if (!spec)
            return bad_usage(code == ':' ? "%s needs a value" : "bad option %s", argv[optind - 1]);

        const char *value = spec->kind == VALUE_NONE ? "" : optarg;
        if (expectation(spec, value))
            return bad_usage("--%s takes %s%s, not \"%s\"", spec->name,
                             spec->keywords ? "one of: " : "", expectation(spec, value), value);
        arguments_add(arguments, spec->name, value);
    }
    return EXIT_DONE;
}

static void print_help(FILE *out)
{
    fputs("Usage: pcepctl [-s CONTROL_SOCKET] [--yang-dir DIR] COMMAND\n\n", out);
    for (size_t i = 0; i < COUNT_OF(command_specs); i++) {
        const struct command_spec *spec = &command_specs[i];
        fprintf(out, "  %s%s%s\n      %s\n", spec->name, *spec->synopsis ? " " : "", spec->synopsis,
                spec->summary);
    }
    fputs("\nThe control socket is " CHANNEL_DEFAULT_PATH " unless -s names another.\n"
          "Exit status: 0 done, 1 failed or differs, 2 bad usage.\n",
          out);
}

static void print_option_completions(const char *names)
{
    for (size_t i = 0; i < COUNT_OF(option_specs); i++) {
        const struct option_spec *spec = &option_specs[i];
        const char *value = spec->keywords             ? spec->keywords
                            : spec->kind == VALUE_NONE ? ""
                            : spec->kind == VALUE_TEXT ? "FILE"
                                                       : "VALUE";
        if (!has_word(names, spec->name))
            continue;
        printf("--%s %s\n", spec->name, value);
        if (spec->letter)
            printf("-%c %s\n", spec->letter, value);
    }
}

/* For the shell: a line for each command, or for each option of one with what it takes. */
static enum exit_status print_completions(const char *command)
{
    print_option_completions(GLOBAL_OPTIONS);
    for (size_t i = 0; i < COUNT_OF(command_specs); i++) {
        const struct command_spec *spec = &command_specs[i];
        if (!command) {
            puts(spec->name);
        } else if (strcmp(spec->name, command) == 0) {
            print_option_completions(spec->options);
            printf("SYNOPSIS %.*s\n", (int)strcspn(spec->synopsis, "\n"), spec->synopsis);
        }
    }
    return EXIT_DONE;
}

static enum exit_status run_command(const struct command_spec *spec, char **operands, size_t count,
                                    struct arguments *arguments)
{
    for (size_t i = 0; i < COUNT_OF(option_specs); i++) {
        const char *name = option_specs[i].name;
        if (arguments_get(arguments, name) && !has_word(GLOBAL_OPTIONS, name) &&
            !has_word(spec->options, name))
            return bad_usage("%s has no option --%s", spec->name, name);
    }
    if (input_has_snmp_options(arguments) && !has_word(spec->options, "from"))
        return bad_usage("%s takes no SNMP options", spec->name);
    if (count < spec->min_operands || count > spec->max_operands)
        return bad_usage("too %s operands for %s", count > spec->max_operands ? "many" : "few",
                         spec->name);
    for (size_t i = 0; i < count; i++)
        arguments_add(arguments, ARGUMENT_OPERAND, operands[i]);
    return spec->run(arguments);
}

static enum exit_status dispatch(char **words, size_t count, struct arguments *arguments)
{
    if (arguments_get(arguments, "version")) {
        puts("pcepctl " PCEP_BRIDGE_VERSION);
        return EXIT_DONE;
    }
    if (arguments_get(arguments, "completions"))
        return print_completions(count ? words[0] : NULL);
    if (arguments_get(arguments, "help") || !count) {
        print_help(arguments_get(arguments, "help") ? stdout : stderr);
        return arguments_get(arguments, "help") ? EXIT_DONE : EXIT_USAGE;
    }
    for (size_t i = 0; i < COUNT_OF(command_specs); i++)
        if (strcmp(command_specs[i].name, words[0]) == 0)
            return run_command(&command_specs[i], words + 1, count - 1, arguments);
    return bad_usage("there is no command \"%s\"", words[0]);
}

int main(int argc, char **argv)
{
    struct arguments arguments = {0};

    log_set_program("pcepctl");
    enum exit_status status = parse_options(argc, argv, &arguments);
    if (status == EXIT_DONE)
        status = dispatch(argv + optind, (size_t)(argc - optind), &arguments);
    arguments_free(&arguments);
    return (int)status;
}
