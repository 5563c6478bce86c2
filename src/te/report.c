/* Telling the PCC of paths and their instances. */
#include <stdlib.h>
#include <string.h>

#include "te/internal.h"

static int compare_symbol(const void *path, const void *symbol)
{
    return strcmp(((const struct tunnel_path *)path)->symbol, symbol);
}

struct tunnel_path *report_find(const struct te_manager *manager, const char *symbol)
{
    return ordered_find(&manager->symbols, compare_symbol, symbol);
}

/* Names can clash, since a tunnel's may hold a slash. */
void report_enrol(struct tunnel_path *path, const char *symbol)
{
    struct tunnel *tunnel = path->tunnel;
    struct buffer name = {0};

    if (path->symbol || !tunnel_path_is_signalled(path))
        return;
    buffer_puts(&name, symbol);
    if (path != tunnel->paths[0])
        buffer_printf(&name, "/%s", path->settings->name);
    while (report_find(tunnel->manager, buffer_text(&name)))
        buffer_puts(&name, "~");
    path->symbol = xstrdup(buffer_text(&name));
    path->needs_report = true;
    ordered_insert(&tunnel->manager->symbols, compare_symbol, path->symbol, path);
    buffer_free(&name);
}

static void forget_reports(struct tunnel_path *path)
{
    for (enum stage stage = 0; stage < STAGES; stage++)
        if (path->instances[stage])
            path->instances[stage]->was_reported = false;
    path->gone_count = 0;
    path->order = 0;
    path->has_order_failed = false;
    path->detail->is_delegated = false;
    path->needs_report = true;
    path->was_reported = false;
}

void report_leave(struct tunnel_path *path)
{
    if (!path->symbol)
        return;
    ordered_remove(&path->tunnel->manager->symbols, compare_symbol, path->symbol, path);
    free(path->symbol);
    path->symbol = NULL;
    forget_reports(path);
    order_forget(path);
}

void report_withdraw(struct tunnel_path *path, usec_t now)
{
    struct te_pce *pce = path->tunnel->manager->pce;

    if (pce && path->symbol && (path->was_reported || path->tunnel->initiated))
        pce->withdraw_path(pce, path->symbol, now);
    report_leave(path);
}

static enum lsp_state state_of(const struct tunnel_path *path, enum stage stage)
{
    const struct tunnel *tunnel = path->tunnel;

    if (!path->instances[stage]->up_at)
        return LSP_GOING_UP;
    if (stage == STAGE_OLD)
        return LSP_GOING_DOWN;
    return stage == STAGE_CURRENT && tunnel->is_carrying && tunnel->selected == path ? LSP_ACTIVE
                                                                                     : LSP_UP;
}

/* `instance` is NULL for a path that has none. */
static void send_report(struct tunnel_path *path, const struct instance *instance,
                        bool tells_outcome, usec_t now)
{
    static const struct route none;
    const struct tunnel *tunnel = path->tunnel;
    const struct plan *plan = instance ? instance->plan : path->plan;
    bool shows_order = plan && plan->ordered && plan->revision == path->revision;
    struct path_request wanted = shows_order ? *plan->ordered : tunnel_path_constraints(path);
    struct te_report report = {
        .name = path->symbol,
        .id = instance ? instance->id : tunnel_session(tunnel),
        .state = instance ? instance->reported_state : LSP_DOWN,
        .is_admin_up = tunnel_is_admin_up(tunnel) && !path->is_ordered_down,
        .wants_delegation = path->settings->delegates,
        .pce = path->settings->pce,
        .intended = plan ? &plan->route : &none,
        .actual = instance ? &instance->row->lsp->downstream.recorded_route : &none,
        .constraints = &wanted,
        .signalled_bandwidth = instance && plan ? (float)plan->bandwidth : 0,
        .order = tells_outcome ? path->order : 0,
        .order_failed = tells_outcome && path->has_order_failed,
    };

    if (path->has_error && (!instance || report.order_failed))
        report.error = &path->error;
    path->was_reported = true;
    tunnel->manager->pce->report(tunnel->manager->pce, &report, now);
}

/* An order is open while an LSP for it is on its way up. */
static bool is_order_open(const struct tunnel_path *path)
{
    const struct instance *next = path->instances[STAGE_NEXT];

    return !path->has_order_failed && next && !next->up_at;
}

/* The one that the ordered route has, or else the one that stayed. NULL for none. */
static const struct instance *outcome_bearer(const struct tunnel_path *path)
{
    const struct instance *next = path->instances[STAGE_NEXT];
    const struct instance *current = path->instances[STAGE_CURRENT];

    if (next && !next->has_failed && (!path->has_order_failed || !current))
        return next;
    return current ? current : path->instances[STAGE_OLD];
}

static bool report_instances(struct tunnel_path *path, bool has_outcome, usec_t now)
{
    static const enum stage oldest_first[] = {STAGE_OLD, STAGE_CURRENT, STAGE_NEXT};
    const struct instance *bearer = has_outcome ? outcome_bearer(path) : NULL;
    bool has_any = false;

    for (size_t i = 0; i < STAGES; i++) {
        struct instance *instance = path->instances[oldest_first[i]];
        if (!instance || (instance->has_failed && !instance->was_reported))
            continue;

        enum lsp_state state = state_of(path, oldest_first[i]);
        bool is_due = path->needs_report || instance->needs_report || !instance->was_reported ||
                      state != instance->reported_state || instance == bearer;
        instance->reported_state = state;
        instance->was_reported = has_any = true;
        instance->needs_report = false;
        if (is_due)
            send_report(path, instance, instance == bearer, now);
    }
    return has_any;
}

void report_changes(struct tunnel_path *path, usec_t now)
{
    struct te_pce *pce = path->tunnel->manager->pce;

    if (!pce || !path->symbol)
        return;

    bool has_outcome = path->order && !is_order_open(path);
    bool has_instance = report_instances(path, has_outcome, now);
    if ((has_outcome && !outcome_bearer(path)) ||
        (!has_instance && (path->needs_report || path->gone_count)))
        send_report(path, NULL, has_outcome, now);
    for (size_t i = 0; i < path->gone_count; i++)
        pce->withdraw_instance(pce, path->symbol, path->gone[i], now);
    path->gone_count = 0;
    path->needs_report = false;
    if (has_outcome) {
        path->order = 0;
        path->has_order_failed = false;
    }
}

/* Nobody is left to end what the PCEs began, so it ends with the PCC. */
static void part_from_pce(struct te_manager *manager, usec_t now)
{
    for (size_t i = manager->tunnels.count; i--;) {
        struct tunnel *tunnel = ordered_at(&manager->tunnels, i);
        if (tunnel->initiated) {
            tunnel_remove(tunnel, now);
            continue;
        }
        for (size_t j = 0; j < tunnel->path_count; j++) {
            forget_reports(tunnel->paths[j]);
            order_forget(tunnel->paths[j]);
        }
        tunnel_wake(tunnel, now);
    }
}

void te_manager_set_pce(struct te_manager *manager, struct te_pce *pce, usec_t now)
{
    bool had_one = manager->pce != NULL;

    manager->pce = pce;
    if (manager->is_shut_down)
        return;
    if (had_one && !pce)
        part_from_pce(manager, now);
    for (size_t i = 0; pce && i < manager->symbols.count; i++) {
        struct tunnel_path *path = ordered_at(&manager->symbols, i);
        path->needs_report = true;
        report_changes(path, now);
    }
}
