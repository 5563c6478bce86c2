/* Refusals as RFC 6241 appendix A and RFC 7950 section 15 word them. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "yang/edit_internal.h"

static void put_step(struct buffer *path, const struct lysc_node *node)
{
    const struct lysc_node *parent = lysc_data_parent(node);

    if (parent && parent->module == node->module)
        buffer_printf(path, "/%s", node->name);
    else
        buffer_printf(path, "/%s:%s", node->module->name, node->name);
}

/* Half a path would be no XPath, so one that does not fit is left out. */
static void set_path(struct rpc_error *error, const char *path, size_t length)
{
    snprintf(error->path, sizeof error->path, "%.*s", length < sizeof error->path ? (int)length : 0,
             path);
}

bool edit_refuse(const struct edit *edit, const char *tag, const struct lyd_node *node,
                 const struct lysc_node *child, const char *format, ...)
{
    char *start = node ? lyd_path(node, LYD_PATH_STD, NULL, 0) : NULL;
    struct buffer text = {0};
    va_list arguments;

    buffer_puts(&text, start ? start : "");
    if (child && lysc_is_key(child) && node && node->schema != child->parent)
        put_step(&text, child->parent);
    if (child)
        put_step(&text, child);
    set_path(edit->error, buffer_text(&text), text.length);
    buffer_puts(&text, text.length ? ": " : "");
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    rpc_error_fail(edit->error, tag, "%s", text.data);
    buffer_free(&text);
    free(start);
    return false;
}

bool edit_blame(const struct edit *edit, const char *element, const char *attribute)
{
    struct rpc_error *error = edit->error;

    snprintf(error->bad_element, sizeof error->bad_element, "%s", element);
    snprintf(error->bad_attribute, sizeof error->bad_attribute, "%s", attribute ? attribute : "");
    return false;
}

bool edit_fail_in_libyang(const struct edit *edit)
{
    struct error cause;

    yang_fail(edit->schema, &cause);
    return rpc_error_fail(edit->error, "operation-failed", "%s", cause.text);
}

enum culprit {
    CULPRIT_NONE,
    CULPRIT_QUOTED, /* the first thing in quotes in the cause */
    CULPRIT_LAST_STEP,
    CULPRIT_NEXT_WORD, /* after the words that were matched */
};

/* By how the cause begins: libyang's first, and then our readers'. A * is any text. */
static const struct kind {
    const char *start;
    const char *tag;
    const char *app_tag;
    enum culprit culprit;
} kinds[] = {
    {"Must condition", "operation-failed", "must-violation", CULPRIT_NONE},
    {"Unique data leaf", "operation-failed", "data-not-unique", CULPRIT_NONE},
    {"Too many", "operation-failed", "too-many-elements", CULPRIT_NONE},
    {"Too few", "operation-failed", "too-few-elements", CULPRIT_NONE},
    {"Invalid leafref", "data-missing", "instance-required", CULPRIT_NONE},
    {"Mandatory choice", "data-missing", "missing-choice", CULPRIT_NONE},
    {"Mandatory node", "missing-element", "", CULPRIT_QUOTED},
    {"List instance is missing", "missing-element", "", CULPRIT_QUOTED},
    {"When condition", "unknown-element", "", CULPRIT_LAST_STEP},
    {"Node \"", "unknown-element", "", CULPRIT_QUOTED},
    {"Data for both cases", "bad-element", "", CULPRIT_QUOTED},
    {"Duplicate instance", "bad-element", "", CULPRIT_QUOTED},
    {"Invalid ", "invalid-value", "", CULPRIT_NONE},

    {"missing;", "missing-element", "", CULPRIT_LAST_STEP},
    {"it needs a second path", "invalid-value", "", CULPRIT_NONE},
    {"it needs a ", "missing-element", "", CULPRIT_NEXT_WORD},
    {"it needs an ", "missing-element", "", CULPRIT_NEXT_WORD},
    {"it needs the ", "invalid-value", "", CULPRIT_NONE},
    {"it needs 1 to ", "invalid-value", "", CULPRIT_NONE},
    {"it needs ", "missing-element", "", CULPRIT_NEXT_WORD},
    {"authentication is enabled, and needs an ", "missing-element", "", CULPRIT_NEXT_WORD},
    {"given twice", "bad-element", "", CULPRIT_LAST_STEP},
    {"it excludes", "bad-element", "", CULPRIT_LAST_STEP},
    {"more than the limit", "operation-failed", "too-many-elements", CULPRIT_NONE},
    {"there is no RSVP instance", "data-missing", "routing-protocol-instance-not-found",
     CULPRIT_NONE},
    {"there is no ", "data-missing", "instance-required", CULPRIT_NONE},
    {"the topology has no node", "data-missing", "instance-required", CULPRIT_NONE},
    {"the keystore has no ", "data-missing", "instance-required", CULPRIT_NONE},
    {"the truststore has no ", "data-missing", "instance-required", CULPRIT_NONE},
    {"a primary path has the same name", "operation-failed", "data-not-unique", CULPRIT_NONE},
    {"* has it too", "operation-failed", "data-not-unique", CULPRIT_NONE},
    {"* has that label too", "operation-failed", "data-not-unique", CULPRIT_NONE},
    {"* is an address of both", "operation-failed", "data-not-unique", CULPRIT_NONE},
};

