/* A pcepd on one thread, with one session up and no sockets, for its commands to work on. */
#ifndef TESTS_FUZZ_SMALL_DAEMON_H
#define TESTS_FUZZ_SMALL_DAEMON_H

#include "pcepd/daemon.h"
#include "tests/fuzz/network.h"

struct small_daemon {
    struct daemon daemon;
    struct network network;
};

void small_daemon_start(struct small_daemon *small);
void small_daemon_stop(struct small_daemon *small);

#endif
