#include "mapping/te_routes.h"

#define TUNNEL(field) offsetof(struct tunnel_row, field)
#define PATH "primary-paths/primary-path/"

static const struct te_reference references[] = {
    {TUNNEL(resource), ROW_TUNNEL, "ietf-te-mpls:packet-bandwidth"},
    {TUNNEL(hop_list), ROW_TUNNEL, PATH "explicit-route-objects"},
    {TUNNEL(actual_hop_list), ROW_LSP, "lsp-actual-route-information"},
    {TUNNEL(computed_hop_list), ROW_TUNNEL, PATH "computed-paths-properties"},
    {TUNNEL(include_any), ROW_TUNNEL, PATH "path-affinities-values"},
    {TUNNEL(include_all), ROW_TUNNEL, PATH "path-affinities-values"},
    {TUNNEL(exclude_any), ROW_TUNNEL, PATH "path-affinities-values"},
};

static struct te_hop hop_of(enum tunnel_table table, const struct hop_row *row)
{
    struct te_hop made = {row, .is_included = true};
    struct hop *hop = &made.hop;

    if (table == TABLE_HOPS && ROW_HAS(row, include))
        made.is_included = row->include;
    made.fits = hop_row_get(row, hop);
    if (hop->kind == HOP_AS)
        made.fits &= table != TABLE_ACTUAL_HOPS;
    else if (hop->kind == HOP_ADDRESS)
        made.fits &= hop->number == ip_family_bits(hop->address.family) &&
                     !ip_address_is_wildcard(&hop->address);
    hop->loose &= made.is_included && table != TABLE_ACTUAL_HOPS;
    return made;
}

void te_hops_of(const struct tunnel_state *state, enum tunnel_table table, uint32_t list,
                struct te_hops *hops)
{
    size_t first = tunnel_state_lower_bound(state, table, (uint32_t[TUNNEL_INDEX_PARTS]){list});
    const struct hop_row *row = ordered_at(&state->tables[table], first + TE_LIST_LIMIT);

    hops->count = 0;
    hops->is_too_long = list && row && row->at.index[0] == list;
    while (list && !hops->is_too_long &&
           (row = ordered_at(&state->tables[table], first + hops->count)) &&
           row->at.index[0] == list)
        hops->hops[hops->count++] = hop_of(table, row);
}

bool te_bandwidth_of(const struct tunnel_state *state, const struct tunnel_row *row,
                     uint32_t *bandwidth)
{
    uint32_t index[TUNNEL_INDEX_PARTS] = {tunnel_row_resource(row)};
    const struct resource_row *resource =
        index[0] ? tunnel_state_find(state, TABLE_RESOURCES, index) : NULL;

    if (!resource)
        return false;
    *bandwidth = resource->mean_rate ? resource->mean_rate : resource->max_rate;
    return ROW_HAS(resource, mean_rate) || ROW_HAS(resource, max_rate);
}

bool te_is_ingress(const struct tunnel_row *row)
{
    return ROW_HAS(row, role) && (row->role == TUNNEL_HEAD || row->role == TUNNEL_HEAD_TAIL);
}

const struct te_reference *te_reference_of(size_t offset)
{
    for (size_t i = 0; i < COUNT_OF(references); i++)
        if (references[i].offset == offset)
            return &references[i];
    return NULL;
}

/* Such as "192.0.2.1, not 192.0.2.2 | 192.0.2.3 loose", for two path options. */
static void put_list(const struct tunnel_state *state, enum tunnel_table table, uint32_t list,
                     struct buffer *out)
{
    const struct hop_row *last = NULL;
    struct te_hops hops;

    te_hops_of(state, table, list, &hops);
    for (const struct te_hop *hop = hops.hops; hop < hops.hops + hops.count; hop++) {
        if (!hop->fits)
            continue;
        if (last)
            buffer_puts(out, table == TABLE_HOPS && last->at.index[1] != hop->row->at.index[1]
                                 ? " | "
                                 : ", ");
        buffer_puts(out, hop->is_included ? "" : "not ");
        hop_put_text(out, &hop->hop);
        last = hop->row;
    }
}

void te_reference_put(const struct te_reference *reference, const struct tunnel_state *state,
                      const struct tunnel_row *row, struct buffer *out)
{
    size_t offset = reference->offset;
    uint32_t number;

    if (tunnel_row_is_lsp(row) != (reference->kind == ROW_LSP))
        return;
    if (offset == TUNNEL(resource)) {
        if (te_bandwidth_of(state, row, &number) && number)
            buffer_printf(out, "%u kbit/s", number);
        return;
    }
    number = *(const uint32_t *)((const char *)row + offset);
    if (offset == TUNNEL(hop_list))
        put_list(state, TABLE_HOPS, number, out);
    else if (offset == TUNNEL(computed_hop_list))
        put_list(state, TABLE_COMPUTED_HOPS, number, out);
    else if (offset == TUNNEL(actual_hop_list))
        put_list(state, TABLE_ACTUAL_HOPS, te_is_ingress(row) ? number : 0, out);
    else if (number)
        buffer_printf(out, "%u", number);
}
