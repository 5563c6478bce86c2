/*
 * Tells a service manager what the daemon is doing, by the datagrams of sd_notify(3). Without
 * NOTIFY_SOCKET in the environment, nothing is sent.
 */
#ifndef PCEPD_NOTIFY_H
#define PCEPD_NOTIFY_H

/* Before any thread starts. The socket is kept, since descriptors may run out later. */
void notify_open(void);
void notify_close(void);

/* From any thread. Nothing follows "stopping". */
void notify_ready(void);
void notify_reloading(void);
void notify_stopping(void);

#endif
