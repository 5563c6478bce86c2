/*
 * `pcepctl netconf`: one client's session, on stdin and stdout. libnetconf2 settles the version,
 * dispatches each request, and writes replies and notifications. It is given only whole messages
 * that are known to parse, since 2.0.24 crashes on bad framing, bounds nothing, and answers every
 * mistake with operation-failed and a quotation, which may be of a secret.
 */
#ifndef PCEPCTL_NETCONF_H
#define PCEPCTL_NETCONF_H

#include <libxml/tree.h>

#include "base/arguments.h"
#include "base/rpc_error.h"
#include "pcepctl/netconf/framing.h"
#include "pcepctl/netconf/link.h"
#include "pcepctl/netconf/versions.h"
#include "pcepctl/netconf/xml.h"
#include "yang/schema.h"

#define NETCONF_BASE "urn:ietf:params:xml:ns:netconf:base:1.0"
#define NETCONF_DEFAULT_ATTRIBUTE "urn:ietf:params:xml:ns:netconf:default:1.0"
#define NETCONF_MODULE "ietf-netconf"
#define MONITORING_MODULE "ietf-netconf-monitoring"
#define LIBRARY_MODULE "ietf-yang-library"
#define STREAMS_MODULE "nc-notifications"
#define STREAM_NAME "NETCONF"

/* A zeroed struct selects everything. */
struct filter {
    xmlNode *subtree; /* a copy of <filter> */
    char *xpath;      /* with modules' names for prefixes */
};

struct netconf {
    struct yang_schema *schema;
    struct ly_ctx *context; /* the schema's */
    struct framing framing;
    struct link link;

    struct nc_session *session;
    struct nc_pollsession *poller;
    int library_input;
    int library_output;
    bool is_closed;

    /* Of the request in hand. libyang never sees the content of <config> or <filter>. */
    xmlNode *rpc;
    xmlNode *payload;
    struct rpc_error error;

    int events; /* -1 without a subscription */
    struct filter event_filter;
};

/* modules.c */
struct yang_schema *modules_open(const char *folder, struct error *error);
bool modules_text(const struct lys_module *module, struct buffer *out, struct error *error);
bool modules_is_deviated_by(const struct lys_module *module, const struct lys_module *other);

/* library.c: what the server says of itself. The capabilities are strings, to be freed. */
struct sorted library_capabilities(const struct ly_ctx *context);
bool library_add_modules(const struct ly_ctx *context, struct lyd_node **tree);
bool library_add_monitoring(const struct ly_ctx *context, struct lyd_node **tree);
bool library_add_streams(const struct ly_ctx *context, struct lyd_node **tree);

/* session.c: libnetconf2's side. */
bool session_open(struct netconf *netconf, usec_t deadline, struct error *error);
bool session_answer(struct netconf *netconf, const struct buffer *message);
void session_refuse_unread(struct netconf *netconf, const char *tag, const char *message);
void session_free(struct netconf *netconf);

/* request.c: sets `payload`, and gives the text for libnetconf2. */
bool request_screen(struct netconf *netconf, xmlNode *rpc, struct buffer *text);

/* errors.c: these set the error of the request in hand, and return false. */
bool refuse(struct netconf *netconf, const char *tag, const char *format, ...) PRINTF_LIKE(3, 4);
bool refuse_for_libyang(struct netconf *netconf, const char *tag);
bool blame_element(struct netconf *netconf, const xmlNode *element);
bool blame_attribute(struct netconf *netconf, const xmlNode *element, const char *name);
bool blame_node(struct netconf *netconf, const struct lyd_node *node);

/* The content of <rpc-error>. */
void errors_put(const struct netconf *netconf, struct buffer *out);

/* `output` is a copy of the operation's node, for the reply's content. Left empty, it is <ok/>. */
typedef bool operation_fn(struct netconf *netconf, struct lyd_node *input, struct lyd_node *output);

operation_fn operation_perform;   /* operations.c */
operation_fn operation_get;       /* get.c; get-config too */
operation_fn operation_edit;      /* edit.c */
operation_fn operation_copy;      /* edit.c */
operation_fn operation_validate;  /* edit.c */
operation_fn operation_subscribe; /* events.c */

/* operations.c: adds <data> to an output. */
bool operation_put_data(struct lyd_node *output, const char *text, LYD_ANYDATA_VALUETYPE type);

/* events.c: passes on what the daemon has sent. False if the client cannot be written to. */
bool events_forward(struct netconf *netconf);
void events_close(struct netconf *netconf);

/* defaults.c: RFC 6243. A NULL mode is the basic one. */
bool defaults_apply(const struct ly_ctx *context, const char *mode, struct lyd_node **tree);
bool defaults_print(const struct lyd_node *tree, const char *mode, struct buffer *out);
bool defaults_resolve_tags(struct netconf *netconf, bool is_edit);

/* filter.c: the filter is the request's payload. Applying it frees what is not selected. */
bool filter_read(struct netconf *netconf, struct filter *filter);
bool filter_may_select(const struct filter *filter, const struct lys_module *module);
bool filter_apply(const struct filter *filter, struct lyd_node **tree);
void filter_free(struct filter *filter);

/* subtree.c: adds the nodes that RFC 6241 section 6 selects, each with all below it. */
void subtree_select(const xmlNode *filter, struct lyd_node *siblings, struct sorted *selected);

#endif
