/*
 * The connection to snmpd. The library opens and frames the AgentX session; the rest is done here,
 * because of how it behaves:
 * - It reconnects on its ping timer, so a quick return would mean pinging all the time.
 * - It connects with no time limit, and the kernel's pauses between SYNs grow to a minute.
 * - It only logs a refused registration, and never tries again.
 * - It drops notifications while disconnected, repeats them when the master is slow, and deadlocks
 *   with the master if a burst is sent without reading the answers.
 * - It fails a commit that the master repeats, as snmpd does when the disk is slow.
 * - It waits for the answer to Close, and trips over its own lock if the master hangs up instead.
 */
#include "agent/agentx.h"

#include <poll.h>

#include "agent/interrupt.h"
#include "base/log.h"

#define RECONNECT_INTERVAL (USEC_PER_SEC / 2)
#define REREGISTER_INTERVAL USEC_PER_SEC
#define TRAPS_IN_FLIGHT 8

/* For connecting and for Open, which block this thread. */
#define BLOCKING_TIMEOUT_SECONDS 1

/* For the rest: the stream is reliable, so a master that hangs will answer when it wakes. */
#define PATIENT_TIMEOUT ((long)LESSER(LONG_MAX / 2, USEC_PER_SEC * 3600 * 24 * 365))

/* How long the master may owe an answer before that is reported. */
#define SILENCE_LIMIT (2 * USEC_PER_SEC)
#define NO_ANSWER "the master agent does not answer"

/* Subtrees that are registered one after the other. A refusal of one claim holds up no other. */
struct claim {
    const struct mapping *const *mibs;
    size_t wanted;
    size_t registered;
    bool is_pending;
    bool is_withdrawing; /* that is what is pending */
    usec_t next_attempt;
    struct error refusal; /* of the last registration; empty if there was none */
};

enum {
    CLAIM_PCEP,
    CLAIM_TUNNELS,
    CLAIMS,
};

static struct {
    netsnmp_session *session; /* NULL while disconnected */
    netsnmp_callback library_callback;
    struct claim claims[CLAIMS];
    size_t in_flight;
    usec_t next_attempt;
    usec_t silent_since; /* its last answer, or our request if it owed none */
    bool silence_reported;
} master;

/* Logs a problem when it first appears. */
static void report(const char *problem)
{
    model_lock(agent.model);
    bool is_new = strcmp(problem, agent.status.problem.text) != 0;
    error_format(&agent.status.problem, "%s", problem);
    agent.status.connected = master.session != NULL;
    agent.status.serving = !*problem;
    model_unlock(agent.model);

    if (is_new && *problem)
        log_warning("SNMP: %s: %s", agent.status.address, problem);
    else if (is_new)
        log_info("SNMP: registered with the master agent at %s", agent.status.address);
}

static netsnmp_transport *master_transport(void)
{
    return snmp_sess_transport(snmp_sess_pointer(master.session));
}

/* The library then reads the end of the stream, and cleans up as if the master had gone. */
static void hang_up(void)
{
    shutdown(master_transport()->sock, SHUT_RDWR);
}

void agentx_respond(netsnmp_session *session, const netsnmp_pdu *request, long error, long index,
                    netsnmp_variable_list *varbinds)
{
    netsnmp_pdu *response = snmp_pdu_create(AGENTX_RESPONSE);

    if (!response) {
        snmp_free_varbind(varbinds);
        return;
    }
    response->version = session->version;
    response->sessid = request->sessid;
    response->transid = request->transid;
    response->reqid = request->reqid;
    response->flags = request->flags & AGENTX_FLAG_NETWORK_BYTE_ORDER;
    response->errstat = error;
    response->errindex = index;
    response->variables = varbinds;
    if (!snmp_send(session, response))
        snmp_free_pdu(response);
}

