#include "tests/unit/fake_pce.h"

#include <stdio.h>
#include <string.h>

#include "tests/unit/tunnel_lab.h"

static struct {
    struct te_pce pce;
    bool is_reachable;
    bool is_calling; /* the manager, which may then not call back */
    struct sorted questions;
    struct buffer log;
} fake;

static void begin_entry(const char *name)
{
    CU_ASSERT_FALSE(fake.is_calling);
    buffer_printf(&fake.log, "%s%s", fake.log.length ? ", " : "", name);
}

static void on_report(struct te_pce *pce, const struct te_report *report, usec_t now)
{
    static const char *const states[] = {"down", "up", "active", "going-down", "going-up"};

    (void)pce;
    (void)now;
    begin_entry(report->name);
    buffer_printf(&fake.log, " %u %s", report->id.sender.port,
                  report->is_admin_up ? states[report->state] : "off");
    if (report->id.sender.port)
        buffer_printf(&fake.log, " %s %g", lab_way_of(report->intended),
                      report->signalled_bandwidth / KILOBITS(1));
    if (report->id.sender.port && report->constraints->bandwidth != report->signalled_bandwidth)
        buffer_printf(&fake.log, " wants %g", report->constraints->bandwidth / KILOBITS(1));
    if (report->order)
        buffer_printf(&fake.log, " #%u%s", report->order, report->order_failed ? " failed" : "");
    if (report->error)
        buffer_printf(&fake.log, " (%u)", report->error->code);
}

static void on_withdraw_instance(struct te_pce *pce, const char *name, uint16_t lsp_id, usec_t now)
{
    (void)pce;
    (void)now;
    begin_entry(name);
    buffer_printf(&fake.log, " %u gone", lsp_id);
}

static void on_withdraw_path(struct te_pce *pce, const char *name, usec_t now)
{
    (void)pce;
    (void)now;
    begin_entry(name);
    buffer_puts(&fake.log, " gone");
}

static bool on_ask(struct te_pce *pce, struct te_question *question, usec_t now)
{
    (void)pce;
    (void)now;
    CU_ASSERT_FALSE(fake.is_calling);
    if (fake.is_reachable)
        sorted_append(&fake.questions, question);
    return fake.is_reachable;
}

static void on_cancel(struct te_pce *pce, struct te_question *question, usec_t now)
{
    size_t kept = 0;

    (void)pce;
    (void)now;
    CU_ASSERT_FALSE(fake.is_calling);
    for (size_t i = 0; i < fake.questions.count; i++)
        if (fake.questions.items[i] != question)
            fake.questions.items[kept++] = fake.questions.items[i];
    CHECK_NUMBER(kept, fake.questions.count - 1);
    fake.questions.count = kept;
}

void fake_pce_attach(void)
{
    fake.pce =
        (struct te_pce){on_report, on_withdraw_instance, on_withdraw_path, on_ask, on_cancel};
    fake.is_reachable = true;
    te_manager_set_pce(lab.managers[A], &fake.pce, lab_now());
}

static void reply(struct te_question *question, enum te_answer answer)
{
    question->answer = answer;
    fake.is_calling = true;
    question->answered(question, lab_now());
    fake.is_calling = false;
}

void fake_pce_detach(void)
{
    for (size_t i = 0; i < fake.questions.count; i++)
        reply(fake.questions.items[i], ANSWER_NO_PCE);
    te_manager_set_pce(lab.managers[A], NULL, lab_now());
    sorted_free(&fake.questions, NULL);
    buffer_free(&fake.log);
    lab_settle();
}

static bool end_call(bool result)
{
    fake.is_calling = false;
    lab_settle();
    return result;
}

void fake_pce_set_reachable(bool is_reachable)
{
    fake.is_reachable = is_reachable;
    fake.is_calling = true;
    if (is_reachable)
        te_manager_pce_is_up(lab.managers[A], lab_now());
    end_call(true);
}

void fake_pce_fail_over(void)
{
    while (fake.questions.count)
        reply(fake.questions.items[--fake.questions.count], ANSWER_NO_PCE);
    fake_pce_set_reachable(true);
}

size_t fake_pce_pending(void)
{
    return fake.questions.count;
}

static void answer(struct path_service *service, struct te_question *question, bool tells_totals)
{
    struct path_problem problem = {0};

    *path_problem_add_request(&problem) = question->constraints;
    path_service_solve(service, &problem);

    struct path_request *request = problem.requests;
    if (request->path_count)
        question->route = route_copy(&request->paths[0].route);
    for (size_t i = 0; i < TE_METRICS; i++)
        question->totals[i] =
            request->path_count && tells_totals ? request->paths[0].totals[i] : PATH_UNBOUNDED;
    reply(question, request->path_count ? ANSWER_PATH : ANSWER_NO_PATH);
    request->excluded = request->included = (struct path_places){0};
    path_problem_free(&problem);
}

size_t fake_pce_answer(bool tells_totals)
{
    struct path_service *service = path_service_new(NULL);
    struct topology *topology = lab_topology();
    size_t count = 0;

    path_service_set_topology(service, topology);
    while (fake.questions.count) {
        for (; fake.questions.count; count++)
            answer(service, fake.questions.items[--fake.questions.count], tells_totals);
        lab_settle();
    }
    path_service_free(service);
    topology_release(topology);
    return count;
}

static bool give(const char *name, struct te_order order, const char *way, double kilobits,
                 bool is_new)
{
    struct path_request constraints = lab_constraints();
    struct ip_address pce = rsvp_network_id(9);
    struct route route = lab_route(way);

    constraints.bandwidth = KILOBITS(kilobits);
    order.route = &route;
    order.constraints = &constraints;
    fake.is_calling = true;

    bool is_taken = is_new ? te_manager_initiate(lab.managers[A], name, &pce, &order, lab_now())
                           : te_manager_update(lab.managers[A], name, &order, lab_now());
    route_free(&route);
    return end_call(is_taken);
}

bool fake_pce_update(const char *name, uint32_t number, const char *way, double kilobits)
{
    return give(name, (struct te_order){number, .is_admin_up = true}, way, kilobits, false);
}

bool fake_pce_stop(const char *name, uint32_t number)
{
    return give(name, (struct te_order){.number = number}, "", 0, false);
}

bool fake_pce_initiate(const char *name, uint32_t number, const char *way, double kilobits)
{
    return give(name, (struct te_order){number, .is_admin_up = true}, way, kilobits, true);
}

const char *fake_pce_reports(void)
{
    static char text[512];

    snprintf(text, sizeof text, "%s", buffer_text(&fake.log));
    buffer_free(&fake.log);
    return text;
}
