/* What is refused in the routing part of a configuration, and what gets a warning. */
#include <string.h>

#include "rsvp/router.h"
#include "tests/unit/routing_documents.h"

/* The end of the message, from the last step of its path. */
struct complaint {
    const char *members;
    const char *expected;
};

static void check_refusals(const struct complaint *cases, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct error error = routing_refusal(cases[i].members);
        CHECK_END(error.text, cases[i].expected);
        CU_ASSERT_NSTRING_EQUAL(error.text, "/ietf-", strlen("/ietf-"));
    }
}

#define SECRET "'key-string':{'keystring':'k'}"
#define USES_CHAIN E0("'authentication':{'enabled':true," EXT "key-chain':'c'}")
#define LIFETIME(members) KEY(SECRET ",'lifetime':{'send-accept-lifetime':{" members "}}")
#define NEIGHBOR(members) RSVP(ON_E0 ",'neighbors':{'neighbor':[{" members "}]}")
#define RESTART(members) RSVP(ON_E0 ",'graceful-restart':{" members "}")
#define TE_INTERFACE(members)                                                                      \
    ROUTER "," TE("'ietf-te-device:interfaces':{'interface':[{" members "}]}")
#define GLOBALS(members) TE("'globals':{" members "}")
#define NAMED(members)                                                                             \
    GLOBALS("'named-path-constraints':{'named-path-constraint':[{'name':'n'," members "}]}")
#define SHORTCUT(members) TUNNEL(MPLS "tunnel-igp-shortcut':{" members "}")
#define PROTECTED                                                                                  \
    "'protection':{'protection-type':" TYPES "lsp-protection-1-for-1','hold-off-time':1}"
#define PUSHING STATIC_LSPS("{'name':'s'," OUT_LABELS("{'id':1,'label':16}") "}")
#define ON_S MPLS "static-lsp-name':'s'"
#define STATIC_PATH(members)                                                                       \
    PUSHING "," TUNNEL_ALONE(PRIMARIES("{'name':'p'," ON_S "," members "}"))
#define STATIC_TUNNEL(members)                                                                     \
    PUSHING "," TUNNEL_ALONE(PRIMARIES("{'name':'p'," ON_S "}") "," members)
#define NO_EFFECT ": it has no effect "
#define TEN "0123456789"
#define FIFTY TEN TEN TEN TEN TEN
#define NAME_250 FIFTY FIFTY FIFTY FIFTY FIFTY
#define BAD_NAME                                                                                   \
    "/name: it must be the kernel's name of an interface: 1 to 15 characters, with no space, "     \
    "slash or colon"

