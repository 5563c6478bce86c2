/*
 * The phases of a SET (RFC 2741 section 7.2.4). snmpd repeats a request that takes over a second,
 * as a commit on a busy disk can, so each phase must give the same answer when it comes again.
 */
#include "agent/agentx.h"

static struct {
    long id;
    struct mib_change *changes;
    size_t count; /* 0 unless the transaction has passed its test */
    bool commit_tried;
    enum mib_status commit_status;
} transaction;

void agentx_forget_set(void)
{
    free(transaction.changes);
    memset(&transaction, 0, sizeof transaction);
}

static enum mib_status test(const netsnmp_pdu *request, long *culprit)
{
    enum mib_status status = MIB_NO_ERROR;
    size_t count = 0;

    agentx_forget_set();
    agent.editor->begin(agent.editor);
    for (const netsnmp_variable_list *varbind = request->variables; varbind;
         varbind = varbind->next_variable) {
        transaction.changes = xrealloc(transaction.changes, count + 1, sizeof *transaction.changes);
        status = agent_check_set(varbind, &transaction.changes[count++]);
        if (status) {
            *culprit = (long)count;
            return status;
        }
    }

    struct mib_set set = {transaction.changes, .count = count};
    status = agent.editor->change(agent.editor, &set, false);
    *culprit = (long)set.culprit + 1;
    transaction.id = request->transid;
    transaction.count = status ? 0 : count;
    return status;
}

static enum mib_status commit(void)
{
    struct mib_set set = {transaction.changes, .count = transaction.count};

    if (!transaction.commit_tried && agent.editor->change(agent.editor, &set, true))
        transaction.commit_status = MIB_COMMIT_FAILED;
    transaction.commit_tried = true;
    return transaction.commit_status;
}

void agentx_answer_set(netsnmp_session *session, const netsnmp_pdu *request)
{
    bool is_tested = transaction.count && transaction.id == request->transid;
    enum mib_status status;
    long culprit = 1;

    if (request->command == AGENTX_CLEANUP_SET) {
        if (is_tested)
            agentx_forget_set();
        return; /* it has no response */
    }
    if (request->command == AGENTX_TEST_SET)
        status = test(request, &culprit);
    else if (request->command == AGENTX_COMMIT_SET)
        status = is_tested ? commit() : MIB_COMMIT_FAILED;
    else
        status = is_tested ? agent.editor->undo(agent.editor) : MIB_UNDO_FAILED;
    agentx_respond(session, request, status, status ? culprit : 0, NULL);
}
