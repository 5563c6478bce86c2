/*
 * Reads RSVP messages, one after another, from standard input. For each it prints what our decoder
 * finds, as lines of Wireshark's name for a field and its value, and then an empty line.
 */
#include <stdio.h>

#include "base/file.h"
#include "rsvp/message.h"

#define INPUT_LIMIT (1 << 24)

static void print_number(const char *field, double value)
{
    printf("rsvp.%s %.17g\n", field, value);
}

static void print_address(const char *field, const struct ip_address *address)
{
    printf("rsvp.%s %s\n", field, ip_address_text(address).text);
}

static void print_session(const struct rsvp_message *message)
{
    const struct rsvp_session_id *session = &message->session;

    print_address("session.ip", &session->destination);
    if (session->is_te) {
        print_number("session.short_call_id", session->call_id);
        print_number("session.tunnel_id", session->port);
        print_number("session.ext_tunnel_id", session->extended_id);
    } else {
        print_number("session.proto", session->protocol);
        print_number("session.flags", session->flags);
        print_number("session.port", session->port);
    }
}

static void print_hop(const struct rsvp_message *message)
{
    print_address("hop.neighbor_address_ipv4", &message->hop);
    print_number("hop.logical_interface", message->handle);
}

static void print_time_values(const struct rsvp_message *message)
{
    print_number("refresh_interval", message->refresh_period);
}

static void print_error(const struct rsvp_message *message)
{
    print_address("error.error_node_ipv4", &message->error.node);
    print_number("error_flags", message->error.flags);
    print_number("error.error_code", message->error.code);
    print_number("error_value", message->error.value);
}

static void print_confirm(const struct rsvp_message *message)
{
    print_address("confirm.receiver_address_ipv4", &message->confirm);
}

static void print_sender(const struct rsvp_message *message, const struct rsvp_sender *sender)
{
    print_address("sender.ip", &sender->address);
    print_number(message->session.is_te ? "sender.lsp_id" : "sender.port", sender->port);
}

static void print_template(const struct rsvp_message *message)
{
    print_sender(message, &message->sender);
}

static void print_bucket(const char *object, const struct token_bucket *bucket)
{
    printf("rsvp.%s.token_bucket_rate %.17g\n", object, bucket->rate);
    printf("rsvp.%s.token_bucket_size %.17g\n", object, bucket->size);
    printf("rsvp.%s.peak_data_rate %.17g\n", object, bucket->peak);
    print_number("minimum_policed_unit", bucket->min_policed_unit);
    print_number("maximum_packet_size", bucket->max_packet_size);
}

static void print_tspec(const struct rsvp_message *message)
{
    print_bucket("tspec", &message->tspec);
}

/* Wireshark has no field of its own for this, the only parameter that we read. */
static void print_adspec(const struct rsvp_message *message)
{
    print_number("adspec.mtu", rsvp_adspec_mtu(message->adspec));
}

static void print_flows(const struct rsvp_message *message)
{
    struct cursor objects = message->objects;

    print_number("style.style", message->style);
    for (struct rsvp_flow flow = {0}; rsvp_next_flow(&objects, &flow);) {
        print_number("flowspec.service_header", flow.flowspec.service);
        print_bucket("flowspec", &flow.flowspec.bucket);
        print_sender(message, &flow.sender);
        if (flow.has_label)
            print_number("label.label", flow.label);
    }
}

static void print_label_request(const struct rsvp_message *message)
{
    print_number("label_request.l3pid", message->payload);
}

static void print_explicit_route(const struct rsvp_message *message)
{
    struct cursor subobjects = message->explicit_route;

    for (struct hop hop; rsvp_next_hop(&subobjects, &hop);) {
        print_number("loose_hop", hop.loose);
        print_address("ero_rro_subobjects.ipv4_hop", &hop.address);
        print_number("ero_rro_subobjects.prefix_length", hop.number);
    }
}

static void print_attributes(const struct rsvp_message *message)
{
    const struct rsvp_attributes *attributes = &message->attributes;

    print_number("session_attribute.setup_priority", attributes->setup_priority);
    print_number("session_attribute.hold_priority", attributes->hold_priority);
    print_number("session_attribute.flags", attributes->flags);
    print_number("session_attribute.name_length", attributes->name_length);
    printf("rsvp.session_attribute.name %s\n", attributes->name);
}

static const struct {
    enum rsvp_part part;
    void (*print)(const struct rsvp_message *message);
} printers[] = {
    {PART_SESSION, print_session},
    {PART_HOP, print_hop},
    {PART_TIME_VALUES, print_time_values},
    {PART_ERROR, print_error},
    {PART_CONFIRM, print_confirm},
    {PART_SENDER, print_template},
    {PART_TSPEC, print_tspec},
    {PART_ADSPEC, print_adspec},
    {PART_STYLE, print_flows},
    {PART_LABEL_REQUEST, print_label_request},
    {PART_EXPLICIT_ROUTE, print_explicit_route},
    {PART_ATTRIBUTES, print_attributes},
};

static bool print_message(struct cursor *bytes, struct error *error)
{
    struct rsvp_message message;
    enum rsvp_verdict verdict = rsvp_decode(bytes, &message);

    if (verdict != RSVP_SOUND || message.fault)
        return FAIL(error, "verdict %d, fault %#x", verdict, message.fault);
    print_number("flags", message.flags);
    print_number("msg", message.type);
    print_number("sending_ttl", message.ttl);
    print_number("message_length", (double)message.whole.left);
    for (size_t i = 0; i < COUNT_OF(printers); i++)
        if (message.parts & printers[i].part)
            printers[i].print(&message);
    putchar('\n');
    return true;
}

int main(void)
{
    struct buffer input = {0};
    struct error error;
    bool ok = file_read("-", INPUT_LIMIT, &input, &error);

    for (struct cursor bytes = cursor_over(input.data, input.length); ok && bytes.left;)
        ok = print_message(&bytes, &error);
    if (!ok)
        fprintf(stderr, "%s\n", error.text);
    buffer_free(&input);
    return ok ? EXIT_DONE : EXIT_FAILED;
}
