/*
 * An entity's stateful side: what speakers can do, the LSP database, and the path keys. The LSPs
 * are a PCC's own, or those that PCCs have reported.
 */
#ifndef MODEL_LSP_H
#define MODEL_LSP_H

#include "base/clock.h"
#include "base/ordered.h"
#include "model/route.h"
#include "model/rsvp.h"

/* Each is a truth value, but for the last two. */
struct capabilities {
    uint32_t stateful;
    uint32_t active;               /* RFC 8231's U */
    uint32_t pce_initiated;        /* RFC 8281's I */
    uint32_t include_db_ver;       /* RFC 8232's S */
    uint32_t trigger_resync;       /* T */
    uint32_t incremental_sync;     /* D */
    uint32_t trigger_initial_sync; /* F */
    uint32_t sr_mpls;              /* RFC 8664 */
    uint32_t no_msd_limit;         /* X */
    uint32_t nai;                  /* N */
    uint32_t msd;
    uint32_t listed; /* the bits of ietf-pcep's `capability`, as a document gave them */
};

enum sync_state {
    SYNC_PENDING,
    SYNC_ONGOING,
    SYNC_FINISHED,
};

/* RFC 8231's numbers. */
enum lsp_state {
    LSP_DOWN,
    LSP_UP,
    LSP_ACTIVE,
    LSP_GOING_DOWN,
    LSP_GOING_UP,
};

/* RFC 8231's LSP-ERROR-CODEs, as far as our PCC gives them. */
enum lsp_error {
    LSP_ERROR_UNKNOWN = 1,
    LSP_ERROR_UNACCEPTABLE = 4,
    LSP_ERROR_ADMIN_DOWN = 6,
    LSP_ERROR_PREEMPTED,
    LSP_ERROR_SIGNALLING,
};

/* RFC 8408's numbers. */
enum setup_type {
    SETUP_RSVP,
    SETUP_SR,
};

struct lsp_key {
    struct ip_address pcc;
    uint16_t lsp_id;
    uint32_t plsp_id;
};

/* RFC 8697. */
struct lsp_association {
    uint16_t type;
    uint16_t id;
    struct ip_address source;
    uint32_t global_source;
    char *extended_id; /* in hex; NULL for none */
};

struct lsp {
    struct lsp_key key;
    uint64_t serial; /* never 0, and never used again in its database */

    /* From LSP-IDENTIFIERS; the addresses are of unknown family if there was none. */
    struct ip_address source;
    struct ip_address destination;
    struct ip_address extended_tunnel_id;
    uint16_t tunnel_id;

    uint8_t state;
    uint8_t setup_type;
    uint8_t last_error; /* an LSP-ERROR-CODE; 0 for none */
    uint8_t setup_priority;
    uint8_t hold_priority;
    bool admin_up;
    bool is_stale; /* its PCC has yet to report it again */

    /* The peer on the other side, or of unknown family: to or by whom, and at or by whom. */
    struct ip_address delegated;
    struct ip_address initiated;
    uint32_t srp_id; /* the last one; 0 for none */

    float bandwidth;           /* bytes a second, as intended */
    float signalled_bandwidth; /* differs while a change has yet to be made */
    char *name;                /* printable; NULL for none */
    struct route route;
    struct lsp_association *associations;
    uint32_t association_count;

    /* The PCEP objects that say what its path is to meet, as they came. */
    uint32_t constraints_length;
    uint8_t *constraints;

    uint32_t size; /* as last weighed */

    /* At our PCE. */
    bool needs_path;
    bool was_offered_path;
    bool was_offered_bandwidth;
    bool was_moved_by_hand;
    bool asks_for_change;   /* and that has yet to be looked at */
    bool awaits_update;     /* for its constraints to take effect */
    uint8_t claimed_pieces; /* single links, beside another instance's claim */

    /* At our PCC. */
    uint8_t error;                /* why it is down; 0 for no reason */
    struct rsvp_error rsvp_error; /* its code is 0 for none */
    struct route recorded;
    uint64_t version; /* of the database, at its last change */
};

struct lsp_db {
    struct ordered lsps; /* by PCC, PLSP-ID and LSP id */
    size_t bytes;
    uint64_t last_serial;
    uint64_t version; /* of a PCC's own LSPs; 0 for none */
};

/* RFC 5520. */
struct path_key {
    uint32_t key;
    struct route segment;
    struct ip_address requester;
    uint32_t request_id;
    struct ip_address retriever; /* of unknown family until it has been retrieved */
    usec_t creation_time;
    usec_t discard_at;
    usec_t reuse_at;
};

int lsp_key_compare(const void *a, const void *b);

struct lsp *lsp_db_find(const struct lsp_db *db, const struct lsp_key *key);

/* Where the LSPs of a PCC begin that have this PLSP-ID or a higher one. */
size_t lsp_db_position(const struct lsp_db *db, const struct ip_address *pcc, uint32_t plsp_id);

/* The LSP there, if it is that PCC's. For loops: position++ until NULL. */
struct lsp *lsp_db_at(const struct lsp_db *db, size_t position, const struct ip_address *pcc);

/* Of the instances that have this PLSP-ID, the one that was added last; or NULL. */
struct lsp *lsp_db_newest(const struct lsp_db *db, const struct ip_address *pcc, uint32_t plsp_id);

/* The same of those that are up or going up. The key's LSP id does not count. */
struct lsp *lsp_db_live(const struct lsp_db *db, const struct lsp_key *key);

/* The one with the lowest LSP id, and the one after another; or NULL. */
struct lsp *lsp_db_first_instance(const struct lsp_db *db, const struct ip_address *pcc,
                                  uint32_t plsp_id);
struct lsp *lsp_db_next_instance(const struct lsp_db *db, const struct lsp *lsp);

/* After a change to an LSP: brings `bytes` up to date. */
void lsp_db_weigh(struct lsp_db *db, struct lsp *lsp);

/* A new instance starts as a copy of another, but for its key. */
void lsp_inherit(struct lsp *lsp, const struct lsp *from);

/* The key must be new. */
struct lsp *lsp_db_add(struct lsp_db *db, const struct lsp_key *key);
void lsp_db_remove(struct lsp_db *db, struct lsp *lsp);

/* Removes those of a PCC's for which the function says true. */
void lsp_db_remove_if(struct lsp_db *db, const struct ip_address *pcc,
                      bool (*goes)(struct lsp *lsp, void *context), void *context);

struct lsp_db lsp_db_copy(const struct lsp_db *db);
void lsp_db_free(struct lsp_db *db);
void lsp_clear_associations(struct lsp *lsp);

/* A list of struct path_key, by key. */
struct sorted path_keys_copy(const struct sorted *keys);
void path_key_free(void *key);

#endif
