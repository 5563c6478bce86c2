#include "agent/interrupt.h"

#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <time.h>
#include <unistd.h>

/* Older C libraries lack the documented name. */
#ifndef sigev_notify_thread_id
#define sigev_notify_thread_id _sigev_un._tid
#endif

static void do_nothing(int number)
{
    (void)number;
}

static void mask_signal(int how)
{
    sigset_t set;

    sigemptyset(&set);
    sigaddset(&set, SIGALRM);
    pthread_sigmask(how, &set, NULL);
}

int call_interrupting_every(int seconds, int (*function)(void))
{
    struct sigevent event = {.sigev_notify = SIGEV_THREAD_ID, .sigev_signo = SIGALRM};
    timer_t timer;

    event.sigev_notify_thread_id = gettid();
    sigaction(SIGALRM, &(struct sigaction){.sa_handler = do_nothing}, NULL);
    bool has_timer = timer_create(CLOCK_MONOTONIC, &event, &timer) == 0;
    if (has_timer)
        timer_settime(timer, 0, &(struct itimerspec){{seconds, 0}, {seconds, 0}}, NULL);
    mask_signal(SIG_UNBLOCK);

    errno = 0;
    int result = function();
    int cause = errno;

    if (has_timer)
        timer_delete(timer);
    mask_signal(SIG_BLOCK);
    errno = cause;
    return result;
}
