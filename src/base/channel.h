/*
 * The conversation on the control socket: frames of a type octet, a 32-bit length and a payload.
 * The client sends its arguments and then the command; the daemon sends output and messages, and
 * last the exit status. It is private to pcepd and pcepctl, and not a public interface.
 *
 * NETCONF's commands, with their arguments. A flag has an empty value.
 *
 *   netconf-session    host (optional). Sends the new session's id and a newline as one output
 *                      frame, at once, and then nothing. The session and its lock live as long as
 *                      this connection; kill-session ends it. The user is the caller, whatever
 *                      `user` says.
 *   datastore-get      config (flag); modules=A,B for only those modules' top-level trees. One JSON
 *                      document, without secrets, and with only the defaults that were set.
 *   netconf-state      The datastore's lock, the sessions and the statistics, as
 *                      ietf-netconf-monitoring JSON.
 *   datastore-edit     document (the content of <config> as XML, with or without that element
 *                      around it; namespaces declared); default-operation; test-only (flag).
 *   datastore-replace  document, likewise; test-only (flag).
 *   lock, unlock
 *   kill-session       id
 *   netconf-count      counter: in-rpcs, in-bad-rpcs, out-rpc-errors or out-notifications. It may
 *                      be repeated, and each adds one. Any other command takes `counter` too.
 *
 * Each command of a session, `rpc` and `events` included, has session=ID. It is then refused with
 * FRAME_RPC_ERROR in place of FRAME_ERROR, as netconf-session is. A client that is turned away
 * before it is heard always gets FRAME_ERROR.
 */
#ifndef BASE_CHANNEL_H
#define BASE_CHANNEL_H

#include <sys/un.h>

#include "base/buffer.h"
#include "base/clock.h"
#include "base/error.h"

#define CHANNEL_DEFAULT_PATH "/run/pcep-bridge/control.sock"
#define CHANNEL_FRAME_LIMIT ((size_t)16 << 20)

enum frame_type {
    FRAME_ARGUMENT = 'a', /* name=value */
    FRAME_COMMAND = 'c',
    FRAME_OUTPUT = 'o',
    FRAME_NOTICE = 'n',
    FRAME_WARNING = 'w',
    FRAME_ERROR = 'e',
    FRAME_RPC_ERROR = 'r', /* see base/rpc_error.h */
    FRAME_EXIT = 'x',      /* one octet */
};

bool channel_address(const char *path, struct sockaddr_un *address, struct error *error);

/* These fail when the other side has gone, or at the deadline. */
bool channel_send(int fd, enum frame_type type, const void *payload, size_t length,
                  usec_t deadline);
bool channel_receive(int fd, enum frame_type *type, struct buffer *payload, usec_t deadline);

#endif
