/* Handing messages to libnetconf2, which reads them from a file in memory. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "base/text.h"
#include "pcepctl/netconf/netconf.h"

#define BASE_CAPABILITY "urn:ietf:params:netconf:base:"

static struct nc_server_reply *error_reply(struct netconf *netconf)
{
    struct buffer text = {0};
    struct lyd_node *content = NULL;
    struct lyd_node *error = NULL;

    /* nc_err_set_path declares no prefixes, but parsed nodes keep theirs. */
    buffer_puts(&text, "<content xmlns=\"" NETCONF_BASE "\">");
    errors_put(netconf, &text);
    buffer_puts(&text, "</content>");
    if (!lyd_parse_data_mem(netconf->context, text.data, LYD_XML, LYD_PARSE_ONLY | LYD_PARSE_OPAQ,
                            0, &content) &&
        !lyd_new_opaq2(NULL, netconf->context, "rpc-error", NULL, NULL, NETCONF_BASE, &error))
        for (struct lyd_node *child; (child = lyd_child(content));) {
            lyd_unlink_tree(child);
            lyd_insert_child(error, child);
        }
    lyd_free_all(content);
    buffer_free(&text);
    link_count(&netconf->link, "out-rpc-errors");
    return error ? nc_server_reply_err(error) : NULL;
}

/* An action comes below the nodes that lead to it. */
static struct lyd_node *operation_in(struct lyd_node *node)
{
    while (!(node->schema->nodetype & (LYS_RPC | LYS_ACTION)))
        node = lyd_child(node)->prev;
    return node;
}

static struct nc_server_reply *on_request(struct lyd_node *tree, struct nc_session *session)
{
    struct netconf *netconf = nc_session_get_data(session);
    struct lyd_node *input = operation_in(tree);
    struct lyd_node *output = NULL;
    bool ok = lyd_dup_single(input, NULL, 0, &output)
                  ? refuse_for_libyang(netconf, "operation-failed")
                  : operation_perform(netconf, input, output);

    if (ok && lyd_child(output))
        return nc_server_reply_data(output, NC_WD_EXPLICIT, NC_PARAMTYPE_FREE);
    lyd_free_all(output);
    return ok ? nc_server_reply_ok() : error_reply(netconf);
}

static bool feed(struct netconf *netconf, const struct buffer *message)
{
    int fd = netconf->library_input;

    return ftruncate(fd, 0) == 0 && lseek(fd, 0, SEEK_SET) == 0 &&
           framing_write(&netconf->framing, fd, message) && lseek(fd, 0, SEEK_SET) == 0;
}

/* libnetconf2's own would have its own session id, which is always 1. */
static bool send_hello(const struct netconf *netconf)
{
    struct sorted capabilities = library_capabilities(netconf->context);
    struct buffer hello = {0};

    buffer_puts(&hello, "<hello xmlns=\"" NETCONF_BASE "\"><capabilities>");
    for (size_t i = 0; i < capabilities.count; i++) {
        buffer_puts(&hello, "<capability>");
        text_put_xml(&hello, capabilities.items[i]);
        buffer_puts(&hello, "</capability>");
    }
    buffer_printf(&hello, "</capabilities><session-id>%s</session-id></hello>", netconf->link.id);

    bool ok = framing_write(&netconf->framing, STDOUT_FILENO, &hello);
    sorted_free(&capabilities, free);
    buffer_free(&hello);
    return ok;
}

static bool receive_hello(struct framing *framing, usec_t deadline, struct error *error)
{
    struct pollfd watch = {.fd = STDIN_FILENO, .events = POLLIN};
    enum framing_result result;

    while ((result = framing_take(framing)) == FRAMING_NEEDS_MORE) {
        usec_t now = clock_now();
        if (now >= deadline || !poll(&watch, 1, clock_poll_timeout(deadline, now)))
            return FAIL(error, "the client's hello did not come in time");
        if (!framing_fill(framing))
            return FAIL(error, "the client left before its hello");
    }
    return result == FRAMING_MESSAGE || FAIL(error, "the client's hello is too long");
}

static void put_base_capabilities(struct buffer *out, const xmlNode *capabilities)
{
    struct buffer text = {0};

    XML_EACH_CHILD (child, capabilities) {
        buffer_truncate(&text, 0);
        xml_put_text(&text, child);
        if (xml_is(child, NETCONF_BASE, "capability") &&
            (strcmp(buffer_text(&text), BASE_CAPABILITY "1.0") == 0 ||
             strcmp(buffer_text(&text), BASE_CAPABILITY "1.1") == 0))
            buffer_printf(out, "<capability>%s</capability>", text.data);
    }
    buffer_free(&text);
}

/* Only the versions matter, and libnetconf2 takes any start of a version's name for that name. */
static bool reduce_hello(const struct buffer *hello, struct buffer *out, struct error *error)
{
    xmlDoc *document = xml_parse(hello, error);
    const xmlNode *root = xmlDocGetRootElement(document);
    bool ok = root && (xml_is(root, NETCONF_BASE, "hello") || FAIL(error, "it is no <hello>"));

    buffer_puts(out, "<hello xmlns=\"" NETCONF_BASE "\"><capabilities>");
    XML_EACH_CHILD (child, ok ? root : NULL) {
        if (xml_is(child, NETCONF_BASE, "capabilities"))
            put_base_capabilities(out, child);
        if (xml_is(child, NETCONF_BASE, "session-id"))
            ok = FAIL(error, "it has a session id");
    }
    buffer_puts(out, "</capabilities></hello>");
    xmlFreeDoc(document);
    return ok || FAIL_IN(error, "the client's first message");
}

