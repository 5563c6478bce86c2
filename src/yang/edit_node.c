/* From an element's text, or an entry's keys, to a libyang node. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "yang/edit_internal.h"
#include "yang/secrets.h"

#define KEY_LIMIT 8
#define SPACE " \t\r\n"

/* The keys of an entry, or the one value of a leaf, in JSON's spelling. */
struct values {
    char *texts[KEY_LIMIT];
};

static const struct lysc_type *resolved(const struct lysc_type *type)
{
    return type->basetype == LY_TYPE_LEAFREF ? ((const struct lysc_type_leafref *)type)->realtype
                                             : type;
}

static bool takes_identities(const struct lysc_node *leaf)
{
    const struct lysc_type *type = resolved(((const struct lysc_node_leaf *)leaf)->type);
    struct lysc_type **members =
        type->basetype == LY_TYPE_UNION ? ((const struct lysc_type_union *)type)->types : NULL;

    for (LY_ARRAY_COUNT_TYPE i = 0; i < LY_ARRAY_COUNT(members); i++)
        if (resolved(members[i])->basetype == LY_TYPE_IDENT)
            return true;
    return type->basetype == LY_TYPE_IDENT;
}

/* XML names an identity's module by a prefix that is in scope at the element. */
static char *spell(const struct lysc_node *leaf, xmlNode *scope, const char *text, size_t length)
{
    struct buffer out = {0};

    buffer_append(&out, text, length);
    if (!takes_identities(leaf))
        return out.data ? out.data : xstrdup("");

    char *prefix = xstrdup(buffer_text(&out));
    char *colon = strchr(prefix, ':');
    if (colon)
        *colon = '\0';

    const xmlNs *space = xmlSearchNs(scope->doc, scope, colon ? BAD_CAST prefix : NULL);
    const struct lys_module *module =
        space ? ly_ctx_get_module_implemented_ns(leaf->module->ctx, (const char *)space->href)
              : NULL;
    bool is_identity =
        resolved(((const struct lysc_node_leaf *)leaf)->type)->basetype == LY_TYPE_IDENT;
    if (module && (colon || is_identity)) {
        buffer_truncate(&out, 0);
        buffer_printf(&out, "%s:%s", module->name, colon ? colon + 1 : prefix);
    }
    free(prefix);
    return out.data ? out.data : xstrdup("");
}

static bool read_text(const struct edit *edit, const struct edit_item *item,
                      const struct lysc_node *leaf, xmlNode *element, char **value)
{
    if (xmlFirstElementChild(element))
        return edit_refuse(edit, "invalid-value", item->parent, leaf,
                           "it takes text, not elements") ||
               edit_blame(edit, leaf->name, NULL);

    xmlChar *content = xmlNodeGetContent(element);
    *value = spell(leaf, element, (const char *)content, (size_t)xmlStrlen(content));
    xmlFree(content);
    return true;
}

static bool is_element_of(const xmlNode *element, const struct lysc_node *leaf)
{
    return xmlStrEqual(element->name, BAD_CAST leaf->name) && element->ns &&
           xmlStrEqual(element->ns->href, BAD_CAST leaf->module->ns);
}

static bool read_keys(const struct edit *edit, const struct edit_item *item, struct values *values)
{
    const struct lysc_node *key = lysc_node_child(item->schema);

    for (size_t i = 0; i < KEY_LIMIT && lysc_is_key(key); i++, key = key->next) {
        xmlNode *element = xmlFirstElementChild(item->element);
        while (element && !is_element_of(element, key))
            element = xmlNextElementSibling(element);
        if (!element)
            return edit_refuse(edit, "missing-element", item->parent, item->schema,
                               "it needs its key %s", key->name) ||
                   edit_blame(edit, key->name, NULL);
        if (!read_text(edit, item, key, element, &values->texts[i]))
            return false;
    }
    return true;
}

/* One [prefix:name='value'] of RFC 7950 section 9.13. Returns what follows it, or NULL. */
static const char *read_predicate(const struct edit_item *item, const char *at,
                                  struct values *values)
{
    if (*at++ != '[')
        return NULL;
    at += strspn(at, SPACE);

    size_t length = strcspn(at, SPACE "=");
    const char *colon = memchr(at, ':', length);
    const char *name = colon ? colon + 1 : at;
    const struct lysc_node *key = lysc_node_child(item->schema);
    size_t i = 0;

    at += length;
    length = (size_t)(at - name);
    for (; lysc_is_key(key) && (strncmp(key->name, name, length) != 0 || key->name[length]); i++)
        key = key->next;
    at += strspn(at, SPACE);
    if (!lysc_is_key(key) || i >= KEY_LIMIT || values->texts[i] || *at++ != '=')
        return NULL;
    at += strspn(at, SPACE);

