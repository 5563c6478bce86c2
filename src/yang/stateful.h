/*
 * The LSP database and the path keys in a document. They are lists that the MIB lacks, so they have
 * no mapping rows. As elsewhere, what a standard leaf cannot hold goes to our leaf of the same
 * name.
 */
#ifndef YANG_STATEFUL_H
#define YANG_STATEFUL_H

#include "yang/export.h"
#include "yang/outline.h"

#define USEC_PER_MINUTE (60 * USEC_PER_SEC)

/* An LSP's state, if a document did not give it. The wire has three bits. */
#define LSP_STATE_NOT_GIVEN UINT8_MAX

extern const char *const lsp_state_names[LSP_GOING_UP + 1];
extern const char *const hop_kind_names[HOP_OTHER + 1];

struct stateful_writer {
    struct outline *outline;
    const struct lys_module *own;
    const struct entity *entity;
    struct yang_export *export;
};

/* These take the entity's node. */
void lsp_db_export(const struct stateful_writer *writer, struct outline_node *node);
void path_keys_export(const struct stateful_writer *writer, struct outline_node *node);
bool stateful_import(const struct lyd_node *node, struct entity *entity, struct error *error);

/* For the 2017 revision: names what is written neither through rows nor otherwise. */
void stateful_note_left_out(const struct entity *entity, struct yang_export *export);

/* A leaf that refers to a peer. The wildcard address stands for one that was not named. */
void stateful_add_peer(const struct stateful_writer *writer, struct outline_node *node,
                       const char *name, const struct ip_address *peer);

/* The leaves of our own grouping `hop`. */
void stateful_add_hop(const struct stateful_writer *writer, struct outline_node *node,
                      const struct hop *hop);

int association_compare(const struct lsp_association *a, const struct lsp_association *b);

/* In decimal, with every digit that reading it back needs. */
struct bandwidth_text {
    char text[48];
};

struct bandwidth_text bandwidth_text(float bandwidth);

#endif
