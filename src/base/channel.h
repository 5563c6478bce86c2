/*
 * The conversation on the control socket: frames of a type octet, a 32-bit length and a payload.
 * The client sends its arguments and then the command; the daemon sends output and messages, and
 * last the exit status. It is private to pcepd and pcepctl, and not a public interface.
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
    FRAME_EXIT = 'x', /* one octet */
};

bool channel_address(const char *path, struct sockaddr_un *address, struct error *error);

/* These fail when the other side has gone, or at the deadline. */
bool channel_send(int fd, enum frame_type type, const void *payload, size_t length,
                  usec_t deadline);
bool channel_receive(int fd, enum frame_type *type, struct buffer *payload, usec_t deadline);

#endif
