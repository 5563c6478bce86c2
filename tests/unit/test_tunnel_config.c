/* What the leaves of ietf-te and its augmentations become. */
#include <math.h>

#include "tests/unit/routing_documents.h"

static const struct te_tunnel_settings *tunnel_of(const struct yang_config *config)
{
    return config->routing->te->tunnels;
}

static void check_places(const struct path_places *places, const char *expected)
{
    static const char *const kinds[] = {"node", "link", "address", "unnumbered", "srlg"};
    struct buffer text = {0};

    for (size_t i = 0; i < places->count; i++) {
        const struct path_place *place = &places->items[i];
        buffer_printf(&text, "%s%s%s", i ? ", " : "", place->strict ? "strict " : "",
                      kinds[place->kind]);
        if (place->kind != PLACE_SRLG)
            buffer_printf(&text, " %s", ip_address_text(&place->prefix.address).text);
        if (place->number)
            buffer_printf(&text, " %u", place->number);
    }
    CHECK_TEXT(buffer_text(&text), expected);
    buffer_free(&text);
}

static void check_hops(const struct te_path_settings *path, const char *expected)
{
    struct buffer text = {0};

    for (size_t i = 0; i < path->hop_count; i++) {
        const struct hop *hop = &path->hops[i].hop;
        buffer_printf(&text, "%s%s%s%c%u%s", i ? ", " : "", path->hops[i].is_included ? "" : "not ",
                      ip_address_text(&hop->address).text, hop->kind == HOP_UNNUMBERED ? '#' : '/',
                      hop->number, hop->loose ? " loose" : "");
    }
    CHECK_TEXT(buffer_text(&text), expected);
    buffer_free(&text);
}

TEST(a_bare_tunnel_has_the_defaults_and_one_path)
{
    struct yang_config config = routing_accept(ROUTER "," TE(TUNNELS("{'name':'t'," TO_C "}")));
    const struct te_tunnel_settings *tunnel = tunnel_of(&config);
    const struct te_path_settings *path = tunnel->paths;

    CU_ASSERT(config.routing->te->is_enabled && config.routing->te->notifies);
    CU_ASSERT(tunnel->is_admin_up && !tunnel->id && !tunnel->description &&
              !tunnel->signalled_name);
    CU_ASSERT(tunnel->bandwidth == 0 && !tunnel->auto_bandwidth.is_enabled);
    CU_ASSERT(tunnel->steering.is_shortcut && !tunnel->steering.has_color);
    CHECK_ADDRESS(tunnel->source, "10.0.0.1");
    CHECK_NUMBER(tunnel->steering.binding_label, LABEL_NONE);
    CHECK_NUMBER(tunnel->session_flags, TE_SESSION_FLAGS);
    CHECK_NUMBER(tunnel->retry_time, TE_RETRY_TIME);
    CHECK_NUMBER(tunnel->path_count, 1);
    CHECK_TEXT(path->name, "primary");
    CHECK_NUMBER(path->method, METHOD_EXPLICIT);
    CU_ASSERT(!path->hop_count && !path->delegates && !path->has_own_bandwidth);
    CU_ASSERT(path->recovery.restores && path->recovery.reverts);
    CHECK_NUMBER(path->recovery.readiness, READY_ON_FAILURE);
    CHECK_NUMBER(path->constraints.setup_priority, 7);
    CHECK_NUMBER(path->constraints.bounds[METRIC_HOPS], PATH_UNBOUNDED);
    CHECK_ADDRESS(path->constraints.destination, "10.0.0.3");
    CHECK_NUMBER(config.routing->warnings.count, 0);
    yang_config_free(&config);

    config = routing_accept_on_topology(
        TE(TUNNELS("{'name':'t','source':{'node-id':'b'},'destination':{'node-id':'c'}}")));
    CHECK_NUMBER(tunnel_of(&config)->paths->method, METHOD_LOCAL);
    CHECK_ADDRESS(tunnel_of(&config)->source, "10.0.0.2");
    CHECK_ADDRESS(tunnel_of(&config)->destination, "10.0.0.3");
    yang_config_free(&config);
}

static void check_router_id(const char *members, const char *expected)
{
    struct yang_config config = routing_accept(members);

    CHECK_ADDRESS(config.routing->rsvp->router_id, expected);
    CHECK_ADDRESS(config.routing->te->router_id, expected);
    CHECK_ADDRESS(tunnel_of(&config)->source, expected);
    yang_config_free(&config);
}

