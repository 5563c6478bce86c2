#include "agent/agentx.h"

static void answer_get(struct oid_span name, netsnmp_variable_list *answer)
{
    enum mib_lookup lookup = MIB_NO_SUCH_OBJECT;
    struct mib_value value;

    for (size_t i = 0; i < agent.mib_count && lookup == MIB_NO_SUCH_OBJECT; i++) {
        struct mib_view view = agent_view(agent.mibs[i]);
        lookup = mib_get(&view, name, &value);
    }
    if (lookup == MIB_FOUND)
        varbind_write_value(answer, &value);
    else
        answer->type = agent_exception_for(lookup);
}

/* The parser gives the null OID, which leaves a search range open, as 0.0. */
static bool is_before_end(const struct mib_oid *name, const netsnmp_variable_list *range)
{
    struct mib_oid end;

    varbind_read_oid(range->val.objid, range->val_len / sizeof(oid), &end);
    return end.length == 0 || end.ids[0] == 0 ||
           oid_span_compare(mib_oid_span(name), mib_oid_span(&end)) < 0;
}

static void answer_get_next(struct oid_span start, const netsnmp_variable_list *range,
                            netsnmp_variable_list *answer)
{
    struct mib_cell next;
    bool found = false;

    for (size_t i = 0; i < agent.mib_count && !found; i++) {
        struct mib_view view = agent_view(agent.mibs[i]);
        found = mib_get_next(&view, start, range->type == ASN_PRIV_INCL_RANGE, &next);
    }
    if (found && is_before_end(&next.oid, range))
        varbind_write_cell(answer, &next);
    else
        answer->type = SNMP_ENDOFMIBVIEW;
}

void agentx_answer_read(netsnmp_session *session, const netsnmp_pdu *request)
{
    netsnmp_variable_list *answers = NULL;
    netsnmp_variable_list **end = &answers;

    model_lock(agent.model);
    for (const netsnmp_variable_list *range = request->variables; range;
         range = range->next_variable) {
        netsnmp_variable_list *answer =
            snmp_varlist_add_variable(end, range->name, range->name_length, ASN_NULL, NULL, 0);
        struct mib_oid name;

        if (!answer)
            break;
        end = &answer->next_variable;
        varbind_read_oid(range->name, range->name_length, &name);
        if (request->command == AGENTX_GET)
            answer_get(mib_oid_span(&name), answer);
        else
            answer_get_next(mib_oid_span(&name), range, answer);
    }
    model_unlock(agent.model);
    agentx_respond(session, request, SNMP_ERR_NOERROR, 0, answers);
}
