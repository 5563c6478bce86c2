/* An outline as JSON (RFC 7951) or XML. The recursion is as deep as the schema. */
#include <string.h>

#include "base/text.h"
#include "yang/outline.h"

static void indent(struct buffer *out, size_t depth)
{
    memset(buffer_extend(out, 2 * depth), ' ', 2 * depth);
}

static bool changes_module(const struct outline_node *parent, const struct outline_node *node)
{
    return !parent->schema || parent->schema->module != node->schema->module;
}

static void put_json_name(const struct outline_node *parent, const struct outline_node *node,
                          size_t depth, struct buffer *out)
{
    indent(out, depth);
    buffer_puts(out, "\"");
    if (changes_module(parent, node)) {
        buffer_puts(out, node->schema->module->name);
        buffer_puts(out, ":");
    }
    buffer_puts(out, node->schema->name);
    buffer_puts(out, "\": ");
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void put_json(const struct outline_node *node, size_t depth, struct buffer *out)
{
    const struct lysc_node *open_array = NULL;

    if (node->schema && node->schema->nodetype & LYD_NODE_TERM) {
        if (node->is_empty)
            buffer_puts(out, "[null]");
        else
            (node->is_literal ? buffer_puts : text_put_json)(out, node->value);
        return;
    }
    buffer_puts(out, "{\n");
    for (const struct outline_node *child = node->first_child; child; child = child->next) {
        if (!open_array)
            put_json_name(node, child, depth + 1, out);
        if (!open_array && child->schema->nodetype & (LYS_LIST | LYS_LEAFLIST)) {
            open_array = child->schema;
            buffer_puts(out, "[\n");
        }
        if (open_array)
            indent(out, depth + 2);
        put_json(child, depth + 1 + (open_array != NULL), out);
        if (open_array && (!child->next || child->next->schema != open_array)) {
            open_array = NULL;
            buffer_puts(out, "\n");
            indent(out, depth + 1);
            buffer_puts(out, "]");
        }
        buffer_puts(out, child->next ? ",\n" : "\n");
    }
    indent(out, depth);
    buffer_puts(out, "}");
}

/* The module's name serves as the prefix, so the value reads as it does in JSON. */
static void declare_prefix(const struct outline_node *node, struct buffer *out)
{
    struct buffer name = {0};

    buffer_append(&name, node->value, strcspn(node->value, ":"));
    const struct lys_module *module =
        ly_ctx_get_module_implemented(node->schema->module->ctx, buffer_text(&name));
    if (module)
        buffer_printf(out, " xmlns:%s=\"%s\"", module->name, module->ns);
    buffer_free(&name);
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void put_xml_children(const struct outline_node *parent, size_t depth, struct buffer *out)
{
    for (const struct outline_node *node = parent->first_child; node; node = node->next) {
        indent(out, depth);
        buffer_puts(out, "<");
        buffer_puts(out, node->schema->name);
        if (changes_module(parent, node))
            buffer_printf(out, " xmlns=\"%s\"", node->schema->module->ns);
        if (node->is_identity)
            declare_prefix(node, out);
        if (node->first_child) {
            buffer_puts(out, ">\n");
            put_xml_children(node, depth + 1, out);
            indent(out, depth);
        } else if (*node->value) {
            buffer_puts(out, ">");
            text_put_xml(out, node->value);
        } else {
            buffer_puts(out, "/>\n");
            continue;
        }
        buffer_puts(out, "</");
        buffer_puts(out, node->schema->name);
        buffer_puts(out, ">\n");
    }
}

void outline_print(const struct outline *outline, LYD_FORMAT format, struct buffer *out)
{
    if (format == LYD_XML) {
        put_xml_children(outline->root, 0, out);
        return;
    }
    put_json(outline->root, 0, out);
    buffer_puts(out, "\n");
}