/* clang-format off */
static const struct complaint of_rsvp[] = {
    {RSVP("'interfaces':{'interface':[{'name':'Gi0/1'}]}"), BAD_NAME},
    {"'ietf-interfaces:interfaces':{'interface':[{'name':'" TEN "abcdef'}]}", BAD_NAME},
    {"'ietf-interfaces:interfaces':{'interface':[{'name':'e0','enabled':false}]}",
     "/enabled" NO_EFFECT "on an interface that is not in RSVP's list"},
    {RSVP("'interfaces':{'interface':[{'name':'e0'},{'name':'e0'}]}"), "[name='e0']: given twice"},
    {"<te xmlns='urn:ietf:params:xml:ns:yang:ietf-te'><enable>true</enable></te>"
     "<te xmlns='urn:ietf:params:xml:ns:yang:ietf-te'><enable>true</enable></te>",
     "/ietf-te:te: given twice"},
    {ROUTING("'router-id':'224.0.0.1'"), "/router-id: 224.0.0.1 is no host's address"},
    {ROUTING(PROTOCOLS(INSTANCE("a", "") "," INSTANCE("b", ""))),
     "[name='b']: there can be only one instance of RSVP"},
    {ROUTING(PROTOCOLS("{'type':'routing-protocol','name':'a'}")),
     "[name='a']: the only protocol here is ietf-rsvp:rsvp"},
    {ROUTING(PROTOCOLS("{'type':'ietf-rsvp:rsvp','name':'a'}")),
     "[name='a']: it needs the container ietf-rsvp:rsvp"},
    {E0(EXT "refresh-interval':0"), ":refresh-interval: it must be from 1 to 4294967"},
    {E0(EXT "refresh-interval':4294968"), ":refresh-interval: it must be from 1 to 4294967"},
    {E0(EXT "refresh-misses':256"), ":refresh-misses: it must be from 1 to 255"},
    {E0("'hellos':{" EXT "hello-interval':0}"), ":hello-interval: it must be from 1 to 4294967295"},
    {E0("'refresh-reduction':{" EXT "ack-max-size':19}"),
     ":ack-max-size: it must be from 20 to 65535"},
    {E0("'refresh-reduction':{" EXT "ack-retransmit-time':0}"),
     ":ack-retransmit-time: it must be from 1 to 4294967295"},
    {E0("'authentication':{'enabled':true}"),
     "[name='e0']: authentication is enabled, and needs an authentication-key or a key-chain; "
     "an export leaves secrets out"},
    {E0("'authentication':{'authentication-key':'k'}"),
     "/authentication-key" NO_EFFECT "unless enabled is true"},
    {RSVP("'interfaces':{'authentication':{'authentication-key':'k'},'interface':[{'name':'e0'}]}"),
     "/interfaces/authentication/authentication-key" NO_EFFECT "unless enabled is true"},
    {E0("'authentication':{'enabled':true,'authentication-key':''}"),
     "/authentication-key: it is empty"},
    {E0("'authentication':{'enabled':true,'authentication-key':'k'," EXT "retransmits':1}"),
     ":retransmits" NO_EFFECT "without challenge"},
    {E0("'authentication':{'authentication-key':'k'," EXT "key-chain':'c'}"),
     ":key-chain: it excludes authentication-key"},
    {KEY(SECRET) "," E0("'authentication':{" EXT "key-chain':'c',"
                        "'crypto-algorithm':'ietf-key-chain:md5'}"),
     "/crypto-algorithm" NO_EFFECT "with a key-chain, whose keys have their own"},
    {USES_CHAIN, ":key-chain: there is no key chain of that name"},
    {USES_CHAIN "," CHAIN("'description':''"), ":key-chain: that chain has no key"},
    {USES_CHAIN "," CHAIN("'key':[{'key-id':'281474976710656'," SECRET "}]"),
     "[key-id='281474976710656']: RSVP's key ids have 48 bits"},
    {KEY("'crypto-algorithm':'md5'"),
     "[key-id='1']: it needs a key-string; an export leaves secrets out"},
    {KEY("'key-string':{'keystring':'k','hexadecimal-string':'00'}"),
     "/keystring: it excludes hexadecimal-string"},
    {LIFETIME("'always':[null],'duration':1"), "/always: it excludes duration"},
    {LIFETIME("'duration':1"), "-lifetime: a duration needs a start-date-time"},
    {LIFETIME("'start-date-time':'2030-01-01T00:00:00Z','end-date-time':'2030-01-01T00:00:00Z'"),
     "-lifetime: it must end after it starts"},
    {LIFETIME("'end-date-time':'9999-12-31T23:59:59Z'"),
     "/end-date-time: it must be in the years 1970 to 9998; for no limit, leave it out"},
    {NEIGHBOR("'address':'10.0.0.2','epoch':1"),
     "/epoch: it is learnt from the neighbour's messages"},
    {NEIGHBOR("'address':'::ffff:10.0.0.2'"),
     "/address: it must be an IPv4 address, without a zone"},
    {NEIGHBOR("'address':'10.0.0.2%e0'"), "/address: it must be an IPv4 address, without a zone"},
    {NEIGHBOR("'address':'10.0.0.2','expiry-time':0"),
     "/expiry-time: it must be from 1 to 4294967295"},
    {NEIGHBOR("'address':'10.0.0.2','interface':'e1'"),
     "/interface: that interface is not in RSVP's list"},
    {RESTART("'local-restart-time':5"), "/local-restart-time" NO_EFFECT "unless enabled is true"},
    {RESTART("'helper-mode':{'max-helper-restart-time':5}"),
     "/max-helper-restart-time" NO_EFFECT "unless enabled is true"},
    {RESTART("'enabled':true,'local-recovery-time':4294968"),
     "/local-recovery-time: it must be from 0 to 4294967"},
    {TE_INTERFACE("'name':'e1'"), "[name='e1']" NO_EFFECT "on an interface that is not in RSVP's list"},
    {TE_INTERFACE("'name':'e0','ietf-rsvp-te-mpls:bandwidth-mpls-reservable':"
                  "{'absolute-value':'320000000001'}"),
     "/absolute-value: it must be from 0 to 320000000000"},
};

