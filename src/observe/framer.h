/*
 * Cuts one direction of a connection into PCEP messages. PCEP has no marker between messages, so
 * after a gap the next one is found by its looks, which are held to a stricter standard than the
 * decoder's: an IPv6 address such as 2001:db8:: starts just like an Open.
 */
#ifndef OBSERVE_FRAMER_H
#define OBSERVE_FRAMER_H

#include "base/buffer.h"
#include "pcep/decode.h"

/* A zeroed struct stands at the start of a stream. */
struct framer {
    struct buffer rest; /* the beginning of a message */
    bool lost;
};

/* Returns the bytes to take messages from. Give what is left of them to framer_keep. */
struct cursor framer_add(struct framer *framer, struct cursor bytes);
bool framer_next(struct framer *framer, struct cursor *stream, struct pcep_message *message);
void framer_keep(struct framer *framer, struct cursor stream);

/* Whether the stream goes on with a TLS record. */
bool framer_sees_tls(const struct framer *framer, struct cursor stream);

/* After a gap. It also frees the memory. */
void framer_lose(struct framer *framer);

#endif
