/* Cuts, repairs, reloads, commands and orders in any order: the model holds, and all comes back. */
#include <string.h>

#include "te/internal.h"
#include "tests/unit/fake_pce.h"
#include "tests/unit/tunnel_lab.h"

#define ROUNDS 6
#define STEPS 150
#define TUNNELS 4
#define HOLD_OFF_TIME 300

#define ONE_OF(array) (array)[unit_random(COUNT_OF(array))]

static const char *const names[TUNNELS] = {"a", "b", "c", "d"};
static const char *const ways[] = {"ABD", "ACD", "ABCD", "ACBD", "AD"};

static void vary_path(struct te_path_settings *path)
{
    path->recovery = (struct te_recovery){
        path->is_secondary ? unit_random(3) : READY_ON_FAILURE,
        unit_random(5) != 0,
        unit_random(2),
        unit_random(2) * HOLD_OFF_TIME,
        unit_random(2),
        unit_random(3),
    };
    path->is_locked_down = !unit_random(5);
    path->constraints.setup_priority = path->constraints.hold_priority = 6 + unit_random(2);
    path->disjointness = path->is_secondary ? unit_random(8) : 0;
    lab_set_hops(path, unit_random(3) ? "" : ONE_OF(ways));
    if (!path->hop_count)
        path->method = unit_random(3) ? METHOD_LOCAL : METHOD_PCE;
}

static void vary_tunnel(struct te_tunnel_settings *tunnel)
{
    switch (unit_random(6)) {
    case 0:
        tunnel->bandwidth = KILOBITS(unit_random(7) * 100);
        break;
    case 1:
        tunnel->is_admin_up = unit_random(4) != 0;
        break;
    case 2:
        tunnel->paths[unit_random(tunnel->path_count)].name[0] ^= 0x20;
        break;
    case 3:
        tunnel->id = unit_random(2) * (uint32_t)tunnel->name[0];
        break;
    default:
        vary_path(&tunnel->paths[unit_random(tunnel->path_count)]);
    }
}

static void add_tunnel(const char *name)
{
    struct te_tunnel_settings *tunnel = lab_add_tunnel(name, KILOBITS(unit_random(5) * 100));

    tunnel->retry_time = 1 + unit_random(3);
    tunnel->reoptimize_time = unit_random(2) * 7;
    tunnel->install_time = unit_random(3);
    tunnel->cleanup_time = unit_random(3);
    if (!unit_random(3))
        lab_add_path(tunnel, "other", false);
    if (unit_random(2))
        lab_add_path(tunnel, "second", true);
    for (size_t i = 0; i < tunnel->path_count; i++)
        vary_path(&tunnel->paths[i]);
}

static void change_settings(const char *name)
{
    struct te_settings *draft = lab.drafts[A];
    size_t at = 0;

    while (at < draft->tunnel_count && strcmp(draft->tunnels[at].name, name) != 0)
        at++;
    if (at == draft->tunnel_count)
        add_tunnel(name);
    else if (!unit_random(8))
        lab_remove_tunnel(&draft->tunnels[at]);
    else
        vary_tunnel(&draft->tunnels[at]);
    if (!unit_random(4))
        lab.wires[unit_random(LAB_WIRES)].metric = 1 + unit_random(10);
    lab_configure(A);
}

static void give_order(const char *name)
{
    struct te_manager *manager = lab.managers[A];
    uint32_t number = 1 + unit_random(1000);

    switch (unit_random(7)) {
    case 0:
        te_manager_set_delegated(manager, name, false, lab_now());
        break;
    case 1:
        te_manager_forget_orders(manager, name, lab_now());
        break;
    case 2:
        fake_pce_stop(name, number);
        break;
    case 3:
        fake_pce_initiate(name, number, ONE_OF(ways), 100);
        break;
    case 4:
        te_manager_delete(manager, name, lab_now());
        break;
    default:
        te_manager_set_delegated(manager, name, true, lab_now());
        fake_pce_update(name, number, unit_random(6) ? ONE_OF(ways) : "", unit_random(9) * 100);
    }
}