static const struct complaint of_mpls[] = {
    {BLOCKS("{'index':'a','start-label':100,'end-label':99}"),
     "[index='a']: it needs a start-label, and an end-label that is not lower"},
    {BLOCKS("{'index':'a','start-label':100}"),
     "[index='a']: it needs a start-label, and an end-label that is not lower"},
    {BLOCKS("{'index':'a','start-label':'ietf-routing-types:gal-label','end-label':99}"),
     "/start-label: it must be a number from 16 to 1048575"},
    {BLOCKS("{'index':'a','start-label':99,'end-label':200},"
            "{'index':'b','start-label':16,'end-label':99}"), "[index='a']: it overlaps the block b"},
    {BLOCKS("{'index':'a','start-label':16,'end-label':1048575,"
            "'block-allocation-mode':'label-block-alloc-mode-application'}"),
     "/mpls-label-blocks: applications' blocks leave no label for RSVP"},
    {ROUTING("'ietf-mpls:mpls':{'mpls-label-blocks':{'mpls-label-block':["
             "{'index':'a','start-label':16,'end-label':99}]}}"),
     "[index='a']" NO_EFFECT "without RSVP"},
    {STATIC_LSPS("{'name':'s'}"), "[name='s']: it needs an incoming-label or labels to push, and "
     "those need an outgoing-interface"},
    {STATIC_LSPS("{'name':'s','operation':'swap-and-forward'," IN_LABEL("16") "}"),
     "[name='s']: swap-and-forward takes an incoming-label, one label to push and an "
     "outgoing-interface"},
    {STATIC_LSPS("{'name':'s'," IN_LABEL("16") "," OUT_LABELS("{'id':1}") "}"),
     "[id='1']: it needs a label"},
    {STATIC_LSPS("{'name':'s'," OUT_LABELS("{'id':1,'label':'ietf-routing-types:gal-label'}") "}"),
     "/label: ietf-routing-types:gal-label is not supported here"},
    {STATIC_LSPS("{'name':'s','in-segment':{'fec':{'incoming-interface':'e0'}}}"),
     "/incoming-interface" NO_EFFECT "without an incoming-label"},
    {PUSHING, "[name='s']: nothing enters it: it has no incoming-label, and is no tunnel's path"},
    {STATIC_LSPS("{'name':'s'," IN_LABEL("16") "}") ","
     TUNNEL_ALONE(MPLS "forwarding':{'binding-label':16}"),
     "/binding-label: the static-lsp s has that label too"},
    {STATIC_LSPS("{'name':'s'," IN_LABEL("16") "}") ","
     TUNNEL_ALONE(PRIMARIES("{'name':'p'," ON_S "}")),
     ":static-lsp-name: that static LSP has no outgoing-interface"},
    {PATH(ON_S), ":static-lsp-name: there is no static LSP of that name"},
    {TUNNEL("'signaling-type':" TYPES "path-setup-static'"),
     "[name='primary']: a static path needs ietf-te-mpls:static-lsp-name"},
    {STATIC_PATH("'signaling-type':" TYPES "path-setup-rsvp'"),
     ":static-lsp-name: it needs the signaling-type path-setup-static"},
    {STATIC_PATH(BY_PCE), "/path-computation-method" NO_EFFECT "on a static path"},
    {STATIC_PATH("'lockdown':[null]"), "/lockdown" NO_EFFECT "on a static path"},
    {STATIC_PATH(HOPS(NODE_HOP(1, "10.0.0.2"))), "[index='1']" NO_EFFECT "on a static path"},
    {STATIC_PATH("'pcep-bridge:delegate':true"),
     ":delegate: only a path that is signalled can be delegated"},
    {STATIC_TUNNEL("'ietf-rsvp-te:lsp-signaled-name':'n'"),
     ":lsp-signaled-name: it has no effect, since no path is signalled"},
    {STATIC_TUNNEL("'reoptimize-timer':1"), "/reoptimize-timer" NO_EFFECT "on a static path"},
};

