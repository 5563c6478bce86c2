/*
 * The control socket. Each client gets a thread, so a command is plain blocking code, and a slow
 * export or a client that does not read holds up nothing else. access.h says who gets in.
 */
#ifndef PCEPD_CONTROL_H
#define PCEPD_CONTROL_H

#include "pcepd/daemon.h"

/* Each limit includes the one before it, so the more trusted always have room left. */
#define CONTROL_READER_LIMIT 24
#define CONTROL_GROUP_LIMIT 48
#define CONTROL_CLIENT_LIMIT 64

struct control *control_open(struct daemon *daemon, const char *path, struct error *error);
bool control_start(struct control *control, struct error *error);

/* For SIGHUP: the reload happens off the loop, and its result is logged. */
void control_request_reload(struct control *control);

void control_request_stop(struct control *control);
bool control_has_stopped(struct control *control);
void control_free(struct control *control);

#endif
