/* ietf-rsvp's three RPCs. */
#include <arpa/inet.h>
#include <string.h>

#include "pcepd/rpc_operations.h"
#include "rsvp/router.h"
#include "yang/routing.h"
#include "yang/state_writer.h"

#define INSTANCE_LEAF "routing-protocol-instance-name"

static void refer_to_instance(struct state_writer *writer, const struct lyd_node *input,
                              struct lyd_node *routing)
{
    const char *neighbor = rpc_text(input, "neighbor-address");
    const char *destination = rpc_text(yang_child(input, "session-info"), "destination");
    struct lyd_node *protocol = state_add_entry(
        writer, state_enter(writer, routing, "control-plane-protocols"), "control-plane-protocol",
        "ietf-rsvp:rsvp", rpc_text(input, INSTANCE_LEAF), NULL);
    struct lyd_node *rsvp = state_enter(writer, protocol, "ietf-rsvp:rsvp");

    if (*neighbor)
        state_enter_entry(writer, state_enter(writer, rsvp, "neighbors"), "neighbor", neighbor);
    if (*destination)
        state_add_entry(writer, state_enter(writer, rsvp, "sessions"), "session-ip", destination,
                        "0", "0");
}

bool rpc_refer_to_rsvp(const struct rpc *rpc, struct lyd_node **referents)
{
    const struct ly_ctx *context = rpc->daemon->schema->context;
    struct lyd_node *interfaces = NULL;
    struct state_writer writer = {
        .failed =
            lyd_new_path(NULL, context, "/ietf-routing:routing", NULL, 0, referents) ||
            lyd_new_path(*referents, context, "/ietf-interfaces:interfaces", NULL, 0, &interfaces)};

    refer_to_instance(&writer, rpc->input, *referents);
    state_enter_entry(&writer, interfaces, "interface", rpc_text(rpc->input, "interface"));
    *referents = lyd_first_sibling(*referents);
    return !writer.failed;
}

static bool check_instance(struct rpc *rpc)
{
    model_lock(&rpc->daemon->model);
    struct yang_routing *routing = yang_routing_retain(rpc->daemon->routing);
    model_unlock(&rpc->daemon->model);

    const char *own = routing && routing->rsvp ? routing->rsvp->name : NULL;
    const char *named = rpc_text(rpc->input, INSTANCE_LEAF);
    bool ok = own && strcmp(own, named) == 0;

    if (!own)
        error_format(rpc->error, "there is no RSVP instance \"%s\": RSVP is not configured", named);
    else if (!ok)
        error_format(rpc->error, "there is no RSVP instance \"%s\", only \"%s\"", named, own);
    yang_routing_release(routing);
    return ok;
}

/* An address with a zone is nobody's. */
static bool read_address(struct rpc *rpc, const struct lyd_node *parent, const char *leaf,
                         struct ip_address *address)
{
    return ip_address_parse(rpc_text(parent, leaf), address) ||
           yang_fail_at(yang_child(parent, leaf), "an address with a zone is not supported here",
                        rpc->error);
}

/* The module makes the port an IP address by mistake, so it is read as the number that it is. */
static bool read_port(struct rpc *rpc, const struct lyd_node *session, uint16_t *port)
{
    struct ip_address address = {0};

    ip_address_parse(rpc_text(session, "destination-port"), &address);
    *port = (uint16_t)(address.octets[2] << 8 | address.octets[3]);
    return (address.family == IP_V4 && !address.octets[0] && !address.octets[1]) ||
           yang_fail_at(yang_child(session, "destination-port"),
                        "write the port as the address of that number: 5001 is 0.0.19.137",
                        rpc->error);
}

static bool read_ip_session(struct rpc *rpc, const struct lyd_node *node,
                            struct rsvp_session_id *id)
{
    uint32_t protocol = 0;

    parse_u32(rpc_text(node, "protocol-id"), &protocol);
    id->protocol = (uint8_t)protocol;
    return read_address(rpc, node, "destination", &id->destination) &&
           read_port(rpc, node, &id->port);
}

static struct rsvp_session_id read_te_session(const struct lyd_node *node)
{
    struct rsvp_session_id id = {.is_te = true};
    uint32_t tunnel = 0;

    ip_address_parse(rpc_text(node, "tunnel-endpoint"), &id.destination);
    parse_u32(rpc_text(node, "tunnel-id"), &tunnel);
    inet_pton(AF_INET, rpc_text(node, "extended-tunnel-id"), &id.extended_id);
    id.port = (uint16_t)tunnel;
    id.extended_id = ntohl(id.extended_id);
    return id;
}

static bool clear_session(struct rpc *rpc, void *argument, usec_t now)
{
    const struct rsvp_session_id *id = argument;

    if (rsvp_clear_session(rpc->daemon->rsvp, id, now) || !id)
        return true;
    if (!id->is_te)
        return FAIL(rpc->error, "there is no session to %s with protocol %u and port %u",
                    ip_address_text(&id->destination).text, id->protocol, id->port);

    struct ip_address extended_id = ip_address_from_u32(id->extended_id);
    return FAIL(rpc->error, "there is no session to %s with tunnel id %u and extended id %s",
                ip_address_text(&id->destination).text, id->port,
                ip_address_text(&extended_id).text);
}

bool rpc_clear_session(struct rpc *rpc)
{
    const struct lyd_node *session = yang_child(rpc->input, "session-info");
    const struct lyd_node *te = yang_child(session, "session-te");
    struct rsvp_session_id id = te ? read_te_session(te) : (struct rsvp_session_id){0};

    if (!check_instance(rpc))
        return false;
    if (yang_child(rpc->input, "all"))
        return rpc_on_loop(rpc, clear_session, NULL);
    return (te || read_ip_session(rpc, session, &id)) && rpc_on_loop(rpc, clear_session, &id);
}

static bool clear_neighbor(struct rpc *rpc, void *address, usec_t now)
{
    return rsvp_clear_neighbor(rpc->daemon->rsvp, address, now) || !address ||
           FAIL(rpc->error, "there is no neighbor %s", ip_address_text(address).text);
}

bool rpc_clear_neighbor(struct rpc *rpc)
{
    bool is_all = yang_child(rpc->input, "all") != NULL;
    struct ip_address address;

    return check_instance(rpc) &&
           (is_all || read_address(rpc, rpc->input, "neighbor-address", &address)) &&
           rpc_on_loop(rpc, clear_neighbor, is_all ? NULL : &address);
}

static bool clear_authentication(struct rpc *rpc, void *interface, usec_t now)
{
    (void)now;
    return rsvp_clear_authentication(rpc->daemon->rsvp, interface) || !interface ||
           FAIL(rpc->error, "RSVP does not run on an interface \"%s\"", (const char *)interface);
}

bool rpc_clear_authentication(struct rpc *rpc)
{
    bool is_all = yang_child(rpc->input, "all") != NULL;

    return check_instance(rpc) &&
           rpc_on_loop(rpc, clear_authentication,
                       is_all ? NULL : (void *)rpc_text(rpc->input, "interface"));
}
