#include "yang/prune.h"

#include <string.h>

#include "base/log.h"
#include "base/tally.h"
#include "base/text.h"
#include "yang/document.h"

#define SPACE " \t\n"
#define NAME_LIMIT 128

struct level {
    const struct lysc_node *node;
    const struct lys_module *module;
    bool is_array;
    size_t comma; /* the one before this member, or 0 */
};

/* A scan gives up at the first thing that it does not understand; libyang then names the fault. */
struct scan {
    const struct yang_schema *schema;
    char *text;
    struct tally *skipped; /* NULL to only count */
    size_t misfits;
    struct level levels[DOCUMENT_DEPTH_LIMIT + 3];
    size_t depth;
};

static const struct lysc_node *find_node(const struct scan *scan, const struct lys_module *module,
                                         const char *name, size_t length)
{
    const uint16_t data_nodes = LYS_CONTAINER | LYS_LIST | LYS_LEAF | LYS_LEAFLIST;
    const struct lysc_node *parent = scan->levels[scan->depth].node;

    if (!module || !length || (!parent && module != scan->schema->row_nodes[ROW_ENTITY]->module))
        return NULL;
    return lys_find_child(parent, module, name, length, data_nodes, 0);
}

static void skip(struct scan *scan, const char *name, size_t length, size_t from, size_t to)
{
    const struct lysc_node *parent = scan->levels[scan->depth].node;

    /* A name with @ is an annotation, such as where a value came from. */
    scan->misfits += *name != '@';
    if (!scan->skipped)
        return;
    if (*name != '@') {
        struct remark *remark =
            tally_add(scan->skipped, "%.*s%s%s", (int)LESSER(length, NAME_LIMIT), name,
                      parent ? " in " : "", parent ? parent->name : "");
        remark->place = remark->count == 1 ? from : remark->place;
    }
    document_blank(scan->text, from, to);
}

/* admin-status is a boolean in one revision and an enumeration in the other. */
static void check_value(struct scan *scan, const struct lysc_node *node, const char *value)
{
    bool is_truth = strncmp(value, "true", 4) == 0 || strncmp(value, "false", 5) == 0;

    if (node->nodetype == LYS_LEAF && strcmp(node->name, "admin-status") == 0)
        scan->misfits +=
            is_truth != (((const struct lysc_node_leaf *)node)->type->basetype == LY_TYPE_BOOL);
}

static size_t end_of_json_value(const char *text, size_t at)
{
    for (size_t depth = 0; text[at]; at += text[at] != '\0') {
        if (!depth && strchr(",]}", text[at]))
            break;
        depth +=
            (size_t)(text[at] == '{' || text[at] == '[') - (text[at] == '}' || text[at] == ']');
        at = text[at] == '"' ? document_json_string_end(text, at) : at;
    }
    return at;
}

static const struct lysc_node *find_member(const struct scan *scan, const char *name, size_t length)
{
    const struct lysc_node *parent = scan->levels[scan->depth].node;
    const char *colon = memchr(name, ':', LESSER(length, NAME_LIMIT - 1));
    char module[NAME_LIMIT] = "";

    if (!colon)
        return find_node(scan,
                         parent ? parent->module : scan->schema->row_nodes[ROW_ENTITY]->module,
                         name, length);
    memcpy(module, name, (size_t)(colon - name));
    return find_node(scan, ly_ctx_get_module_implemented(scan->schema->context, module), colon + 1,
                     length - (size_t)(colon + 1 - name));
}

/* From a member's opening quote to where the scan goes on; 0 to give up. */
static size_t scan_member(struct scan *scan, size_t start)
{
    char *text = scan->text;
    struct level *level = &scan->levels[scan->depth];
    size_t close = document_json_string_end(text, start);
    size_t value = close + (text[close] != '\0');

    value += strspn(text + value, SPACE);
    if (text[value] != ':')
        return 0;
    value += 1 + strspn(text + value + 1, SPACE);

    const struct lysc_node *node = find_member(scan, text + start + 1, close - start - 1);
    if (node && node->nodetype & (LYS_CONTAINER | LYS_LIST) &&
        (text[value] == '{' || text[value] == '[')) {
        scan->levels[++scan->depth] = (struct level){node, .is_array = text[value] == '['};
        return value + 1;
    }

    size_t end = end_of_json_value(text, value);
    if (node) {
        scan->misfits += (node->nodetype == LYS_LEAFLIST) != (text[value] == '[');
        check_value(scan, node, text + value);
        return end;
    }

    /* One comma goes with it: the one after, or for the last member the one before. */
    bool is_last = text[end] != ',';
    skip(scan, text + start + 1, close - start - 1, start, end + !is_last);
    if (is_last && level->comma && scan->skipped)
        text[level->comma] = ' ';
    return end + !is_last;
}