#define ONE_SOURCE                                                                                 \
    TE(TUNNELS("{'name':'a'," TO_C "},{'name':'b','source':{'te-node-id':'10.0.0.7'}," TO_C "}"))

TEST(the_router_id_is_given_or_the_entitys_or_a_tunnels)
{
    check_router_id(ENTITY("'addr':['10.0.0.8']") "," ROUTER "," ONE_SOURCE, "10.0.0.1");
    check_router_id(ENTITY("'addr':['::1','10.0.0.8']") "," ONE_SOURCE, "10.0.0.8");
    check_router_id(ENTITY("'addr':['0.0.0.0']") "," ONE_SOURCE, "10.0.0.7");
    check_router_id(ENTITY("'addr':['127.0.0.1']") "," ONE_SOURCE, "10.0.0.7");
    check_router_id(ENTITY("'addr':['127.0.0.1']") "," TUNNEL_ALONE("'color':1"), "127.0.0.1");
}

TEST(every_leaf_of_a_tunnel_reaches_its_setting)
{
    /* clang-format off */
    struct yang_config config = routing_accept(TUNNEL(
        PRIMARIES("{'name':'p'}") ","
        "'identifier':65535,'color':0,'description':'to c','source':{'te-node-id':'10.0.0.9'},"
        "'admin-state':" TYPES "tunnel-admin-state-down','bidirectional':false,"
        "'encoding':" TYPES "lsp-encoding-packet','switching-type':" TYPES "switching-psc1',"
        "'controller':{'controller-entity-id':'me'},'reoptimize-timer':11,"
        "'ietf-rsvp-te:retry-timer':12,'ietf-rsvp-te:lsp-signaled-name':'named',"
        "'ietf-rsvp-te:session-attribute':[" TYPES "local-protection-desired',"
            TYPES "soft-preemption-desired'," TYPES "node-protection-desired'],"
        "'ietf-te-device:lsp-install-interval':13,'ietf-te-device:lsp-cleanup-interval':14,"
        MPLS "forwarding':{'binding-label':16,'load-share':17,'policy-class':7},"
        MPLS "tunnel-igp-shortcut':{'shortcut-eligible':false,'metric':-18,"
            "'metric-type':" TYPES "lsp-metric-relative','routing-afs':['ipv6']},"
        PACKET("'set-bandwidth':'80'")));
    /* clang-format on */
    const struct te_tunnel_settings *tunnel = tunnel_of(&config);
    const struct tunnel_steering *steering = &tunnel->steering;

    CHECK_NUMBER(tunnel->id, 65535);
    CHECK_TEXT(tunnel->description, "to c");
    CHECK_ADDRESS(tunnel->source, "10.0.0.9");
    CU_ASSERT(!tunnel->is_admin_up && steering->has_color && !steering->is_shortcut);
    CHECK_NUMBER(tunnel->reoptimize_time, 11);
    CHECK_NUMBER(tunnel->retry_time, 12);
    CHECK_TEXT(tunnel->signalled_name, "named");
    CHECK_NUMBER(tunnel->session_flags, 0x51);
    CHECK_NUMBER(tunnel->install_time, 13);
    CHECK_NUMBER(tunnel->cleanup_time, 14);
    CHECK_NUMBER(steering->binding_label, 16);
    CHECK_NUMBER(steering->load_share, 17);
    CHECK_NUMBER(steering->policy_class, 7);
    CHECK_NUMBER(steering->metric_type, SHORTCUT_RELATIVE);
    CU_ASSERT(steering->has_metric && steering->metric == -18);
    CHECK_NUMBER(steering->families, 1 << IP_V6);
    CHECK_NUMBER(tunnel->bandwidth, 10000);
    yang_config_free(&config);
}

