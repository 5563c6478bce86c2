#include "path/claims.h"

#include <stdlib.h>

/* More than any link has, yet little enough for a sum with it to keep the other claims. */
#define MOST_BANDWIDTH 1e14

struct held_claim {
    struct path_claim claim;
    uint32_t *links;
    uint32_t link_count;
    bool counts;
};

static int compare_owner(const void *held, const void *owner)
{
    return COMPARE(((const struct held_claim *)held)->claim.owner, *(const uint64_t *)owner);
}

/* Sums of floats drift, so a link that nobody uses is set to exactly nothing. */
static void set_counts(struct claims *claims, struct held_claim *held, bool counts)
{
    if (!held || held->counts == counts)
        return;
    held->counts = counts;
    for (size_t i = 0; i < held->link_count; i++) {
        uint32_t link = held->links[i];
        claims->load[link].held[held->claim.hold_priority] +=
            counts ? held->claim.bandwidth : -held->claim.bandwidth;
        if (!(claims->users[link] += counts ? 1 : UINT32_MAX))
            claims->load[link] = (struct link_load){0};
    }
}

static void trace(struct claims *claims, struct held_claim *held)
{
    struct path path = {0};

    if (claims->engine)
        path = path_engine_trace(claims->engine, &held->claim.source, &held->claim.route);
    free(held->links);
    held->links = xmemdup(path.links, path.link_count * sizeof *path.links);
    held->link_count = (uint32_t)path.link_count;
    held->counts = false;
    set_counts(claims, held, true);
    path_free(&path);
}

void claims_move_to(struct claims *claims, struct path_engine *engine, size_t link_count)
{
    free(claims->load);
    free(claims->users);
    claims->engine = engine;
    claims->load = xcalloc(link_count, sizeof *claims->load);
    claims->users = xcalloc(link_count, sizeof *claims->users);
    for (size_t i = 0; i < claims->held.count; i++)
        trace(claims, claims->held.items[i]);
}

static void held_free(void *item)
{
    struct held_claim *held = item;

    route_free(&held->claim.route);
    free(held->links);
    free(held);
}

/* One at a time, a whole PCC's would each move the rest of the array. */
static void sweep_ended(struct claims *claims)
{
    size_t kept = 0;

    for (size_t i = 0; i < claims->held.count; i++) {
        struct held_claim *held = claims->held.items[i];
        if (held->claim.bandwidth > 0)
            claims->held.items[kept++] = held;
        else
            held_free(held);
    }
    claims->held.count = kept;
    claims->ended = 0;
}

static void end(struct claims *claims, struct held_claim *held)
{
    if (!held || !(held->claim.bandwidth > 0))
        return;
    set_counts(claims, held, false);
    route_free(&held->claim.route);
    held->claim.bandwidth = 0;
    held->link_count = 0;
    claims->ended++;
}

void claims_set(struct claims *claims, struct path_claim claim)
{
    struct held_claim *held = sorted_find(&claims->held, compare_owner, &claim.owner);

    end(claims, held);
    if (!(claim.bandwidth > 0)) {
        route_free(&claim.route);
        if (claims->ended > claims->held.count / 2)
            sweep_ended(claims);
        return;
    }
    if (held) {
        claims->ended--;
    } else {
        held = xcalloc(1, sizeof *held);
        sorted_insert(&claims->held, compare_owner, &claim.owner, held);
    }
    held->claim = claim;
    held->claim.bandwidth = LESSER(claim.bandwidth, MOST_BANDWIDTH);
    held->claim.hold_priority = LESSER(claim.hold_priority, TE_PRIORITIES - 1);
    trace(claims, held);
}

void claims_lift(struct claims *claims, uint64_t owner)
{
    set_counts(claims, sorted_find(&claims->held, compare_owner, &owner), false);
}

void claims_restore(struct claims *claims, uint64_t owner)
{
    set_counts(claims, sorted_find(&claims->held, compare_owner, &owner), true);
}

void claims_free(struct claims *claims)
{
    sorted_free(&claims->held, held_free);
    free(claims->load);
    free(claims->users);
}