static const struct kind *find_kind(const char *cause)
{
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if (kinds[i].start[0] == '*' ? strstr(cause, kinds[i].start + 1) != NULL
                                     : strncmp(cause, kinds[i].start, strlen(kinds[i].start)) == 0)
            return &kinds[i];
    return NULL;
}

/* Copies the path that the text begins with, without predicates. Returns its length in the text. */
static size_t scan_path(const char *text, struct buffer *plain)
{
    size_t at = 0;

    for (bool in_predicate = false; text[0] == '/' && text[at]; at++) {
        if (!in_predicate && text[at] == ':' && text[at + 1] == ' ')
            return at;
        if (in_predicate && strchr("'\"", text[at]) && strchr(text + at + 1, text[at]))
            at = (size_t)(strchr(text + at + 1, text[at]) - text);
        else if (text[at] == '[' || text[at] == ']')
            in_predicate = text[at] == '[';
        else if (!in_predicate)
            buffer_append(plain, text + at, 1);
    }
    buffer_truncate(plain, 0);
    return 0;
}

/* A `must` with a message of its own is known by it. NULL if the cause is none. */
static const char *app_tag_of_must(const struct yang_schema *schema, const char *path,
                                   const char *cause)
{
    const struct lysc_node *node = *path ? lys_find_path(schema->context, NULL, path, false) : NULL;
    const struct lysc_must *musts = node ? lysc_node_musts(node) : NULL;

    ly_err_clean(schema->context, NULL);
    for (LY_ARRAY_COUNT_TYPE i = 0; i < LY_ARRAY_COUNT(musts); i++)
        if (musts[i].emsg && strncmp(cause, musts[i].emsg, strlen(musts[i].emsg)) == 0)
            return musts[i].eapptag ? musts[i].eapptag : "must-violation";
    return NULL;
}

static void name_culprit(const struct kind *kind, const char *path, const char *cause,
                         struct rpc_error *error)
{
    const char *name = "";

    if (kind->culprit == CULPRIT_QUOTED && strchr(cause, '"'))
        name = strchr(cause, '"') + 1;
    else if (kind->culprit == CULPRIT_NEXT_WORD)
        name = cause + strlen(kind->start);
    else if (kind->culprit == CULPRIT_LAST_STEP && *path)
        name = strchr(strrchr(path, '/'), ':') ? strrchr(path, ':') + 1 : strrchr(path, '/') + 1;
    snprintf(error->bad_element, sizeof error->bad_element, "%.*s", (int)strcspn(name, "\" ,;:/"),
             name);
}

bool edit_explain(const struct yang_schema *schema, const struct error *complaint,
                  struct rpc_error *error)
{
    const char *text = complaint->text;
    struct buffer plain = {0};

    /* The line is one of a document that the client never saw. */
    if (strncmp(text, "line ", strlen("line ")) == 0 && strstr(text, ": "))
        text = strstr(text, ": ") + strlen(": ");

    size_t length = scan_path(text, &plain);
    const char *cause = length ? text + length + strlen(": ") : text;
    const char *must = app_tag_of_must(schema, buffer_text(&plain), cause);
    const struct kind *kind = must ? NULL : find_kind(cause);
    const char *otherwise = length && !must ? "invalid-value" : "operation-failed";

    *error = (struct rpc_error){0};
    set_path(error, text, length);
    if (kind)
        name_culprit(kind, buffer_text(&plain), cause, error);
    if (kind || must)
        snprintf(error->app_tag, sizeof error->app_tag, "%s", kind ? kind->app_tag : must);
    buffer_free(&plain);
    return rpc_error_fail(error, kind ? kind->tag : otherwise, "%s", text);
}