TEST(the_globals_reach_their_settings_and_each_tunnel)
{
    /* clang-format off */
    struct yang_config config = routing_accept(ROUTER "," TE("'enable':false,"
        "'pcep-bridge:notification-enable':false,'pcep-bridge:notification-max-rate':5,"
        "'globals':{'ietf-te-device:lsp-install-interval':6,"
            "'ietf-te-device:lsp-cleanup-interval':7},"
        MPLS "performance-thresholds':{'throttle':{'one-way-delay-offset':8,'measure-interval':9,"
            "'advertisement-interval':10,'suppression-interval':11,"
            "'threshold-out':{'one-way-delay':12,'two-way-packet-loss':'0.25'},"
            "'threshold-in':{'one-way-residual-bandwidth':'0x1.8p3'},"
            "'threshold-accelerated-advertisement':{'one-way-min-delay':0}}},"
        TUNNELS("{'name':'u'," TO_C "},"
                "{'name':'t'," TO_C ",'ietf-te-device:lsp-install-interval':0}")));
    /* clang-format on */
    const struct te_settings *te = config.routing->te;
    const struct te_throttle *throttle = &te->throttle;

    CU_ASSERT(!te->is_enabled && !te->notifies && te->notification_max_rate == 5);
    CU_ASSERT(te->install_time == 6 && te->cleanup_time == 7);
    CHECK_TEXT(te->tunnels[0].name, "t");
    CU_ASSERT(te->tunnels[0].install_time == 0 && te->tunnels[0].cleanup_time == 7);
    CHECK_NUMBER(te->tunnels[1].install_time, 6);
    CHECK_NUMBER(throttle->delay_offset, 8);
    CHECK_NUMBER(throttle->measure_interval, 9);
    CHECK_NUMBER(throttle->advertisement_interval, 10);
    CHECK_NUMBER(throttle->suppression_interval, 11);
    CHECK_NUMBER(throttle->out.given, 1 << ONE_WAY_DELAY | 1 << TWO_WAY_PACKET_LOSS);
    CHECK_NUMBER(throttle->out.values[ONE_WAY_DELAY], 12);
    CU_ASSERT(throttle->out.values[TWO_WAY_PACKET_LOSS] == 0.25);
    CHECK_NUMBER(throttle->in.values[ONE_WAY_RESIDUAL_BANDWIDTH], 12);
    CHECK_NUMBER(throttle->accelerated.given, 1 << ONE_WAY_MIN_DELAY);
    yang_config_free(&config);
}

TEST(an_empty_container_is_not_kept)
{
    struct yang_config config = routing_accept(TUNNEL(PACKET("'auto-bandwidth':{'overflow':{}}")));
    struct lyd_node *found;

    CU_ASSERT(!tunnel_of(&config)->auto_bandwidth.is_enabled);
    CHECK_NUMBER(lyd_find_path(config.routing->tree,
                               "/ietf-te:te/tunnels/tunnel[name='t']/ietf-te-mpls:packet-bandwidth",
                               false, &found),
                 LY_EINCOMPLETE);
    yang_config_free(&config);
}

TEST(automatic_bandwidth_is_in_bytes_and_begins_at_its_least)
{
    /* clang-format off */
    struct yang_config config = routing_accept(TUNNEL(AUTOMATIC(
        "'min-bw':'8','max-bw':'80','adjust-interval':3,'adjust-threshold':4,"
        "'overflow':{'enabled':true,'overflow-threshold':50,'trigger-event-count':6},"
        "'underflow':{'enabled':true}")));
    /* clang-format on */
    const struct te_auto_bandwidth *automatic = &tunnel_of(&config)->auto_bandwidth;

    CU_ASSERT(automatic->is_enabled && automatic->least == 1000 && automatic->most == 10000);
    CU_ASSERT(automatic->interval == 3 && automatic->threshold == 4);
    CU_ASSERT(automatic->overflow.is_enabled && automatic->underflow.is_enabled);
    CU_ASSERT(automatic->overflow.threshold == 50 && automatic->overflow.count == 6);
    CU_ASSERT(automatic->underflow.threshold == 4 && automatic->underflow.count == 1);
    CHECK_NUMBER(tunnel_of(&config)->bandwidth, 1000);
    yang_config_free(&config);

    config = routing_accept(TUNNEL(BANDWIDTH(0x1p12) "," AUTOMATIC("'min-bw':'8'")));
    automatic = &tunnel_of(&config)->auto_bandwidth;
    CU_ASSERT(isinf(automatic->most) && !automatic->overflow.is_enabled);
    CU_ASSERT(automatic->interval == 86400 && automatic->threshold == 5);
    CHECK_NUMBER(tunnel_of(&config)->bandwidth, 4096);
    yang_config_free(&config);
}

