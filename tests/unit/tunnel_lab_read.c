/* Reading the lab's models, and checking them against themselves. */
#include <stdio.h>
#include <string.h>

#include "tests/unit/tunnel_lab.h"

static const struct tunnel_state *state_of(uint32_t router)
{
    return &lab.models[router]->tunnels;
}

static const struct tunnel_row *row_at(uint32_t router, size_t position)
{
    return ordered_at(&state_of(router)->tables[TABLE_TUNNELS], position);
}

const struct tunnel_row *lab_row(const char *tunnel)
{
    const struct tunnel_row *row;

    for (size_t i = 0; (row = row_at(A, i)); i++)
        if (row->tunnel && strcmp((const char *)row->name.bytes, tunnel) == 0)
            break;
    return row;
}

static const struct tunnel_row *instance_of(uint32_t router, const struct tunnel_row *head,
                                            uint32_t lsp_id)
{
    const uint32_t *index = head->at.index;

    return tunnel_state_find(state_of(router), TABLE_TUNNELS,
                             (uint32_t[]){index[0], lsp_id, index[2], index[3]});
}

const struct tunnel_row *lab_lsp_row(uint32_t router, const char *tunnel, uint32_t lsp_id)
{
    return instance_of(router, lab_row(tunnel), lsp_id);
}

const struct resource_row *lab_resource(uint32_t router, const struct tunnel_row *row)
{
    return tunnel_state_find(state_of(router), TABLE_RESOURCES,
                             (uint32_t[TUNNEL_INDEX_PARTS]){tunnel_row_resource(row)});
}

uint32_t lab_bandwidth(const char *tunnel)
{
    const struct resource_row *resource =
        lab_resource(A, lab_lsp_row(A, tunnel, lab_row(tunnel)->primary_instance));

    return resource ? resource->mean_rate : 0;
}

const char *lab_lsps(const char *tunnel)
{
    static char text[128];
    const struct tunnel_row *head = lab_row(tunnel);
    const struct tunnel_row *row;
    int length = 0;

    text[0] = '\0';
    for (size_t i = 0; (row = row_at(A, i)); i++)
        if (row->lsp && row->role == TUNNEL_HEAD && row->at.index[0] == head->at.index[0])
            length +=
                snprintf(text + length, sizeof text - length, "%s%u%s", length ? " " : "",
                         row->at.index[1], row->at.index[1] == head->primary_instance ? "*" : "");
    return text;
}

static const struct hop_row *hop_at(uint32_t router, enum tunnel_table table, uint32_t list,
                                    size_t position)
{
    const struct tunnel_state *state = state_of(router);
    size_t first = tunnel_state_lower_bound(state, table, (uint32_t[TUNNEL_INDEX_PARTS]){list});
    const struct hop_row *row = ordered_at(&state->tables[table], first + position);

    return row && row->at.index[0] == list ? row : NULL;
}

const char *lab_hops(uint32_t router, enum tunnel_table table, uint32_t list)
{
    struct route route = {0};
    const struct hop_row *row;
    struct hop hop;

    while ((row = hop_at(router, table, list, route.count)) && hop_row_get(row, &hop))
        route_add(&route, hop);

    const char *text = lab_way_of(&route);
    route_free(&route);
    return text;
}

static uint32_t across(uint32_t router, const char *interface)
{
    for (uint32_t i = 0; i < LAB_WIRES; i++)
        if (strcmp(lab_interface(i), interface) == 0)
            return lab.wires[i].a == router ? lab.wires[i].b : lab.wires[i].a;
    return router;
}

static int compare_name(const void *entry, const void *name)
{
    return strcmp(((const struct tunnel_entry *)entry)->name, name);
}

static const struct tunnel_entry *entry_of(uint32_t router, const char *tunnel)
{
    return ordered_find(&state_of(router)->forwarding.tunnels, compare_name, tunnel);
}

const char *lab_way(const char *tunnel)
{
    static char text[32];
    const struct tunnel_entry *entry = entry_of(A, tunnel);
    uint32_t router = A;
    size_t length = 0;

    if (!entry)
        return "down";
    text[length++] = 'A';
    for (const struct next_hop *out = &entry->out; out->interface[0] && length < 8;) {
        router = across(router, out->interface);
        text[length++] = (char)('A' + router);
        if (!out->label_count || out->labels[0] == LABEL_EXPLICIT_NULL)
            break;

        const struct label_entry *next =
            ordered_find(&state_of(router)->forwarding.labels, sorted_compare_u32, out->labels);
        if (!next || (next->in_interface[0] && strcmp(next->in_interface, out->interface) != 0)) {
            snprintf(text + length, sizeof text - length, " lost");
            return text;
        }
        out = &next->out;
    }
    text[length] = '\0';
    return text;
}

