/* Requests that come through net-snmp's registry: all of our own agent's, and an AgentX GetBulk. */
#include "agent/internal.h"

struct mib_view agent_view(const struct mapping *mapping)
{
    return (struct mib_view){.mapping = mapping, .model = agent.model, .now = clock_now()};
}

u_char agent_exception_for(enum mib_lookup lookup)
{
    return lookup == MIB_NO_SUCH_OBJECT ? SNMP_NOSUCHOBJECT : SNMP_NOSUCHINSTANCE;
}

static void answer_get(const struct mib_view *view, netsnmp_request_info *request)
{
    struct mib_value value;
    struct mib_oid name;

    varbind_read_oid(request->requestvb->name, request->requestvb->name_length, &name);
    enum mib_lookup lookup = mib_get(view, mib_oid_span(&name), &value);
    if (lookup == MIB_FOUND)
        varbind_write_value(request->requestvb, &value);
    else
        netsnmp_request_set_error(request, agent_exception_for(lookup));
}

/* A request left untouched goes on to the next subtree. */
static void answer_get_next(const struct mib_view *view, netsnmp_request_info *request)
{
    struct mib_cell next;
    struct mib_oid name;

    varbind_read_oid(request->requestvb->name, request->requestvb->name_length, &name);
    if (mib_get_next(view, mib_oid_span(&name), request->inclusive, &next))
        varbind_write_cell(request->requestvb, &next);
}

static void answer_reads(const struct mapping *mapping, int mode, netsnmp_request_info *requests)
{
    model_lock(agent.model);
    struct mib_view view = agent_view(mapping);
    for (netsnmp_request_info *request = requests; request; request = request->next) {
        if (request->processed)
            continue;
        if (mode == MODE_GET)
            answer_get(&view, request);
        else
            answer_get_next(&view, request);
    }
    model_unlock(agent.model);
}

enum mib_status agent_check_set(const netsnmp_variable_list *varbind, struct mib_change *change)
{
    enum mib_status status = MIB_NOT_WRITABLE;
    struct mib_value value;
    struct mib_oid name;
    bool has_value = varbind_read_value(varbind, &value);

    varbind_read_oid(varbind->name, varbind->name_length, &name);
    model_lock(agent.model);
    for (size_t i = 0; i < agent.options.mib_count && status == MIB_NOT_WRITABLE; i++) {
        struct mib_view view = agent_view(agent.options.mibs[i]);
        status = mib_check_set(&view, mib_oid_span(&name), has_value ? &value : NULL, change);
    }
    model_unlock(agent.model);
    return status;
}

static Netsnmp_Node_Handler handle;

/* The next of the PDU's varbinds that lies in one of our MIBs; the first after NULL. */
static netsnmp_request_info *next_of_ours(const netsnmp_agent_session *pdu,
                                          netsnmp_request_info *request)
{
    request = request ? request + 1 : pdu->requests;
    for (; request < pdu->requests + pdu->vbcount; request++) {
        const netsnmp_handler_registration *owner =
            request->subtree ? request->subtree->reginfo : NULL;
        for (netsnmp_mib_handler *link = owner ? owner->handler : NULL; link; link = link->next)
            if (link->access_method == handle)
                return request;
    }
    return NULL;
}

/* Returns the number of changes, or 0 after marking the first request that is refused. */
static size_t read_changes(const netsnmp_agent_session *pdu, struct mib_change **changes)
{
    size_t count = 0;

    for (netsnmp_request_info *request = NULL; (request = next_of_ours(pdu, request));) {
        *changes = xrealloc(*changes, count + 1, sizeof **changes);
        enum mib_status status = agent_check_set(request->requestvb, &(*changes)[count++]);
        if (status) {
            netsnmp_request_set_error(request, status);
            return 0;
        }
    }
    return count;
}

/* The editor blocks, so the model's lock is not held here. */
static void test_or_commit(const netsnmp_agent_session *pdu, bool commit)
{
    struct mib_change *changes = NULL;
    size_t count = read_changes(pdu, &changes);
    struct mib_set set = {changes, .count = count};
    enum mib_status status =
        count ? agent.editor->change(agent.editor, &set, commit) : MIB_NO_ERROR;
    netsnmp_request_info *culprit = next_of_ours(pdu, NULL);

    for (size_t i = 0; i < set.culprit; i++)
        culprit = next_of_ours(pdu, culprit);
    if (status)
        netsnmp_request_set_error(culprit, commit ? MIB_COMMIT_FAILED : (int)status);
    free(changes);
}

/* net-snmp calls once for each MIB in the PDU, and the first call does the work of all. */
static void answer_set(const netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
    if (requests != next_of_ours(info->asp, NULL))
        return;
    if (info->mode == MODE_SET_RESERVE1)
        agent.editor->begin(agent.editor);
    if (info->mode == MODE_SET_RESERVE1 || info->mode == MODE_SET_ACTION)
        test_or_commit(info->asp, info->mode == MODE_SET_ACTION);
    else if (info->mode == MODE_SET_UNDO && agent.editor->undo(agent.editor) != MIB_NO_ERROR)
        netsnmp_request_set_error(requests, MIB_UNDO_FAILED);
}

static int handle(netsnmp_mib_handler *handler, netsnmp_handler_registration *registration,
                  netsnmp_agent_request_info *info, netsnmp_request_info *requests)
{
    (void)registration;
    if (info->mode == MODE_GET || info->mode == MODE_GETNEXT)
        answer_reads(handler->myvoid, info->mode, requests);
    else
        answer_set(info, requests);
    return SNMP_ERR_NOERROR;
}

netsnmp_handler_registration *agent_register_handler(const struct mapping *mapping)
{
    oid root[COUNT_OF(mapping->root)];

    for (size_t i = 0; i < mapping->root_length; i++)
        root[i] = mapping->root[i];

    netsnmp_handler_registration *registration = netsnmp_create_handler_registration(
        mapping->mib, handle, root, mapping->root_length, HANDLER_CAN_RWRITE);
    if (!registration)
        return NULL;
    registration->handler->myvoid = (void *)mapping;
    return netsnmp_register_handler(registration) == MIB_REGISTERED_OK ? registration : NULL;
}

/* A subagent's own registry is not the master's, so there the tunnels can stay for good. */
bool agent_register_handlers(struct error *error)
{
    for (size_t i = 0; i < agent.mib_count; i++)
        if ((agent.mibs[i] != &te_mapping || !agent.status.own_agent) &&
            !agent_register_handler(agent.mibs[i]))
            return FAIL(error, "cannot register %s with net-snmp", agent.mibs[i]->mib);
    return true;
}
