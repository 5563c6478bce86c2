/* The entities of --observe and --local. */
#ifndef PCEPD_OBSERVED_H
#define PCEPD_OBSERVED_H

#include "pcepd/daemon.h"

/* Opens the interfaces, which is all that needs a privilege. NULL on failure. */
struct observed *observed_open(struct daemon *daemon, struct error *error);

/* After the other sources have their indexes: adds the entities, and reads the files. */
bool observed_place(struct observed *observed, struct error *error);

/* Once traps have a queue and a rate: raises the files' events. */
void observed_start(struct observed *observed);

/* The caller holds the model's lock. */
struct error observed_problem(const struct observed *observed);
void observed_free(struct observed *observed);

#endif