static int on_request(int operation, netsnmp_session *session, int id, netsnmp_pdu *pdu,
                      void *magic)
{
    if (operation != NETSNMP_CALLBACK_OP_RECEIVED_MESSAGE ||
        pdu->flags & AGENTX_FLAG_NON_DEFAULT_CONTEXT)
        return master.library_callback(operation, session, id, pdu, magic);
    if (pdu->command == AGENTX_GET || pdu->command == AGENTX_GET_NEXT)
        agentx_answer_read(session, pdu);
    else if (pdu->command >= AGENTX_TEST_SET && pdu->command <= AGENTX_CLEANUP_SET)
        agentx_answer_set(session, pdu);
    else if (pdu->command == AGENTX_CLOSE)
        hang_up();
    else
        return master.library_callback(operation, session, id, pdu, magic);
    return 1;
}

static int on_connection_change(int major, int minor, void *session, void *unused)
{
    (void)major;
    (void)unused;
    if (minor == SNMPD_CALLBACK_INDEX_START) {
        master.session = session;
    } else if (session == master.session) {
        master.session = NULL;
        master.in_flight = 0;
        master.silence_reported = false;
        for (size_t i = 0; i < CLAIMS; i++)
            master.claims[i] =
                (struct claim){master.claims[i].mibs, .wanted = master.claims[i].wanted};
        agentx_forget_set();
        master.next_attempt = clock_now() + RECONNECT_INTERVAL;
        model_lock(agent.model);
        agent.serves_tunnels = false;
        for (size_t i = 0; i < AGENT_QUEUES; i++)
            event_queue_rewind(&agent.traps[i]);
        model_unlock(agent.model);
        report("the master agent closed the connection");
    }
    return 0;
}

static const char *explain_failure(int cause, usec_t waited)
{
    if (waited >= BLOCKING_TIMEOUT_SECONDS * USEC_PER_SEC)
        return NO_ANSWER;
    if (cause == ENOENT || cause == ECONNREFUSED)
        return "no master agent there; is snmpd running, with \"master agentx\" in snmpd.conf?";
    if (cause == EACCES)
        return "permission denied; see agentXPerms in snmpd.conf";
    if (cause == ENETUNREACH || cause == EHOSTUNREACH)
        return "no route to the master agent";
    if (cause == EMFILE || cause == ENFILE)
        return "no file descriptor left to connect with";
    return "cannot open an AgentX session; is the address right?";
}

static void connect_to_master(usec_t now)
{
    if (call_interrupting_every(BLOCKING_TIMEOUT_SECONDS, subagent_open_master_session) != 0) {
        int cause = errno;
        report(explain_failure(cause, clock_now() - now));
        master.next_attempt = now + RECONNECT_INTERVAL;
        return;
    }
    master.library_callback = master.session->callback;
    master.session->callback = on_request;
    master.session->timeout = PATIENT_TIMEOUT;
    agentx_stream_prepare(master_transport());

    /* The library has just set its uptime from the master's answer to Open. */
    model_lock(agent.model);
    uint32_t uptime = (uint32_t)netsnmp_get_agent_uptime();
    model_set_uptime(agent.model, uptime, clock_now());
    model_unlock(agent.model);
}

static void send_to_master(netsnmp_pdu *pdu, netsnmp_callback on_answer, void *magic)
{
    pdu->sessid = master.session->sessid;
    if (!snmp_async_send(master.session, pdu, on_answer, magic)) {
        snmp_free_pdu(pdu);
        hang_up();
    }
}

/* The library also calls back, with a time-out, for each request of a session that it closes. */
static bool is_answer(int operation, const netsnmp_session *session)
{
    return operation == NETSNMP_CALLBACK_OP_RECEIVED_MESSAGE && session == master.session;
}

/* The first refusal, or success. It says nothing until one or the other is known. */
static void report_claims(void)
{
    bool is_settled = true;

    for (const struct claim *claim = master.claims; claim < master.claims + CLAIMS; claim++) {
        if (*claim->refusal.text) {
            report(claim->refusal.text);
            return;
        }
        is_settled &= claim->registered == claim->wanted;
    }
    if (is_settled)
        report("");
}

