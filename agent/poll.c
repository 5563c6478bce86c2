#include "agent/poll.h"

#include "agent/internal.h"
#include "mapping/mib_import.h"

#define FIRST_REPETITIONS 50

struct agent_poll {
    const char *host;
    netsnmp_session *session;
    struct sorted words; /* net-snmp keeps pointers into them, and blanks the secrets */
    long repetitions;
};

static void fail_in_library(netsnmp_session *session, struct error *error)
{
    char *cause = NULL;

    snmp_error(session, NULL, NULL, &cause);
    error_format(error, "%s", cause ? cause : "SNMP failed");
    free(cause);
}

struct agent_poll *agent_poll_open(const char *host, const char *const *options, size_t count,
                                   struct error *error)
{
    /* The parser fills it with heap and static pointers alike, so it cannot be freed. */
    static netsnmp_session wanted;
    struct agent_poll *poll = xcalloc(1, sizeof *poll);

    *poll = (struct agent_poll){.host = host, .repetitions = FIRST_REPETITIONS};
    sorted_append(&poll->words, xstrdup("pcepctl"));
    for (size_t i = 0; i < count; i++)
        sorted_append(&poll->words, xstrdup(options[i]));
    sorted_append(&poll->words, xstrdup("--"));
    sorted_append(&poll->words, xstrdup(host));
    sorted_append(&poll->words, NULL);

    /* The user's snmp.conf is read, as by snmpwalk. Names are not needed, and nothing is stored. */
    setenv("MIBS", "", 1);
    setenv("MIBDIRS", "", 1);
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DISABLE_PERSISTENT_LOAD, true);
    netsnmp_ds_set_boolean(NETSNMP_DS_LIBRARY_ID, NETSNMP_DS_LIB_DISABLE_PERSISTENT_SAVE, true);
    set_persistent_directory("/dev/null");
    netsnmp_register_loghandler(NETSNMP_LOGHANDLER_STDERR, LOG_WARNING);

    optind = 0;
    if (netsnmp_parse_args((int)poll->words.count - 1, (char **)poll->words.items, &wanted, NULL,
                           NULL, NETSNMP_PARSE_ARGS_NOLOGGING) < 0)
        error_format(error, "net-snmp does not take these SNMP options");
    else if (!(poll->session = snmp_open(&wanted)))
        fail_in_library(&wanted, error);
    if (poll->session)
        return poll;
    error_prepend(error, "%s", host);
    agent_poll_close(poll);
    return NULL;
}

void agent_poll_close(struct agent_poll *poll)
{
    if (!poll)
        return;
    if (poll->session)
        snmp_close(poll->session);
    snmp_shutdown("snmpapp");
    sorted_free(&poll->words, free);
    free(poll);
}

static netsnmp_pdu *request_next(struct agent_poll *poll, const struct mib_oid *after,
                                 struct error *error)
{
    bool is_bulk = poll->session->version != SNMP_VERSION_1;
    netsnmp_pdu *request = snmp_pdu_create(is_bulk ? SNMP_MSG_GETBULK : SNMP_MSG_GETNEXT);
    netsnmp_pdu *response = NULL;
    oid name[MIB_OID_LIMIT];

    if (is_bulk) {
        request->non_repeaters = 0;
        request->max_repetitions = poll->repetitions;
    }
    snmp_add_null_var(request, name, varbind_write_oid(after, name));

    int status = snmp_synch_response(poll->session, request, &response);
    if (status == STAT_SUCCESS)
        return response;
    /* A time-out while discovering the engine's ID comes as an error. */
    if (status == STAT_TIMEOUT || poll->session->s_snmp_errno == SNMPERR_TIMEOUT)
        error_format(error, "no response; are the address and the %s right?",
                     poll->session->version == SNMP_VERSION_3 ? "privacy settings" : "community");
    else
        fail_in_library(poll->session, error);
    snmp_free_pdu(response);
    return NULL;
}

static bool has_fitting_sign(const netsnmp_variable_list *varbind, const struct map_type *type)
{
    bool is_signed = type->syntax == MIB_INTEGER && type->is_open;

    if (varbind->type == ASN_INTEGER)
        return is_signed || *varbind->val.integer >= 0;
    return !is_signed || varbind->type == ASN_OCTET_STR || varbind->type == ASN_OBJECT_ID ||
           (u_long)*varbind->val.integer <= INT32_MAX;
}

static bool import_varbind(struct mib_import *import, const struct mapping *mib,
                           const struct mib_oid *name, const netsnmp_variable_list *varbind,
                           struct error *error)
{
    struct mib_address at;
    struct mib_value value;

    if (varbind->type == SNMP_NOSUCHINSTANCE || varbind->type == SNMP_NOSUCHOBJECT ||
        varbind->type == ASN_NULL)
        return true;
    if (!mib_resolve(mib, mib_oid_span(name), &at)) {
        if (mib == &te_mapping)
            mib_import_skip(import);
        return true;
    }
    if (!varbind_read_value(varbind, &value) || !has_fitting_sign(varbind, at.object->type))
        return FAIL(error, "%s: its value is no %s", at.object->name, at.object->type->name);
    return mib_import_cell(import, mib, &at, &value, error);
}

/* Moves `last` on, and sets `done` at the end of the subtree. */
static bool import_response(struct agent_poll *poll, const netsnmp_pdu *response,
                            const struct mapping *mib, struct mib_import *import,
                            struct mib_oid *last, bool *done, struct error *error)
{
    if (response->errstat == SNMP_ERR_TOOBIG && poll->repetitions > 1) {
        poll->repetitions /= 2;
        return true;
    }
    *done = response->errstat == SNMP_ERR_NOSUCHNAME;
    if (!*done && (response->errstat || !response->variables))
        return FAIL(error, "%s",
                    response->errstat ? snmp_errstring((int)response->errstat)
                                      : "an empty response");

    for (const netsnmp_variable_list *varbind = response->variables; varbind && !*done;
         varbind = varbind->next_variable) {
        struct mib_oid name;
        varbind_read_oid(varbind->name, varbind->name_length, &name);
        *done = varbind->type == SNMP_ENDOFMIBVIEW || map_mib_of(name.ids, name.length) != mib;
        if (*done)
            break;
        if (oid_span_compare(mib_oid_span(&name), mib_oid_span(last)) <= 0)
            return FAIL(error, "the agent's OIDs do not increase");
        if (!import_varbind(import, mib, &name, varbind, error))
            return false;
        *last = name;
    }
    return true;
}

static bool walk_mib(struct agent_poll *poll, const struct mapping *mib, struct mib_import *import,
                     struct error *error)
{
    struct mib_oid last = {.length = mib->root_length};
    bool ok = true;

    memcpy(last.ids, mib->root, sizeof mib->root);
    for (bool done = false; ok && !done;) {
        netsnmp_pdu *response = request_next(poll, &last, error);
        ok = response && import_response(poll, response, mib, import, &last, &done, error);
        snmp_free_pdu(response);
    }
    return ok;
}

static bool walk_mibs(void *poll, bool of_tunnels, struct mib_import *import, struct error *error)
{
    if (of_tunnels)
        return walk_mib(poll, &te_mapping, import, error);
    for (const struct mapping *const *mib = known_mibs; *mib; mib++)
        if (!walk_mib(poll, *mib, import, error))
            return false;
    return true;
}

bool agent_poll_read(struct agent_poll *poll, struct recording *recording, struct error *error)
{
    return mib_import(poll->host, walk_mibs, poll, recording, error) ||
           FAIL_IN(error, "%s", poll->host);
}
