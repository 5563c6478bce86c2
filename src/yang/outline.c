#include "yang/outline.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLOCK_SIZE ((size_t)1 << 16)

static LY_ERR give_rank(struct lysc_node *node, void *next_rank, ly_bool *skip_subtree)
{
    (void)skip_subtree;
    node->priv = (void *)++*(uintptr_t *)next_rank; /* NOLINT(performance-no-int-to-ptr) */
    return LY_SUCCESS;
}

void outline_prepare_context(const struct ly_ctx *context)
{
    const struct lys_module *module;
    uintptr_t rank = 0;

    for (uint32_t at = 0; (module = ly_ctx_get_module_iter(context, &at));)
        if (module->compiled)
            lysc_module_dfs_full(module, give_rank, &rank);
}

static uintptr_t rank_of(const struct outline_node *node)
{
    return (uintptr_t)node->schema->priv;
}

/* Blocks are handed out from their ends, and come zeroed. */
static struct outline_node *node_new(struct outline *outline, const struct lysc_node *schema,
                                     const char *value)
{
    const size_t alignment = _Alignof(struct outline_node);
    size_t length = strlen(value);
    size_t size = (offsetof(struct outline_node, value) + length + alignment) & ~(alignment - 1);

    if (size > outline->free_in_block) {
        outline->free_in_block = GREATER(size, BLOCK_SIZE);
        sorted_append(&outline->blocks, xcalloc(1, outline->free_in_block));
    }
    outline->free_in_block -= size;

    char *block = outline->blocks.items[outline->blocks.count - 1];
    struct outline_node *node = (struct outline_node *)(block + outline->free_in_block);
    node->schema = schema;
    memcpy(node->value, value, length + 1);
    return node;
}

static void insert(struct outline_node *parent, struct outline_node *node)
{
    struct outline_node *last = parent->last_child;
    struct outline_node **link =
        last && rank_of(last) <= rank_of(node) ? &last->next : &parent->first_child;

    while (*link && rank_of(*link) <= rank_of(node))
        link = &(*link)->next;
    node->next = *link;
    *link = node;
    if (!node->next)
        parent->last_child = node;
}

static bool is_literal(const struct lysc_type *type)
{
    switch (type->basetype) {
    case LY_TYPE_BOOL:
    case LY_TYPE_INT8:
    case LY_TYPE_INT16:
    case LY_TYPE_INT32:
    case LY_TYPE_UINT8:
    case LY_TYPE_UINT16:
    case LY_TYPE_UINT32:
        return true;
    default:
        return false;
    }
}

/* Nearly all values are counters, and asking libyang about each would double the time. */
static bool is_any_counter(const struct lysc_type *type, const char *value)
{
    uint32_t number;

    return type->basetype == LY_TYPE_UINT32 && !((const struct lysc_type_num *)type)->range &&
           parse_u32(value, &number) && (*value != '0' || !value[1]);
}

static struct outline_node *fail(struct outline *outline, const char *name, const char *cause)
{
    outline->failed = true;
    error_format(&outline->error, "cannot write %s: %s", name, cause);
    return NULL;
}

static struct outline_node *leaf_new(struct outline *outline, const struct lysc_node *schema,
                                     const char *value)
{
    const struct lysc_type *type = ((const struct lysc_node_leaf *)schema)->type;
    struct ly_ctx *context = schema->module->ctx;
    const char *canonical = NULL;

    if (!is_any_counter(type, value)) {
        LY_ERR verdict =
            lyd_value_validate(context, schema, value, strlen(value), NULL, &type, &canonical);
        if (verdict != LY_SUCCESS && verdict != LY_EINCOMPLETE) {
            const struct ly_err_item *complaint = ly_err_first(context);
            fail(outline, schema->name, complaint ? complaint->msg : "illegal value");
            ly_err_clean(context, NULL);
            return NULL;
        }
    }

    struct outline_node *node = node_new(outline, schema, canonical ? canonical : value);
    node->is_literal = is_literal(type);
    node->is_identity = type->basetype == LY_TYPE_IDENT;
    if (canonical)
        lydict_remove(context, canonical);
    return node;
}

struct outline_node *outline_add(struct outline *outline, struct outline_node *parent,
                                 const struct lysc_node *schema, const char *value)
{
    if (outline->failed)
        return NULL;
    if (!outline->root)
        outline->root = node_new(outline, NULL, "");

    struct outline_node *node =
        value ? leaf_new(outline, schema, value) : node_new(outline, schema, "");
    if (node)
        insert(parent ? parent : outline->root, node);
    return node;
}