#define BOUND(metric, most)                                                                        \
    "{'metric-type':" TYPES "path-metric-" metric "','upper-bound':'" #most "'}"
#define BOUNDS(entries) "'path-metric-bounds':{'path-metric-bound':[" entries "]}"
#define USAGE(name) "{'usage':" TYPES "resource-aff-" name "',"
#define MASKS(entries) "'path-affinities-values':{'path-affinities-value':[" entries "]}"
#define GROUPS(entries) "'path-affinity-names':{'path-affinity-name':[" entries "]}"

TEST(a_path_overrides_its_named_constraint_and_that_the_tunnel)
{
    /* clang-format off */
    struct yang_config config = routing_accept_on_topology(ROUTER "," TE("'globals':{"
        "'named-admin-groups':{'named-admin-group':[{'name':'red','bit-position':31},"
            "{'name':'blue','bit-position':4}]},"
        "'named-srlgs':{'named-srlg':[{'name':'duct','value':40}]},"
        "'named-path-constraints':{'named-path-constraint':[{'name':'gold','hold-priority':2,"
            PACKET("'set-bandwidth':'16'") "," BOUNDS(BOUND("hop", 3) "," BOUND("te", 50)) ","
            MASKS(USAGE("exclude-any") "'value':'01'}," USAGE("include-any") "'value':'02'}") ","
            GROUPS(USAGE("exclude-any") "'affinity-name':[{'name':'red'}]}") ","
            "'path-srlgs-names':{'path-srlgs-name':[{'usage':" TYPES "route-exclude-srlg',"
                "'names':['duct']}]}," HOPS(NODE_HOP(1, "10.0.0.2")) "}]}},"
        TUNNELS("{'name':'t'," TO_C ",'setup-priority':5,'hold-priority':4," BANDWIDTH(500) ","
            PRIMARIES("{'name':'a'},{'name':'b','named-path-constraint':'gold'},"
                "{'name':'c','named-path-constraint':'gold','setup-priority':7,'hold-priority':0,"
                BANDWIDTH(0) "," BOUNDS(BOUND("te", 0) "," BOUND("delay-average", 9)) ","
                GROUPS(USAGE("include-any") "'affinity-name':[{'name':'blue'}]}") ","
                "'path-srlgs-lists':{'path-srlgs-list':[{'usage':" TYPES "route-exclude-srlg',"
                    "'values':[41]}]}," HOPS(NODE_HOP(1, "10.1.0.2")) "}") "}")));
    /* clang-format on */
    const struct te_path_settings *paths = tunnel_of(&config)->paths;
    const struct path_request *a = &paths[0].constraints;
    const struct path_request *b = &paths[1].constraints;
    const struct path_request *c = &paths[2].constraints;

    CU_ASSERT(!paths[0].has_own_bandwidth && paths[1].has_own_bandwidth &&
              paths[2].has_own_bandwidth);
    CU_ASSERT(a->bandwidth == 500 && b->bandwidth == 2000 && c->bandwidth == 0);
    CU_ASSERT(a->setup_priority == 5 && b->setup_priority == 5 && c->setup_priority == 7);
    CU_ASSERT(a->hold_priority == 4 && b->hold_priority == 2 && c->hold_priority == 0);
    CU_ASSERT(b->bounds[METRIC_TE] == 50 && c->bounds[METRIC_TE] == PATH_UNBOUNDED);
    CU_ASSERT(c->bounds[METRIC_HOPS] == 3 && c->bounds[METRIC_DELAY] == 9);
    CU_ASSERT(!a->exclude_any && b->exclude_any == 0x80000001 && c->exclude_any == 0x80000001);
    CU_ASSERT(b->include_any == 2 && c->include_any == 0x10 && !c->include_all);
    check_places(&b->excluded, "srlg 40");
    check_places(&c->excluded, "srlg 40, srlg 41");
    check_hops(&paths[1], "10.0.0.2/32");
    check_hops(&paths[2], "10.1.0.2/32");
    yang_config_free(&config);
}

