#include "model/lsp_list.h"

#include <stdlib.h>
#include <string.h>

#include "model/lsp.h"

#define BLOCK_LIMIT 2048

struct lsp_block {
    size_t start; /* the position of its first LSP */
    struct sorted lsps;
};

/* The last block that the test does not put after the thing looked for, or else the first. */
static struct lsp_block *find_block(const struct lsp_list *list,
                                    bool (*is_after)(const struct lsp_block *, const void *),
                                    const void *wanted)
{
    size_t low = 0;

    for (size_t high = list->block_count; high - low > 1;) {
        size_t middle = low + (high - low) / 2;
        if (is_after(&list->blocks[middle], wanted))
            high = middle;
        else
            low = middle;
    }
    return &list->blocks[low];
}

static bool is_after_key(const struct lsp_block *block, const void *key)
{
    return lsp_key_compare(block->lsps.items[0], key) > 0;
}

static bool is_after_position(const struct lsp_block *block, const void *position)
{
    return block->start > *(const size_t *)position;
}

size_t lsp_list_position(const struct lsp_list *list, const struct lsp_key *key)
{
    if (!list->count)
        return 0;

    const struct lsp_block *block = find_block(list, is_after_key, key);
    return block->start + sorted_lower_bound(&block->lsps, lsp_key_compare, key);
}

struct lsp *lsp_list_at(const struct lsp_list *list, size_t position)
{
    if (position >= list->count)
        return NULL;

    const struct lsp_block *block = find_block(list, is_after_position, &position);
    return block->lsps.items[position - block->start];
}

static void add_block(struct lsp_list *list, size_t at, struct lsp_block block)
{
    list->blocks = xrealloc(list->blocks, list->block_count + 1, sizeof block);
    memmove(list->blocks + at + 1, list->blocks + at, (list->block_count++ - at) * sizeof block);
    list->blocks[at] = block;
}

static void split(struct lsp_list *list, size_t at)
{
    struct sorted *full = &list->blocks[at].lsps;
    size_t half = full->count / 2;
    struct lsp_block upper = {.start = list->blocks[at].start + half};

    for (size_t i = half; i < full->count; i++)
        sorted_append(&upper.lsps, full->items[i]);
    full->count = half;
    add_block(list, at + 1, upper);
}

void lsp_list_insert(struct lsp_list *list, struct lsp *lsp)
{
    if (!list->block_count)
        add_block(list, 0, (struct lsp_block){0});

    size_t at = (size_t)(find_block(list, is_after_key, &lsp->key) - list->blocks);
    sorted_insert(&list->blocks[at].lsps, lsp_key_compare, &lsp->key, lsp);
    list->count++;
    for (size_t i = at + 1; i < list->block_count; i++)
        list->blocks[i].start++;
    if (list->blocks[at].lsps.count == BLOCK_LIMIT)
        split(list, at);
}

void lsp_list_remove(struct lsp_list *list, const struct lsp *lsp)
{
    size_t at = (size_t)(find_block(list, is_after_key, &lsp->key) - list->blocks);

    sorted_remove(&list->blocks[at].lsps, lsp_key_compare, &lsp->key, lsp);
    list->count--;
    for (size_t i = at + 1; i < list->block_count; i++)
        list->blocks[i].start--;
    if (!list->blocks[at].lsps.count)
        memmove(list->blocks + at, list->blocks + at + 1,
                (--list->block_count - at) * sizeof *list->blocks);
}

void lsp_list_free(struct lsp_list *list, void (*free_lsp)(void *))
{
    for (size_t i = 0; i < list->block_count; i++)
        sorted_free(&list->blocks[i].lsps, free_lsp);
    free(list->blocks);
    *list = (struct lsp_list){0};
}
