/*
 * The engine on a thread of its own, so that no search delays a Keepalive. It also keeps the
 * bandwidth that LSPs hold. Jobs, claims and topologies take effect in the order of their coming.
 */
#ifndef PATH_SERVICE_H
#define PATH_SERVICE_H

#include <sys/queue.h>

#include "base/loop.h"
#include "model/path_problem.h"

struct path_service;

/* Embed it, and find the owner with CONTAINER_OF. Leave the problem alone until it is done. */
struct path_job {
    struct path_problem problem;
    bool claims; /* each path found is claimed for its request's owner, before the next job */
    atomic_bool abandoned; /* set it to have the search cut short */

    /* Called exactly once, on the loop with the model's lock held, abandoned or not. */
    void (*done)(struct path_job *job, usec_t now);
    STAILQ_ENTRY(path_job) link;
};

struct path_claim {
    uint64_t owner; /* any number but 0 that names the LSP */
    struct ip_address source;
    struct route route;
    double bandwidth;
    uint32_t hold_priority;
};

/* Without a loop there is no thread: the work is done in path_service_drain. For tests. */
struct path_service *path_service_new(struct loop *loop);
bool path_service_start(struct path_service *service, struct error *error);
void path_service_drain(struct path_service *service, usec_t now);

/* Jobs that are left are abandoned, and their `done` is called. No other thread may be waiting. */
void path_service_free(struct path_service *service);

/* These four may be called from any thread, and do not block. The topology may be NULL. */
void path_service_set_topology(struct path_service *service, struct topology *topology);
void path_service_submit(struct path_service *service, struct path_job *job);

/* It copies the claim, which replaces that owner's last. A bandwidth of 0 only ends that one. */
void path_service_claim(struct path_service *service, const struct path_claim *claim);
void path_service_release(struct path_service *service, uint64_t owner);

/* Waits for the answer, so it is not for the loop. */
void path_service_solve(struct path_service *service, struct path_problem *problem);

#endif
