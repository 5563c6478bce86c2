/* Giving up privileges. Capabilities belong to a thread, so call these while there is one. */
#ifndef PCEPD_PRIVILEGE_H
#define PCEPD_PRIVILEGE_H

#include "base/error.h"

bool privilege_check_user(const char *user, struct error *error);

/* Only the right to bind a low port is kept, for --snmp-listen. */
bool privilege_become(const char *user, struct error *error);

/* Every capability goes, and no program that is run can bring one back. */
bool privilege_drop(struct error *error);

#endif
