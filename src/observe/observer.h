/*
 * Other speakers' state, from their traffic. Frames become TCP flows, flows become messages, and
 * the messages go to the ledger that our own speaker keeps its counts with. Nothing is sent.
 *
 * The observer has a clock of its own, which its caller moves: a file's packets may be years old.
 * The caller holds the model's lock.
 */
#ifndef OBSERVE_OBSERVER_H
#define OBSERVE_OBSERVER_H

#include "base/cursor.h"
#include "model/model.h"

#define OBSERVER_SPEAKER_LIMIT 10000
#define OBSERVER_IDLE_PEER_LIMIT 10000           /* for each speaker */
#define OBSERVER_REDIAL_LIMIT 65536              /* sessions, beyond which none awaits a retry */
#define OBSERVER_REQUEST_LIMIT 262144            /* pending, in all sessions */
#define OBSERVER_BUFFER_LIMIT ((size_t)64 << 20) /* beginnings of messages, in all sessions */

struct observer;

/* A live one logs sessions as they come and go. */
struct observer *observer_new(struct model *model, uint16_t port, bool is_live);

/* The entities stay in the model as they are. */
void observer_free(struct observer *observer);

/* Adds an entity. Its index must be free, and its address new. */
void observer_add_speaker(struct observer *observer, const struct ip_address *address,
                          uint32_t index);

/* Every address that speaks PCEP is to get an entity, with the next index. */
void observer_discover_speakers(struct observer *observer);

/* Times never go back: an earlier one is taken as the latest so far. */
void observer_take_frame(struct observer *observer, int link_type, struct cursor frame,
                         size_t wire_length, usec_t time);
void observer_advance(struct observer *observer, usec_t time);

/* When observer_advance next has something to do, or USEC_NEVER. */
usec_t observer_next_deadline(const struct observer *observer);

/* The capture has ended: what was waiting for late packets is taken as it is. */
void observer_finish(struct observer *observer);

#endif
