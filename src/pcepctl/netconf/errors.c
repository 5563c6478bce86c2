/* From a refusal to <rpc-error>: RFC 6241 section 4.3 and appendix A. */
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "pcepctl/netconf/netconf.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-"
#define RPC_PATH "/" NETCONF_MODULE ":rpc"
#define SET_TEXT(field, text) snprintf(field, sizeof(field), "%s", text)

bool refuse(struct netconf *netconf, const char *tag, const char *format, ...)
{
    struct rpc_error *error = &netconf->error;
    va_list arguments;

    *error = (struct rpc_error){0};
    SET_TEXT(error->tag, tag);
    va_start(arguments, format);
    vsnprintf(error->message.text, sizeof error->message.text, format, arguments);
    va_end(arguments);
    return false;
}

bool refuse_for_libyang(struct netconf *netconf, const char *tag)
{
    const struct ly_err_item *first = ly_err_first(netconf->context);

    return refuse(netconf, tag, "%s", first ? first->msg : "libyang failed without saying why");
}

/* The way from <rpc> down. It ends above an element that no module has, and is false then. */
// NOLINTNEXTLINE(misc-no-recursion): libxml2 bounds the depth
static bool put_way(struct buffer *out, const struct ly_ctx *context, const xmlNode *element)
{
    if (element->type != XML_ELEMENT_NODE)
        return true;

    const struct lys_module *module = ly_ctx_get_module_latest_ns(context, xml_namespace(element));
    if (!put_way(out, context, element->parent) || !module)
        return false;
    buffer_printf(out, "/%s:%s", module->name, xml_name(element));
    return true;
}

bool blame_element(struct netconf *netconf, const xmlNode *element)
{
    struct buffer path = {0};

    put_way(&path, netconf->context, element);
    SET_TEXT(netconf->error.path, buffer_text(&path));
    SET_TEXT(netconf->error.bad_element, xml_name(element));
    buffer_free(&path);
    return false;
}

bool blame_attribute(struct netconf *netconf, const xmlNode *element, const char *name)
{
    SET_TEXT(netconf->error.bad_attribute, name);
    return blame_element(netconf, element);
}

bool blame_node(struct netconf *netconf, const struct lyd_node *node)
{
    char *path = lyd_path(node, LYD_PATH_STD, NULL, 0);

    snprintf(netconf->error.path, sizeof netconf->error.path, RPC_PATH "%s", path);
    SET_TEXT(netconf->error.bad_element, LYD_NAME(node));
    free(path);
    return false;
}

struct xml_path {
    const struct ly_ctx *context;
    struct buffer text;
    struct buffer declarations;
};

/* If the text starts with a module's name and a colon, that name is declared as a prefix. */
static const struct lys_module *declare(struct xml_path *path, const char *text)
{
    size_t length = strspn(text, NAME_CHARACTERS);
    char *name = text[length] == ':' ? strndup(text, length) : NULL;
    const struct lys_module *module = name ? ly_ctx_get_module_latest(path->context, name) : NULL;
    struct error declaration;

    free(name);
    if (!module)
        return NULL;
    error_format(&declaration, " xmlns:%s=\"%s\"", module->name, module->ns);
    if (!strstr(buffer_text(&path->declarations), declaration.text))
        buffer_puts(&path->declarations, declaration.text);
    return module;
}

/* libyang names a module only where it changes; XML needs a prefix on each step and key. */
static bool translate(struct xml_path *path, const char *at)
{
    const struct lys_module *module = NULL;

    while (*at) {
        size_t length = 1;
        if (*at == '\'' || *at == '"') {
            const char *end = strchr(at + 1, *at);
            if (!end)
                return false;
            declare(path, at + 1);
            length = (size_t)(end - at) + 1;
        }
        buffer_append(&path->text, at, length);
        at += length;
        if (length > 1 || !strchr("/[", at[-1]) || !*at || strchr(".0123456789", *at))
            continue;
        if (at[strspn(at, NAME_CHARACTERS)] == ':')
            module = declare(path, at);
        else if (module)
            buffer_printf(&path->text, "%s:", module->name);
        if (!module)
            return false;
    }
    return module != NULL;
}

/* A text that was cut short may end inside a character. */
static void put_text(struct buffer *out, const char *text)
{
    struct buffer printable = {0};

    text_put_printable(&printable, text);
    text_put_xml(out, buffer_text(&printable));
    buffer_free(&printable);
}

static void put_element(struct buffer *out, const char *name, const char *text)
{
    if (!*text)
        return;
    buffer_printf(out, "<%s>", name);
    put_text(out, text);
    buffer_printf(out, "</%s>", name);
}

static void put_path(const struct netconf *netconf, struct buffer *out)
{
    const struct rpc_error *error = &netconf->error;
    struct xml_path path = {.context = netconf->context};

    if (strlen(error->path) < sizeof error->path - 1 && translate(&path, error->path)) {
        buffer_printf(out, "<error-path%s>", path.declarations.data);
        put_text(out, path.text.data);
        buffer_puts(out, "</error-path>");
    }
    buffer_free(&path.text);
    buffer_free(&path.declarations);
}

static bool has_tag(const struct rpc_error *error, const char *tag)
{
    return strcmp(error->tag, tag) == 0;
}

static const char *type_of(const struct rpc_error *error)
{
    if (has_tag(error, "malformed-message") || has_tag(error, "too-big") ||
        strcmp(error->bad_attribute, "message-id") == 0)
        return "rpc";
    if (has_tag(error, "lock-denied") || has_tag(error, "in-use") ||
        has_tag(error, "access-denied") || has_tag(error, "operation-not-supported") ||
        strncmp(error->path, RPC_PATH, strlen(RPC_PATH)) == 0)
        return "protocol";
    return "application";
}

/* The first namespace that no module has, among the elements with the name at fault. */
// NOLINTNEXTLINE(misc-no-recursion): libxml2 bounds the depth
static const char *unknown_namespace(const struct netconf *netconf, const xmlNode *element)
{
    const char *space = xml_namespace(element);

    if (strcmp(xml_name(element), netconf->error.bad_element) == 0 &&
        !ly_ctx_get_module_implemented_ns(netconf->context, space))
        return space;
    XML_EACH_CHILD (child, element)
        if (*(space = unknown_namespace(netconf, child)))
            return space;
    return "";
}

static void put_info(const struct netconf *netconf, struct buffer *out)
{
    const struct rpc_error *error = &netconf->error;
    struct buffer info = {0};

    put_element(&info, "bad-attribute", error->bad_attribute);
    put_element(&info, "bad-element", error->bad_element);
    if (has_tag(error, "unknown-namespace"))
        put_element(&info, "bad-namespace", unknown_namespace(netconf, netconf->rpc));
    if (error->session_id || has_tag(error, "lock-denied"))
        buffer_printf(&info, "<session-id>%u</session-id>", error->session_id);
    if (info.length)
        buffer_printf(out, "<error-info>%s</error-info>", info.data);
    buffer_free(&info);
}

void errors_put(const struct netconf *netconf, struct buffer *out)
{
    const struct rpc_error *error = &netconf->error;
    /* That tag is new in 1.1, and must not be sent to older clients. */
    bool is_too_new = !netconf->framing.is_chunked && has_tag(error, "malformed-message");

    put_element(out, "error-type", type_of(error));
    put_element(out, "error-tag", is_too_new ? "operation-failed" : error->tag);
    put_element(out, "error-severity", "error");
    put_element(out, "error-app-tag", error->app_tag);
    put_path(netconf, out);
    put_element(out, "error-message", error->message.text);
    put_info(netconf, out);
}
