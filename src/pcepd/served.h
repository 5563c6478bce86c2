/*
 * The files of --serve, each giving entities; one may give the tunnels. A thread reads a file again
 * when it is replaced; the loop then swaps the rows and raises the events that lie between the two
 * states.
 */
#ifndef PCEPD_SERVED_H
#define PCEPD_SERVED_H

#include "pcepd/daemon.h"

/* Reads every file into the model, before there are other threads. NULL on failure. */
struct served *served_open(struct daemon *daemon, struct error *error);
bool served_start(struct served *served, struct error *error);

/* Reads them all again now. A file that is bad keeps its last good state. */
bool served_reload(struct served *served, struct error *error);

/* Why some file's last reading was refused; empty if none was. The caller holds the model's lock.
 */
struct error served_problem(const struct served *served);

void served_request_stop(struct served *served);
bool served_has_stopped(struct served *served);
void served_free(struct served *served);

#endif
