#include <errno.h>
#include <unistd.h>

#include "base/thread.h"
#include "pcep/inquiry_report.h"
#include "pcepd/command.h"

struct asking {
    struct command *command;
    struct pcep_inquiry inquiry;
    struct path_request constraints;
    bool started;
};

static void start_asking(void *argument, usec_t now)
{
    struct asking *asking = argument;

    asking->started = command_has_speaker(asking->command) &&
                      pcep_inquiry_start(&asking->inquiry, asking->command->daemon->speaker, now,
                                         &asking->command->error);
}

static void end_asking(void *argument, usec_t now)
{
    pcep_inquiry_end(&((struct asking *)argument)->inquiry, now);
}

/* The request timer or the work limit ends the wait. If the client goes first, its requests are
 * withdrawn. */
static bool ask(struct asking *asking)
{
    struct command *command = asking->command;

    loop_call(command->daemon->loop, start_asking, asking);
    if (!asking->started)
        return false;
    command_wait(command, asking->inquiry.wakeup, USEC_NEVER);
    loop_call(command->daemon->loop, end_asking, asking);
    if (arguments_get(&command->arguments, "dot"))
        return pcep_inquiry_draw(&asking->inquiry, &command->output, &command->error);
    return pcep_inquiry_report(&asking->inquiry, command_format(command), &command->output);
}

bool command_path(struct command *command)
{
    struct asking asking = {.command = command, .inquiry.wakeup = wakeup_open()};

    if (asking.inquiry.wakeup < 0)
        return FAIL(&command->error, "cannot wait for a reply: %s", strerror(errno));

    bool ok = pcep_inquiry_read(&asking.inquiry, &asking.constraints, &command->arguments,
                                &command->error) &&
              ask(&asking);
    close(asking.inquiry.wakeup);
    pcep_inquiry_free(&asking.inquiry);
    path_constraints_free(&asking.constraints);
    return ok;
}
