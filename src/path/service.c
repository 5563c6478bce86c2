#include "path/service.h"

#include <event2/event.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/thread.h"
#include "path/claims.h"

enum order_kind {
    ORDER_TOPOLOGY,
    ORDER_CLAIM,
    ORDER_JOB,
};

struct order {
    STAILQ_ENTRY(order) link;
    enum order_kind kind;
    union {
        struct topology *topology;
        struct path_claim claim;
        struct path_job *job;
    };
};

struct path_service {
    struct loop *loop;
    int wakeup;
    struct event *wakeup_event;
    pthread_t thread;
    bool running;

    pthread_mutex_t lock; /* for these; no other is taken while it is held */
    pthread_cond_t has_orders;
    pthread_cond_t has_solved;
    STAILQ_HEAD(, order) orders;
    STAILQ_HEAD(, path_job) finished;
    struct path_job *current;
    bool stopping;

    /* The thread's own. */
    struct topology *topology;
    struct path_engine *engine;
    struct claims claims;
};

/* A job that a thread waits for has no `done`. */
struct awaited_job {
    struct path_job job;
    bool is_solved;
};

static void change_topology(struct path_service *service, struct topology *topology)
{
    path_engine_free(service->engine);
    topology_release(service->topology);
    service->topology = topology;
    service->engine = topology ? path_engine_new(topology) : NULL;
    claims_move_to(&service->claims, service->engine, topology ? topology->link_count : 0);
}

static void claim_answer(struct path_service *service, const struct path_request *request)
{
    if (request->owner && request->path_count)
        claims_set(&service->claims,
                   (struct path_claim){request->owner, request->source,
                                       route_copy(&request->paths[0].route), request->bandwidth,
                                       request->hold_priority});
}

static void solve(struct path_service *service, struct path_job *job)
{
    struct path_problem *problem = &job->problem;

    for (size_t i = 0; i < problem->request_count; i++) {
        problem->requests[i].verdict = service->engine ? PATH_WORK_LIMIT : PATH_NO_TOPOLOGY;
        claims_lift(&service->claims, problem->requests[i].owner);
    }
    problem->topology = topology_retain(service->topology);
    if (service->engine && !job->abandoned)
        path_engine_solve(service->engine, problem, service->claims.load, &job->abandoned);
    for (size_t i = 0; i < problem->request_count; i++) {
        claims_restore(&service->claims, problem->requests[i].owner);
        if (job->claims && !job->abandoned)
            claim_answer(service, &problem->requests[i]);
    }
}

static void hand_back(struct path_service *service, struct path_job *job)
{
    if (!job->done) {
        CONTAINER_OF(job, struct awaited_job, job)->is_solved = true;
        pthread_cond_broadcast(&service->has_solved);
        return;
    }
    if (STAILQ_EMPTY(&service->finished) && service->loop)
        wakeup_ring(service->wakeup);
    STAILQ_INSERT_TAIL(&service->finished, job, link);
}

/* With the lock held, which it lets go of meanwhile. */
static bool carry_out_one(struct path_service *service)
{
    struct order *order = STAILQ_FIRST(&service->orders);

    if (!order)
        return false;
    STAILQ_REMOVE_HEAD(&service->orders, link);
    if (order->kind == ORDER_JOB) {
        service->current = order->job;
        if (service->stopping)
            order->job->abandoned = true;
    }
    pthread_mutex_unlock(&service->lock);

    if (order->kind == ORDER_TOPOLOGY)
        change_topology(service, order->topology);
    else if (order->kind == ORDER_CLAIM)
        claims_set(&service->claims, order->claim);
    else
        solve(service, order->job);
    free(order);

    pthread_mutex_lock(&service->lock);
    if (service->current)
        hand_back(service, service->current);
    service->current = NULL;
    return true;
}

static void *run(void *argument)
{
    struct path_service *service = argument;

    thread_lower_priority();
    pthread_mutex_lock(&service->lock);
    while (!service->stopping)
        if (!carry_out_one(service))
            pthread_cond_wait(&service->has_orders, &service->lock);
    pthread_mutex_unlock(&service->lock);
    return NULL;
}

