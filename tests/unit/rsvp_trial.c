#include "tests/unit/rsvp_trial.h"

#include <stdio.h>
#include <stdlib.h>

static bool note(struct rsvp_network *network, size_t from, const struct rsvp_packet *packet,
                 const struct rsvp_message *message)
{
    struct trial_sent *sent = &((struct trial *)network->context)->sent[from][message->type];
    struct cursor objects = message->objects;
    struct rsvp_flow flow = {0};

    (void)packet;
    rsvp_next_flow(&objects, &flow);
    *sent = (struct trial_sent){sent->count + 1, network->now, message->error, message->parts,
                                flow.flowspec.service};
    return true;
}

struct trial *trial_new(const char *links, const char *scripted)
{
    struct trial *trial = xcalloc(1, sizeof *trial);
    char last = '0';

    for (const char *at = links; *at; at++)
        last = (char)GREATER(last, *at);
    trial->network = trial->clients.network = rsvp_network_new((size_t)(last - '0') + 1);
    trial->network->tap = note;
    trial->network->context = trial;
    for (size_t at = 0; at < strlen(links); at += 3)
        rsvp_network_join(trial->network, (size_t)(links[at] - '0'), (size_t)(links[at + 1] - '0'));
    for (size_t node = 0; node < trial->network->node_count; node++) {
        if (strchr(scripted, '0' + (int)node))
            continue;
        rsvp_clients_attach(&trial->clients, node);
        trial_apply(trial, node, trial_settings(trial, node));
    }
    return trial;
}

void trial_free(struct trial *trial)
{
    rsvp_network_free(trial->network);
    for (size_t node = 0; node < NETWORK_NODE_LIMIT; node++)
        rsvp_clients_forget(&trial->clients, node);
    free(trial);
}

void trial_run(struct trial *trial, usec_t time)
{
    rsvp_network_run(trial->network, time);
}

struct rsvp_settings *trial_settings(const struct trial *trial, size_t node)
{
    return rsvp_network_settings(trial->network, node);
}

void trial_apply(struct trial *trial, size_t node, struct rsvp_settings *settings)
{
    rsvp_router_configure(trial->network->nodes[node].router, settings, trial->network->now);
    rsvp_settings_release(settings);
}

void trial_limit(struct trial *trial, size_t node, uint64_t reservable)
{
    struct rsvp_settings *settings = trial_settings(trial, node);

    for (size_t i = 0; i < settings->interface_count; i++)
        settings->interfaces[i].reservable = reservable;
    trial_apply(trial, node, settings);
}

struct rsvp_lsp_id trial_signal(struct trial *trial, const char *way, uint16_t tunnel,
                                uint16_t lsp_id, float rate, uint8_t priority)
{
    struct rsvp_request request = rsvp_clients_request(way, tunnel, lsp_id, rate);

    request.attributes.setup_priority = request.attributes.hold_priority = priority;
    rsvp_clients_signal(&trial->clients, way, request);
    trial_run(trial, MOMENT);
    return request.id;
}

const char *trial_trace(struct trial *trial, struct rsvp_lsp_id id)
{
    return rsvp_clients_trace(&trial->clients, &id);
}

void trial_tear(struct trial *trial, struct rsvp_lsp_id id)
{
    rsvp_clients_tear(&trial->clients, id.session.extended_id, &id);
    trial_run(trial, MOMENT);
}

struct seen_lsp trial_seen(struct trial *trial, size_t node, struct rsvp_lsp_id id)
{
    const struct seen_lsp *seen = rsvp_clients_find(&trial->clients, node, &id);

    return seen ? *seen : (struct seen_lsp){0};
}

const struct rsvp_state *trial_state(const struct trial *trial, size_t node)
{
    return &trial->network->nodes[node].model.rsvp;
}

const char *trial_reserved(const struct trial *trial, size_t node, size_t link)
{
    static char text[TE_PRIORITIES * 21 + 1];
    char name[INTERFACE_NAME_SIZE];
    size_t length = 0;

    snprintf(name, sizeof name, "link%u", (uint8_t)link);

    const struct interface_row *row = rsvp_state_interface(trial_state(trial, node), name);
    for (size_t i = 0; i < TE_PRIORITIES; i++)
        length += (size_t)snprintf(text + length, sizeof text - length, " %llu",
                                   (unsigned long long)row->reserved[i]);
    return text + 1;
}

