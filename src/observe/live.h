/* Interfaces, observed on the protocol loop. One observer sees them all, as routes may differ. */
#ifndef OBSERVE_LIVE_H
#define OBSERVE_LIVE_H

#include "base/loop.h"
#include "observe/capture.h"
#include "observe/observer.h"

struct live;

struct live *live_new(struct loop *loop, struct observer *observer);

/* The captures are read from then on, and closed at the end. */
void live_add(struct live *live, struct capture *capture);

/* Why a capture has ended; empty if none has. The caller holds the model's lock. */
struct error live_problem(const struct live *live);
void live_free(struct live *live);

#endif
