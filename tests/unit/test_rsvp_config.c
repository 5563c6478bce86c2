/* What the leaves of interfaces, key chains, RSVP and MPLS become. */
#include <string.h>

#include "tests/unit/routing_documents.h"

#define YEAR_2030 ((usec_t)1893456000 * USEC_PER_SEC)
#define DAY (86400 * USEC_PER_SEC)

/* clang-format off */
#define EVERY_LEAF \
    EXT "refresh-interval':11," EXT "refresh-misses':12," EXT "checksum-enable':[null]," \
    EXT "patherr-state-removal':[null]," \
    "'refresh-reduction':{" EXT "bundle-message-max-size':600," EXT "ack-hold-time':13," \
        EXT "ack-max-size':140," EXT "ack-retransmit-time':15," EXT "srefresh-max-size':160," \
        EXT "srefresh-ack-desired':[null]," EXT "srefresh-relative-period':17}," \
    "'hellos':{" EXT "interface-based':[null]," EXT "hello-interval':18," EXT "hello-misses':9}," \
    "'authentication':{'enabled':true,'authentication-key':'sesame'," \
        "'crypto-algorithm':'ietf-key-chain:hmac-sha-256'," EXT "lifetime':40," \
        EXT "window-size':21," EXT "challenge':[null]," EXT "retransmits':22}"
/* clang-format on */

static void check_key(const struct key *key, uint64_t id, enum key_algorithm algorithm,
                      const char *secret)
{
    CHECK_NUMBER(key->id, id);
    CHECK_NUMBER(key->algorithm, algorithm);
    CHECK_NUMBER(key->secret_length, strlen(secret));
    CU_ASSERT_NSTRING_EQUAL(key->secret, secret, key->secret_length);
}

static void check_every_leaf(const char *members)
{
    struct yang_config config = routing_accept(members);
    const struct rsvp_interface_settings *e0 = config.routing->rsvp->interfaces;

    CHECK_TEXT(e0->name, "e0");
    CU_ASSERT(e0->runs_rsvp && e0->checksums_signed && e0->patherr_removes_state);
    CU_ASSERT(e0->reduces_refreshes && e0->srefresh_wants_ack && e0->sends_hellos);
    CU_ASSERT(e0->hellos_without_state && e0->challenges);
    CHECK_NUMBER(e0->refresh_interval, 11);
    CHECK_NUMBER(e0->refresh_misses, 12);
    CHECK_NUMBER(e0->bundle_size, 600);
    CHECK_NUMBER(e0->ack_hold_time, 13);
    CHECK_NUMBER(e0->ack_size, 140);
    CHECK_NUMBER(e0->ack_retransmit_time, 15);
    CHECK_NUMBER(e0->srefresh_size, 160);
    CHECK_NUMBER(e0->srefresh_period, 17);
    CHECK_NUMBER(e0->hello_interval, 18);
    CHECK_NUMBER(e0->hello_misses, 9);
    CHECK_NUMBER(e0->association_lifetime, 40);
    CHECK_NUMBER(e0->window_size, 21);
    CHECK_NUMBER(e0->challenge_retransmits, 22);
    CHECK_NUMBER(e0->keys.count, 1);
    CU_ASSERT_PTR_NULL(e0->keys.name);
    check_key(e0->keys.keys, 1, KEY_SHA_256, "sesame");
    CHECK_NUMBER(e0->keys.keys->accept.end, USEC_NEVER);
    CHECK_NUMBER(config.routing->warnings.count, 0);
    yang_config_free(&config);
}

TEST(every_leaf_reaches_an_interface_from_either_level)
{
    check_every_leaf(E0(EVERY_LEAF));
    check_every_leaf(RSVP("'interfaces':{" EVERY_LEAF ",'interface':[{'name':'e0'}]}"));
}

