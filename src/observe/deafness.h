/* When a capture has lost frames, the speakers' silence in it proves nothing. */
#ifndef OBSERVE_DEAFNESS_H
#define OBSERVE_DEAFNESS_H

#include "observe/observer.h"

/* Every dead timer runs as if its side had been heard at that time, or later. */
void observer_excuse_silence(struct observer *observer, usec_t until);

#endif
