#include "te/lsp_rows.h"

#include <arpa/inet.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define TEXT_LIMIT 255
#define NUMBER_LIMIT INT32_MAX /* mplsTunnelResourceIndex's */
#define FREQUENCY_UNSPECIFIED 1

static bool is_number_used(const struct tunnel_state *state, enum tunnel_table table,
                           uint32_t number)
{
    size_t at = tunnel_state_lower_bound(state, table, (uint32_t[TUNNEL_INDEX_PARTS]){number});
    const struct indexed_row *row = ordered_at(&state->tables[table], at);

    return row && row->index[0] == number;
}

uint32_t rows_next_number(struct row_book *book, enum tunnel_table table)
{
    uint32_t *last = &book->last_numbers[table];

    do
        *last = *last % NUMBER_LIMIT + 1;
    while (is_number_used(&book->model->tunnels, table, *last));
    return *last;
}

uint32_t rows_lsr_id(const struct ip_address *address)
{
    uint32_t id = 0;

    if (address->family == IP_V4)
        memcpy(&id, address->octets, sizeof id);
    return ntohl(id);
}

void rows_index(const struct rsvp_lsp_id *id, uint32_t *index)
{
    index[0] = id->session.port;
    index[1] = id->sender.port;
    index[2] = rows_lsr_id(&id->sender.address);
    index[3] = rows_lsr_id(&id->session.destination);
}

struct tunnel_row *rows_new(const uint32_t *index, enum tunnel_role role)
{
    struct tunnel_row *row = xcalloc(1, sizeof *row);

    memcpy(row->at.index, index, sizeof row->at.index);
    row->role = role;
    row->owner = role == TUNNEL_HEAD ? OWNER_OTHER : OWNER_RSVP_TE;
    row->signalling = SIGNALLING_RSVP;
    row->admin_status = TUNNEL_UP;
    row->oper_status = TUNNEL_DOWN;
    row->row_status = ROW_IS_ACTIVE;
    row->storage_type = STORAGE_VOLATILE;

    /* There is no mplsXCTable to point into, and zeroDotZero would say that there is no LSP. */
    ROW_SET_HAS(row, cross_connect, false);
    ROW_SET_HAS(row, since_path_change, false);
    return row;
}

struct tunnel_row *rows_add(struct row_book *book, struct tunnel_row *row)
{
    struct tunnel_state *state = &book->model->tunnels;
    struct tunnel_row *added = tunnel_state_add(state, TABLE_TUNNELS, row->at.index);

    *added = *row;
    free(row);
    state->summary.configured++;
    state->summary.active += added->oper_status == TUNNEL_UP;
    return added;
}

struct tunnel_row *rows_take(struct row_book *book, struct tunnel_row *row)
{
    struct tunnel_state *state = &book->model->tunnels;
    struct tunnel_row *taken = xmemdup(row, sizeof *row);

    state->summary.configured--;
    state->summary.active -= row->oper_status == TUNNEL_UP;
    *row = (struct tunnel_row){.at = taken->at};
    tunnel_state_remove(state, TABLE_TUNNELS, row);
    return taken;
}

void rows_set_status(struct row_book *book, struct tunnel_row *row, bool is_up, usec_t now)
{
    struct model *model = book->model;

    if (is_up == (row->oper_status == TUNNEL_UP))
        return;
    row->oper_status = is_up ? TUNNEL_UP : TUNNEL_DOWN;
    row->state_transitions++;
    stopwatch_run(&row->instance_up, is_up, now);
    if (!row->creation_time)
        row->creation_time = now;
    if (!ROW_HAS(row, since_path_change))
        ROW_GIVE(row, since_path_change, ((struct stopwatch){.since = now}));
    if (tunnel_state_find(&model->tunnels, TABLE_TUNNELS, row->at.index) == row)
        model->tunnels.summary.active += is_up ? 1 : UINT32_MAX;
    if (row->tunnel)
        tunnel_raise_event(&model->tunnel_events, is_up ? TUNNEL_EVENT_UP : TUNNEL_EVENT_DOWN, row,
                           now);
}

