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

bool agent_take_traps(struct agent_traps *traps, usec_t *due)
{
    struct session_event event;
    struct mib_trap trap;

    model_lock(agent.model);
    usec_t now = clock_now();
    usec_t uptime_origin = agent.model->uptime_origin;
    bool taken = event_queue_take(&agent.traps, &event, now);
    *due = event_queue_due(&agent.traps, now);
    model_unlock(agent.model);

    traps->count = 0;
    for (size_t i = 0; taken && i < agent.options.mib_count; i++)
        if (mib_make_trap(agent.options.mibs[i], &event, uptime_origin, &trap))
            traps->lists[traps->count++] = varbinds_of(&trap);
    return taken;
}

void agent_release_traps(void)
{
    model_lock(agent.model);
    event_queue_release(&agent.traps);
    agent.status.traps_sent++;
    model_unlock(agent.model);
}
