/* Copying and freeing the rows of model/tunnel.h, with all that they point to. */
#include <stdlib.h>

#include "model/tunnel.h"

static void free_side(struct lsp_side *side)
{
    route_free(&side->explicit_route);
    route_free(&side->recorded_route);
}

static void lsp_detail_free(struct lsp_detail *detail)
{
    if (!detail)
        return;
    free(detail->signalled_name);
    free_side(&detail->upstream);
    free_side(&detail->downstream);
    free(detail->performance);
    free(detail);
}

void tunnel_detail_free(struct tunnel_detail *detail)
{
    if (!detail)
        return;
    for (size_t i = 0; i < detail->path_count; i++) {
        free(detail->paths[i].name);
        free(detail->paths[i].computed);
        free(detail->paths[i].computation.description);
        free(detail->paths[i].provisioning.description);
    }
    free(detail->paths);
    free(detail);
}

static void free_tunnel(struct tunnel_row *row)
{
    free(row->name.bytes);
    free(row->description.bytes);
    free(row->cross_connect.ids);
    free(row->resource.ids);
    tunnel_detail_free(row->tunnel);
    lsp_detail_free(row->lsp);
}

static void free_hop(struct hop_row *row)
{
    free(row->address.bytes);
    free(row->as_number.bytes);
    free(row->unnumbered.bytes);
    free(row->lsp_id.bytes);
    free(row->option_name.bytes);
}

void tunnel_row_free(enum tunnel_table table, void *row)
{
    if (table == TABLE_TUNNELS)
        free_tunnel(row);
    else if (table != TABLE_RESOURCES)
        free_hop(row);
    free(row);
}

/* Each of these makes a shallow copy a deep one. */

static void own_octets(struct octets *octets)
{
    octets->bytes = xmemdup(octets->bytes, (size_t)octets->length + 1);
}

static void own_pointer(struct row_pointer *pointer)
{
    pointer->ids = xmemdup(pointer->ids, pointer->length * sizeof *pointer->ids);
}

static void own_side(struct lsp_side *side)
{
    side->explicit_route = route_copy(&side->explicit_route);
    side->recorded_route = route_copy(&side->recorded_route);
}

static void own_lsp_detail(struct lsp_detail *detail)
{
    detail->signalled_name = xstrdup(detail->signalled_name);
    own_side(&detail->upstream);
    own_side(&detail->downstream);
    detail->performance = xmemdup(detail->performance, sizeof *detail->performance);
}

static void own_tunnel_detail(struct tunnel_detail *detail)
{
    detail->paths = xmemdup(detail->paths, detail->path_count * sizeof *detail->paths);
    for (size_t i = 0; i < detail->path_count; i++) {
        struct path_detail *path = &detail->paths[i];
        path->name = xstrdup(path->name);
        path->computed = xmemdup(path->computed, path->computed_count * sizeof *path->computed);
        path->computation.description = xstrdup(path->computation.description);
        path->provisioning.description = xstrdup(path->provisioning.description);
    }
}

static void own_tunnel(struct tunnel_row *row)
{
    own_octets(&row->name);
    own_octets(&row->description);
    own_pointer(&row->cross_connect);
    own_pointer(&row->resource);
    row->tunnel = xmemdup(row->tunnel, sizeof *row->tunnel);
    row->lsp = xmemdup(row->lsp, sizeof *row->lsp);
    if (row->tunnel)
        own_tunnel_detail(row->tunnel);
    if (row->lsp)
        own_lsp_detail(row->lsp);
}

static void own_hop(struct hop_row *row)
{
    own_octets(&row->address);
    own_octets(&row->as_number);
    own_octets(&row->unnumbered);
    own_octets(&row->lsp_id);
    own_octets(&row->option_name);
}

void *tunnel_row_copy(enum tunnel_table table, const void *row)
{
    void *copy = xmemdup(row, tunnel_row_size(table));

    if (table == TABLE_TUNNELS)
        own_tunnel(copy);
    else if (table != TABLE_RESOURCES)
        own_hop(copy);
    return copy;
}