void rows_count_path_change(struct tunnel_row *row, usec_t now)
{
    row->path_changes++;
    ROW_GIVE(row, since_path_change, ((struct stopwatch){.since = now}));
}

struct hop_row *rows_add_hop(struct row_book *book, enum tunnel_table table, const uint32_t *index,
                             const struct hop *hop)
{
    struct hop_row *row = tunnel_state_add(&book->model->tunnels, table, index);

    hop_row_set(row, hop);
    row->include = true;
    row->computation = PATH_EXPLICIT;
    row->row_status = ROW_IS_ACTIVE;
    row->storage_type = STORAGE_VOLATILE;
    ROW_SET_HAS(row, option_name, false);
    return row;
}

uint32_t rows_set_route(struct row_book *book, enum tunnel_table table, uint32_t list,
                        const struct route *route)
{
    if (list)
        tunnel_state_remove_list(&book->model->tunnels, table, list);
    if (!route || !route->count)
        return 0;
    if (!list)
        list = rows_next_number(book, table);
    for (uint32_t i = 0; i < route->count; i++) {
        uint32_t index[TUNNEL_INDEX_PARTS] = {list, 1};
        index[table == TABLE_HOPS ? 2 : 1] = i + 1;
        rows_add_hop(book, table, index, &route->hops[i]);
    }
    return list;
}

static uint32_t rounded(double value)
{
    return value >= UINT32_MAX ? UINT32_MAX : value > 0 ? (uint32_t)(value + 0.5) : 0;
}

/* Never 0, which would mean best effort. */
static uint32_t kilobits(double bytes)
{
    return GREATER(rounded(bytes / 125), 1);
}

static struct resource_row *add_resource(struct row_book *book, struct tunnel_row *owner)
{
    uint32_t index[TUNNEL_INDEX_PARTS] = {rows_next_number(book, TABLE_RESOURCES)};
    struct resource_row *row = tunnel_state_add(&book->model->tunnels, TABLE_RESOURCES, index);

    row->frequency = FREQUENCY_UNSPECIFIED;
    row->row_status = ROW_IS_ACTIVE;
    row->storage_type = owner->storage_type;
    ROW_SET_HAS(row, mean_burst_size, false);
    ROW_SET_HAS(row, excess_burst_size, false);
    tunnel_row_set_resource(owner, index[0]);
    return row;
}

void rows_set_resource(struct row_book *book, struct tunnel_row *row,
                       const struct token_bucket *bucket)
{
    struct tunnel_state *state = &book->model->tunnels;
    struct resource_row *resource = tunnel_state_find(
        state, TABLE_RESOURCES, (uint32_t[TUNNEL_INDEX_PARTS]){tunnel_row_resource(row)});

    if (!(bucket->rate > 0)) {
        if (resource)
            tunnel_state_remove(state, TABLE_RESOURCES, resource);
        tunnel_row_set_resource(row, 0);
        return;
    }
    if (!resource)
        resource = add_resource(book, row);
    resource->mean_rate = kilobits(bucket->rate);
    resource->max_rate =
        kilobits(isfinite(bucket->peak) ? GREATER(bucket->peak, bucket->rate) : bucket->rate);
    resource->max_burst_size = rounded(bucket->size);
    ROW_SET_HAS(resource, max_burst_size, !isnan(bucket->size));
}

struct tunnel_row *rows_new_lsp(const struct rsvp_lsp_id *id, enum tunnel_role role)
{
    uint32_t index[TUNNEL_INDEX_PARTS];

    rows_index(id, index);

    struct tunnel_row *row = rows_new(index, role);
    row->lsp = xcalloc(1, sizeof *row->lsp);
    row->lsp->extended_tunnel_id = id->session.extended_id;
    row->lsp->upstream.label = row->lsp->downstream.label = LABEL_NONE;
    return row;
}