static bool is_owed_an_answer(void)
{
    return master.claims[CLAIM_PCEP].is_pending || master.claims[CLAIM_TUNNELS].is_pending ||
           master.in_flight;
}

/* Call it before the request is counted. */
static void expect_answer(void)
{
    if (!is_owed_an_answer())
        master.silent_since = clock_now();
}

static void note_answer(void)
{
    master.silent_since = clock_now();
    if (master.silence_reported)
        report_claims();
    master.silence_reported = false;
}

/* Without pings, a master that hangs shows only by what it leaves unanswered. */
static usec_t watch_for_silence(usec_t now)
{
    if (!is_owed_an_answer() || master.silence_reported)
        return USEC_NEVER;
    if (now < master.silent_since + SILENCE_LIMIT)
        return master.silent_since + SILENCE_LIMIT;

    /* It may be this thread that was held up, as by the disk in a SET. */
    if (poll(&(struct pollfd){master_transport()->sock, POLLIN, 0}, 1, 0) == 0) {
        master.silence_reported = true;
        report(NO_ANSWER);
    }
    return USEC_NEVER;
}

static void note_refusal(struct claim *claim, long cause)
{
    const char *mib = claim->mibs[claim->registered]->mib;

    if (cause == AGENTX_DUPLICATE_REGISTRATION)
        error_format(&claim->refusal, "registration refused: another agent already serves %s", mib);
    else
        error_format(&claim->refusal, "registration of %s refused with AgentX error %ld", mib,
                     cause);
    claim->next_attempt = clock_now() + REREGISTER_INTERVAL;
}

static int on_register_answer(int operation, netsnmp_session *session, int id, netsnmp_pdu *pdu,
                              void *magic)
{
    struct claim *claim = magic;

    (void)id;
    if (!is_answer(operation, session))
        return 1;
    claim->is_pending = false;
    claim->refusal.text[0] = '\0';
    if (claim->is_withdrawing)
        claim->registered--;
    else if (pdu->errstat == SNMP_ERR_NOERROR)
        claim->registered++;
    else
        note_refusal(claim, pdu->errstat);
    agent_set_serves_tunnels(master.claims[CLAIM_TUNNELS].registered);
    note_answer();
    report_claims();
    return 1;
}

static void send_registration(struct claim *claim)
{
    claim->is_withdrawing = claim->registered > claim->wanted;

    const struct mapping *mapping = claim->mibs[claim->registered - claim->is_withdrawing];
    netsnmp_pdu *pdu = snmp_pdu_create(claim->is_withdrawing ? AGENTX_UNREGISTER : AGENTX_REGISTER);
    oid root[COUNT_OF(mapping->root)];

    for (size_t i = 0; i < mapping->root_length; i++)
        root[i] = mapping->root[i];
    snmp_add_null_var(pdu, root, mapping->root_length);
    pdu->priority = DEFAULT_MIB_PRIORITY;
    expect_answer();
    claim->is_pending = true;
    send_to_master(pdu, on_register_answer, claim);
}

/* Returns when it is to be tried again. */
static usec_t pursue(struct claim *claim, usec_t now)
{
    if (claim->is_pending)
        return USEC_NEVER;
    if (claim->registered != claim->wanted && now < claim->next_attempt)
        return claim->next_attempt;
    if (claim->registered != claim->wanted) {
        send_registration(claim);
    } else if (*claim->refusal.text) {
        claim->refusal.text[0] = '\0'; /* what was refused is no longer wanted */
        report_claims();
    }
    return USEC_NEVER;
}

/* The master answers in order. On the last trap of each event, `magic` is its queue. */
static int on_trap_answer(int operation, netsnmp_session *session, int id, netsnmp_pdu *pdu,
                          void *magic)
{
    (void)id;
    if (!is_answer(operation, session))
        return 1;
    note_answer();
    if (pdu->errstat != SNMP_ERR_NOERROR)
        log_warning("SNMP: the master agent refused a trap with AgentX error %ld", pdu->errstat);
    if (magic) {
        master.in_flight--;
        agent_release_traps(magic);
    }
    return 1;
}

