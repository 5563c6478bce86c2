/* Configurations for the tests of the routing part, as JSON with single quotes. */
#ifndef TESTS_ROUTING_DOCUMENTS_H
#define TESTS_ROUTING_DOCUMENTS_H

#include "tests/unit/unit.h"
#include "yang/config.h"

#define EXT "'ietf-rsvp-extended:"
#define TYPES "'ietf-te-types:"
#define MPLS "'ietf-te-mpls:"

/* Members of a document. */
#define ROUTING(members) "'ietf-routing:routing':{" members "}"
#define PROTOCOLS(entries) "'control-plane-protocols':{'control-plane-protocol':[" entries "]}"
#define INSTANCE(name, members)                                                                    \
    "{'type':'ietf-rsvp:rsvp','name':'" name "','ietf-rsvp:rsvp':{" members "}}"
#define RSVP(members) ROUTING(PROTOCOLS(INSTANCE("main", members)))
#define ON_E0 "'interfaces':{'interface':[{'name':'e0'}]}"
#define E0(members) RSVP("'interfaces':{'interface':[{'name':'e0'," members "}]}")
#define ROUTER_WITH(members)                                                                       \
    ROUTING("'router-id':'10.0.0.1'," PROTOCOLS(INSTANCE("main", ON_E0)) "" members)
#define ROUTER ROUTER_WITH("")
#define CHAIN(members) "'ietf-key-chain:key-chains':{'key-chain':[{'name':'c'," members "}]}"
#define KEY(members) CHAIN("'key':[{'key-id':'1'," members "}]")
#define BLOCKS(entries)                                                                            \
    ROUTER_WITH(",'ietf-mpls:mpls':{'mpls-label-blocks':{'mpls-label-block':[" entries "]}}")
#define STATIC_LSPS(entries)                                                                       \
    ROUTER_WITH(",'ietf-mpls:mpls':{'ietf-mpls-static:static-lsps':{'static-lsp':[" entries "]}}")
#define TE(members) "'ietf-te:te':{" members "}"
#define TUNNELS(entries) "'tunnels':{'tunnel':[" entries "]}"
#define TO_C "'destination':{'te-node-id':'10.0.0.3'}"
#define TUNNEL_ALONE(members) TE(TUNNELS("{'name':'t'," TO_C "," members "}"))
#define TUNNEL(members) ROUTER "," TUNNEL_ALONE(members)
#define ENTITY(members) "'ietf-pcep:pcep':{'entity':{" members "}}"

/* Members of a static LSP, a tunnel or a path. */
#define IN_LABEL(label) "'in-segment':{'fec':{'incoming-label':" label "}}"
#define OUT_LABELS(entries)                                                                        \
    "'out-segment':{'nhlfe-single':{'outgoing-interface':'e0','mpls-label-stack':{'entry':"        \
    "[" entries "]}}}"
#define PRIMARIES(entries) "'primary-paths':{'primary-path':[" entries "]}"
#define SECONDARIES(entries) "'secondary-paths':{'secondary-path':[" entries "]}"
#define PATH(members) TUNNEL(PRIMARIES("{'name':'p'," members "}"))
#define TWO_PATHS PRIMARIES("{'name':'p'}") "," SECONDARIES("{'name':'s'}")
#define EXPLICIT "'use-path-computation':false"
#define BY_PCE "'path-computation-method':" TYPES "path-externally-queried'"
#define HOPS(entries) "'explicit-route-objects':{'route-object-include-exclude':[" entries "]}"
#define NODE_HOP(index, address)                                                                   \
    "{'index':" #index ",'numbered-node-hop':{'node-id':'" address "'}}"
#define BANDWIDTH(bytes) "'te-bandwidth':{'generic':'" #bytes "'}"
#define PACKET(members) MPLS "packet-bandwidth':{" members "}"
#define AUTOMATIC(members) PACKET("'auto-bandwidth':{'enabled':true," members "}")

/* It must be accepted, be valid YANG, and come back the same from its stored copy. */
struct yang_config routing_accept(const char *members);
struct yang_config routing_accept_on_topology(const char *members);

/* The error, or "accepted". Unless it is XML, the text is the members of a document. */
struct error routing_refusal(const char *text);

/* The end of a text, as long as the expected one. */
#define CHECK_END(actual, expected) CHECK_TEXT(routing_tail(actual, expected), expected)
const char *routing_tail(const char *text, const char *expected);

#define CHECK_ADDRESS(address, expected) CHECK_TEXT(ip_address_text(&(address)).text, expected)

#endif
