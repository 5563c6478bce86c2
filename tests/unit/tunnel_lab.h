/*
 * Four routers with their managers, on the simulated clock. Tunnels go from A to D: by B at a cost
 * of 2, by C at 4, by both at 5, and directly at 10. A test edits the draft, and reloads it.
 */
#ifndef TESTS_TUNNEL_LAB_H
#define TESTS_TUNNEL_LAB_H

#include "te/manager.h"
#include "tests/unit/networks.h"
#include "tests/unit/rsvp_network.h"
#include "tests/unit/unit.h"

enum {
    A,
    B,
    C,
    D,
    LAB_ROUTERS
};
enum {
    AB,
    BD,
    AC,
    CD,
    BC,
    AD,
    LAB_WIRES
};

#define KILOBITS(count) ((count)*125.0)
#define LAB_CAPACITY KILOBITS(1000)
#define LAB_PATH_LIMIT 4

struct lab {
    struct te_settings *drafts[LAB_ROUTERS];
    struct wire wires[LAB_WIRES];
    uint32_t groups[LAB_WIRES];
    uint32_t srlgs[LAB_WIRES]; /* 0 for none */
    bool has_topology;

    struct model *models[LAB_ROUTERS];
    struct rsvp_router *routers[LAB_ROUTERS];
    struct te_manager *managers[LAB_ROUTERS];
    struct error error;
};

extern struct lab lab;

void lab_open(void);

/* Checks the model, takes every tunnel away, and checks that nothing is left. */
void lab_close(void);

/* Without the checks, after a manager has been shut down. */
void lab_free(void);

/* Of one locally computed path, "first". The pointer is good until the next is added or removed. */
struct te_tunnel_settings *lab_add_tunnel(const char *name, double bandwidth);
void lab_remove_tunnel(struct te_tunnel_settings *tunnel);
struct te_path_settings *lab_add_path(struct te_tunnel_settings *tunnel, const char *name,
                                      bool is_secondary);

/* Such as "ABD". */
void lab_set_hops(struct te_path_settings *path, const char *way);
struct route lab_route(const char *way);
const char *lab_way_of(const struct route *route);
const char *lab_interface(uint32_t wire);
struct topology *lab_topology(void);
struct path_request lab_constraints(void);

void lab_configure(uint32_t router);
void lab_configure_rsvp(uint32_t router, enum egress_label egress_label);
void lab_flip_wire(uint32_t wire, bool is_up);

/* These let the network settle, which takes a small part of a second. */
void lab_reload(void);
void lab_set_wire(uint32_t wire, bool is_up);
bool lab_act(const char *tunnel, enum te_action action);
bool lab_command(const char *tunnel, enum te_protection_command command, const char *path);
void lab_settle(void);

/* A wire that is up, and loses all that is sent on it. */
void lab_mute(uint32_t wire);

/* As when the path service has a long queue. */
void lab_hold_searches(bool holds);

void lab_run(double time); /* in seconds */
void lab_run_until_idle(void);
usec_t lab_now(void);

/* The manager's side of a router, for what our own routers never say. */
struct rsvp_client *lab_client(uint32_t router);
void lab_notify(const char *tunnel, uint32_t node, uint8_t code, uint16_t value);

/* The texts are good until the next call. */

/* Where the forwarding entries take a packet, such as "ABD" or "AB lost"; or "down". */
const char *lab_way(const char *tunnel);

/* The LSP ids of its rows at A, such as "1* 2", with a star on the one that has the traffic. */
const char *lab_lsps(const char *tunnel);

/* Since the last call, such as "up t, rerouted t". */
const char *lab_events(void);
const char *lab_forwarding(uint32_t router);

const struct tunnel_row *lab_row(const char *tunnel);
const struct tunnel_row *lab_lsp_row(uint32_t router, const char *tunnel, uint32_t lsp_id);
const struct resource_row *lab_resource(uint32_t router, const struct tunnel_row *row);
const char *lab_hops(uint32_t router, enum tunnel_table table, uint32_t list);

/* In kilobits a second, of the LSP that has the traffic. */
uint32_t lab_bandwidth(const char *tunnel);

/* That rows, scalars, entries and RSVP's state agree, at every router. */
void lab_check(void);

#endif
