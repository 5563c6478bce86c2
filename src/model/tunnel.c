#include "model/tunnel.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(sizeof(struct tunnel_row) <= ROW_SIZE_LIMIT, "every field needs a bit");

/* mplsTunnelResourceMaxRate: a RowPointer names the first accessible column. */
static const uint32_t resource_column[] = {1, 3, 6, 1, 2, 1, 10, 166, 3, 2, 6, 1, 2};

static int compare_index(const void *row, const void *key)
{
    const uint32_t *own = ((const struct indexed_row *)row)->index;
    const uint32_t *wanted = key;
    size_t part = 0;

    while (part < TUNNEL_INDEX_PARTS - 1 && own[part] == wanted[part])
        part++;
    return COMPARE(own[part], wanted[part]);
}

size_t tunnel_row_size(enum tunnel_table table)
{
    return table == TABLE_TUNNELS     ? sizeof(struct tunnel_row)
           : table == TABLE_RESOURCES ? sizeof(struct resource_row)
                                      : sizeof(struct hop_row);
}

void *tunnel_state_add(struct tunnel_state *state, enum tunnel_table table, const uint32_t *index)
{
    struct indexed_row *row = xcalloc(1, tunnel_row_size(table));

    memcpy(row->index, index, sizeof row->index);
    ordered_insert(&state->tables[table], compare_index, index, row);
    return row;
}

void *tunnel_state_find(const struct tunnel_state *state, enum tunnel_table table,
                        const uint32_t *index)
{
    return ordered_find(&state->tables[table], compare_index, index);
}

size_t tunnel_state_lower_bound(const struct tunnel_state *state, enum tunnel_table table,
                                const uint32_t *index)
{
    return ordered_lower_bound(&state->tables[table], compare_index, index);
}

void tunnel_state_remove(struct tunnel_state *state, enum tunnel_table table, void *row)
{
    ordered_remove(&state->tables[table], compare_index, ((struct indexed_row *)row)->index, row);
    tunnel_row_free(table, row);
}

void tunnel_state_remove_list(struct tunnel_state *state, enum tunnel_table table, uint32_t list)
{
    size_t at = tunnel_state_lower_bound(state, table, (uint32_t[TUNNEL_INDEX_PARTS]){list});
    struct indexed_row *row;

    while ((row = ordered_at(&state->tables[table], at)) && row->index[0] == list)
        tunnel_state_remove(state, table, row);
}

void tunnel_state_init(struct tunnel_state *state)
{
    *state = (struct tunnel_state){0};
    row_mark_all_absent(&state->summary.row);
}

void tunnel_state_free(struct tunnel_state *state)
{
    for (enum tunnel_table table = 0; table < TUNNEL_TABLES; table++) {
        for (size_t i = 0; i < state->tables[table].count; i++)
            tunnel_row_free(table, ordered_at(&state->tables[table], i));
        ordered_free(&state->tables[table], NULL);
    }
    forwarding_table_free(&state->forwarding);
    tunnel_state_init(state);
}

struct tunnel_state tunnel_state_copy(const struct tunnel_state *state)
{
    struct tunnel_state copy = {state->recorded, state->summary,
                                .forwarding = forwarding_table_copy(&state->forwarding)};

    for (enum tunnel_table table = 0; table < TUNNEL_TABLES; table++)
        for (size_t i = 0; i < state->tables[table].count; i++) {
            struct indexed_row *row = tunnel_row_copy(table, ordered_at(&state->tables[table], i));
            ordered_insert(&copy.tables[table], compare_index, row->index, row);
        }
    return copy;
}

bool tunnel_state_is_empty(const struct tunnel_state *state)
{
    for (size_t at = sizeof(struct row); at < sizeof state->summary; at += sizeof(uint32_t))
        if (row_has(&state->summary.row, at))
            return false;
    for (enum tunnel_table table = 0; table < TUNNEL_TABLES; table++)
        if (state->tables[table].count)
            return false;
    return true;
}

bool tunnel_row_is_lsp(const struct tunnel_row *row)
{
    return row->at.index[1] ||
           (ROW_HAS(row, role) && (row->role == TUNNEL_TRANSIT || row->role == TUNNEL_TAIL));
}

uint32_t tunnel_row_resource(const struct tunnel_row *row)
{
    const struct row_pointer *pointer = &row->resource;

    return pointer->length == COUNT_OF(resource_column) + 1 &&
                   memcmp(pointer->ids, resource_column, sizeof resource_column) == 0
               ? pointer->ids[COUNT_OF(resource_column)]
               : 0;
}

void tunnel_row_set_resource(struct tunnel_row *row, uint32_t resource)
{
    struct row_pointer pointer = {0};

    if (resource) {
        pointer.length = COUNT_OF(resource_column) + 1;
        pointer.ids = xcalloc(pointer.length, sizeof *pointer.ids);
        memcpy(pointer.ids, resource_column, sizeof resource_column);
        pointer.ids[COUNT_OF(resource_column)] = resource;
    }
    free(row->resource.ids);
    ROW_GIVE(row, resource, pointer);
}

void octets_set(struct octets *octets, const void *bytes, size_t length)
{
    uint8_t *copy = length ? memcpy(xcalloc(length + 1, 1), bytes, length) : NULL;

    free(octets->bytes);
    *octets = (struct octets){copy, (uint32_t)length};
}