TEST(a_bare_instance_has_the_defaults)
{
    struct yang_config config = routing_accept(RSVP(ON_E0));
    const struct rsvp_settings *rsvp = config.routing->rsvp;
    const struct rsvp_interface_settings *e0 = rsvp->interfaces;

    CU_ASSERT(rsvp->is_enabled && !rsvp->restarts_gracefully && !rsvp->helps);
    CHECK_TEXT(rsvp->name, "main");
    CHECK_NUMBER(rsvp->router_id.family, IP_UNKNOWN);
    CHECK_NUMBER(rsvp->egress_label, EGRESS_IMPLICIT_NULL);
    CHECK_NUMBER(rsvp->ip_style, RSVP_FIXED_FILTER);
    CHECK_NUMBER(rsvp->label_block_count, 1);
    CHECK_NUMBER(rsvp->label_blocks->last, LABEL_LAST);
    CU_ASSERT(e0->sends_hellos && e0->reduces_refreshes && !e0->hellos_without_state);
    CU_ASSERT(!e0->checksums_signed && !e0->keys.count && !e0->has_admin_group);
    CHECK_NUMBER(e0->refresh_interval, rsvp_interface_defaults.refresh_interval);
    CHECK_NUMBER(e0->reservable, BANDWIDTH_UNLIMITED);
    CU_ASSERT(config.routing->te && !config.routing->te->tunnel_count && !config.entity);
    yang_config_free(&config);
}

TEST(an_interface_overrides_only_what_it_says)
{
    /* clang-format off */
    struct yang_config config = routing_accept(KEY("'key-string':{'keystring':'chained'}") "," RSVP(
        "'interfaces':{" EXT "refresh-interval':5,'hellos':{'enabled':false," EXT "hello-misses':2},"
        "'refresh-reduction':{'enabled':false},"
        "'authentication':{'enabled':true,'authentication-key':'common'},'interface':["
        "{'name':'e3','authentication':{'enabled':false}},"
        "{'name':'e2','authentication':{" EXT "key-chain':'c'}},"
        "{'name':'e1','hellos':{'enabled':true}," EXT "refresh-interval':6,"
            "'authentication':{'crypto-algorithm':'ietf-key-chain:hmac-sha-1'}},"
        "{'name':'e0','hellos':{},'refresh-reduction':{}}]}"));
    /* clang-format on */
    const struct rsvp_interface_settings *e = config.routing->rsvp->interfaces;

    CU_ASSERT(!e[0].sends_hellos && !e[0].reduces_refreshes && e[1].sends_hellos);
    CHECK_NUMBER(e[0].refresh_interval, 5);
    CHECK_NUMBER(e[1].refresh_interval, 6);
    CHECK_NUMBER(e[1].hello_misses, 2);
    check_key(e[0].keys.keys, 1, KEY_MD5, "common");
    check_key(e[1].keys.keys, 1, KEY_SHA_1, "common");
    check_key(e[2].keys.keys, 1, KEY_MD5, "chained");
    CHECK_TEXT(e[2].keys.name, "c");
    CHECK_NUMBER(e[3].keys.count, 0);
    CHECK_NUMBER(config.routing->warnings.count, 0);
    yang_config_free(&config);
}

TEST(interfaces_that_are_named_get_an_entry_and_a_type)
{
    /* clang-format off */
    struct yang_config config = routing_accept(
        "'ietf-interfaces:interfaces':{'interface':[{'name':'z','description':'spare'},"
            "{'name':'e1','type':'iana-if-type:ethernetCsmacd','enabled':false}]},"
        RSVP("'interfaces':{'interface':[{'name':'e1'},{'name':'e0'}]}") ","
        TE("'ietf-te-device:interfaces':{'interface':["
            "{'name':'e0','admin-group':'80:00:00:01',"
                "'ietf-rsvp-te-mpls:bandwidth-mpls-reservable':{'absolute-value':'8000'}},"
            "{'name':'e1','ietf-rsvp-te-mpls:bandwidth-mpls-reservable':{'percent-value':150}}]}"));
    /* clang-format on */
    const struct rsvp_interface_settings *e = config.routing->rsvp->interfaces;
    const char *json = buffer_text(&config.routing->json);

    CHECK_NUMBER(config.routing->rsvp->interface_count, 3);
    CHECK_TEXT(e[2].name, "z");
    CU_ASSERT(e[0].runs_rsvp && !e[1].runs_rsvp && !e[2].runs_rsvp);
    CU_ASSERT(e[0].has_admin_group && !e[0].has_reservable_percent && e[1].has_reservable_percent);
    CHECK_NUMBER(e[0].admin_group, 0x80000001);
    CHECK_NUMBER(e[0].reservable, 1000000);
    CHECK_NUMBER(e[1].reservable_percent, 150);
    CU_ASSERT(strstr(json, "{\"name\":\"e0\",\"type\":\"iana-if-type:other\"}") != NULL);
    CU_ASSERT(strstr(json, "\"spare\",\"type\":\"iana-if-type:other\"}") != NULL);
    CU_ASSERT(strstr(json, "iana-if-type:ethernetCsmacd") != NULL);
    yang_config_free(&config);
}

