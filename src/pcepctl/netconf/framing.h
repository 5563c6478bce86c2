/* RFC 6242's two framings, on stdin and stdout. */
#ifndef PCEPCTL_NETCONF_FRAMING_H
#define PCEPCTL_NETCONF_FRAMING_H

#include "base/buffer.h"
#include "base/clock.h"

#define MESSAGE_LIMIT_MIB 8
#define MESSAGE_LIMIT ((size_t)MESSAGE_LIMIT_MIB << 20)

/* A zeroed struct is at the start of a session. */
struct framing {
    bool is_chunked;
    struct buffer input;
    size_t taken;      /* of the input */
    size_t chunk_left; /* of the chunk being read */
    bool is_whole;
    struct buffer message;
};

enum framing_result {
    FRAMING_MESSAGE, /* it is in `message` until the next call */
    FRAMING_NEEDS_MORE,
    FRAMING_BROKEN,
    FRAMING_TOO_BIG,
};

/* Reads once from stdin. False at its end. */
bool framing_fill(struct framing *framing);
enum framing_result framing_take(struct framing *framing);

/* Whether part of a message has come. */
bool framing_is_midway(const struct framing *framing);

bool framing_write(const struct framing *framing, int fd, const struct buffer *message);
void framing_free(struct framing *framing);

#endif
