/* Walking a live agent, as a manager. It starts net-snmp in its own way, so pcepd cannot use it. */
#ifndef AGENT_POLL_H
#define AGENT_POLL_H

#include "mapping/recording.h"

struct agent_poll;

/* `options` are snmpwalk's own, such as "-v2c", "-c", "public". NULL on failure. */
struct agent_poll *agent_poll_open(const char *host, const char *const *options, size_t count,
                                   struct error *error);
bool agent_poll_read(struct agent_poll *poll, struct recording *recording, struct error *error);
void agent_poll_close(struct agent_poll *poll);

#endif