TEST(a_key_chain_has_its_keys_and_their_lifetimes)
{
    /* clang-format off */
    struct yang_config config = routing_accept(
        E0("'authentication':{'enabled':true," EXT "key-chain':'c'}") ","
        CHAIN("'description':'ours','accept-tolerance':{'duration':86400},'key':["
            "{'key-id':'281474976710655','crypto-algorithm':'hmac-sha-512',"
                "'key-string':{'hexadecimal-string':'41:6a:4B'},'lifetime':{"
                "'send-lifetime':{'start-date-time':'2030-01-01T02:00:00.5+02:00',"
                    "'no-end-time':[null]},"
                "'accept-lifetime':{'end-date-time':'2030-01-01T00:00:00Z'}}},"
            "{'key-id':'10','crypto-algorithm':'hmac-sha-384','key-string':{'keystring':'ten'},"
                "'lifetime':{'send-accept-lifetime':{'start-date-time':'2030-01-01T00:00:00Z',"
                    "'duration':86400}}},"
            "{'key-id':'9','key-string':{'keystring':'nine'},"
                "'lifetime':{'send-accept-lifetime':{'always':[null]}}}]"));
    /* clang-format on */
    const struct key *keys = config.routing->rsvp->interfaces->keys.keys;

    CHECK_NUMBER(config.routing->rsvp->interfaces->keys.count, 3);
    check_key(&keys[0], 9, KEY_MD5, "nine");
    check_key(&keys[1], 10, KEY_SHA_384, "ten");
    check_key(&keys[2], RSVP_KEY_ID_LIMIT, KEY_SHA_512, "AjK");
    CU_ASSERT(!keys[0].accept.start && keys[0].accept.end == USEC_NEVER);
    CHECK_NUMBER(keys[1].send.start, YEAR_2030);
    CHECK_NUMBER(keys[1].send.end, YEAR_2030 + DAY);
    CHECK_NUMBER(keys[1].accept.start, YEAR_2030 - DAY);
    CHECK_NUMBER(keys[1].accept.end, YEAR_2030 + 2 * DAY);
    CHECK_NUMBER(keys[2].send.start, YEAR_2030 + USEC_PER_SEC / 2);
    CHECK_NUMBER(keys[2].send.end, USEC_NEVER);
    CHECK_NUMBER(keys[2].accept.start, 0);
    CHECK_NUMBER(keys[2].accept.end, YEAR_2030 + DAY);
    yang_config_free(&config);
}

TEST(the_instance_has_its_neighbours_restart_and_egress)
{
    /* clang-format off */
    struct yang_config config = routing_accept(RSVP(ON_E0 ",'neighbors':{'neighbor':["
        "{'address':'10.0.0.10','expiry-time':7,'refresh-reduction-capable':false},"
        "{'address':'10.0.0.9','interface':'e0'}]},"
        "'graceful-restart':{'enabled':true,'local-restart-time':4294967295,"
            "'local-recovery-time':2,"
            "'helper-mode':{'max-helper-restart-time':3,'max-helper-recovery-time':4}},"
        "'pcep-bridge-rsvp:egress-label':'allocated','pcep-bridge-rsvp:confirm-reservations':true,"
        "'pcep-bridge-rsvp:ip-session-style':'ietf-rsvp:reservation-wildcard-filter'"));
    /* clang-format on */
    const struct rsvp_settings *rsvp = config.routing->rsvp;

    CHECK_NUMBER(rsvp->neighbor_count, 2);
    CHECK_ADDRESS(rsvp->neighbors[0].address, "10.0.0.9");
    CHECK_TEXT(rsvp->neighbors[0].interface, "e0");
    CHECK_NUMBER(rsvp->neighbors[0].expiry_time, RSVP_NEIGHBOR_EXPIRY);
    CHECK_NUMBER(rsvp->neighbors[1].expiry_time, 7);
    CU_ASSERT(rsvp->neighbors[0].reduces_refreshes && !rsvp->neighbors[1].reduces_refreshes);
    CU_ASSERT(rsvp->restarts_gracefully && rsvp->helps && rsvp->wants_confirmation);
    CHECK_NUMBER(rsvp->restart_time, UINT32_MAX);
    CHECK_NUMBER(rsvp->recovery_time, 2);
    CHECK_NUMBER(rsvp->help_restart_time, 3);
    CHECK_NUMBER(rsvp->help_recovery_time, 4);
    CHECK_NUMBER(rsvp->egress_label, EGRESS_ALLOCATED);
    CHECK_NUMBER(rsvp->ip_style, RSVP_WILDCARD_FILTER);
    yang_config_free(&config);

    config = routing_accept(RSVP(ON_E0 ",'graceful-restart':{'helper-mode':{'enabled':true}},"
                                       "'pcep-bridge-rsvp:egress-label':'explicit-null'"));
    CU_ASSERT(!config.routing->rsvp->restarts_gracefully && config.routing->rsvp->helps);
    CHECK_NUMBER(config.routing->rsvp->egress_label, EGRESS_EXPLICIT_NULL);
    yang_config_free(&config);
}

