/* Our PCC's own LSPs, by PLSP-ID and by name, and their instances in the database. */
#include <stdlib.h>

#include "pcep/pcc.h"

static int compare_name(const void *own, const void *name)
{
    return strcmp(((const struct pcep_own *)own)->name, name);
}

static struct lsp_db *db_of(const struct pcep_own *own)
{
    return &own->speaker->entity->lsp_db;
}

static struct lsp_key key_of(const struct pcep_own *own, uint16_t lsp_id)
{
    return (struct lsp_key){pcep_settings(own->speaker)->address, lsp_id, own->plsp_id};
}

struct pcep_own *pcep_own_find(const struct pcep_speaker *speaker, const char *name)
{
    return ordered_find(&speaker->pcc.by_name, compare_name, name);
}

struct pcep_own *pcep_own_by_id(const struct pcep_speaker *speaker, uint32_t plsp_id)
{
    return ordered_find(&speaker->pcc.by_id, sorted_compare_u32, &plsp_id);
}

/* A PCC with our own address may have reported LSPs, before we had its role as well. */
static bool is_in_use(const struct pcep_speaker *speaker, uint32_t plsp_id)
{
    return pcep_own_by_id(speaker, plsp_id) ||
           lsp_db_newest(&speaker->entity->lsp_db, &pcep_settings(speaker)->address, plsp_id);
}

struct pcep_own *pcep_own_new(struct pcep_speaker *speaker, const char *name,
                              const struct ip_address *initiator)
{
    struct pcep_pcc *pcc = &speaker->pcc;
    uint32_t tries = 0;

    do {
        if (tries++ == PCEP_LAST_PLSP_ID)
            return NULL;
        pcc->last_plsp_id = pcc->last_plsp_id % PCEP_LAST_PLSP_ID + 1;
    } while (is_in_use(speaker, pcc->last_plsp_id));

    struct pcep_own *own = xcalloc(1, sizeof *own);
    *own =
        (struct pcep_own){.plsp_id = pcc->last_plsp_id, .speaker = speaker, .name = xstrdup(name)};
    if (initiator)
        own->delegated = own->initiated = *initiator;
    pcc->initiated_count += initiator != NULL;
    ordered_insert(&pcc->by_id, sorted_compare_u32, own, own);
    ordered_insert(&pcc->by_name, compare_name, name, own);
    return own;
}

void pcep_order_free(struct pcep_order *order)
{
    if (order)
        buffer_free(&order->objects);
    free(order);
}

void pcep_own_free(struct pcep_own *own)
{
    struct pcep_pcc *pcc = &own->speaker->pcc;

    for (struct lsp *instance; (instance = pcep_own_first(own));)
        lsp_db_remove(db_of(own), instance);
    pcc->initiated_count -= !pcep_own_is_configured(own);
    ordered_remove(&pcc->by_id, sorted_compare_u32, own, own);
    ordered_remove(&pcc->by_name, compare_name, own->name, own);
    timer_stop(own->speaker->timers, &own->review);
    pcep_order_free(own->order);
    pcep_order_free(own->next_order);
    sorted_free(&own->returned_by, NULL);
    free(own->name);
    free(own);
}

struct lsp *pcep_own_instance(const struct pcep_own *own, uint16_t lsp_id)
{
    struct lsp_key key = key_of(own, lsp_id);

    return lsp_db_find(db_of(own), &key);
}

struct lsp *pcep_own_newest(const struct pcep_own *own)
{
    return lsp_db_newest(db_of(own), &pcep_settings(own->speaker)->address, own->plsp_id);
}

struct lsp *pcep_own_first(const struct pcep_own *own)
{
    return lsp_db_first_instance(db_of(own), &pcep_settings(own->speaker)->address, own->plsp_id);
}

struct lsp *pcep_own_next(const struct pcep_own *own, const struct lsp *instance)
{
    return lsp_db_next_instance(db_of(own), instance);
}

struct lsp *pcep_own_add_instance(struct pcep_own *own, uint16_t lsp_id)
{
    struct lsp_key key = key_of(own, lsp_id);
    const struct lsp *sibling = pcep_own_newest(own);
    struct lsp *instance = lsp_db_add(db_of(own), &key);

    if (sibling) {
        lsp_inherit(instance, sibling);
        return instance;
    }
    instance->name = xstrdup(own->name);
    instance->delegated = own->delegated;
    instance->initiated = own->initiated;
    return instance;
}

void pcep_pcc_forget_all(struct pcep_speaker *speaker)
{
    struct pcep_pcc *pcc = &speaker->pcc;

    while (pcc->by_id.count)
        pcep_own_free(ordered_at(&pcc->by_id, pcc->by_id.count - 1));
    speaker->entity->lsp_db.version = 0;
    timer_stop(speaker->timers, &pcc->orphans);
    ordered_free(&pcc->by_id, NULL);
    ordered_free(&pcc->by_name, NULL);
    sorted_free(&pcc->removals, free);
    *pcc = (struct pcep_pcc){0};
    for (size_t i = 0; i < speaker->neighbors.count; i++)
        ((struct pcep_neighbor *)speaker->neighbors.items[i])->has_our_lsps = false;
}