const char *trial_error(struct rsvp_error error)
{
    static char text[96];

    snprintf(text, sizeof text, "%u/%u at %s%s", error.code, error.value,
             ip_address_text(&error.node).text,
             error.flags & RSVP_PATH_STATE_REMOVED ? ", removed" : "");
    return error.code ? text : "none";
}

const char *trial_error_seen(struct trial *trial, size_t node, struct rsvp_lsp_id id)
{
    return trial_error(trial_seen(trial, node, id).error);
}

static struct buffer begin(const struct trial *trial, size_t from, size_t link,
                           const struct rsvp_request *request, uint32_t period)
{
    struct ip_address hop = rsvp_network_address(trial->network, link, from);
    struct buffer out = {0};

    rsvp_put_session(&out, &request->id.session);
    rsvp_put_hop(&out, &hop, 0);
    rsvp_put_word(&out, CLASS_TIME_VALUES, period);
    return out;
}

static void put_sender_descriptor(struct buffer *out, const struct rsvp_request *request)
{
    rsvp_put_sender(out, CLASS_SENDER_TEMPLATE, request->id.session.is_te, &request->id.sender);
    rsvp_put_tspec(out, &(struct token_bucket){.rate = request->bandwidth});
}

struct buffer trial_path(const struct trial *trial, size_t from, size_t link,
                         const struct rsvp_request *request, uint32_t period)
{
    struct buffer out = begin(trial, from, link, request, period);

    if (request->id.session.is_te) {
        rsvp_put_word(&out, CLASS_LABEL_REQUEST, PAYLOAD_IPV4);
        rsvp_put_attributes(&out, &request->attributes);
    }
    put_sender_descriptor(&out, request);
    return out;
}

struct buffer trial_resv(const struct trial *trial, size_t from, size_t link,
                         const struct rsvp_request *request, uint32_t period, uint32_t label)
{
    struct buffer out = begin(trial, from, link, request, period);

    rsvp_put_word(&out, CLASS_STYLE, RSVP_SHARED_EXPLICIT);
    rsvp_put_flowspec(
        &out, &(struct rsvp_flowspec){SERVICE_CONTROLLED_LOAD, .bucket.rate = request->bandwidth});
    rsvp_put_sender(&out, CLASS_FILTER_SPEC, request->id.session.is_te, &request->id.sender);
    if (request->id.session.is_te)
        rsvp_put_word(&out, CLASS_LABEL, label);
    return out;
}

struct buffer trial_path_error(const struct rsvp_request *request, struct rsvp_error error)
{
    struct buffer out = {0};

    rsvp_put_session(&out, &request->id.session);
    rsvp_put_error(&out, &error);
    put_sender_descriptor(&out, request);
    return out;
}

void trial_send(struct trial *trial, size_t from, size_t link, enum rsvp_type type,
                struct buffer objects)
{
    struct rsvp_network *network = trial->network;
    size_t to = network->links[link].ends[network->links[link].ends[0] == from];
    struct buffer bytes = {0};

    buffer_put_u32(&bytes, RSVP_VERSION << 28 | (uint32_t)type << 16);
    buffer_put_u32(&bytes,
                   (uint32_t)RSVP_TTL << 24 | (uint32_t)(RSVP_HEADER_SIZE + objects.length));
    buffer_append(&bytes, objects.data, objects.length);

    struct rsvp_packet packet = {.interface = (uint32_t)link + 1,
                                 .source = rsvp_network_address(network, link, from),
                                 .destination = rsvp_network_address(network, link, to),
                                 .ttl = RSVP_TTL,
                                 .bytes = bytes.data,
                                 .length = bytes.length};
    rsvp_receive(network->nodes[to].router, &packet, network->now);
    buffer_free(&bytes);
    buffer_free(&objects);
}