static const struct complaint of_tunnels[] = {
    {TE(TUNNELS("{'name':'t'}")), "[name='t']: it needs a destination"},
    {TUNNEL_ALONE("'color':1"), "[name='t']: it needs a source, or /ietf-routing:routing/router-id"},
    {TUNNEL("'source':{'te-node-id':'2001:db8::1'}"),
     "/source: it must be an IPv4 address, without a zone"},
    {TUNNEL("'source':{'te-node-id':'0.0.0.0'}"), "/source: 0.0.0.0 is no host's address"},
    {TUNNEL("'source':{'te-node-id':'10.0.0.3'}"), "]: its destination is its source, 10.0.0.3"},
    {TUNNEL("'source':{'node-id':'a'}"),
     "/node-id: the topology has no node of that name; te-node-id takes an address"},
    {ROUTER "," TE(TUNNELS("{'name':''}")), "/name: it takes 1 to 255 bytes"},
    {TUNNEL("'ietf-rsvp-te:lsp-signaled-name':'" NAME_250 "abcdef'"),
     ":lsp-signaled-name: it takes 1 to 255 bytes"},
    {TUNNEL("'identifier':65536"), "/identifier: it must be from 1 to 65535"},
    {ROUTER "," TE(TUNNELS("{'name':'a','identifier':1," TO_C "},"
                           "{'name':'b','identifier':1," TO_C "}")),
     "[name='b']/identifier: the tunnel a has it too"},
    {ROUTER "," TE(TUNNELS("{'name':'t'," TO_C "," TWO_PATHS "},{'name':'t/s'," TO_C "}")),
     "]: two paths would have the name t/s in PCEP"},
    {TUNNEL(SECONDARIES("{'name':'" NAME_250 "abcd'}")),
     "[name='t']: its name, a slash and a path's name take more than 255 bytes"},
    {TUNNEL("'bidirectional':true"), "/bidirectional: tunnels have one direction"},
    {TUNNEL("'secondary-reverse-paths':{'secondary-reverse-path':[{'name':'r'}]}"),
     "[name='r']: tunnels have one direction"},
    {TUNNEL("'admin-state':" TYPES "tunnel-admin-state-auto'"),
     "/admin-state: tunnel-admin-state-auto is not supported here"},
    {TUNNEL("'signaling-type':" TYPES "path-setup-sr'"),
     "/signaling-type: path-setup-sr is not supported here"},
    {TUNNEL("'setup-priority':3"), "[name='primary']: its setup-priority, 3, is stronger than its "
     "hold-priority, 7, so such LSPs would preempt each other for ever"},
    {TUNNEL(BANDWIDTH(40000000000001)), "/te-bandwidth: RSVP carries at most 40 terabytes a second"},
    {TUNNEL("'te-bandwidth':{'generic':'1,2'}"), "/generic: it must be one number, of bytes a second"},
    {TUNNEL(BANDWIDTH(1) "," PACKET("'set-bandwidth':'1'")),
     "/set-bandwidth: it excludes te-bandwidth"},
    {TUNNEL(PACKET("'specification-type':'auto','set-bandwidth':'1'")),
     "/set-bandwidth: it needs the specification-type specified-value"},
    {TUNNEL(PACKET("'set-bandwidth':'1','auto-bandwidth':{'enabled':false}")),
     "/auto-bandwidth: it needs the specification-type auto"},
    {TUNNEL(PACKET("'specification-type':'specified-value'")),
     ":packet-bandwidth: specified-value needs a set-bandwidth"},
    {TUNNEL(PACKET("'specification-type':'specified-profile'")),
     "/specification-type: specified-profile is not supported here"},
    {TUNNEL(PACKET("'auto-bandwidth':{'min-bw':'1'}")),
     ":packet-bandwidth: auto needs auto-bandwidth/enabled"},
    {TUNNEL(AUTOMATIC("'min-bw':'2','max-bw':'1'")), "/auto-bandwidth: min-bw is above max-bw"},
    {TUNNEL(BANDWIDTH(1) "," AUTOMATIC("'min-bw':'1'")),
     "/auto-bandwidth: te-bandwidth is not between min-bw and max-bw"},
    {TUNNEL(AUTOMATIC("'adjust-interval':0")), "/adjust-interval: it must be from 1 to 4294967295"},
    {TUNNEL(AUTOMATIC("'overflow':{'overflow-threshold':5}")),
     "/overflow-threshold" NO_EFFECT "unless enabled is true"},
    {TUNNEL(AUTOMATIC("'underflow':{'enabled':true,'trigger-event-count':0}")),
     "/trigger-event-count: it must be from 1 to 65535"},
    {TUNNEL(AUTOMATIC("'min-bw':'1'") "," PRIMARIES("{'name':'p'," BANDWIDTH(1) "}")),
     ":packet-bandwidth: auto-bandwidth has no effect: each path is static or has its own bandwidth"},
    {SHORTCUT("'metric':1"), "/metric" NO_EFFECT "unless metric-type is absolute or relative"},
    {SHORTCUT("'metric-type':" TYPES "lsp-metric-absolute'"),
     ":tunnel-igp-shortcut: that metric-type needs a metric"},
    {SHORTCUT("'metric-type':" TYPES "lsp-metric-absolute','metric':-1"),
     "/metric: an absolute metric cannot be negative"},
    {SHORTCUT("'routing-afs':['unknown']"), "[.='unknown']: it must be ipv4 or ipv6"},
    {TUNNEL(PROTECTED), "/protection: it needs a second path"},
    {TUNNEL("'protection':{'protection-type':" TYPES "lsp-protection-unidir-1-plus-1'}"),
     "/protection-type: lsp-protection-unidir-1-plus-1 is not supported here"},
    {TUNNEL("'protection':{'wait-to-revert':1}"),
     "/wait-to-revert" NO_EFFECT "without a protection-type; restoration has the same"},
    {TUNNEL(TWO_PATHS "," PROTECTED ",'restoration':{'hold-off-time':2}"),
     "/restoration/hold-off-time: it differs from protection's, and there is one timer for both"},
    {TUNNEL("'restoration':{'restoration-scheme':" TYPES "restoration-scheme-presignaled'}"),
     "/restoration-scheme: it needs a second path"},
    {TUNNEL(TWO_PATHS "," PROTECTED
            ",'restoration':{'restoration-scheme':" TYPES "restoration-scheme-precomputed'}"),
     "/restoration-scheme: it has no effect: protection signals the second path"},
    {TUNNEL(TWO_PATHS "," PROTECTED
            ",'restoration':{'restoration-type':" TYPES "lsp-restoration-restore-all'}"),
     "/restoration-type: waiting until both LSPs have failed is not supported"},
    {TUNNEL("'restoration':{'restoration-type':" TYPES "lsp-restoration-restore-none',"
            "'wait-to-restore':1}"), "/wait-to-restore" NO_EFFECT "with lsp-restoration-restore-none"},
    {TE(MPLS "performance-thresholds':{'throttle':{'measure-interval':121}}"),
     "/throttle: suppression-interval, 120, is below measure-interval, 121"},
};

