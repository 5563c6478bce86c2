#include "tests/fuzz/network.h"

#include <stdlib.h>

#include "pcep/decode.h"
#include "tests/common/pretend.h"
#include "tests/fuzz/fuzz.h"
#include "yang/config.h"

const struct ip_address network_local = {IP_V4, {198, 51, 100, 2}};
const struct ip_address network_peer = {IP_V4, {198, 51, 100, 7}};

const char network_configuration[] =
    "{\"ietf-pcep:pcep\": {\"entity\": {\"addr\": [\"198.51.100.2\"], \"role\": \"pcc-and-pce\","
    "\"pcep-bridge:accept-from\": [\"198.51.100.0/24\"],"
    "\"pcep-bridge:static-path\": [{\"source\": \"198.51.100.1\","
    "  \"destination\": \"198.51.100.9\", \"hop\": [\"198.51.100.5\", \"198.51.100.9\"]}],"
    "\"peers\": {\"peer\": [{\"addr\": \"198.51.100.7\", \"role\": \"pce\"}]}}}}";

const struct entity *network_entity(void)
{
    static struct yang_config config;
    struct buffer content = {0};
    struct error error;

    if (!config.entity) {
        buffer_puts(&content, network_configuration);
        REQUIRE_WITH(yang_config_read(fuzz_schema(), &content, &config, &error), error.text);
        buffer_free(&content);
    }
    return config.entity;
}

static struct pcep_connection *on_connect(struct pcep_transport *transport,
                                          struct pcep_session *session,
                                          const struct ip_address *local,
                                          const struct ip_address *remote, uint16_t port,
                                          struct error *error)
{
    struct link *link = &CONTAINER_OF(transport, struct network, transport)->dialled;

    (void)local;
    (void)port;
    if (ip_address_compare(remote, &network_peer) != 0) {
        error_format(error, "unreachable");
        return NULL;
    }
    REQUIRE(!link->session);
    link->session = session;
    return (struct pcep_connection *)link;
}

static void on_send(struct pcep_connection *connection, const void *bytes, size_t length)
{
    const struct link *link = (struct link *)connection;
    struct cursor stream = cursor_over(bytes, length);
    struct pcep_message message;

    REQUIRE(link->is_connected && !link->is_in_handshake);
    REQUIRE(pcep_next_message(&stream, &message) && !stream.left);
    REQUIRE_WITH(!message.fault, message.fault);
    if (link->wants_tls && !link->is_secured)
        REQUIRE(message.type == PCEP_START_TLS || message.type == PCEP_PCERR);
}

static void on_close(struct pcep_connection *connection, usec_t now)
{
    struct link *link = (struct link *)connection;

    (void)now;
    link->session = NULL;
    link->is_connected = link->wants_tls = link->is_in_handshake = link->is_secured = false;
}

static void on_set_keys(struct pcep_transport *transport, const struct pcep_keys *keys)
{
    (void)transport;
    REQUIRE(!keys->count || pcep_keys_find(keys, &network_peer));
}

static bool on_rekey(struct pcep_connection *connection, struct error *error)
{
    return !((struct link *)connection)->network->is_distrustful || FAIL(error, "refused");
}

static bool on_prepare_tls(struct pcep_connection *connection, struct auth *auth,
                           const struct ip_address *remote, struct error *error)
{
    (void)auth;
    (void)remote;
    ((struct link *)connection)->wants_tls = true;
    return on_rekey(connection, error);
}

static void on_start_tls(struct pcep_connection *connection)
{
    struct link *link = (struct link *)connection;

    REQUIRE(link->wants_tls && !link->is_in_handshake && !link->is_secured);
    link->is_in_handshake = true;
}

static bool on_still_trusts(struct pcep_connection *connection, struct auth *auth,
                            struct error *why)
{
    (void)auth;
    REQUIRE(((struct link *)connection)->is_secured);
    return on_rekey(connection, why);
}

void network_init(struct network *network)
{
    *network = (struct network){.transport = {.listen = pretend_to_listen,
                                              .connect = on_connect,
                                              .send = on_send,
                                              .close = on_close,
                                              .set_keys = on_set_keys,
                                              .rekey = on_rekey,
                                              .prepare_tls = on_prepare_tls,
                                              .start_tls = on_start_tls,
                                              .still_trusts = on_still_trusts},
                                .dialled.network = network,
                                .accepted.network = network};
}

void network_free(struct network *network)
{
    REQUIRE(!network->dialled.session && !network->accepted.session);
    buffer_free(&network->dialled.unread);
    buffer_free(&network->accepted.unread);
}

void link_connect(struct link *link, struct pcep_speaker *speaker, const struct ip_address *peer,
                  usec_t now)
{
    if (link->is_connected)
        return;
    buffer_free(&link->unread);
    link->is_connected = true;
    if (link->session)
        pcep_session_connected(link->session, &network_local, now);
    else
        link->session =
            pcep_speaker_accept(speaker, (struct pcep_connection *)link, &network_local, peer, now);
    REQUIRE(link->is_connected == (link->session != NULL));
}

void network_connect(struct network *network, struct link *link, struct pcep_speaker *speaker,
                     usec_t now)
{
    if (link == &network->accepted || link->session)
        link_connect(link, speaker, &network_peer, now);
}

void link_deliver(struct link *link, struct cursor bytes, usec_t now)
{
    if (!link->is_connected || link->is_in_handshake || !bytes.left)
        return;
    buffer_append(&link->unread, bytes.at, bytes.left);

    /* With no room to spare, so that ASan sees a read of one byte too many. */
    void *exact = xmemdup(link->unread.data, link->unread.length);
    struct cursor stream = cursor_over(exact, link->unread.length);
    pcep_session_receive(link->session, &stream, now);
    buffer_free(&link->unread);
    link->unread = fuzz_copy(stream);
    free(exact);
}

void link_secure(struct link *link, uint8_t outcome, usec_t now)
{
    if (!link->is_in_handshake)
        return;
    if (outcome) {
        pcep_session_not_secured(link->session, outcome % AUTH_FAILURES, "refused", now);
        REQUIRE(!link->session);
        return;
    }
    link->is_in_handshake = false;
    link->is_secured = true;
    buffer_free(&link->unread);
    pcep_session_secured(link->session, TLS_1_3, "CN=peer", now);
}

void link_break(struct link *link, usec_t now)
{
    if (link->session)
        pcep_session_disconnected(link->session, "reset", now);
    REQUIRE(!link->session);
}
