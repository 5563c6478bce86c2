/*
 * LSPs that pass or end here. The MIB's index lacks the extended tunnel id, so two LSPs can have
 * one index. Then one row is shown, and the others wait outside the table; all are forwarded.
 */
#include <stdlib.h>
#include <string.h>

#include "te/internal.h"

struct passing_key {
    uint32_t index[TUNNEL_INDEX_PARTS];
    uint64_t serial;
};

struct passing {
    enum cookie cookie;
    struct passing_key key;
    struct tunnel_row *row;
    bool is_shown;
    uint32_t label; /* of its forwarding entry, or LABEL_NONE */
    struct token_bucket tspec;
};

static int compare_key(const void *passing, const void *key)
{
    const struct passing_key *own = &((const struct passing *)passing)->key;
    const struct passing_key *wanted = key;

    for (size_t i = 0; i < TUNNEL_INDEX_PARTS; i++)
        if (own->index[i] != wanted->index[i])
            return COMPARE(own->index[i], wanted->index[i]);
    return COMPARE(own->serial, wanted->serial);
}

/* The oldest with that index, which is the one to be shown; or NULL. */
static struct passing *first_at(const struct te_manager *manager, const uint32_t *index)
{
    struct passing_key key = {0};

    memcpy(key.index, index, sizeof key.index);

    struct passing *passing =
        ordered_at(&manager->passing, ordered_lower_bound(&manager->passing, compare_key, &key));
    return passing && memcmp(passing->key.index, index, sizeof key.index) == 0 ? passing : NULL;
}

/* The whole route: the Path's record names the nearest router first, and neither names this one. */
static struct route recorded_route(const struct te_manager *manager, const struct lsp_detail *lsp)
{
    const struct interface_row *own =
        rsvp_state_interface(&manager->model->rsvp, lsp->upstream.interface);
    struct route route = {0};

    rows_add_recorded(&route, &lsp->upstream.recorded_route, true);
    if (own && own->address.family && (route.count || lsp->downstream.recorded_route.count))
        route_add(&route, (struct hop){own->address, HOP_ADDRESS, false, 32});
    rows_add_recorded(&route, &lsp->downstream.recorded_route, false);
    return route;
}

static void publish_lists(struct te_manager *manager, struct passing *passing)
{
    struct row_book *book = &manager->book;
    struct tunnel_row *row = passing->row;
    bool is_shown = passing->is_shown;
    struct route actual = is_shown ? recorded_route(manager, row->lsp) : (struct route){0};

    row->hop_list = rows_set_route(book, TABLE_HOPS, row->hop_list,
                                   is_shown ? &row->lsp->downstream.explicit_route : NULL);
    row->path_in_use = row->hop_list != 0;
    row->actual_hop_list = rows_set_route(book, TABLE_ACTUAL_HOPS, row->actual_hop_list, &actual);
    rows_set_resource(book, row, is_shown ? &passing->tspec : &(struct token_bucket){0});
    route_free(&actual);
}

static void show(struct te_manager *manager, struct passing *passing, bool is_shown)
{
    if (!passing || passing->is_shown == is_shown)
        return;
    passing->is_shown = is_shown;
    passing->row = (is_shown ? rows_add : rows_take)(&manager->book, passing->row);
    publish_lists(manager, passing);
}

void passing_make_room(struct te_manager *manager, const uint32_t *index)
{
    show(manager, first_at(manager, index), false);
}

void passing_fill_room(struct te_manager *manager, const uint32_t *index)
{
    if (!tunnel_state_find(&manager->model->tunnels, TABLE_TUNNELS, index))
        show(manager, first_at(manager, index), true);
}

static struct passing *passing_new(struct te_manager *manager, const struct rsvp_lsp *lsp)
{
    struct passing *passing = xcalloc(1, sizeof *passing);
    struct tunnel_row *row = rows_new_lsp(&lsp->id, lsp->role);