void rows_set_attributes(struct tunnel_row *row, const struct rsvp_attributes *attributes)
{
    row->setup_priority = attributes->setup_priority;
    row->hold_priority = attributes->hold_priority;
    row->exclude_any = attributes->exclude_any;
    row->include_any = attributes->include_any;
    row->include_all = attributes->include_all;
    row->lsp->session_flags = attributes->flags;
    free(row->lsp->signalled_name);
    row->lsp->signalled_name =
        attributes->name_length ? rows_printable(attributes->name, attributes->name_length) : NULL;
}

void rows_add_recorded(struct route *route, const struct route *recorded, bool is_reversed)
{
    for (size_t i = 0; i < recorded->count; i++) {
        const struct hop *hop = &recorded->hops[is_reversed ? recorded->count - 1 - i : i];
        if (hop->kind == HOP_ADDRESS || hop->kind == HOP_UNNUMBERED)
            route_add(route, *hop);
    }
}

static bool has_moved(const struct route *before, const struct route *after)
{
    struct route hops[2] = {0};

    rows_add_recorded(&hops[0], before, false);
    rows_add_recorded(&hops[1], after, false);

    bool differs = hops[0].count && hops[1].count && !route_equal(&hops[0], &hops[1]);
    route_free(&hops[0]);
    route_free(&hops[1]);
    return differs;
}

static bool take_side(struct lsp_side *side, struct lsp_side *given)
{
    bool is_change = has_moved(&side->recorded_route, &given->recorded_route) ||
                     (side->neighbor.family && given->neighbor.family &&
                      ip_address_compare(&side->neighbor, &given->neighbor) != 0);

    route_free(&side->explicit_route);
    route_free(&side->recorded_route);
    *side = *given;
    given->explicit_route = given->recorded_route = (struct route){0};
    return is_change;
}

bool rows_take_sides(struct tunnel_row *row, struct rsvp_lsp *lsp)
{
    bool has_upstream_moved = take_side(&row->lsp->upstream, &lsp->upstream);

    return take_side(&row->lsp->downstream, &lsp->downstream) || has_upstream_moved;
}

struct next_hop rows_next_hop(const struct lsp_side *downstream)
{
    struct next_hop out = {.address = downstream->neighbor};

    if (downstream->label != LABEL_NONE && downstream->label != LABEL_IMPLICIT_NULL)
        out.labels[out.label_count++] = downstream->label;
    memcpy(out.interface, downstream->interface, sizeof out.interface);
    return out;
}

/* U+FFFE and U+FFFF are UTF-8, but no YANG string may hold them. */
static bool is_noncharacter(const char *bytes, size_t length)
{
    return length >= 3 &&
           (memcmp(bytes, "\xef\xbf\xbe", 3) == 0 || memcmp(bytes, "\xef\xbf\xbf", 3) == 0);
}

char *rows_printable(const char *bytes, size_t length)
{
    struct buffer text = {0};
    struct buffer out = {0};

    /* Some routers count the padding as part of the name. */
    while (length && !bytes[length - 1])
        length--;
    for (size_t i = 0; i < length; i++)
        if (!bytes[i] || is_noncharacter(bytes + i, length - i))
            buffer_printf(&text, "\\x%02x", (uint8_t)bytes[i]);
        else
            buffer_append(&text, bytes + i, 1);
    text_put_printable(&out, buffer_text(&text));

    char *printable = xstrdup(buffer_text(&out));
    buffer_free(&text);
    buffer_free(&out);
    return printable;
}

void rows_set_text(struct octets *octets, const char *text)
{
    size_t length = text ? strnlen(text, TEXT_LIMIT) : 0;

    while (length && (text[length] & 0xc0) == 0x80)
        length--;
    octets_set(octets, text, length);
}