static const struct complaint of_paths[] = {
    {TUNNEL(PRIMARIES("{'name':'p'}") "," SECONDARIES("{'name':'p'}")),
     "/secondary-path[name='p']: a primary path has the same name"},
    {PATH("'candidate-secondary-paths':{'candidate-secondary-path':[{'secondary-path':'p'}]}"),
     "[secondary-path='p']: there is no secondary path of that name"},
    {PATH("'disjointness':'link'"), "/disjointness" NO_EFFECT "without a secondary path"},
    {TUNNEL(SECONDARIES("{'name':'s','disjointness':'link'," EXPLICIT "}")),
     "[name='s']: disjointness has no effect, since it is not computed"},
    {PATH("'path-computation-server':{'id':'10.0.0.9'}"),
     "/path-computation-server: it needs the method path-externally-queried"},
    {PATH(BY_PCE ",'path-computation-server':{'id':'pce.example'}"),
     "/path-computation-server: its id must be the IP address of a PCE"},
    {PATH(BY_PCE "," EXPLICIT), "/use-path-computation: it needs the method path-locally-computed"},
    {PATH("'k-requested-paths':0"), "/k-requested-paths: it must be from 1 to 255"},
    {PATH(BY_PCE ",'k-requested-paths':2"),
     "/k-requested-paths: only a locally computed path can have several routes"},
    {PATH(EXPLICIT ",'compute-only':[null]"), "/compute-only" NO_EFFECT "on a path that is not computed"},
    {PATH(EXPLICIT ",'lockdown':[null]"), "/lockdown" NO_EFFECT "on a path that is not computed"},
    {TUNNEL("'reoptimize-timer':1"), "/reoptimize-timer" NO_EFFECT "on a path that is not computed"},
    {PATH("'compute-only':[null],'pcep-bridge:delegate':true"),
     ":delegate: only a path that is signalled can be delegated"},
    {PATH(EXPLICIT ",'optimizations':{'optimization-metric':["
          "{'metric-type':" TYPES "path-metric-igp'}]}"),
     "path-metric-igp']" NO_EFFECT "on a path that is not computed"},
    {PATH(EXPLICIT ",'explicit-route-objects':{'route-object-exclude-always':["
          NODE_HOP(1, "10.0.0.2") "]}"),
     "[index='1']: nothing can be excluded from a path that is not computed"},
    {PATH(HOPS("{'index':1,'as-number-hop':{'as-number':1}}")),
     "[index='1']: only a node or a link can be included"},
    {PATH(HOPS(NODE_HOP(1, "2001:db8::1"))),
     "/numbered-node-hop: it must be an IPv4 address, without a zone"},
    {PATH(HOPS(NODE_HOP(1, "10.0.0.2") "," NODE_HOP(2, "10.0.0.2"))),
     "[index='2']: the path names this hop twice"},
    {PATH(HOPS("{'index':1,'numbered-node-hop':{'hop-type':'loose'}}")),
     "/numbered-node-hop: it needs a node-id"},
    {PATH(HOPS("{'index':1,'unnumbered-link-hop':{'node-id':'10.0.0.2'}}")),
     "/unnumbered-link-hop: it needs a link-tp-id"},
    {PATH(HOPS("{'index':1,'numbered-node-hop':{'node-id-uri':'b'}}")),
     "/node-id-uri: the topology has no node of that name; node-id takes an address"},
    {PATH(HOPS("{'index':1,'unnumbered-link-hop':{'node-id':'10.0.0.2','link-tp-id':1,"
               "'link-tp-id-uri':'p'}}")), "/link-tp-id-uri: link-tp-id-uri is not supported here"},
    {PATH("'named-path-constraint':'n'"),
     "/named-path-constraint: there is no named-path-constraint of that name"},
    {NAMED(PACKET("'specification-type':'auto'")), "/specification-type: auto is not supported here"},
    {NAMED("'path-affinity-names':{'path-affinity-name':[{'affinity-name':[{'name':'red'}],"
           "'usage':" TYPES "resource-aff-include-all'}]}"),
     "[name='red']: there is no named-admin-group of that name"},
    {NAMED("'path-srlgs-names':{'path-srlgs-name':[{'names':['duct'],"
           "'usage':" TYPES "route-exclude-srlg'}]}"), "[.='duct']: there is no named-srlg of that name"},
    {GLOBALS("'named-admin-groups':{'named-admin-group':[{'name':'red','bit-position':32}]}"),
     "/bit-position: it must be from 0 to 31"},
    {GLOBALS("'named-srlgs':{'named-srlg':[{'name':'duct'}]}"), "[name='duct']: it needs a value"},
};

