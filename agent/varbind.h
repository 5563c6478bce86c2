/* Between our values and net-snmp's. */
#ifndef AGENT_VARBIND_H
#define AGENT_VARBIND_H

/* net-snmp's headers work in this order only. */
#include <net-snmp/net-snmp-config.h>

#include <net-snmp/net-snmp-includes.h>

#include <net-snmp/agent/net-snmp-agent-includes.h>

#include "mapping/mib_view.h"

void varbind_read_oid(const oid *ids, size_t length, struct mib_oid *out);
bool varbind_read_value(const netsnmp_variable_list *varbind, struct mib_value *value);
size_t varbind_write_oid(const struct mib_oid *from, oid *ids);
void varbind_write_value(netsnmp_variable_list *varbind, const struct mib_value *value);
void varbind_write_cell(netsnmp_variable_list *varbind, const struct mib_cell *cell);

#endif
