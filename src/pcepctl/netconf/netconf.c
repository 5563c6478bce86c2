/* The session, from its start to its end. */
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/channel.h"
#include "base/log.h"
#include "pcepctl/commands.h"
#include "pcepctl/netconf/netconf.h"

#define DEFAULT_HELLO_SECONDS 60
#define REFUSAL_LINGER_MSEC 1000

/* Edits hold keys. A limit of 0 alone does not stop a core that is piped to a program. */
static void forbid_core_files(void)
{
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    prctl(PR_SET_DUMPABLE, 0);
}

static bool open_link(struct netconf *netconf, const char *path, struct error *error)
{
    const char *connection = getenv("SSH_CONNECTION");
    char *host = connection && *connection ? strndup(connection, strcspn(connection, " ")) : NULL;
    bool ok = link_open(&netconf->link, path, host, error);

    free(host);
    return ok;
}

/* sshd throws a subsystem's stderr away, so the client is told in place of the hello. */
static bool prepare(struct netconf *netconf, const char *path, const char *folder,
                    struct error *error)
{
    if (open_link(netconf, path, error) && (netconf->schema = modules_open(folder, error))) {
        netconf->context = netconf->schema->context;
        return true;
    }
    dprintf(STDOUT_FILENO, "pcepctl: no NETCONF session: %s\n", error->text);
    /* A client that cannot send its hello reports that, and not what it was told. */
    poll(&(struct pollfd){.fd = STDIN_FILENO, .events = POLLIN}, 1, REFUSAL_LINGER_MSEC);
    return false;
}

/* Waits until the client or the daemon has sent something; only looks, if a request is at hand. */
static void await(struct netconf *netconf, struct pollfd watches[2], bool is_idle)
{
    watches[0] = (struct pollfd){.fd = is_idle ? STDIN_FILENO : -1, .events = POLLIN};
    watches[1] = (struct pollfd){.fd = netconf->events, .events = POLLIN};
    if (poll(watches, 2, 0) == 0 && is_idle) {
        link_flush(&netconf->link);
        poll(watches, 2, -1);
    }
}

/* After these nobody can tell where the next message starts. */
static bool fail_framing(struct netconf *netconf, enum framing_result result, struct error *error)
{
    error_format(error, result == FRAMING_TOO_BIG
                            ? "a message is longer than " TEXT_OF(MESSAGE_LIMIT_MIB) " MiB"
                            : "the chunks of a message are not framed as RFC 6242 says");
    session_refuse_unread(netconf, result == FRAMING_TOO_BIG ? "too-big" : "malformed-message",
                          error->text);
    return false;
}

static bool serve(struct netconf *netconf, struct error *error)
{
    while (!netconf->is_closed) {
        enum framing_result result = framing_take(&netconf->framing);
        struct pollfd watches[2];

        if (result == FRAMING_BROKEN || result == FRAMING_TOO_BIG)
            return fail_framing(netconf, result, error);
        if (result == FRAMING_MESSAGE && !session_answer(netconf, &netconf->framing.message))
            return FAIL(error, "cannot answer the client");
        await(netconf, watches, result == FRAMING_NEEDS_MORE);
        if (watches[1].revents && !events_forward(netconf))
            return FAIL(error, "cannot notify the client");
        if (watches[0].revents && !framing_fill(&netconf->framing))
            return !framing_is_midway(&netconf->framing) ||
                   FAIL(error, "the client left in the middle of a message");
    }
    return true;
}

enum exit_status run_netconf(struct arguments *arguments)
{
    struct netconf netconf = {.library_input = -1, .library_output = -1, .events = -1};
    const char *path = arguments_get(arguments, "socket");
    struct error error;
    uint32_t patience = DEFAULT_HELLO_SECONDS;

    if (arguments_number(arguments, "hello-timeout", &patience) && !patience)
        return bad_usage("--hello-timeout takes 1 or more seconds");
    forbid_core_files();
    signal(SIGPIPE, SIG_IGN);

    bool ok = prepare(&netconf, path ? path : CHANNEL_DEFAULT_PATH,
                      arguments_get(arguments, "yang-dir"), &error) &&
              session_open(&netconf, clock_now() + patience * USEC_PER_SEC, &error) &&
              serve(&netconf, &error);
    if (!ok)
        log_error("%s", error.text);
    events_close(&netconf);
    link_close(&netconf.link);
    session_free(&netconf);
    framing_free(&netconf.framing);
    yang_schema_free(netconf.schema);
    return ok ? EXIT_DONE : EXIT_FAILED;
}