#define PCC ENTITY("'addr':['10.0.0.1'],'role':'pcc'")

static const struct complaint warnings[] = {
    {RSVP(""), "/ietf-rsvp:rsvp: it lists no interface, so RSVP runs nowhere"},
    {E0("'hellos':{'enabled':false," EXT "hello-interval':5}"),
     ":hello-interval" NO_EFFECT "while enabled is false"},
    {E0("'authentication':{'enabled':false,'authentication-key':'k'}"),
     "/authentication-key" NO_EFFECT "while enabled is false"},
    {RESTART("'enabled':false,'local-restart-time':5"),
     "/local-restart-time" NO_EFFECT "while enabled is false"},
    {TUNNEL(PACKET("'auto-bandwidth':{'enabled':false,'min-bw':'1','max-bw':'2'}")),
     "/min-bw" NO_EFFECT "while enabled is false (and 1 more)"},
    {E0("'refresh-reduction':{" EXT "ack-hold-time':500}"), "[name='e0']: ack-hold-time is not "
     "below ack-retransmit-time, so a neighbour with the same settings sends messages twice"},
    {RSVP("'interfaces':{'hellos':{'enabled':false},'interface':[{'name':'e0'}]},"
          "'graceful-restart':{'enabled':true}"),
     "[name='e0']: without hellos there is no graceful restart on it"},
    {KEY(SECRET), "[name='c']: nothing uses it"},
    {USES_CHAIN "," LIFETIME("'start-date-time':'9000-01-01T00:00:00Z'"),
     "[name='c']: none of its keys may be sent yet"},
    {USES_CHAIN "," LIFETIME("'end-date-time':'1971-01-01T00:00:00Z'"),
     "[name='c']: its keys have expired, so the last stays in use"},
    {TUNNEL_ALONE("'source':{'te-node-id':'10.0.0.1'}"),
     "[name='t']: RSVP is not configured, so it cannot be signalled"},
    {TUNNEL("'restoration':{'restoration-reversion-disable':true,'wait-to-revert':1}"),
     "[name='t']: wait-to-revert has no effect while reversion is disabled"},
    {PATH("'preference':1"), "[name='p']: there is no topology to compute it on; with "
     "use-path-computation false, its hops or IP routing decide"},
    {PATH(BY_PCE), "[name='p']: there is no PCC entity to ask a PCE for it"},
    {PCC "," PATH(BY_PCE ",'path-computation-server':{'id':'10.0.0.9'}"),
     "/id: it is not one of the entity's peers"},
    {PCC "," PATH(EXPLICIT ",'pcep-bridge:delegate':true"),
     "[name='p']: only a PCC with the capability active can delegate it"},
};

