/*
 * Between the tunnels and a PCC, which implements struct te_pce. Each path of a tunnel is one LSP
 * of PCEP's, known on both sides by its symbolic name: the tunnel's for its first path, and
 * otherwise "TUNNEL/PATH". Compute-only and static paths are not reported. Neither side calls the
 * other back from within a call, but for te_manager_set_pce; it uses a timer.
 */
#ifndef TE_PCE_H
#define TE_PCE_H

#include "model/lsp.h"
#include "te/manager.h"

/* One instance of a path's LSP. During make-before-break there are two. */
struct te_report {
    const char *name;
    struct rsvp_lsp_id id; /* its LSP id is 0 while the path has no instance, and so is down */
    enum lsp_state state;
    bool is_admin_up;
    bool wants_delegation;
    struct ip_address pce; /* to delegate to; of unknown family for any */
    const struct route *intended;
    const struct route *actual;             /* may be empty */
    const struct path_request *constraints; /* with the bandwidth that is wanted now */
    float signalled_bandwidth;
    const struct rsvp_error *error; /* why it is down, or why the order failed; may be NULL */
    uint32_t order;                 /* that this is the outcome of; 0 for none */
    bool order_failed;
};

/* A PCReq. The manager owns it, and leaves it alone until it is answered or cancelled. */
struct te_question {
    char *name; /* of the path; empty for one that is not reported */
    struct path_request constraints;
    struct ip_address pce; /* of unknown family for any */
    void *asker;           /* the PCC's own */

    /* The answer. The route is the manager's to free. */
    enum te_answer {
        ANSWER_PATH,
        ANSWER_NO_PATH,
        ANSWER_NO_PCE, /* the session ended, the request timed out, or it was refused */
    } answer;
    struct route route;
    uint64_t totals[TE_METRICS]; /* PATH_UNBOUNDED where the PCE did not tell */
    void (*answered)(struct te_question *question, usec_t now);
};

struct te_pce {
    /* After every change to an instance, and for a path that has none. */
    void (*report)(struct te_pce *pce, const struct te_report *report, usec_t now);

    /* An instance has gone. If it was the last, a report with the LSP id 0 comes first. */
    void (*withdraw_instance)(struct te_pce *pce, const char *name, uint16_t lsp_id, usec_t now);
    void (*withdraw_path)(struct te_pce *pce, const char *name, usec_t now);

    /* False if there is no PCE to ask now. */
    bool (*ask)(struct te_pce *pce, struct te_question *question, usec_t now);
    void (*cancel)(struct te_pce *pce, struct te_question *question, usec_t now);
};

/* Reports every path. NULL: there is no PCC any more, and its questions have been answered. */
void te_manager_set_pce(struct te_manager *manager, struct te_pce *pce, usec_t now);

/* A session with a PCE has come up, so paths that wait for one try again. */
void te_manager_pce_is_up(struct te_manager *manager, usec_t now);

/* Whether a tunnel that a PCE creates would be signalled: RSVP is running. */
bool te_manager_can_signal(const struct te_manager *manager);

/*
 * While a path is delegated, the manager neither computes nor asks for it: it waits for orders, and
 * after a failure only tries the last route again. A change of the wanted bandwidth is reported.
 */
void te_manager_set_delegated(struct te_manager *manager, const char *name, bool is_delegated,
                              usec_t now);

/* The delegation's state time-out has passed: the path goes back to what is configured for it. */
void te_manager_forget_orders(struct te_manager *manager, const char *name, usec_t now);

/* A PCUpd or a PCInitiate. The manager copies what it needs. */
struct te_order {
    uint32_t
        number; /* never 0; exactly one later report has it, unless a newer order overtakes it */
    bool is_admin_up;
    const struct route *route; /* if empty: the PCE has no path, and the LSP is torn down */
    const struct path_request *constraints; /* all of them, with the end points */
};

/* By make-before-break: if the new instance fails, the old one stays. False for an unknown name. */
bool te_manager_update(struct te_manager *manager, const char *name, const struct te_order *order,
                       usec_t now);

/*
 * A tunnel of one path, delegated from the start, which lasts until it is deleted. With an empty
 * route, IP routing decides. False if the name is in use or too long, or no tunnel id is free.
 */
bool te_manager_initiate(struct te_manager *manager, const char *name, const struct ip_address *pce,
                         const struct te_order *order, usec_t now);

/* Of such a tunnel. withdraw_path is not called for it. */
void te_manager_delete(struct te_manager *manager, const char *name, usec_t now);

#endif
