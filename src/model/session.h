/*
 * Changes to a live session. Each happens in one function here, which stamps the time, keeps the
 * peer's row in step and raises the event, whatever source the session comes from.
 */
#ifndef MODEL_SESSION_H
#define MODEL_SESSION_H

#include "model/model.h"

/* Adds an idle session. Its first session_set_state follows before the lock is let go. */
struct session *session_begin(struct entity *entity, struct peer *peer, enum initiator initiator,
                              usec_t now);

/* To any state but idle. */
void session_set_state(struct model *model, struct session *session, enum session_state state,
                       usec_t now);

/*
 * To up, for a session that was running before it was seen. When it came up, and whether it is
 * overloaded, is not known. There is an event only if `announce` is set.
 */
void session_adopt(struct model *model, struct session *session, bool announce, usec_t now);

/* To idle, which frees the row. `failed` is false when a set-up was called off on purpose. */
void session_end(struct model *model, struct entity *entity, struct session *session, bool failed,
                 usec_t now);

/* Announcing an overload again only moves its end. A duration of 0 is "not known". */
void session_set_overload(struct model *model, struct session *session, enum side side, bool active,
                          uint32_t seconds, usec_t now);

/* These go to the session and to its peer. */
void session_count(struct session *session, enum counter counter, int change);
void session_count_response(struct session *session, usec_t response_time);

/* Its counters and its peer's have missed something. */
void session_mark_discontinuity(struct session *session, usec_t now);

void peer_set_role(struct peer *peer, enum role role);
void peer_count_failed_setup(struct peer *peer, usec_t now);

/* Pending requests are still pending afterwards, so their two numbers stay. */
void session_reset_statistics(struct session *session, usec_t now);
void peer_reset_statistics(struct peer *peer, usec_t now);

#endif