static struct path_job *take_finished(struct path_service *service)
{
    pthread_mutex_lock(&service->lock);
    struct path_job *job = STAILQ_FIRST(&service->finished);
    if (job)
        STAILQ_REMOVE_HEAD(&service->finished, link);
    pthread_mutex_unlock(&service->lock);
    return job;
}

/* After this many jobs in a row, sockets and timers get a turn. */
#define JOBS_PER_TURN 256

static void on_finished(evutil_socket_t fd, short what, void *argument)
{
    struct path_service *service = argument;
    struct path_job *job;

    (void)what;
    wakeup_clear(fd);
    for (int i = 0; i < JOBS_PER_TURN; i++) {
        if (!(job = take_finished(service)))
            return;
        job->done(job, loop_enter(service->loop));
        loop_leave(service->loop);
    }
    wakeup_ring(fd);
}

struct path_service *path_service_new(struct loop *loop)
{
    struct path_service *service = xcalloc(1, sizeof *service);

    service->loop = loop;
    service->wakeup = -1;
    pthread_mutex_init(&service->lock, NULL);
    pthread_cond_init(&service->has_orders, NULL);
    pthread_cond_init(&service->has_solved, NULL);
    STAILQ_INIT(&service->orders);
    STAILQ_INIT(&service->finished);
    return service;
}

bool path_service_start(struct path_service *service, struct error *error)
{
    service->wakeup = wakeup_open();
    service->running = service->wakeup >= 0 && thread_start(&service->thread, "path", run, service);
    if (!service->running)
        return FAIL(error, "cannot start the thread that computes paths");
    service->wakeup_event = event_new(loop_event_base(service->loop), service->wakeup,
                                      EV_READ | EV_PERSIST, on_finished, service);
    event_add(service->wakeup_event, NULL);
    return true;
}

void path_service_drain(struct path_service *service, usec_t now)
{
    for (bool more = true; more;) {
        pthread_mutex_lock(&service->lock);
        more = carry_out_one(service);
        pthread_mutex_unlock(&service->lock);
        for (struct path_job *job; (job = take_finished(service)); more = true)
            job->done(job, now);
    }
}

void path_service_free(struct path_service *service)
{
    if (!service)
        return;
    pthread_mutex_lock(&service->lock);
    service->stopping = true;
    if (service->current)
        service->current->abandoned = true;
    pthread_cond_signal(&service->has_orders);
    pthread_mutex_unlock(&service->lock);
    if (service->running) {
        pthread_join(service->thread, NULL);
        event_free(service->wakeup_event);
    }
    path_service_drain(service, clock_now());
    if (service->wakeup >= 0)
        close(service->wakeup);
    claims_free(&service->claims);
    path_engine_free(service->engine);
    topology_release(service->topology);
    free(service);
}

static void place(struct path_service *service, struct order order)
{
    struct order *copy = xmemdup(&order, sizeof order);

    pthread_mutex_lock(&service->lock);
    STAILQ_INSERT_TAIL(&service->orders, copy, link);
    pthread_cond_signal(&service->has_orders);
    pthread_mutex_unlock(&service->lock);
}

void path_service_set_topology(struct path_service *service, struct topology *topology)
{
    place(service, (struct order){.kind = ORDER_TOPOLOGY, .topology = topology_retain(topology)});
}

void path_service_submit(struct path_service *service, struct path_job *job)
{
    place(service, (struct order){.kind = ORDER_JOB, .job = job});
}

void path_service_claim(struct path_service *service, const struct path_claim *claim)
{
    struct order order = {.kind = ORDER_CLAIM, .claim = *claim};

    order.claim.route = route_copy(&claim->route);
    place(service, order);
}

void path_service_release(struct path_service *service, uint64_t owner)
{
    path_service_claim(service, &(struct path_claim){.owner = owner});
}

void path_service_solve(struct path_service *service, struct path_problem *problem)
{
    struct awaited_job awaited = {.job.problem = *problem};

    path_service_submit(service, &awaited.job);
    pthread_mutex_lock(&service->lock);
    while (!awaited.is_solved)
        if (service->running || !carry_out_one(service))
            pthread_cond_wait(&service->has_solved, &service->lock);
    pthread_mutex_unlock(&service->lock);
    *problem = awaited.job.problem;
}