/* Most leave no time to settle, so that the next meets what is half done. */
static void disturb(void)
{
    const char *name = ONE_OF(names);
    uint32_t kind = unit_random(16);

    if (kind < 4)
        lab_flip_wire(unit_random(LAB_WIRES), unit_random(3) != 0);
    else if (kind < 9)
        change_settings(name);
    else if (kind < 11)
        give_order(name);
    else if (kind < 13)
        te_manager_command(lab.managers[A], name, unit_random(COMMAND_MANUAL_SWITCH + 1), NULL,
                           lab_now(), &lab.error);
    else if (kind < 15)
        te_manager_act(lab.managers[A], unit_random(4) ? name : NULL, unit_random(3),
                       unit_random(2), lab_now(), &lab.error);
    else
        rsvp_clear_session(lab.routers[unit_random(LAB_ROUTERS)], NULL, lab_now());
}

static uint64_t fingerprint(const struct tunnel *tunnel)
{
    uint64_t sum = 2U * tunnel->last_lsp_id + tunnel->is_carrying;

    for (size_t i = 0; i < tunnel->path_count; i++) {
        const struct tunnel_path *path = tunnel->paths[i];
        sum = sum * 31 + (uintptr_t)path->search + (uintptr_t)path->plan + path->detail->is_active;
        for (enum stage stage = 0; stage < STAGES; stage++)
            sum = sum * 31 + (uintptr_t)path->instances[stage];
    }
    return sum;
}

/* If a step that nothing asked for changes something, the tunnel was waiting for no reason. */
static void check_nothing_is_left_to_do(void)
{
    const struct ordered *tunnels = &lab.managers[A]->tunnels;

    for (size_t i = 0; i < tunnels->count; i++) {
        struct tunnel *tunnel = ordered_at(tunnels, i);
        uint64_t before = fingerprint(tunnel);
        if (tunnel->next_step <= lab_now() + HOLD_OFF_TIME * USEC_PER_MSEC)
            continue; /* a hold-off that began before its traffic found a path may still run */
        tunnel_step(tunnel, lab_now());
        CHECK_NUMBER(fingerprint(tunnel), before);
    }
}

static void make_whole(void)
{
    static const enum te_protection_command clearing[] = {
        COMMAND_CLEAR_FREEZE, COMMAND_CLEAR_LOCKOUT_OF_NORMAL, COMMAND_CLEAR};
    struct te_settings *draft = lab.drafts[A];

    fake_pce_detach();
    fake_pce_attach();
    for (uint32_t wire = 0; wire < LAB_WIRES; wire++)
        lab_flip_wire(wire, true);
    for (size_t i = 0; i < draft->tunnel_count; i++) {
        draft->tunnels[i].is_admin_up = true;
        draft->tunnels[i].bandwidth = KILOBITS(10);
        for (size_t j = 0; j < COUNT_OF(clearing); j++)
            lab_command(draft->tunnels[i].name, clearing[j], NULL);
    }
    lab_reload();
    for (int i = 0; i < 15; i++) {
        fake_pce_answer(true);
        lab_run(1);
    }
}

static void check_delivery(const char *name)
{
    const char *way = lab_way(name);

    CHECK_TEXT(way + strlen(way) - 1, "D");
    CHECK_NUMBER(lab_bandwidth(name), 10);
}

/* If any bandwidth were still booked, one of three tunnels that fill A's links would not fit. */
static void check_nothing_is_booked(void)
{
    while (lab.drafts[A]->tunnel_count)
        lab_remove_tunnel(lab.drafts[A]->tunnels);
    lab.wires[BC].metric = 100;
    lab_reload();
    for (size_t i = 0; i < 3; i++)
        lab_add_tunnel(names[i], LAB_CAPACITY);
    lab_reload();
    for (size_t i = 0; i < 3; i++)
        CHECK_TEXT(lab_lsps(names[i]), "1*");
}

TEST(whatever_happens_the_model_holds_and_every_tunnel_comes_back)
{
    static const double pauses[] = {0, 0, 0.001, 0.003, 0.1, 0.1, 1.5};

    for (int round = 0; round < ROUNDS; round++) {
        lab_open();
        fake_pce_attach();
        for (int step = 0; step < STEPS; step++) {
            lab_hold_searches(!unit_random(3));
            disturb();
            lab_run(ONE_OF(pauses));
            lab_hold_searches(false);
            if (unit_random(3))
                continue;
            fake_pce_answer(unit_random(2));
            lab_run_until_idle();
            lab_check();
            check_nothing_is_left_to_do();
        }
        make_whole();
        for (size_t i = 0; i < lab.drafts[A]->tunnel_count; i++)
            check_delivery(lab.drafts[A]->tunnels[i].name);
        fake_pce_detach();
        check_nothing_is_booked();
        lab_close();
    }
}