/* The numbers of the lists and resources that rows point to, which must be there. */
struct referred {
    uint32_t router;
    struct sorted numbers[TUNNEL_TABLES];
};

static void refer(struct referred *referred, enum tunnel_table table, uint32_t number)
{
    const struct hop_row *first = hop_at(referred->router, table, number, 0);

    CHECK_NUMBER(first != NULL, number != 0);
    if (first)
        sorted_insert(&referred->numbers[table], sorted_compare_u32, &number,
                      (void *)first->at.index);
}

static void check_lists(uint32_t router)
{
    struct referred referred = {.router = router};
    const struct tunnel_row *row;

    for (size_t i = 0; (row = row_at(router, i)); i++) {
        refer(&referred, TABLE_HOPS, row->hop_list);
        refer(&referred, TABLE_RESOURCES, tunnel_row_resource(row));
        refer(&referred, TABLE_ACTUAL_HOPS, row->actual_hop_list);
        refer(&referred, TABLE_COMPUTED_HOPS, row->computed_hop_list);
        for (size_t j = 0; row->tunnel && j < row->tunnel->path_count; j++)
            for (size_t k = 0; k < row->tunnel->paths[j].computed_count; k++)
                refer(&referred, TABLE_COMPUTED_HOPS, row->tunnel->paths[j].computed[k].hop_list);
    }
    for (enum tunnel_table table = TABLE_HOPS; table < TUNNEL_TABLES; table++) {
        const struct indexed_row *each;
        size_t orphans = 0;
        for (size_t i = 0; (each = ordered_at(&state_of(router)->tables[table], i)); i++)
            orphans += !sorted_find(&referred.numbers[table], sorted_compare_u32, each->index);
        CHECK_NUMBER(orphans, 0);
        sorted_free(&referred.numbers[table], NULL);
    }
}

static void check_head(uint32_t router, const struct tunnel_row *row)
{
    bool is_up = row->oper_status == TUNNEL_UP;
    size_t active = 0;

    for (size_t i = 0; i < row->tunnel->path_count; i++)
        active += row->tunnel->paths[i].is_active;
    CHECK_NUMBER(active, is_up);
    CHECK_NUMBER(row->path_in_use != 0, is_up);
    CHECK_NUMBER(entry_of(router, (const char *)row->name.bytes) != NULL, is_up);
    CHECK_NUMBER(row->primary_instance != 0, is_up && row->signalling == SIGNALLING_RSVP);
    if (!row->primary_instance)
        return;

    const char *way = lab_way((const char *)row->name.bytes);
    CHECK_NUMBER(instance_of(router, row, row->primary_instance)->oper_status, TUNNEL_UP);
    CHECK_TEXT(way + 1, lab_hops(router, TABLE_ACTUAL_HOPS, row->actual_hop_list));
}

static size_t check_sessions(uint32_t router)
{
    const struct rsvp_session_row *session;
    size_t count = 0;

    for (size_t i = 0; (session = ordered_at(&lab.models[router]->rsvp.sessions, i)); i++)
        for (size_t j = 0; j < session->paths.count; j++, count++) {
            const struct rsvp_path_row *path = session->paths.items[j];
            const struct tunnel_row *row = tunnel_state_find(
                state_of(router), TABLE_TUNNELS,
                (uint32_t[]){session->id.port, path->sender.port, 0x0aff0001 + A, 0x0aff0001 + D});
            CHECK_NUMBER(row ? row->oper_status : 0, path->reservation ? TUNNEL_UP : TUNNEL_DOWN);
        }
    return count;
}

static void check_router(uint32_t router)
{
    const struct tunnel_state *state = state_of(router);
    size_t up = 0, lsps = 0, labels = 0, entries = 0;
    const struct tunnel_row *row;

    for (size_t i = 0; (row = row_at(router, i)); i++) {
        bool is_up = row->oper_status == TUNNEL_UP;
        CHECK_NUMBER(row->state_transitions % 2, is_up);
        up += is_up;
        lsps += row->lsp != NULL;
        entries += row->tunnel && is_up;
        labels += row->lsp && is_up && row->role != TUNNEL_HEAD &&
                  row->lsp->upstream.label >= LABEL_FIRST_UNRESERVED;
        if (row->tunnel)
            check_head(router, row);
    }
    CHECK_NUMBER(state->summary.configured, state->tables[TABLE_TUNNELS].count);
    CHECK_NUMBER(state->summary.active, up);
    CHECK_NUMBER(state->forwarding.tunnels.count, entries);
    if (!lab.drafts[router]->static_lsp_count)
        CHECK_NUMBER(state->forwarding.labels.count, labels);
    CHECK_NUMBER(check_sessions(router), lsps);
    check_lists(router);
}

void lab_check(void)
{
    for (uint32_t router = 0; router < LAB_ROUTERS; router++)
        check_router(router);
}