    const char *end = *at == '\'' || *at == '"' ? strchr(at + 1, *at) : NULL;
    if (!end)
        return NULL;
    values->texts[i] = spell(key, item->element, at + 1, (size_t)(end - at - 1));
    at = end + 1 + strspn(end + 1, SPACE);
    return *at == ']' ? at + 1 + strspn(at + 1, SPACE) : NULL;
}

static bool read_predicates(const struct edit_item *item, const char *at, struct values *values)
{
    const struct lysc_node *key = lysc_node_child(item->schema);

    while (at && *at)
        at = read_predicate(item, at, values);
    for (size_t i = 0; i < KEY_LIMIT && lysc_is_key(key); i++, key = key->next)
        if (!values->texts[i])
            return false;
    return at != NULL;
}

/* A key is easily put into the leaf beside its own. */
static bool may_be_secret(const struct lysc_node *node)
{
    while (node && !secrets_lie_in(node->name))
        node = node->parent;
    return node != NULL;
}

static bool check_value(const struct edit *edit, const struct edit_item *item,
                        const struct lysc_node *leaf, const char *text)
{
    struct ly_ctx *context = edit->schema->context;
    LY_ERR verdict = lyd_value_validate(context, leaf, text, strlen(text), NULL, NULL, NULL);

    if (verdict == LY_SUCCESS || verdict == LY_EINCOMPLETE)
        return true;

    const struct ly_err_item *first = ly_err_first(context);
    const char *cause = !first || may_be_secret(leaf)
                            ? "the value is not of its type; " SECRETS_WITHHELD
                            : first->msg;
    edit_refuse(edit, "invalid-value", item->parent, leaf, "%.*s", (int)strcspn(cause, "\n"),
                cause);
    if (first && first->apptag)
        snprintf(edit->error->app_tag, sizeof edit->error->app_tag, "%s", first->apptag);
    ly_err_clean(context, NULL);
    return edit_blame(edit, leaf->name, NULL);
}

static bool check_values(const struct edit *edit, const struct edit_item *item,
                         const struct values *values)
{
    const struct lysc_node *leaf =
        item->schema->nodetype == LYS_LIST ? lysc_node_child(item->schema) : item->schema;

    for (size_t i = 0; i < KEY_LIMIT && values->texts[i]; i++, leaf = leaf->next)
        if (!check_value(edit, item, leaf, values->texts[i]))
            return false;
    return true;
}

/* libyang makes a node only below its parent, where an equal one may be; so a copy stands in. */
static struct lyd_node *make(const struct edit *edit, const struct edit_item *item,
                             const struct values *values)
{
    const struct lysc_node *schema = item->schema;
    char *const *texts = values->texts;
    struct lyd_node *stand_in = NULL;
    struct lyd_node *node = NULL;
    LY_ERR failure = item->parent ? lyd_dup_single(item->parent, NULL, 0, &stand_in) : LY_SUCCESS;

    if (!failure && schema->nodetype == LYS_CONTAINER)
        failure = lyd_new_inner(stand_in, schema->module, schema->name, 0, &node);
    else if (!failure && schema->nodetype == LYS_LIST)
        failure = lyd_new_list(stand_in, schema->module, schema->name, 0, &node, texts[0], texts[1],
                               texts[2], texts[3], texts[4], texts[5], texts[6], texts[7]);
    else if (!failure)
        failure = lyd_new_term(stand_in, schema->module, schema->name, texts[0], 0, &node);
    if (failure)
        edit_fail_in_libyang(edit);
    else
        lyd_unlink_tree(node);
    lyd_free_tree(stand_in);
    return failure ? NULL : node;
}

static void values_free(struct values *values)
{
    for (size_t i = 0; i < KEY_LIMIT; i++)
        free(values->texts[i]);
}

struct lyd_node *edit_node_of(const struct edit *edit, const struct edit_item *item)
{
    struct values values = {0};
    bool ok = item->schema->nodetype == LYS_CONTAINER ||
              (item->schema->nodetype == LYS_LIST
                   ? read_keys(edit, item, &values)
                   : read_text(edit, item, item->schema, item->element, &values.texts[0]));
    struct lyd_node *node =
        ok && check_values(edit, item, &values) ? make(edit, item, &values) : NULL;

    values_free(&values);
    return node;
}

struct lyd_node *edit_node_of_anchor(const struct edit *edit, const struct edit_item *item)
{
    const char *text = item->anchor->children ? (const char *)item->anchor->children->content : "";
    const char *name = (const char *)item->anchor->name;
    struct values values = {0};
    struct lyd_node *node = NULL;

    if (item->schema->nodetype == LYS_LEAFLIST)
        values.texts[0] = spell(item->schema, item->element, text, strlen(text));
    if ((values.texts[0] || read_predicates(item, text, &values)) &&
        check_values(edit, item, &values))
        node = make(edit, item, &values);
    values_free(&values);
    if (!node) {
        edit_refuse(edit, "bad-attribute", item->parent, item->schema,
                    "the attribute %s cannot be that of an entry", name);
        edit_blame(edit, item->schema->name, name);
    }
    return node;
}