    /* Only the ingress knows these. */
    ROW_SET_HAS(row, description, false);
    ROW_SET_HAS(row, primary_instance, false);
    ROW_SET_HAS(row, instance_priority, false);
    ROW_SET_HAS(row, primary_up, false);
    *passing = (struct passing){
        COOKIE_PASSING, {.serial = ++manager->last_serial}, row, .label = LABEL_NONE};
    memcpy(passing->key.index, row->at.index, sizeof passing->key.index);
    ordered_insert(&manager->passing, compare_key, &passing->key, passing);
    return passing;
}

/* A new label is set before the old one goes. A null label means the same for every LSP. */
static void publish_label(struct te_manager *manager, struct passing *passing, bool is_up,
                          usec_t now)
{
    struct model *model = manager->model;
    const struct lsp_detail *lsp = passing->row->lsp;
    struct label_entry entry = {.in_label = LABEL_NONE};

    if (is_up && lsp->upstream.label >= LABEL_FIRST_UNRESERVED)
        entry.in_label = lsp->upstream.label;
    memcpy(entry.in_interface, lsp->upstream.interface, sizeof entry.in_interface);
    if (passing->row->role == TUNNEL_TRANSIT)
        entry.out = rows_next_hop(&lsp->downstream);
    if (entry.in_label != LABEL_NONE)
        forwarding_set_label(&model->tunnels.forwarding, &model->forwarding_events, &entry, now);
    if (passing->label != LABEL_NONE && passing->label != entry.in_label)
        forwarding_remove_label(&model->tunnels.forwarding, &model->forwarding_events,
                                passing->label, now);
    passing->label = entry.in_label;
}

void passing_changed(struct te_manager *manager, void **cookie, struct rsvp_lsp *lsp, usec_t now)
{
    if (!lsp->id.session.is_te)
        return;
    if (!*cookie)
        *cookie = passing_new(manager, lsp);

    struct passing *passing = *cookie;
    struct tunnel_row *row = passing->row;
    row->role = lsp->role;
    row->attributes = (lsp->attributes.flags & RSVP_LOCAL_PROTECTION ? TUNNEL_FAST_REROUTE : 0) |
                      (lsp->records_route ? TUNNEL_RECORD_ROUTE : 0);
    rows_set_attributes(row, &lsp->attributes);
    rows_set_text(&row->name, row->lsp->signalled_name);
    if (rows_take_sides(row, lsp) && row->creation_time)
        rows_count_path_change(row, now);
    rows_set_status(&manager->book, row, lsp->is_up, now);
    passing->tspec = lsp->tspec;
    publish_label(manager, passing, lsp->is_up, now);
    if (passing->is_shown)
        publish_lists(manager, passing);
    else
        passing_fill_room(manager, passing->key.index);
}

void passing_note_error(void *cookie, enum rsvp_type type, const struct rsvp_error *error)
{
    struct lsp_detail *lsp = ((struct passing *)cookie)->row->lsp;

    lsp->error_type = type;
    lsp->error = *error;
}

static void passing_free(void *item)
{
    struct passing *passing = item;

    if (!passing->is_shown)
        tunnel_row_free(TABLE_TUNNELS, passing->row);
    free(passing);
}

void passing_removed(struct te_manager *manager, void *cookie, usec_t now)
{
    struct passing *passing = cookie;

    publish_label(manager, passing, false, now);
    show(manager, passing, false);
    ordered_remove(&manager->passing, compare_key, &passing->key, passing);
    passing_fill_room(manager, passing->key.index);
    passing_free(passing);
}

void passing_withdraw_labels(struct te_manager *manager, usec_t now)
{
    for (size_t i = 0; i < manager->passing.count; i++)
        publish_label(manager, ordered_at(&manager->passing, i), false, now);
}

void passing_free_all(struct te_manager *manager)
{
    ordered_free(&manager->passing, passing_free);
}
