/* From the text of an RPC or action to its tree. */
#include <string.h>

#include "pcepd/rpc.h"
#include "yang/document.h"

/*
 * pcepctl has done this already, which leaves nothing of an empty envelope. But any program may
 * write to the socket, and libyang leaks on JSON that is not well-formed.
 */
static bool prepare(struct buffer *text, struct error *error)
{
    LYD_FORMAT format;

    return strspn(buffer_text(text), " \t\n") == text->length ||
           document_prepare(text, &format, error);
}

/* lyd_parse_op finds these two mistakes too, but libyang 2.1.30 then leaks the tree. */
static bool check_shape(const struct yang_schema *schema, const char *document, LYD_FORMAT format,
                        struct error *error)
{
    struct lyd_node *tree = NULL;
    bool is_plain_data = !lyd_parse_data_mem(schema->context, document, format,
                                             LYD_PARSE_ONLY | LYD_PARSE_STRICT, 0, &tree);

    lyd_free_all(tree);
    ly_err_clean(schema->context, NULL);
    if (is_plain_data)
        return FAIL(error, "it holds no RPC or action");
    return format != LYD_JSON || !document_json_has_siblings(document) ||
           FAIL(error, "it must hold one RPC or action, with nothing after it");
}

/* libyang lets other data ride along with an action, which would be ignored. */
static bool check_alone(const struct lyd_node *node, struct error *error)
{
    for (; node; node = lyd_parent(node))
        for (const struct lyd_node *other = lyd_first_sibling(node); other; other = other->next)
            if (other != node && !lysc_is_key(other->schema))
                return yang_fail_at(other, "only the keys that lead to one action may be given",
                                    error);
    return true;
}

static struct lyd_node *parse(const struct yang_schema *schema, const char *document,
                              struct error *error)
{
    LYD_FORMAT format = document[strspn(document, " \t\n")] == '{' ? LYD_JSON : LYD_XML;
    struct lyd_node *tree = NULL;
    struct lyd_node *node = NULL;
    struct ly_in *in = NULL;

    if (!check_shape(schema, document, format, error))
        return NULL;

    bool parsed =
        !ly_in_new_memory(document, &in) &&
        !lyd_parse_op(schema->context, NULL, in, format, LYD_TYPE_RPC_YANG, &tree, &node) && node;
    ly_in_free(in, false);
    if (parsed ? check_alone(node, error) : yang_fail(schema, error))
        return node;
    lyd_free_all(tree);
    return NULL;
}

struct lyd_node *rpc_parse(const struct yang_schema *schema, const char *document,
                           struct error *error)
{
    struct buffer text = {0};

    buffer_puts(&text, document);

    struct lyd_node *node = prepare(&text, error) ? parse(schema, buffer_text(&text), error) : NULL;
    buffer_free(&text);
    return node;
}