TEST(each_method_has_its_leaves)
{
    /* clang-format off */
    struct yang_config config = routing_accept_on_topology(TUNNEL(PRIMARIES(
        "{'name':'a','compute-only':[null],'k-requested-paths':3,'optimizations':{"
            "'optimization-metric':[{'metric-type':" TYPES "path-metric-igp'}]}},"
        "{'name':'b'," BY_PCE ",'path-computation-server':{'id':'10.0.0.9','type':'ip'},"
            "'optimizations':{'objective-function':{"
                "'objective-function-type':" TYPES "of-minimize-load-path'}}},"
        "{'name':'c'," BY_PCE ",'lockdown':[null]},"
        "{'name':'d'," BY_PCE ",'compute-only':[null]},"
        "{'name':'e'," EXPLICIT ",'pcep-bridge:delegate':true},"
        "{'name':'f','path-computation-method':" TYPES "path-explicitly-defined'},"
        "{'name':'g'," BY_PCE ",'pcep-bridge:delegate':false}")));
    /* clang-format on */
    const struct te_path_settings *paths = tunnel_of(&config)->paths;
    const enum te_method methods[] = {METHOD_LOCAL,    METHOD_PCE,      METHOD_PCE, METHOD_PCE,
                                      METHOD_EXPLICIT, METHOD_EXPLICIT, METHOD_PCE};

    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        CHECK_NUMBER(paths[i].method, methods[i]);
        CHECK_NUMBER(paths[i].delegates, i == 1 || i == 4);
        CHECK_NUMBER(paths[i].is_compute_only, i == 0 || i == 3);
        CHECK_NUMBER(paths[i].is_locked_down, i == 2);
        CHECK_NUMBER(paths[i].constraints.wanted, i ? 1 : 3);
    }
    CHECK_NUMBER(paths[0].constraints.metric, METRIC_IGP);
    CHECK_NUMBER(paths[1].constraints.objective, OBJECTIVE_MLP);
    CHECK_ADDRESS(paths[1].pce, "10.0.0.9");
    CHECK_NUMBER(paths[2].pce.family, IP_UNKNOWN);
    yang_config_free(&config);
}

/* clang-format off */
#define THREE_HOPS \
    "{'index':9,'numbered-link-hop':{'link-tp-id':'10.1.0.1'}}," \
    "{'index':1,'unnumbered-link-hop':{'node-id':'10.0.0.3','link-tp-id':6," \
        "'direction':'incoming'}}," \
    "{'index':5,'numbered-node-hop':{'node-id':'10.0.0.77','hop-type':'loose'}}"
/* clang-format on */

TEST(hops_are_kept_as_written_and_found_in_the_topology)
{
    const char *written = "10.1.0.1/32, 10.0.0.3#6, 10.0.0.77/32 loose";
    /* clang-format off */
    struct yang_config config = routing_accept_on_topology(TUNNEL(PRIMARIES(
        "{'name':'a'," EXPLICIT "," HOPS(THREE_HOPS) "},"
        "{'name':'b'," BY_PCE "," HOPS(THREE_HOPS) "},"
        "{'name':'c'," HOPS(THREE_HOPS) "},"
        "{'name':'d','explicit-route-objects':{"
            "'route-object-exclude-always':[{'index':1,'numbered-node-hop':{'node-id-uri':'b'}}],"
            "'route-object-include-exclude':[{'index':1,'srlg':{'srlg':4},"
                "'explicit-route-usage':" TYPES "route-exclude-srlg'},"
                "{'index':2,'explicit-route-usage':" TYPES "route-exclude-object',"
                "'numbered-link-hop':{'link-tp-id':'10.1.0.2'}}]}}")));
    /* clang-format on */
    const struct te_path_settings *paths = tunnel_of(&config)->paths;

    check_hops(&paths[0], written);
    check_places(&paths[0].constraints.included, "");
    check_hops(&paths[1], written);
    check_places(&paths[1].constraints.included,
                 "strict link 10.1.0.2, strict unnumbered 10.0.0.3 6, node 10.0.0.77");
    CHECK_NUMBER(paths[1].constraints.bounds[METRIC_HOPS], PATH_UNBOUNDED);
    CHECK_NUMBER(paths[2].constraints.bounds[METRIC_HOPS], 0);
    check_hops(&paths[3], "not 10.1.0.2/32, not 10.0.0.2/32");
    check_places(&paths[3].constraints.excluded, "srlg 4, link 10.1.0.2, node 10.0.0.2");
    yang_config_free(&config);

    config = routing_accept(PATH(BY_PCE "," HOPS(THREE_HOPS)));
    check_places(&tunnel_of(&config)->paths->constraints.included,
                 "strict address 10.1.0.1, strict unnumbered 10.0.0.3 6, node 10.0.0.77");
    yang_config_free(&config);
}

