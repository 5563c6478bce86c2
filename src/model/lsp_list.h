/*
 * LSPs in the order of their keys, in blocks. PCCs report at the same time and in any order, so in
 * one array each would move half of the database. A zeroed struct is empty.
 */
#ifndef MODEL_LSP_LIST_H
#define MODEL_LSP_LIST_H

#include "base/sorted.h"

struct lsp;
struct lsp_key;

struct lsp_list {
    size_t count;
    struct lsp_block *blocks; /* none is empty */
    size_t block_count;
};

/* The place of the first LSP that is not before the key. */
size_t lsp_list_position(const struct lsp_list *list, const struct lsp_key *key);

/* NULL past the end. */
struct lsp *lsp_list_at(const struct lsp_list *list, size_t position);

void lsp_list_insert(struct lsp_list *list, struct lsp *lsp);
void lsp_list_remove(struct lsp_list *list, const struct lsp *lsp);
void lsp_list_free(struct lsp_list *list, void (*free_lsp)(void *));

#endif