static void scan_json(struct scan *scan)
{
    const char *text = scan->text;

    for (size_t at = strspn(text, SPACE) + 1; at && text[at += strspn(text + at, SPACE)];) {
        struct level *level = &scan->levels[scan->depth];
        if (text[at] == '"' && !level->is_array)
            at = scan_member(scan, at);
        else if (text[at] == ',')
            level->comma = at++;
        else if (text[at] == '{' && level->is_array && ++at)
            scan->levels[++scan->depth] = (struct level){.node = level->node};
        else if ((text[at] == '}' || text[at] == ']') && scan->depth && ++at)
            scan->depth--;
        else
            return;
    }
}

/* Prepared XML has only whole tags, with any default namespace first and no ">" in a value. */
static size_t end_of_element(const char *text, size_t at)
{
    size_t depth = 0;

    do {
        at += strcspn(text + at, "<");
        depth += text[at + 1] == '/' ? SIZE_MAX : 1;
        at += strcspn(text + at, ">") + 1;
    } while (depth);
    return at;
}

static const struct lys_module *module_of_element(const struct scan *scan, const char *after_name)
{
    const char *opening = " xmlns=\"";
    char namespace[NAME_LIMIT] = "";

    if (strncmp(after_name, opening, strlen(opening)) != 0)
        return scan->levels[scan->depth].module;
    after_name += strlen(opening);
    memcpy(namespace, after_name, LESSER(strcspn(after_name, "\""), NAME_LIMIT - 1));
    return ly_ctx_get_module_implemented_ns(scan->schema->context, namespace);
}

static void scan_xml(struct scan *scan)
{
    const char *text = scan->text;

    for (size_t at = 0; text[at += strcspn(text + at, "<")];) {
        const char *name = text + at + 1;
        size_t length = strcspn(name, " >");
        size_t content = at + strcspn(text + at, ">") + 1;
        const struct lys_module *module = module_of_element(scan, name + length);
        const struct lysc_node *node = *name == '/' ? NULL : find_node(scan, module, name, length);

        if (*name == '/') {
            scan->depth--;
        } else if (node) {
            check_value(scan, node, text + content);
            scan->levels[++scan->depth] = (struct level){node, .module = module};
        } else {
            content = end_of_element(text, at);
            skip(scan, name, length, at, content);
        }
        at = content;
    }
}

static size_t run_scan(const struct yang_schema *schema, struct buffer *text, LYD_FORMAT format,
                       struct tally *skipped)
{
    struct scan scan = {schema, text->data, .skipped = skipped};

    if (text->length)
        (format == LYD_JSON ? scan_json : scan_xml)(&scan);
    return scan.misfits;
}

const struct yang_schema *yang_recognise(const struct yang_schema *schema, struct buffer *text,
                                         LYD_FORMAT format)
{
    size_t misfits = run_scan(schema, text, format, NULL);

    return misfits && run_scan(schema->older, text, format, NULL) < misfits ? schema->older
                                                                            : schema;
}

void yang_prune(const struct yang_schema *schema, struct buffer *text, LYD_FORMAT format,
                const char *name)
{
    struct tally skipped = {0};
    size_t line = 1;
    size_t counted = 0;

    run_scan(schema, text, format, &skipped);
    for (size_t i = 0; i < skipped.remarks.count; i++) {
        const struct remark *remark = skipped.remarks.items[i];
        line += text_line_at(text->data + counted, remark->place - counted) - 1;
        counted = remark->place;
        log_warning("%s: line %zu: skipped %s, which is unknown or not implemented (%zu)", name,
                    line, remark->text, remark->count);
    }
    tally_free(&skipped);
}
