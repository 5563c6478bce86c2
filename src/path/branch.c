/*
 * Any set, by branch and bound. Each member takes its own best path; a conflict between them makes
 * a branch for each way out. Restrictions never lower a total, so the cheapest branch without a
 * conflict is the best solution.
 */
#include <stdlib.h>

#include "base/sorted.h"
#include "path/internal.h"

/* Its parent's paths, but for that of one member under one more restriction. */
struct branch {
    const struct branch *parent; /* NULL for the root, which has nothing else */
    struct restriction restriction;
    struct path path;
    uint64_t total;
};

struct tree {
    const struct set *set;
    struct path *root_paths;
    struct sorted branches;
    struct heap open;

    /* The branch in hand, and the children of its most telling conflict so far. */
    const struct branch *current;
    struct path *paths; /* borrowed */
    bool has_conflict;
    struct sorted children;
};

static void branch_free(void *item)
{
    path_free(&((struct branch *)item)->path);
    free(item);
}

static struct branch *grow(const struct tree *tree, const struct restriction *restriction)
{
    struct path_engine *engine = tree->set->engine;
    size_t member = restriction->member;
    struct query query = query_copy(engine, &tree->set->members[member]);
    uint64_t others = tree->current->total - tree->paths[member].totals[query.metric];
    struct branch child = {.parent = tree->current, .restriction = *restriction};

    for (const struct branch *at = &child; at->parent && work_spend(engine, 1); at = at->parent)
        if (at->restriction.member == member)
            restriction_apply(engine, &at->restriction, &query);

    bool found = search_path(engine, &query, &child.path);
    free(query.blocked);
    if (!found)
        return NULL;
    child.total = others + child.path.totals[query.metric];
    work_spend_on_memory(engine, 2 * sizeof child);
    return xmemdup(&child, sizeof child);
}

static uint64_t least_total(const struct sorted *branches)
{
    uint64_t least = UINT64_MAX;

    for (size_t i = 0; i < branches->count; i++)
        least = LESSER(least, ((const struct branch *)branches->items[i])->total);
    return least;
}

/* Trying every conflict costs more for each branch, but finds the bridge that ends the search. */
static bool weigh_conflict(void *context, const struct restriction *ways_out, size_t count)
{
    struct tree *tree = context;
    struct sorted children = {0};

    for (size_t i = 0; i < count && !work_is_spent(tree->set->engine); i++) {
        struct branch *child = grow(tree, &ways_out[i]);
        if (child)
            sorted_append(&children, child);
    }
    if (!tree->has_conflict || children.count < tree->children.count ||
        (children.count == tree->children.count &&
         least_total(&children) > least_total(&tree->children))) {
        struct sorted worse = tree->children;
        tree->children = children;
        children = worse;
    }
    sorted_free(&children, branch_free);
    tree->has_conflict = true;
    return tree->children.count > 1 && !work_is_spent(tree->set->engine);
}

static void open_branch(struct tree *tree, struct branch *branch)
{
    heap_push(&tree->open, branch->total, (uint32_t)tree->branches.count);
    sorted_append(&tree->branches, branch);
}

static void take_in_hand(struct tree *tree, const struct branch *branch)
{
    struct path *paths = tree->paths;

    tree->current = branch;
    tree->has_conflict = false;
    for (size_t i = 0; i < tree->set->member_count; i++)
        paths[i] = tree->root_paths[i];
    for (; branch->parent; branch = branch->parent) {
        size_t member = branch->restriction.member;
        if (paths[member].links == tree->root_paths[member].links)
            paths[member] = branch->path;
        tree->set->engine->steps++;
    }
}

static bool plant(struct tree *tree)
{
    struct branch root = {0};

    for (size_t i = 0; i < tree->set->member_count; i++) {
        const struct query *member = &tree->set->members[i];
        if (!search_path(tree->set->engine, member, &tree->root_paths[i]))
            return false;
        root.total += tree->root_paths[i].totals[member->metric];
    }
    open_branch(tree, xmemdup(&root, sizeof root));
    return true;
}

static bool explore(struct tree *tree)
{
    while (tree->open.count && work_spend(tree->set->engine, tree->set->member_count)) {
        take_in_hand(tree, tree->branches.items[heap_pop(&tree->open).item]);
        conflicts_visit(tree->set, tree->paths, weigh_conflict, tree);
        if (!tree->has_conflict)
            return !work_is_spent(tree->set->engine);
        for (size_t i = 0; i < tree->children.count; i++)
            open_branch(tree, tree->children.items[i]);
        tree->children.count = 0;
    }
    return false;
}

bool branch_and_bound(const struct set *set, struct path *paths)
{
    struct tree tree = {
        .set = set,
        .root_paths = xcalloc(set->member_count, sizeof *paths),
        .paths = xcalloc(set->member_count, sizeof *paths),
    };
    bool found = plant(&tree) && explore(&tree);

    for (size_t i = 0; found && i < set->member_count; i++) {
        paths[i] = tree.paths[i];
        paths[i].links = xmemdup(paths[i].links, paths[i].link_count * sizeof *paths[i].links);
        paths[i].route = route_copy(&paths[i].route);
    }
    for (size_t i = 0; i < set->member_count; i++)
        path_free(&tree.root_paths[i]);
    sorted_free(&tree.branches, branch_free);
    sorted_free(&tree.children, NULL);
    free(tree.open.entries);
    free(tree.root_paths);
    free(tree.paths);
    return found;
}
