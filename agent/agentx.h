/*
 * AgentX numbers (RFC 2741) and the parts of libnetsnmpagent's subagent that it exports without
 * installing a header.
 */
#ifndef AGENT_AGENTX_H
#define AGENT_AGENTX_H

#include "agent/internal.h"

enum agentx_pdu {
    AGENTX_CLOSE = 2,
    AGENTX_REGISTER = 3,
    AGENTX_UNREGISTER = 4,
    AGENTX_GET = 5,
    AGENTX_GET_NEXT = 6,
    AGENTX_TEST_SET = 8,
    AGENTX_COMMIT_SET = 9,
    AGENTX_UNDO_SET = 10,
    AGENTX_CLEANUP_SET = 11,
    AGENTX_NOTIFY = 12,
    AGENTX_RESPONSE = 18,
};

#define AGENTX_FLAG_NON_DEFAULT_CONTEXT 0x08U
#define AGENTX_FLAG_NETWORK_BYTE_ORDER 0x10U
#define AGENTX_DUPLICATE_REGISTRATION 263
#define AGENTX_REASON_SHUTDOWN 5

int subagent_open_master_session(void);
SNMPCallback subagent_startup;

/* Takes the varbinds, which may be NULL. */
void agentx_respond(netsnmp_session *session, const netsnmp_pdu *request, long error, long index,
                    netsnmp_variable_list *varbinds);

/*
 * Answers a Get or GetNext on the spot. The library would pass it through a pipe to itself and
 * back, at ten system calls each, and the master sends one for every varbind of a walk.
 */
void agentx_answer_read(netsnmp_session *session, const netsnmp_pdu *request);

void agentx_answer_set(netsnmp_session *session, const netsnmp_pdu *request);

/* Ends the SET in progress, if any. What it has committed stays. */
void agentx_forget_set(void);

/* agentx_stream.c */

void agentx_stream_prepare(netsnmp_transport *transport);

#endif
