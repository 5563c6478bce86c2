#include <errno.h>
#include <unistd.h>

#include "base/thread.h"
#include "pcep/inquiry_report.h"
#include "pcepd/command.h"

struct asking {
    struct command *command;
    struct pcep_inquiry inquiry;
    bool started;
};

static const struct {
    const char *name;
    uint32_t flag;
} diversities[] = {
    {"link", PCEP_SVEC_LINK_DIVERSE},
    {"node", PCEP_SVEC_NODE_DIVERSE},
    {"srlg", PCEP_SVEC_SRLG_DIVERSE},
};

static bool read_end_points(const struct arguments *arguments, size_t pair,
                            struct pcep_question *question)
{
    return ip_address_parse(arguments_get_nth(arguments, ARGUMENT_OPERAND, 2 * pair),
                            &question->source) &&
           ip_address_parse(arguments_get_nth(arguments, ARGUMENT_OPERAND, 2 * pair + 1),
                            &question->destination) &&
           question->source.family == question->destination.family;
}

static bool read_inquiry(const struct arguments *arguments, struct pcep_inquiry *inquiry)
{
    const char *pce = arguments_get(arguments, "pce");

    inquiry->count = arguments_count(arguments, ARGUMENT_OPERAND) / 2;
    inquiry->items = xcalloc(inquiry->count, sizeof *inquiry->items);
    for (size_t i = 0; i < inquiry->count; i++)
        if (!read_end_points(arguments, i, &inquiry->items[i].question))
            return false;
    for (size_t i = 0; i < arguments_count(arguments, "diverse"); i++)
        for (size_t j = 0; j < COUNT_OF(diversities); j++)
            if (strcmp(arguments_get_nth(arguments, "diverse", i), diversities[j].name) == 0)
                inquiry->svec_flags |= diversities[j].flag;
    inquiry->synchronised = inquiry->svec_flags || arguments_get(arguments, "sync");
    return inquiry->count && inquiry->count <= PCEP_INQUIRY_LIMIT &&
           (!pce || ip_address_parse(pce, &inquiry->pce));
}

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

/* The request timer bounds the wait. If the client goes first, its requests are withdrawn. */
static bool ask(struct asking *asking)
{
    struct command *command = asking->command;

    loop_call(command->daemon->loop, start_asking, asking);
    if (!asking->started)
        return false;
    command_wait(command, asking->inquiry.wakeup, USEC_NEVER);
    loop_call(command->daemon->loop, end_asking, asking);
    return pcep_inquiry_report(&asking->inquiry, command_format(command), &command->output);
}

bool command_path(struct command *command)
{
    struct asking asking = {.command = command, .inquiry.wakeup = wakeup_open()};

    if (asking.inquiry.wakeup < 0)
        return FAIL(&command->error, "cannot wait for a reply: %s", strerror(errno));

    bool ok = read_inquiry(&command->arguments, &asking.inquiry)
                  ? ask(&asking)
                  : FAIL(&command->error, "bad end points");
    close(asking.inquiry.wakeup);
    pcep_inquiry_free(&asking.inquiry);
    return ok;
}
