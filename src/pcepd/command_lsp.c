/* Updating, initiating and deleting an LSP at a PCC. */
#include <errno.h>
#include <unistd.h>

#include "base/thread.h"
#include "pcep/constraints.h"
#include "pcep/operation_options.h"
#include "pcepd/command.h"

struct ordering {
    struct command *command;
    struct pcep_operation operation;
    struct path_problem problem;
    bool ok;
};

static void prepare(void *argument, usec_t now)
{
    struct ordering *ordering = argument;
    struct command *command = ordering->command;

    (void)now;
    ordering->ok =
        command_has_speaker(command) &&
        pcep_operation_prepare(&ordering->operation, command->daemon->speaker,
                               path_problem_add_request(&ordering->problem), &command->error);
}

static void start(void *argument, usec_t now)
{
    struct ordering *ordering = argument;
    struct command *command = ordering->command;

    ordering->ok =
        command_has_speaker(command) &&
        pcep_operation_start(&ordering->operation, command->daemon->speaker, now, &command->error);
}

static void stop_waiting(void *argument, usec_t now)
{
    pcep_operation_abandon(&((struct ordering *)argument)->operation, now);
}

/* The options change the LSP's constraints, and the router is told, so that they last. */
static bool take_constraints(struct ordering *ordering)
{
    const struct arguments *arguments = &ordering->command->arguments;
    struct path_request *request = &ordering->problem.requests[0];
    struct buffer *constraints = &ordering->operation.constraints;
    uint32_t routers_limit = request->max_segments;

    if (!pcep_operation_has_constraint_options(arguments))
        return true;
    request->max_segments = TE_NONE;
    if (!pcep_constraints_from_options(arguments, request, &ordering->command->error))
        return false;

    struct pcep_builder builder = pcep_build(PCEP_PCUPD);
    pcep_put_constraints(&builder, request);
    struct cursor objects = pcep_build_finish(&builder).objects;
    buffer_truncate(constraints, 0);
    cursor_copy(&objects, buffer_extend(constraints, objects.left), objects.left);
    buffer_free(&builder.bytes);
    request->max_segments = LESSER(request->max_segments, routers_limit);
    return true;
}

static bool find_route(struct ordering *ordering)
{
    if (ordering->operation.route.count)
        return true;
    path_service_solve(ordering->command->daemon->paths, &ordering->problem);

    const struct path_request *request = &ordering->problem.requests[0];
    if (!request->path_count)
        return FAIL(&ordering->command->error, "%s%s", path_verdict_text(request->verdict),
                    request->verdict == PATH_NO_TOPOLOGY ? "; --hop or --label gives the path"
                                                         : "");
    ordering->operation.route = route_copy(&request->paths[0].route);
    return true;
}

static void report_success(const struct pcep_operation *operation, struct command *command)
{
    struct report *report = report_new_record();
    struct buffer json = {0};
    struct buffer text = {0};

    for (size_t i = 0; i < operation->route.count; i++) {
        buffer_puts(&text, i ? ", " : "");
        hop_put_text(&text, &operation->route.hops[i]);
        buffer_puts(&json, i ? ", \"" : "[\"");
        hop_put_text(&json, &operation->route.hops[i]);
        buffer_puts(&json, "\"");
    }
    buffer_puts(&json, json.length ? "]" : "[]");
    report_string(report, "pcc-id", ip_address_text(&operation->pcc).text);
    report_number(report, "plsp-id", operation->plsp_id);
    report_number(report, "srp-id", operation->srp_id);
    if (operation->kind != OPERATION_DELETE)
        report_json(report, "path", json.data, buffer_text(&text));
    report_finish(report, command_format(command), &command->output);
    buffer_free(&json);
    buffer_free(&text);
}

/* The request timer bounds the wait. What has been sent stands, even if the client goes. */
static bool carry_out(struct ordering *ordering)
{
    struct command *command = ordering->command;
    struct pcep_operation *operation = &ordering->operation;

    loop_call(command->daemon->loop, prepare, ordering);
    if (!ordering->ok || (operation->kind != OPERATION_DELETE &&
                          !(take_constraints(ordering) && find_route(ordering))))
        return false;
    loop_call(command->daemon->loop, start, ordering);
    if (!ordering->ok)
        return false;
    command_wait(command, operation->wakeup, USEC_NEVER);
    loop_call(command->daemon->loop, stop_waiting, ordering);
    if (operation->outcome != OPERATION_DONE)
        return FAIL(&command->error, "SRP-ID %u: %s", operation->srp_id,
                    pcep_operation_failure(operation).text);
    report_success(operation, command);
    return true;
}

bool command_lsp(struct command *command)
{
    struct ordering ordering = {command, .operation.wakeup = wakeup_open()};

    if (ordering.operation.wakeup < 0)
        return FAIL(&command->error, "cannot wait for the router: %s", strerror(errno));

    bool ok =
        pcep_operation_from_options(&command->arguments, &ordering.operation, &command->error) &&
        carry_out(&ordering);
    close(ordering.operation.wakeup);
    pcep_operation_free(&ordering.operation);
    path_problem_free(&ordering.problem);
    return ok;
}