/* RFC 3812 gives a column no meaning beside another type of address, so the row lacks it then. */
void hop_row_set(struct hop_row *row, const struct hop *hop)
{
    bool is_address = hop->kind == HOP_ADDRESS;
    uint32_t number = htonl(hop->number);

    row->address_type = is_address                    ? hop->address.family
                        : hop->kind == HOP_UNNUMBERED ? HOP_TYPE_UNNUMBERED
                        : hop->kind == HOP_AS         ? HOP_TYPE_AS
                                                      : HOP_TYPE_UNKNOWN;
    if (hop->kind == HOP_AS)
        octets_set(&row->address, &number, sizeof number);
    else
        octets_set(&row->address, hop->address.octets,
                   row->address_type ? ip_family_size(hop->address.family) : 0);
    row->prefix_length = is_address ? hop->number : 0;
    octets_set(&row->as_number, &number, hop->kind == HOP_AS ? sizeof number : 0);
    octets_set(&row->unnumbered, &number, hop->kind == HOP_UNNUMBERED ? sizeof number : 0);
    row->strictness = hop->loose ? HOP_LOOSE : HOP_STRICT;
    ROW_SET_HAS(row, prefix_length, is_address);
    ROW_SET_HAS(row, as_number, hop->kind == HOP_AS);
    ROW_SET_HAS(row, unnumbered, hop->kind == HOP_UNNUMBERED);
    ROW_SET_HAS(row, lsp_id, false);
}

static bool read_number(const struct octets *octets, uint32_t *number)
{
    if (octets->length != sizeof *number)
        return false;
    memcpy(number, octets->bytes, sizeof *number);
    *number = ntohl(*number);
    return true;
}

bool hop_row_get(const struct hop_row *row, struct hop *hop)
{
    enum ip_family family = row->address_type == HOP_TYPE_IPV6 ? IP_V6 : IP_V4;

    *hop = (struct hop){.loose = row->strictness == HOP_LOOSE};
    if (row->address_type == HOP_TYPE_AS) {
        hop->kind = HOP_AS;
        return read_number(&row->as_number, &hop->number) ||
               read_number(&row->address, &hop->number);
    }
    if (row->address.length != ip_family_size(family))
        return false;
    hop->address = ip_address_make(family, row->address.bytes);
    if (row->address_type == HOP_TYPE_UNNUMBERED) {
        hop->kind = HOP_UNNUMBERED;
        return read_number(&row->unnumbered, &hop->number);
    }
    hop->number = ROW_HAS(row, prefix_length) && row->prefix_length ? row->prefix_length
                                                                    : row->address.length * 8;
    return row->address_type == HOP_TYPE_IPV4 || row->address_type == HOP_TYPE_IPV6;
}

usec_t stopwatch_read(const struct stopwatch *watch, usec_t now)
{
    return watch->total + (watch->since ? now - watch->since : 0);
}

void stopwatch_run(struct stopwatch *watch, bool is_running, usec_t now)
{
    *watch = (struct stopwatch){stopwatch_read(watch, now), is_running ? now : 0};
}

void tunnel_raise_event(struct event_hub *events, enum tunnel_event_kind kind,
                        const struct tunnel_row *row, usec_t now)
{
    struct tunnel_event event = {kind, now, clock_wall(), *row, ""};

    if (row->name.bytes)
        snprintf(event.name, sizeof event.name, "%s", (const char *)row->name.bytes);
    event.row.name = event.row.description = (struct octets){0};
    event.row.cross_connect = event.row.resource = (struct row_pointer){0};
    event.row.tunnel = NULL;
    event.row.lsp = NULL;
    event_hub_publish(events, &event);
}

static bool is_tunnel_up(const struct tunnel_row *row)
{
    return row && !tunnel_row_is_lsp(row) && row->oper_status == TUNNEL_UP;
}

/* A value that either state lacks raises nothing. */
static void raise_change(struct event_hub *events, const struct tunnel_row *old,
                         const struct tunnel_row *new, usec_t now)
{
    if (!ROW_HAS(new, oper_status) || (old && !ROW_HAS(old, oper_status)))
        return;
    if (is_tunnel_up(new) != is_tunnel_up(old))
        tunnel_raise_event(events, is_tunnel_up(new) ? TUNNEL_EVENT_UP : TUNNEL_EVENT_DOWN, new,
                           now);
    else if (is_tunnel_up(new) && ROW_HAS(old, path_changes) &&
             new->path_changes > old->path_changes)
        tunnel_raise_event(events, TUNNEL_EVENT_REROUTED, new, now);
}

void tunnel_raise_differences(struct event_hub *events, const struct tunnel_state *before,
                              const struct tunnel_state *after, usec_t now)
{
    for (size_t i = 0; i < before->tables[TABLE_TUNNELS].count; i++) {
        struct tunnel_row gone =
            *(struct tunnel_row *)ordered_at(&before->tables[TABLE_TUNNELS], i);
        if (is_tunnel_up(&gone) && !tunnel_state_find(after, TABLE_TUNNELS, gone.at.index)) {
            gone.oper_status = TUNNEL_DOWN;
            tunnel_raise_event(events, TUNNEL_EVENT_DOWN, &gone, now);
        }
    }
    for (size_t i = 0; i < after->tables[TABLE_TUNNELS].count; i++) {
        const struct tunnel_row *row = ordered_at(&after->tables[TABLE_TUNNELS], i);
        raise_change(events, tunnel_state_find(before, TABLE_TUNNELS, row->at.index), row, now);
    }
}
