/* From queued events to varbind lists. */
#include "agent/internal.h"

static const oid sys_up_time[] = {1, 3, 6, 1, 2, 1, 1, 3, 0};
static const oid snmp_trap_oid[] = {1, 3, 6, 1, 6, 3, 1, 1, 4, 1, 0};

/* net-snmp keeps a sysUpTime that is given, so a trap that waited has the time of its event. */
static netsnmp_variable_list *varbinds_of(const struct mib_trap *trap)
{
    netsnmp_variable_list *list = NULL;
    u_long uptime = trap->uptime;
    oid name[MIB_OID_LIMIT];
    size_t length = varbind_write_oid(&trap->oid, name);

    snmp_varlist_add_variable(&list, sys_up_time, OID_LENGTH(sys_up_time), ASN_TIMETICKS, &uptime,
                              sizeof uptime);
    snmp_varlist_add_variable(&list, snmp_trap_oid, OID_LENGTH(snmp_trap_oid), ASN_OBJECT_ID, name,
                              length * sizeof *name);
    for (size_t i = 0; i < trap->cell_count; i++)
        varbind_write_cell(snmp_varlist_add_variable(&list, NULL, 0, ASN_NULL, NULL, 0),
                           &trap->cells[i]);
    return list;
}

union event {
    struct session_event session;
    struct tunnel_event tunnel;
};

/* The queues take turns, so that a backlog in one does not hold the other up. */
static struct event_queue *take_event(union event *event, usec_t *due)
{
    static size_t turn;
    struct event_queue *taken = NULL;
    usec_t now = clock_now();

    *due = USEC_NEVER;
    for (size_t i = 0; i < AGENT_QUEUES; i++) {
        struct event_queue *queue = &agent.traps[(turn + i) % AGENT_QUEUES];
        if (!taken && event_queue_take(queue, event, now))
            taken = queue;

        usec_t next = event_queue_due(queue, now);
        *due = LESSER(*due, next);
    }
    turn += taken != NULL;
    return taken;
}

bool agent_take_traps(struct agent_traps *traps, usec_t *due)
{
    union event event;
    struct mib_trap trap;

    model_lock(agent.model);
    usec_t uptime_origin = agent.model->uptime_origin;
    traps->queue = take_event(&event, due);
    model_unlock(agent.model);

    traps->count = 0;
    if (traps->queue == &agent.traps[QUEUE_TUNNELS]) {
        mib_make_tunnel_trap(&event.tunnel, uptime_origin, &trap);
        traps->lists[traps->count++] = varbinds_of(&trap);
    } else if (traps->queue) {
        for (size_t i = 0; i < agent.options.mib_count; i++)
            if (mib_make_trap(agent.options.mibs[i], &event.session, uptime_origin, &trap))
                traps->lists[traps->count++] = varbinds_of(&trap);
    }
    return traps->queue != NULL;
}

void agent_release_traps(struct event_queue *queue)
{
    model_lock(agent.model);
    event_queue_release(queue);
    agent.status.traps_sent++;
    model_unlock(agent.model);
}
