/* The operations on the PCEP speaker. */
#include <string.h>

#include "base/log.h"
#include "model/session.h"
#include "pcep/operation.h"
#include "pcepd/rpc_operations.h"

struct reset {
    struct ip_address peer;
    uint32_t initiator; /* 0 for the peer's own statistics */
};

struct declaration {
    bool is_on;
    uint32_t duration;
};

static bool reset_one(struct rpc *rpc, void *argument, usec_t now)
{
    const struct reset *reset = argument;
    struct peer *peer = entity_find_peer(rpc->daemon->model.own, &reset->peer);
    struct ip_text name = ip_address_text(&reset->peer);

    if (!peer)
        return FAIL(rpc->error, "there is no peer %s", name.text);
    if (!reset->initiator)
        peer_reset_statistics(peer, now);
    else if (peer->sessions[reset->initiator - 1])
        session_reset_statistics(peer->sessions[reset->initiator - 1], now);
    else
        return FAIL(rpc->error, "peer %s has no session with that initiator", name.text);
    log_info("peer %s: statistics reset", name.text);
    return true;
}

bool rpc_reset_statistics(struct rpc *rpc)
{
    const struct lyd_node *row = lyd_parent(lyd_parent(rpc->input));
    const char *issued = rpc_text(rpc->input, "reset-at");
    struct reset reset = {0};

    if (row->schema == rpc->daemon->schema->row_nodes[ROW_SESSION]) {
        reset.initiator =
            strcmp(rpc_text(row, "initiator"), "local") == 0 ? INITIATOR_LOCAL : INITIATOR_REMOTE;
        row = lyd_parent(lyd_parent(row));
    }
    ip_address_parse(rpc_text(row, "addr"), &reset.peer);
    if (*issued)
        log_info("peer %s: a reset of statistics was issued at %s",
                 ip_address_text(&reset.peer).text, issued);
    return rpc_on_speaker(rpc, reset_one, &reset) &&
           rpc_put_output(rpc, "reset-finished-at", clock_date_text(clock_wall()).text);
}

static bool reset_all(struct rpc *rpc, void *argument, usec_t now)
{
    struct entity *entity = rpc->daemon->model.own;

    (void)argument;
    memset(entity->auth_failures, 0, sizeof entity->auth_failures);
    for (size_t i = 0; i < entity->peers.count; i++)
        peer_reset_statistics(entity->peers.items[i], now);
    for (size_t i = 0; i < entity->sessions.count; i++)
        session_reset_statistics(entity->sessions.items[i], now);
    log_info("all statistics reset");
    return true;
}

bool rpc_reset_all(struct rpc *rpc)
{
    return rpc_on_speaker(rpc, reset_all, NULL);
}

static bool set_overload(struct rpc *rpc, void *argument, usec_t now)
{
    const struct declaration *overload = argument;

    pcep_speaker_command_overload(rpc->daemon->speaker, overload->is_on, overload->duration, now);
    return true;
}

bool rpc_set_overload(struct rpc *rpc)
{
    struct declaration overload = {.is_on =
                                       strcmp(rpc_text(rpc->input, "overloaded"), "true") == 0};

    parse_u32(rpc_text(rpc->input, "duration"), &overload.duration);
    return rpc_on_speaker(rpc, set_overload, &overload);
}

/* Without a `pcc` there is nothing to refer to, and the validation says what is missing. */
bool rpc_refer_to_pcc(const struct rpc *rpc, struct lyd_node **referents)
{
    const char *pcc = rpc_text(rpc->input, "pcc");
    struct buffer path = {0};

    buffer_printf(&path, "/ietf-pcep:pcep/entity/peers/peer[addr='%s']", pcc);

    bool ok =
        !*pcc || !lyd_new_path(NULL, rpc->daemon->schema->context, path.data, NULL, 0, referents);
    buffer_free(&path);
    return ok;
}

static bool trigger_resync(struct rpc *rpc, void *pcc, usec_t now)
{
    return pcep_speaker_trigger_resync(rpc->daemon->speaker, pcc, now, rpc->error);
}

bool rpc_trigger_resync(struct rpc *rpc)
{
    struct ip_address pcc = {0};

    ip_address_parse(rpc_text(rpc->input, "pcc"), &pcc);
    return rpc_on_speaker(rpc, trigger_resync, &pcc);
}
