/*
 * A simulated network with its clients, for tests of sessions. A router may be replaced by the test
 * itself, which then sends in its name, without refresh reduction.
 */
#ifndef TESTS_RSVP_TRIAL_H
#define TESTS_RSVP_TRIAL_H

#include "rsvp/encode.h"
#include "tests/unit/rsvp_clients.h"

#define MOMENT (100 * USEC_PER_MSEC)
#define MINUTE (60 * USEC_PER_SEC)
#define LONG_PERIOD (1000 * 3600) /* milliseconds; such state outlasts a test */

struct trial {
    struct rsvp_clients clients;
    struct rsvp_network *network;
    struct trial_sent {
        size_t count;
        usec_t last_at; /* the rest is of the last too */
        struct rsvp_error error;
        uint32_t parts;
        uint8_t service; /* of its first FLOWSPEC */
    } sent[NETWORK_NODE_LIMIT][RSVP_TYPES];
};

/* Links such as "01 12". The routers have the default settings, but those in `scripted` are off. */
struct trial *trial_new(const char *links, const char *scripted);
void trial_free(struct trial *trial);
void trial_run(struct trial *trial, usec_t time);

/* Default settings to change; applying releases them. */
struct rsvp_settings *trial_settings(const struct trial *trial, size_t node);
void trial_apply(struct trial *trial, size_t node, struct rsvp_settings *settings);

/* The defaults, and on each interface so many bytes a second. */
void trial_limit(struct trial *trial, size_t node, uint64_t reservable);

/* A shared LSP that sets up and holds at the priority. The network then runs for a moment. */
struct rsvp_lsp_id trial_signal(struct trial *trial, const char *way, uint16_t tunnel,
                                uint16_t lsp_id, float rate, uint8_t priority);
const char *trial_trace(struct trial *trial, struct rsvp_lsp_id id);
void trial_tear(struct trial *trial, struct rsvp_lsp_id id);

/* What the node's client was told; zeroed if it knows no such LSP. */
struct seen_lsp trial_seen(struct trial *trial, size_t node, struct rsvp_lsp_id id);
const struct rsvp_state *trial_state(const struct trial *trial, size_t node);

/* These are good until the next call: "0 0 5 5 5 5 5 9" by priority, and "24/5 at 10.0.1.1". */
const char *trial_reserved(const struct trial *trial, size_t node, size_t link);
const char *trial_error(struct rsvp_error error);
const char *trial_error_seen(struct trial *trial, size_t node, struct rsvp_lsp_id id);

/* The objects of a message from a node on a link. A plain session's has no label. */
struct buffer trial_path(const struct trial *trial, size_t from, size_t link,
                         const struct rsvp_request *request, uint32_t period);
struct buffer trial_resv(const struct trial *trial, size_t from, size_t link,
                         const struct rsvp_request *request, uint32_t period, uint32_t label);
struct buffer trial_path_error(const struct rsvp_request *request, struct rsvp_error error);

/* It arrives at once. This frees the objects. */
void trial_send(struct trial *trial, size_t from, size_t link, enum rsvp_type type,
                struct buffer objects);

#endif