TEST(paths_are_in_order_of_preference_with_their_candidates)
{
    /* clang-format off */
    struct yang_config config = routing_accept_on_topology(TUNNEL(
        PRIMARIES("{'name':'a','preference':10,'disjointness':'node','candidate-secondary-paths':{"
                      "'candidate-secondary-path':[{'secondary-path':'x'},{'secondary-path':'z'}]}},"
                  "{'name':'b','preference':9}") ","
        SECONDARIES("{'name':'x','preference':3},{'name':'y','preference':2},"
                    "{'name':'z','disjointness':'link srlg'}")));
    /* clang-format on */
    const struct te_path_settings *paths = tunnel_of(&config)->paths;

    for (size_t i = 0; i < 5; i++) {
        CHECK_NUMBER(*paths[i].name, "bazyx"[i]);
        CHECK_NUMBER(paths[i].is_secondary, i >= 2);
    }
    CHECK_NUMBER(paths[1].preference, 10);
    CHECK_NUMBER(paths[0].candidate_count, 3);
    CU_ASSERT(paths[0].candidates[0] == 2 && paths[0].candidates[2] == 4);
    CHECK_NUMBER(paths[1].candidate_count, 2);
    CU_ASSERT(paths[1].candidates[0] == 4 && paths[1].candidates[1] == 2);
    CHECK_NUMBER(paths[1].disjointness, 0);
    CHECK_NUMBER(paths[2].disjointness, DIVERSE_LINK | DIVERSE_SRLG);
    CHECK_NUMBER(paths[3].disjointness, 0);
    CHECK_NUMBER(paths[4].disjointness, DIVERSE_NODE);
    yang_config_free(&config);
}

#define SCHEME(name) "'restoration-scheme':" TYPES "restoration-scheme-" name "'"
#define RESTORATION(members) TUNNEL(TWO_PATHS ",'restoration':{" members "}")

TEST(protection_and_restoration_come_out_together)
{
    /* clang-format off */
    static const struct {
        const char *members;
        struct te_recovery expected;
    } cases[] = {
        {RESTORATION(SCHEME("rerouting") ",'hold-off-time':1,'wait-to-restore':2,"
                     "'wait-to-revert':3"), {READY_ON_FAILURE, true, true, 1, 2, 3}},
        {RESTORATION(SCHEME("precomputed") ",'restoration-reversion-disable':true"),
         {READY_COMPUTED, true, false, 0, 0, 0}},
        {RESTORATION(SCHEME("presignaled")), {READY_SIGNALLED, true, true, 0, 0, 0}},
        {RESTORATION(SCHEME("preconfigured")), {READY_SIGNALLED, true, true, 0, 0, 0}},
        {RESTORATION("'restoration-type':" TYPES "lsp-restoration-restore-none'"),
         {READY_ON_FAILURE, false, true, 0, 0, 0}},
        {TUNNEL(TWO_PATHS ",'protection':{'protection-type':" TYPES "lsp-protection-1-for-1',"
                "'hold-off-time':4,'protection-reversion-disable':true},"
                "'restoration':{'wait-to-restore':5}"), {READY_SIGNALLED, true, false, 4, 5, 0}},
    };
    /* clang-format on */

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct yang_config config = routing_accept(cases[i].members);
        for (size_t j = 0; j < 2; j++) {
            const struct te_recovery *recovery = &tunnel_of(&config)->paths[j].recovery;
            CHECK_NUMBER(recovery->readiness, cases[i].expected.readiness);
            CHECK_NUMBER(recovery->restores, cases[i].expected.restores);
            CHECK_NUMBER(recovery->reverts, cases[i].expected.reverts);
            CHECK_NUMBER(recovery->hold_off_time, cases[i].expected.hold_off_time);
            CHECK_NUMBER(recovery->wait_to_restore, cases[i].expected.wait_to_restore);
            CHECK_NUMBER(recovery->wait_to_revert, cases[i].expected.wait_to_revert);
        }
        yang_config_free(&config);
    }
}
