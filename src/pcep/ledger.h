/*
 * A session's accounting. The ledger is shown every message, in either direction, and keeps the
 * counters, pending requests, response times, overload and the peer's role from that alone. It
 * never sends and knows no state machine: what it counts is what went over the wire.
 */
#ifndef PCEP_LEDGER_H
#define PCEP_LEDGER_H

#include "base/buffer.h"
#include "base/timer.h"
#include "model/session.h"
#include "pcep/decode.h"

enum pcep_outcome {
    PCEP_OUTCOME_PATH,
    PCEP_OUTCOME_NO_PATH,
    PCEP_OUTCOME_EMPTY, /* a response with neither an ERO nor NO-PATH */
    PCEP_OUTCOME_WITHDRAWN,
    PCEP_OUTCOME_CANCELLED,
    PCEP_OUTCOME_REJECTED,
    PCEP_OUTCOME_TIMED_OUT,
    PCEP_OUTCOME_CLOSED,
    PCEP_OUTCOME_UNSEEN,
    PCEP_OUTCOMES,
};

struct pcep_ledger;

struct pcep_pending {
    uint32_t id;
    enum side asker;
    bool in_svec;
    usec_t since;
    struct timer timeout;
    struct pcep_ledger *ledger;
    void *waiter; /* the ledger's owner may use this */
};

/* Told when a request ends, with the objects that ended it. It must not send. */
typedef void pcep_settled_fn(const struct pcep_pending *request, enum pcep_outcome outcome,
                             struct cursor objects);

struct pcep_ledger {
    struct model *model;
    struct session *row;
    struct timer_queue *timers;
    pcep_settled_fn *settled; /* optional */
    usec_t request_timeout;   /* for our side's requests; 0 for none */
    usec_t now;               /* of the last message or time-out, for `settled` */

    /* Until then, a response that matches no request is taken to answer one that was not seen. */
    usec_t blind_until;

    /* Each by the side that asks. */
    struct sorted pending[SIDES];
    struct sorted listed[SIDES]; /* ids that an SVEC named and that have not come yet */
    bool was_answered[SIDES];

    /* For lsp_ledger.h. The owner sets the first three. */
    struct entity *entity;
    bool takes_reports; /* from the peer */
    void (*lsp_changed)(struct pcep_ledger *ledger, struct lsp *lsp,
                        bool is_removed); /* optional */
    struct pcep_open opens[SIDES];
    bool has_open[SIDES];
    bool has_seen_report;
    bool was_synchronised;
    bool has_failed_sync;
    bool has_missed_reports;       /* so a stale LSP may have been reported after all */
    uint8_t last_stateful_message; /* the type of the peer's */
    struct sorted awaited;         /* the peer's SRP-IDs */

    struct timer local_overload_end;
    struct timer peer_overload_end;
};

/*
 * If `strays` is given, it gets a struct pcep_rp for each response that matches no request, or a
 * struct pcep_report_fault for each report that deserves one.
 */
void pcep_ledger_record(struct pcep_ledger *ledger, enum side sender,
                        const struct pcep_message *message, struct buffer *strays, usec_t now);

struct pcep_pending *pcep_ledger_find(const struct pcep_ledger *ledger, enum side asker,
                                      uint32_t id);

/* How many requests it remembers. */
size_t pcep_ledger_size(const struct pcep_ledger *ledger);

/* For a ledger that was not shown everything: its requests are no longer known to be pending. */
void pcep_ledger_forget_requests(struct pcep_ledger *ledger, usec_t blind_until);

/* Ends all pending requests as closed. Call it before the row goes. */
void pcep_ledger_close(struct pcep_ledger *ledger);

/* Leaves the row as it is. */
void pcep_ledger_free(struct pcep_ledger *ledger);

#endif
