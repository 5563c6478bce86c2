/*
 * The ledger's stateful half: capabilities, synchronisation, the stateful counters, and the LSPs
 * that reports describe. Like the rest of it, it only looks at messages.
 */
#ifndef PCEP_LSP_LEDGER_H
#define PCEP_LSP_LEDGER_H

#include "pcep/ledger.h"
#include "pcep/lsp_object.h"

#define PCEP_LSP_DB_BYTE_LIMIT ((size_t)512 << 20)

/* A report that deserves a PCErr. */
struct pcep_report_fault {
    enum pcep_error code;
    bool is_fatal; /* for the session */
    uint32_t plsp_id;
};

/* Whether both Opens have a capability. One that was not seen is taken to allow what happens. */
#define PCEP_BOTH_CAN(ledger, capability)                                                          \
    ((ledger)->opens[SIDE_LOCAL].capabilities.capability &&                                        \
     (ledger)->opens[SIDE_PEER].capabilities.capability)

/* For the ledger. `faults` may be NULL; it gets a struct pcep_report_fault for each. */
void pcep_lsp_ledger_open(struct pcep_ledger *ledger, enum side sender, struct cursor objects);
void pcep_lsp_ledger_record(struct pcep_ledger *ledger, enum side sender,
                            const struct pcep_message *message, struct buffer *faults);
void pcep_lsp_ledger_close(struct pcep_ledger *ledger);

/* lsp_reports.c */
void pcep_lsp_ledger_take_report(struct pcep_ledger *ledger, enum side sender,
                                 const struct pcep_lsp_item *item, struct buffer *faults);
void pcep_lsp_ledger_set_stale(struct pcep_ledger *ledger, enum side pcc, bool stale);

/* For the ledger's owner, when the session has come up. */
void pcep_lsp_ledger_begin(struct pcep_ledger *ledger);

/* Whether the Opens' database versions allow a synchronisation of only what has changed. */
bool pcep_lsp_ledger_is_incremental(const struct pcep_ledger *ledger);

#endif