static const struct complaint warnings_on_topology[] = {
    {TUNNEL("'source':{'te-node-id':'10.0.0.9'}"),
     "[name='primary']: the topology lacks the tunnel's source or destination"},
    {PATH(HOPS(NODE_HOP(1, "10.0.0.9"))),
     "[index='1']: the topology does not have it, so no path will be found"},
    {TUNNEL(PRIMARIES("{'name':'p','candidate-secondary-paths':{'candidate-secondary-path':["
                      "{'secondary-path':'a'}]}}") "," SECONDARIES("{'name':'a'},{'name':'b'}")),
     "[name='b']: it is no primary path's candidate"},
};
/* clang-format on */

TEST(what_cannot_be_done_is_refused_by_its_path)
{
    check_refusals(of_rsvp, COUNT_OF(of_rsvp));
    check_refusals(of_mpls, COUNT_OF(of_mpls));
    check_refusals(of_tunnels, COUNT_OF(of_tunnels));
    check_refusals(of_paths, COUNT_OF(of_paths));
}

static void check_warning(struct yang_config config, const char *expected)
{
    CHECK_NUMBER(config.routing->warnings.count, 1);
    if (config.routing->warnings.count)
        CHECK_END(config.routing->warnings.items[0], expected);
    yang_config_free(&config);
}

