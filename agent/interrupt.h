/*
 * A time limit for a library call that has none: a signal to this thread alone makes the system
 * call that it is blocked in fail with EINTR.
 */
#ifndef AGENT_INTERRUPT_H
#define AGENT_INTERRUPT_H

/* Returns what the function does, and leaves its errno. */
int call_interrupting_every(int seconds, int (*function)(void));

#endif