#define BLOCK(name, first, last, mode)                                                             \
    "{'index':'" name "','start-label':" #first ",'end-label':" #last mode "}"
#define THEIRS ",'block-allocation-mode':'label-block-alloc-mode-application'"

static void check_blocks(const char *members, const char *expected)
{
    struct yang_config config = routing_accept(members);
    const struct rsvp_settings *rsvp = config.routing->rsvp;
    struct buffer text = {0};

    for (size_t i = 0; i < rsvp->label_block_count; i++)
        buffer_printf(&text, "%u-%u ", rsvp->label_blocks[i].first, rsvp->label_blocks[i].last);
    CHECK_TEXT(buffer_text(&text), expected);
    buffer_free(&text);
    yang_config_free(&config);
}

TEST(labels_come_from_our_blocks_or_from_what_applications_leave)
{
    /* clang-format off */
    check_blocks(BLOCKS(BLOCK("a", 1000, 1000, "") "," BLOCK("b", 16, 99, "") ","
                        BLOCK("c", 100, 999, THEIRS)), "16-99 1000-1000 ");
    check_blocks(BLOCKS(BLOCK("a", 16, 99, THEIRS) "," BLOCK("b", 20000, 24999, THEIRS) ","
                        BLOCK("c", 30000, 39999, THEIRS)), "25000-29999 40000-1048575 ");
    /* clang-format on */
}

TEST(static_lsps_have_their_segments_and_keep_their_labels)
{
    /* clang-format off */
    struct yang_config config = routing_accept(STATIC_LSPS(
        "{'name':'swap','operation':'pop-impose-and-forward',"
            "'in-segment':{'fec':{'incoming-label':300,'incoming-interface':'e9'}},"
            OUT_LABELS("{'id':10,'label':'ietf-routing-types:ipv4-explicit-null-label'},"
                       "{'id':9,'label':77}") "},"
        "{'name':'php','operation':'swap-and-forward'," IN_LABEL("1000") ","
            OUT_LABELS("{'id':1,'label':'ietf-routing-types:implicit-null-label'}") "},"
        "{'name':'end'," IN_LABEL("20") "},"
        "{'name':'push'," OUT_LABELS("{'id':1,'label':88}") "}") ","
        TUNNEL_ALONE(MPLS "forwarding':{'binding-label':99},"
                     PRIMARIES("{'name':'p'," MPLS "static-lsp-name':'push'}")));
    /* clang-format on */
    const struct te_settings *te = config.routing->te;
    const struct static_lsp *lsps = te->static_lsps;

    CHECK_NUMBER(te->static_lsp_count, 4);
    CHECK_TEXT(lsps[0].name, "end");
    CHECK_TEXT(lsps[0].out.interface, "");
    CHECK_NUMBER(lsps[1].out.label_count, 0);
    CHECK_NUMBER(lsps[2].in_label, LABEL_NONE);
    CHECK_NUMBER(lsps[3].in_label, 300);
    CHECK_TEXT(lsps[3].in_interface, "e9");
    CHECK_TEXT(lsps[3].out.interface, "e0");
    CHECK_NUMBER(lsps[3].out.label_count, 2);
    CHECK_NUMBER(lsps[3].out.labels[0], 77);
    CHECK_NUMBER(lsps[3].out.labels[1], LABEL_EXPLICIT_NULL);
    CHECK_NUMBER(te->tunnels->paths->method, METHOD_STATIC);
    CU_ASSERT_PTR_EQUAL(te->tunnels->paths->static_lsp, &lsps[2]);
    CHECK_NUMBER(config.routing->rsvp->static_label_count, 4);
    CU_ASSERT(memcmp(config.routing->rsvp->static_labels, (uint32_t[]){20, 99, 300, 1000},
                     4 * sizeof(uint32_t)) == 0);
    yang_config_free(&config);
}