TEST(what_is_probably_not_meant_gets_one_warning)
{
    for (size_t i = 0; i < COUNT_OF(warnings); i++)
        check_warning(routing_accept(warnings[i].members), warnings[i].expected);
    for (size_t i = 0; i < COUNT_OF(warnings_on_topology); i++)
        check_warning(routing_accept_on_topology(warnings_on_topology[i].members),
                      warnings_on_topology[i].expected);
}

/* In the frame, @ stands for the entries. In an entry, # is its number and $ an address. */
static struct error refusal_of_many(const char *frame, const char *entry, size_t count)
{
    struct buffer text = {0};

    buffer_append(&text, frame, strcspn(frame, "@"));
    for (size_t i = 0; i < count; i++) {
        buffer_puts(&text, i ? "," : "");
        for (const char *at = entry; *at; at++)
            if (*at == '#')
                buffer_printf(&text, "%zu", i);
            else if (*at == '$')
                buffer_printf(&text, "10.9.%zu.%zu", i / 256, i % 256);
            else
                buffer_append(&text, at, 1);
    }
    buffer_puts(&text, strchr(frame, '@') + 1);

    struct error error = routing_refusal(text.data);
    buffer_free(&text);
    return error;
}

TEST(each_limit_is_reached_and_not_passed)
{
    /* clang-format off */
    static const struct {
        const char *frame;
        const char *entry;
        size_t limit;
        const char *expected;
    } cases[] = {
        {RSVP("'interfaces':{'interface':[@]}"), "{'name':'e#'}", RSVP_INTERFACE_LIMIT,
         "1024 interfaces"},
        {RSVP(ON_E0 ",'neighbors':{'neighbor':[@]}"), "{'address':'$','interface':'e0'}",
         RSVP_NEIGHBOR_LIMIT, "256 neighbours on an interface"},
        {STATIC_LSPS("{'name':'s'," IN_LABEL("16") "," OUT_LABELS("@") "}"), "{'id':#,'label':16}",
         LABEL_STACK_LIMIT, "8 labels"},
        {TUNNEL(PRIMARIES("@")), "{'name':'p#'}", TE_TUNNEL_PATH_LIMIT, "16 paths"},
        {PATH(HOPS("@")), "{'index':#,'numbered-node-hop':{'node-id':'$'}}", TUNNEL_HOP_LIMIT,
         "64 hops"},
        {PATH("'path-srlgs-lists':{'path-srlgs-list':[{'usage':" TYPES "route-exclude-srlg',"
              "'values':[@]}]}"), "#", 256, "256 SRLGs"},
    };
    /* clang-format on */

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        CHECK_TEXT(refusal_of_many(cases[i].frame, cases[i].entry, cases[i].limit).text,
                   "accepted");
        CHECK_END(refusal_of_many(cases[i].frame, cases[i].entry, cases[i].limit + 1).text,
                  cases[i].expected);
    }
}