struct outline_node *outline_add_named(struct outline *outline, struct outline_node *parent,
                                       const struct lys_module *module, const char *name,
                                       const char *value)
{
    if (outline->failed)
        return NULL;

    const struct lysc_node *above = parent ? parent->schema : NULL;
    const struct lysc_node *schema =
        lys_find_child(above, module || !above ? module : above->module, name, 0,
                       value ? LYD_NODE_TERM : LYS_CONTAINER | LYS_LIST, 0);
    return schema ? outline_add(outline, parent, schema, value)
                  : fail(outline, name, "the modules have no such node");
}

struct outline_node *outline_add_number(struct outline *outline, struct outline_node *parent,
                                        const struct lys_module *module, const char *name,
                                        uint64_t number)
{
    char text[24];

    snprintf(text, sizeof text, "%" PRIu64, number);
    return outline_add_named(outline, parent, module, name, text);
}

struct outline_node *outline_enter(struct outline *outline, struct outline_node *parent,
                                   const struct lysc_node *schema)
{
    if (outline->failed)
        return NULL;
    if (parent->last_child && parent->last_child->schema == schema)
        return parent->last_child;
    for (struct outline_node *child = parent->first_child; child; child = child->next)
        if (child->schema == schema)
            return child;
    return outline_add(outline, parent, schema, NULL);
}

struct outline_node *outline_enter_named(struct outline *outline, struct outline_node *parent,
                                         const char *name)
{
    if (outline->failed)
        return NULL;

    const struct lysc_node *schema =
        lys_find_child(parent->schema, parent->schema->module, name, 0, LYS_CONTAINER, 0);
    return schema ? outline_enter(outline, parent, schema)
                  : fail(outline, name, "the modules have no such node");
}

static struct outline_node *copy_leaf(struct outline *outline, const struct lyd_node *leaf)
{
    const struct lyd_value *value = &((const struct lyd_node_term *)leaf)->value;
    struct outline_node *node = node_new(outline, leaf->schema, lyd_get_value(leaf));

    while (value->realtype->basetype == LY_TYPE_UNION)
        value = &value->subvalue->value;
    node->is_literal = is_literal(value->realtype);
    node->is_identity = value->realtype->basetype == LY_TYPE_IDENT;
    node->is_empty = value->realtype->basetype == LY_TYPE_EMPTY;
    return node;
}

static bool is_needless(const struct outline_node *node)
{
    return lysc_is_np_cont(node->schema) && !node->first_child;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the schema */
static void copy_siblings(struct outline *outline, struct outline_node *parent,
                          const struct lyd_node *from)
{
    for (; from; from = from->next) {
        bool is_leaf = from->schema->nodetype & LYD_NODE_TERM;
        if (is_leaf && from->flags & LYD_DEFAULT)
            continue;

        struct outline_node *node =
            is_leaf ? copy_leaf(outline, from) : node_new(outline, from->schema, "");
        copy_siblings(outline, node, lyd_child(from));
        if (!is_needless(node))
            insert(parent, node);
    }
}

void outline_add_tree(struct outline *outline, const struct lyd_node *tree)
{
    if (!outline->root)
        outline->root = node_new(outline, NULL, "");
    copy_siblings(outline, outline->root, tree);
}

void outline_add_subtree(struct outline *outline, struct outline_node *parent,
                         const struct lyd_node *container)
{
    struct outline_node *node = outline_add(outline, parent, container->schema, NULL);

    if (node)
        copy_siblings(outline, node, lyd_child(container));
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the schema */
void outline_drop_module(struct outline_node *node, const struct lys_module *module,
                         void (*dropped)(void *context, const struct lysc_node *schema),
                         void *context)
{
    node->last_child = NULL;
    for (struct outline_node **link = &node->first_child, *child; (child = *link);) {
        bool goes = child->schema->module == module;
        if (goes)
            dropped(context, child->schema);
        else
            outline_drop_module(child, module, dropped, context);
        if (goes || is_needless(child)) {
            *link = child->next;
        } else {
            node->last_child = child;
            link = &child->next;
        }
    }
}

void outline_free(struct outline *outline)
{
    sorted_free(&outline->blocks, free);
}
