#include "tests/unit/rsvp_clients.h"

#include <stdio.h>
#include <stdlib.h>

#include "tests/unit/unit.h"

static struct seen_lsp *add(struct recording_client *client, const struct rsvp_lsp_id *id)
{
    struct seen_lsp *seen = xcalloc(1, sizeof *seen);

    seen->lsp.id = *id;
    LIST_INSERT_HEAD(&client->lsps, seen, link);
    return seen;
}

static void on_changed(struct rsvp_client *client, void **cookie, struct rsvp_lsp *lsp, usec_t now)
{
    struct seen_lsp *seen = *cookie ? *cookie : add((struct recording_client *)client, &lsp->id);

    (void)now;
    seen->times_down += seen->lsp.is_up && !lsp->is_up;
    seen->lsp = *lsp;
    *cookie = seen;
}

static void on_failed(struct rsvp_client *client, void *cookie, enum rsvp_type type,
                      const struct rsvp_error *error, usec_t now)
{
    struct seen_lsp *seen = cookie;

    (void)client;
    (void)type;
    (void)now;
    seen->error = *error;
    seen->errors++;
}

static void on_removed(struct rsvp_client *client, void *cookie, usec_t now)
{
    (void)client;
    (void)now;
    LIST_REMOVE((struct seen_lsp *)cookie, link);
    free(cookie);
}

static void on_links_changed(struct rsvp_client *client, usec_t now)
{
    (void)client;
    (void)now;
}

static void on_recovery_ended(struct rsvp_client *client, usec_t now)
{
    (void)now;
    ((struct recording_client *)client)->recoveries++;
}

void rsvp_clients_forget(struct rsvp_clients *clients, size_t node)
{
    for (struct seen_lsp *next = LIST_FIRST(&clients->of[node].lsps), *seen; (seen = next);) {
        next = LIST_NEXT(seen, link);
        free(seen);
    }
    clients->of[node] = (struct recording_client){0};
}

void rsvp_clients_attach(struct rsvp_clients *clients, size_t node)
{
    rsvp_clients_forget(clients, node);
    clients->of[node].client = (struct rsvp_client){on_changed, on_failed, on_removed,
                                                    on_links_changed, on_recovery_ended};
    rsvp_router_set_client(clients->network->nodes[node].router, &clients->of[node].client);
}

static size_t node_at(const char *way)
{
    return (size_t)(*way - '0');
}

struct rsvp_request rsvp_clients_request(const char *way, uint16_t tunnel, uint16_t lsp_id,
                                         float bandwidth)
{
    return (struct rsvp_request){
        .id = {{true, rsvp_network_id(node_at(way + strlen(way) - 1)), .port = tunnel,
                .extended_id = (uint32_t)node_at(way)},
               {rsvp_network_id(node_at(way)), lsp_id}},
        .attributes = {7, 7, RSVP_SE_STYLE | RSVP_LABEL_RECORDING, .name_length = 1, .name = "t"},
        .bandwidth = bandwidth,
    };
}

static struct route route_of(const struct rsvp_network *network, const char *way)
{
    struct route route = {0};

    for (; way[1]; way++)
        for (size_t link = 0; link < network->link_count; link++) {
            const size_t *ends = network->links[link].ends;
            size_t next = node_at(way + 1);
            if ((ends[0] == node_at(way) && ends[1] == next) ||
                (ends[1] == node_at(way) && ends[0] == next))
                route_add(&route,
                          (struct hop){rsvp_network_address(network, link, next), .number = 32});
        }
    return route;
}

rsvp_fault rsvp_clients_signal(struct rsvp_clients *clients, const char *way,
                               struct rsvp_request request)
{
    struct rsvp_network *network = clients->network;
    struct route route = route_of(network, way);
    struct rsvp_error error;

    request.route = &route;
    request.cookie = add(&clients->of[node_at(way)], &request.id);
    if (!rsvp_signal(network->nodes[node_at(way)].router, &request, &error, network->now))
        on_removed(NULL, request.cookie, 0);
    route_free(&route);
    return RSVP_FAULT(error.code, error.value);
}

struct seen_lsp *rsvp_clients_find(struct rsvp_clients *clients, size_t node,
                                   const struct rsvp_lsp_id *id)
{
    struct seen_lsp *seen;

    LIST_FOREACH (seen, &clients->of[node].lsps, link)
        if (rsvp_session_id_compare(&seen->lsp.id.session, &id->session) == 0 &&
            rsvp_sender_compare(&seen->lsp.id.sender, &id->sender) == 0)
            return seen;
    return NULL;
}

void rsvp_clients_tear(struct rsvp_clients *clients, size_t node, const struct rsvp_lsp_id *id)
{
    struct seen_lsp *seen = rsvp_clients_find(clients, node, id);

    rsvp_tear(clients->network->nodes[node].router, id, clients->network->now);
    if (seen)
        on_removed(NULL, seen, 0);
}

const char *rsvp_clients_trace(struct rsvp_clients *clients, const struct rsvp_lsp_id *id)
{
    static char text[32];
    size_t node = id->session.extended_id;
    uint32_t label = LABEL_NONE;

    for (size_t length = 0; length < NETWORK_NODE_LIMIT;) {
        const struct seen_lsp *seen = rsvp_clients_find(clients, node, id);
        const char *fault = !seen                               ? " unknown"
                            : !seen->lsp.is_up                  ? " down"
                            : seen->lsp.upstream.label != label ? " mislabelled"
                                                                : "";
        snprintf(text + length, sizeof text - length, "%c%s", (char)('0' + node), fault);
        length++;
        if (*fault || seen->lsp.role == TUNNEL_TAIL)
            break;

        const uint8_t *next = seen->lsp.downstream.neighbor.octets;
        label = seen->lsp.downstream.label;
        node = clients->network->links[next[2]].ends[next[3] - 1];
    }
    return text;
}
