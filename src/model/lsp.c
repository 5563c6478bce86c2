#include "model/lsp.h"

#include <stdlib.h>
#include <string.h>

int lsp_key_compare(const void *a, const void *b)
{
    const struct lsp_key *left = a;
    const struct lsp_key *right = b;
    int order = ip_address_compare(&left->pcc, &right->pcc);

    if (order)
        return order;
    return left->plsp_id != right->plsp_id ? COMPARE(left->plsp_id, right->plsp_id)
                                           : COMPARE(left->lsp_id, right->lsp_id);
}

struct lsp *lsp_db_find(const struct lsp_db *db, const struct lsp_key *key)
{
    return ordered_find(&db->lsps, lsp_key_compare, key);
}

size_t lsp_db_position(const struct lsp_db *db, const struct ip_address *pcc, uint32_t plsp_id)
{
    return ordered_lower_bound(&db->lsps, lsp_key_compare, &(struct lsp_key){*pcc, 0, plsp_id});
}

struct lsp *lsp_db_at(const struct lsp_db *db, size_t position, const struct ip_address *pcc)
{
    struct lsp *lsp = ordered_at(&db->lsps, position);

    return lsp && ip_address_compare(&lsp->key.pcc, pcc) == 0 ? lsp : NULL;
}

struct lsp *lsp_db_add(struct lsp_db *db, const struct lsp_key *key)
{
    struct lsp *lsp = xcalloc(1, sizeof *lsp);

    lsp->key = *key;
    lsp->serial = ++db->last_serial;
    ordered_insert(&db->lsps, lsp_key_compare, lsp, lsp);
    return lsp;
}

void lsp_clear_associations(struct lsp *lsp)
{
    for (size_t i = 0; i < lsp->association_count; i++)
        free(lsp->associations[i].extended_id);
    free(lsp->associations);
    lsp->associations = NULL;
    lsp->association_count = 0;
}

static void lsp_free(void *item)
{
    struct lsp *lsp = item;

    lsp_clear_associations(lsp);
    route_free(&lsp->route);
    route_free(&lsp->recorded);
    free(lsp->name);
    free(lsp->constraints);
    free(lsp);
}

void lsp_db_remove(struct lsp_db *db, struct lsp *lsp)
{
    db->bytes -= lsp->size;
    ordered_remove(&db->lsps, lsp_key_compare, lsp, lsp);
    lsp_free(lsp);
}

void lsp_db_remove_if(struct lsp_db *db, const struct ip_address *pcc,
                      bool (*goes)(struct lsp *lsp, void *context), void *context)
{
    size_t at = lsp_db_position(db, pcc, 0);

    for (struct lsp *lsp; (lsp = lsp_db_at(db, at, pcc));) {
        if (goes(lsp, context))
            lsp_db_remove(db, lsp);
        else
            at++;
    }
}

static struct lsp *lsp_copy(const struct lsp *from)
{
    struct lsp *lsp = xmemdup(from, sizeof *from);

    lsp->name = xstrdup(from->name);
    lsp->route = route_copy(&from->route);
    lsp->recorded = route_copy(&from->recorded);
    lsp->constraints = xmemdup(from->constraints, from->constraints_length);
    lsp->associations =
        xmemdup(from->associations, from->association_count * sizeof *from->associations);
    for (size_t i = 0; i < from->association_count; i++)
        lsp->associations[i].extended_id = xstrdup(from->associations[i].extended_id);
    return lsp;
}

struct lsp_db lsp_db_copy(const struct lsp_db *db)
{
    struct lsp_db copy = {.last_serial = db->last_serial, .version = db->version};

    for (size_t i = 0; i < db->lsps.count; i++) {
        struct lsp *lsp = lsp_copy(ordered_at(&db->lsps, i));
        ordered_insert(&copy.lsps, lsp_key_compare, lsp, lsp);
    }
    return copy;
}

void lsp_db_free(struct lsp_db *db)
{
    ordered_free(&db->lsps, lsp_free);
}

struct sorted path_keys_copy(const struct sorted *keys)
{
    struct sorted copy = {0};

    for (size_t i = 0; i < keys->count; i++) {
        struct path_key *key = xmemdup(keys->items[i], sizeof *key);
        key->segment = route_copy(&key->segment);
        sorted_append(&copy, key);
    }
    return copy;
}

void path_key_free(void *key)
{
    route_free(&((struct path_key *)key)->segment);
    free(key);
}

struct lsp *lsp_db_newest(const struct lsp_db *db, const struct ip_address *pcc, uint32_t plsp_id)
{
    struct lsp *newest = NULL;
    struct lsp *lsp;

    for (size_t at = lsp_db_position(db, pcc, plsp_id);
         (lsp = lsp_db_at(db, at, pcc)) && lsp->key.plsp_id == plsp_id; at++)
        newest = !newest || lsp->serial > newest->serial ? lsp : newest;
    return newest;
}

static struct lsp *instance_at(const struct lsp_db *db, size_t position,
                               const struct ip_address *pcc, uint32_t plsp_id)
{
    struct lsp *lsp = lsp_db_at(db, position, pcc);

    return lsp && lsp->key.plsp_id == plsp_id ? lsp : NULL;
}

struct lsp *lsp_db_first_instance(const struct lsp_db *db, const struct ip_address *pcc,
                                  uint32_t plsp_id)
{
    return instance_at(db, lsp_db_position(db, pcc, plsp_id), pcc, plsp_id);
}

struct lsp *lsp_db_next_instance(const struct lsp_db *db, const struct lsp *lsp)
{
    return instance_at(db, ordered_lower_bound(&db->lsps, lsp_key_compare, &lsp->key) + 1,
                       &lsp->key.pcc, lsp->key.plsp_id);
}

struct lsp *lsp_db_live(const struct lsp_db *db, const struct lsp_key *key)
{
    struct lsp *live = NULL;

    for (struct lsp *lsp = lsp_db_first_instance(db, &key->pcc, key->plsp_id); lsp;
         lsp = lsp_db_next_instance(db, lsp))
        if (lsp->state != LSP_DOWN && lsp->state != LSP_GOING_DOWN &&
            (!live || lsp->serial > live->serial))
            live = lsp;
    return live;
}

void lsp_db_weigh(struct lsp_db *db, struct lsp *lsp)
{
    size_t size = sizeof *lsp + strlen(lsp->name ?: "") +
                  (lsp->route.count + lsp->recorded.count) * sizeof(struct hop) +
                  lsp->constraints_length;

    for (size_t i = 0; i < lsp->association_count; i++)
        size += sizeof *lsp->associations + strlen(lsp->associations[i].extended_id ?: "");
    db->bytes += size - lsp->size;
    lsp->size = (uint32_t)size;
}

void lsp_inherit(struct lsp *lsp, const struct lsp *from)
{
    struct lsp *copy = lsp_copy(from);

    copy->key = lsp->key;
    copy->serial = lsp->serial;
    copy->size = lsp->size;
    copy->last_error = 0;
    copy->claimed_pieces = 0;
    *lsp = *copy;
    free(copy);
}