static usec_t send_traps(void)
{
    struct agent_traps traps;
    usec_t due = USEC_NEVER;

    while (master.in_flight < TRAPS_IN_FLIGHT && agent_take_traps(&traps, &due)) {
        expect_answer();
        master.in_flight++;
        for (size_t i = 0; i < traps.count; i++) {
            netsnmp_pdu *pdu = snmp_pdu_create(AGENTX_NOTIFY);
            pdu->variables = traps.lists[i];
            send_to_master(pdu, on_trap_answer, i + 1 == traps.count ? traps.queue : NULL);
        }
    }
    return master.in_flight < TRAPS_IN_FLIGHT ? due : USEC_NEVER;
}

static usec_t attend(usec_t now)
{
    if (!master.session && now >= master.next_attempt)
        connect_to_master(now);
    if (!master.session)
        return master.next_attempt;
    master.claims[CLAIM_TUNNELS].wanted = agent_wants_tunnels();

    usec_t pcep_due = pursue(&master.claims[CLAIM_PCEP], now);
    usec_t tunnels_due = pursue(&master.claims[CLAIM_TUNNELS], now);
    usec_t traps_due = send_traps();
    usec_t silence_due = watch_for_silence(now);
    return LESSER(LESSER(pcep_due, tunnels_due), LESSER(traps_due, silence_due));
}

static bool configure(struct error *error)
{
    static const struct mapping *const tunnel_mibs[] = {&te_mapping};
    const char *address = agent.options.agentx_address;
    struct buffer target = {0};

    (void)error;
    master.claims[CLAIM_PCEP] =
        (struct claim){agent.options.mibs, .wanted = agent.options.mib_count};
    master.claims[CLAIM_TUNNELS] = (struct claim){.mibs = tunnel_mibs};
    agent.status.address = address ? address : NETSNMP_AGENTX_SOCKET;
    error_format(&agent.status.problem, "not connected yet");

    /* Without the prefix, a socket that is not there yet would be looked up as a host name. */
    bool is_path = strchr(agent.status.address, '/') && !strchr(agent.status.address, ':');
    buffer_printf(&target, "%s%s", is_path ? "unix:" : "", agent.status.address);
    netsnmp_ds_set_string(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_X_SOCKET, target.data);
    buffer_free(&target);

    netsnmp_ds_set_int(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_AGENTX_PING_INTERVAL, 0);
    netsnmp_ds_set_boolean(NETSNMP_DS_APPLICATION_ID, NETSNMP_DS_AGENT_NO_CONNECTION_WARNINGS,
                           true);
    snmp_unregister_callback(SNMP_CALLBACK_LIBRARY, SNMP_CALLBACK_POST_READ_CONFIG,
                             subagent_startup, NULL, true);
    snmp_register_callback(SNMP_CALLBACK_APPLICATION, SNMPD_CALLBACK_INDEX_START,
                           on_connection_change, NULL);
    snmp_register_callback(SNMP_CALLBACK_APPLICATION, SNMPD_CALLBACK_INDEX_STOP,
                           on_connection_change, NULL);
    return true;
}

static bool set_timeouts(struct error *error)
{
    (void)error;
    netsnmp_ds_set_int(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_TIMEOUT, BLOCKING_TIMEOUT_SECONDS);
    netsnmp_ds_set_int(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_RETRIES, 0);
    return true;
}

/* Says Close without waiting, and lets the library clean up as if the master had gone. */
static void disconnect(void)
{
    netsnmp_session *session = master.session;

    if (!session)
        return;
    netsnmp_pdu *pdu = snmp_pdu_create(AGENTX_CLOSE);
    pdu->errstat = AGENTX_REASON_SHUTDOWN;
    send_to_master(pdu, NULL, NULL);
    master.session = NULL;
    master.library_callback(NETSNMP_CALLBACK_OP_DISCONNECT, session, 0, NULL, NULL);
    snmp_close(session);
    agentx_forget_set();
}

const struct agent_mode agent_subagent_mode = {configure, set_timeouts, attend, disconnect};