static void keep_quiet(const struct nc_session *session, NC_VERB_LEVEL level, const char *message)
{
    (void)session;
    (void)level;
    (void)message;
}

static bool start_library(struct netconf *netconf, struct error *error)
{
    static const char *const overridden[] = {"/" NETCONF_MODULE ":close-session",
                                             "/" MONITORING_MODULE ":get-schema"};

    nc_set_print_clb_session(keep_quiet);
    netconf->library_input = memfd_create("request", MFD_CLOEXEC);
    netconf->library_output = memfd_create("hello", MFD_CLOEXEC);
    if (netconf->library_input < 0 || netconf->library_output < 0 ||
        SERVER_INIT(netconf->context) || !(netconf->poller = nc_ps_new()))
        return FAIL(error, "cannot start libnetconf2: %s", strerror(errno));
    nc_set_global_rpc_clb(on_request);
    /* These have callbacks of the library's, and get-schema's uses freed memory. */
    for (size_t i = 0; i < COUNT_OF(overridden); i++)
        ((struct lysc_node *)lys_find_path(netconf->context, NULL, overridden[i], 0))->priv = NULL;
    return true;
}

static bool accept_hello(struct netconf *netconf, const struct buffer *hello, struct error *error)
{
    if (!feed(netconf, hello) ||
        SERVER_ACCEPT(netconf->context, netconf->library_input, netconf->library_output,
                      &netconf->session) != NC_MSG_HELLO)
        return FAIL(error, "the client speaks neither NETCONF 1.0 nor 1.1");
    nc_session_set_data(netconf->session, netconf);
    netconf->framing.is_chunked = nc_session_get_version(netconf->session) != 0;
    return (dup2(STDOUT_FILENO, netconf->library_output) >= 0 &&
            nc_ps_add_session(netconf->poller, netconf->session) == 0) ||
           FAIL(error, "cannot start the session: %s", strerror(errno));
}

bool session_open(struct netconf *netconf, usec_t deadline, struct error *error)
{
    struct buffer hello = {0};
    bool ok = start_library(netconf, error) &&
              (send_hello(netconf) || FAIL(error, "cannot greet the client")) &&
              receive_hello(&netconf->framing, deadline, error) &&
              reduce_hello(&netconf->framing.message, &hello, error) &&
              accept_hello(netconf, &hello, error);

    buffer_free(&hello);
    return ok;
}

/* RFC 6241 section 4.2: a reply has all the attributes of its request. */
static void put_reply_start(struct buffer *out, xmlNode *rpc)
{
    xmlNode *reply = xmlDocCopyNode(rpc, rpc->doc, 2);

    xmlNodeSetName(reply, BAD_CAST "rpc-reply");
    xml_put(out, reply);
    buffer_truncate(out, out->length - strlen("/>"));
    buffer_puts(out, ">");
    xmlFreeNode(reply);
}

/* For a request that libnetconf2 must not see. */
static bool send_refusal(struct netconf *netconf, xmlNode *rpc)
{
    const char *prefix = rpc ? (const char *)rpc->ns->prefix : NULL;
    struct buffer reply = {0};

    link_count(&netconf->link, "in-bad-rpcs");
    link_count(&netconf->link, "out-rpc-errors");
    if (rpc)
        put_reply_start(&reply, rpc);
    else
        buffer_puts(&reply, "<rpc-reply xmlns=\"" NETCONF_BASE "\">");
    buffer_puts(&reply, "<rpc-error xmlns=\"" NETCONF_BASE "\">");
    errors_put(netconf, &reply);
    buffer_printf(&reply, "</rpc-error></%s%srpc-reply>", prefix ? prefix : "", prefix ? ":" : "");

    bool ok = framing_write(&netconf->framing, STDOUT_FILENO, &reply);
    buffer_free(&reply);
    return ok;
}

void session_refuse_unread(struct netconf *netconf, const char *tag, const char *message)
{
    refuse(netconf, tag, "%s", message);
    send_refusal(netconf, NULL);
}

static bool dispatch(struct netconf *netconf, const struct buffer *request)
{
    link_count(&netconf->link, "in-rpcs");
    return feed(netconf, request) &&
           !(nc_ps_poll(netconf->poller, 0, NULL) & (NC_PSPOLL_ERROR | NC_PSPOLL_SESSION_TERM));
}

bool session_answer(struct netconf *netconf, const struct buffer *message)
{
    struct error error = {"the message is no <rpc> in NETCONF's namespace"};
    struct buffer request = {0};
    xmlDoc *document = xml_parse(message, &error);
    xmlNode *rpc = xmlDocGetRootElement(document);

    if (rpc && !xml_is(rpc, NETCONF_BASE, "rpc"))
        rpc = NULL;
    netconf->rpc = rpc;

    bool is_sound = rpc ? request_screen(netconf, rpc, &request)
                        : refuse(netconf, "malformed-message", "%s", error.text);
    bool ok = is_sound ? dispatch(netconf, &request) : send_refusal(netconf, rpc);
    ly_err_clean(netconf->context, NULL);
    netconf->rpc = netconf->payload = NULL;
    buffer_free(&request);
    xmlFreeDoc(document);
    return ok;
}

void session_free(struct netconf *netconf)
{
    if (netconf->poller) {
        nc_ps_free(netconf->poller);
        nc_session_free(netconf->session, NULL);
        nc_server_destroy();
    }
    if (netconf->library_input >= 0)
        close(netconf->library_input);
    if (netconf->library_output >= 0)
        close(netconf->library_output);
}
