/* Giving up privileges. Capabilities belong to a thread, so call these while there is one. */
#ifndef PCEPD_PRIVILEGE_H
#define PCEPD_PRIVILEGE_H

#include "base/error.h"

bool privilege_check_user(const char *user, struct error *error);

/* Until privilege_drop, it may still bind a low port, for --snmp-listen, and open raw sockets. */
bool privilege_become(const char *user, struct error *error);

/*
 * Every capability goes, and no program that is run can bring one back. RSVP keeps CAP_NET_RAW,
 * since its interfaces may appear at any time.
 */
bool privilege_drop(bool keeps_raw_sockets, struct error *error);

#endif
