#include "yang/prune.h"

#include <string.h>

#include "base/log.h"
#include "base/tally.h"
#include "base/text.h"
#include "yang/document.h"
#include "yang/document_repeats.h"

#define SPACE " \t\n"
#define NAME_LIMIT 128
#define SEEN_LIMIT 512 /* far more than the children of the nodes on one path */

struct level {
    const struct lysc_node *node;
    const struct lys_module *module;
    bool is_array;
    size_t start;
    size_t first_seen;
    size_t comma; /* the one before this member, or 0 */
};

/* A scan gives up at the first thing that it does not understand; libyang then names the fault. */
struct scan {
    const struct yang_schema *schema;
    char *text;
    bool with_te;
    struct tally *skipped; /* NULL to only count */
    size_t fits;
    size_t misfits;
    struct level levels[DOCUMENT_DEPTH_LIMIT + 1];
    size_t depth;
    const struct lysc_node *seen[SEEN_LIMIT]; /* the children so far of each open level */
    size_t seen_count;
    struct document_entries entries;
    const struct lysc_node *repeated;
    size_t repeated_at;
};

/* Where to go on inside, or 0 to give up. */
static size_t descend(struct scan *scan, struct level level, size_t inside)
{
    if (scan->depth + 1 == COUNT_OF(scan->levels))
        return 0;
    level.start = inside;
    level.first_seen = scan->seen_count;
    scan->levels[++scan->depth] = level;
    return inside;
}

/* The same after the end of a level. */
static size_t ascend(struct scan *scan, size_t after)
{
    if (!scan->depth)
        return 0;
    scan->seen_count = scan->levels[scan->depth--].first_seen;
    return after;
}

static void note_repeat(struct scan *scan, const struct lysc_node *node, size_t at)
{
    if (!scan->repeated) {
        scan->repeated = node;
        scan->repeated_at = at;
    }
}

static void check_single(struct scan *scan, const struct lysc_node *node, size_t at)
{
    for (size_t i = scan->levels[scan->depth].first_seen; i < scan->seen_count; i++) {
        if (scan->seen[i] == node) {
            note_repeat(scan, node, at);
            return;
        }
    }
    if (scan->seen_count < SEEN_LIMIT)
        scan->seen[scan->seen_count++] = node;
}

/* For a child of the present level, whose value is the text between `from` and `to`. */
static void check_not_repeated(struct scan *scan, const struct lysc_node *node, size_t from,
                               size_t to)
{
    bool is_only_key =
        lysc_is_key(node) && node == lysc_node_child(node->parent) && !lysc_is_key(node->next);

    if (!scan->skipped || node->nodetype == LYS_LIST)
        return;
    if (node->nodetype != LYS_LEAFLIST)
        check_single(scan, node, from);
    if (node->nodetype != LYS_LEAFLIST && !is_only_key)
        return;

    struct document_entry entry = {scan->levels[scan->depth - is_only_key].start, node,
                                   scan->text + from, to - from};
    if (!document_entries_add(&scan->entries, entry))
        note_repeat(scan, is_only_key ? node->parent : node, from);
}

/* document_finish_json finds a member that is given twice, so only entries are left. */
static void check_json_entries(struct scan *scan, const struct lysc_node *node, size_t at,
                               size_t end)
{
    if (node->nodetype != LYS_LEAFLIST && !lysc_is_key(node))
        return;
    while ((at += strcspn(scan->text + at, "\",]}")) < end) {
        size_t close = scan->text[at] == '"' ? document_json_string_end(scan->text, at) : at;
        if (close > at)
            check_not_repeated(scan, node, at, close);
        at = close + (scan->text[close] != '\0');
    }
}

static const struct lysc_node *find_node(const struct scan *scan, const struct lys_module *module,
                                         const char *name, size_t length)
{
    const uint16_t data_nodes = LYS_CONTAINER | LYS_LIST | LYS_LEAF | LYS_LEAFLIST;
    const struct lysc_node *parent = scan->levels[scan->depth].node;
    const struct lysc_node *entity = scan->schema->row_nodes[ROW_ENTITY];

    if (!module || !length)
        return NULL;
    if (!parent && module != entity->module)
        return scan->with_te && module == scan->schema->row_nodes[ROW_TE]->module
                   ? lys_find_child(NULL, module, name, length, data_nodes, 0)
                   : NULL;
    /* A RESTCONF reply for the entity starts one level down. */
    if (!parent && length == strlen(entity->name) && memcmp(name, entity->name, length) == 0)
        return entity;

    const struct lysc_node *node = lys_find_child(parent, module, name, length, data_nodes, 0);
    /* Rows from a document need no keys, and must not hold another device's. */
    if (node && strcmp(node->name, "auth") == 0)
        return NULL;

    /* The 2017 modules have it only to be valid: the model does not keep what it says. */
    bool is_unread = node && !scan->schema->own_module && strcmp(node->name, "capability") == 0;
    return is_unread && scan->skipped ? NULL : node;
}

/* Exports have it only to be valid, so skipping it is not worth a warning. */
static bool is_routing_state(const char *name, size_t length)
{
    size_t prefix = text_starts_with(name, "ietf-routing:") ? strlen("ietf-routing:") : 0;

    return length == prefix + strlen("routing-state") &&
           text_starts_with(name + prefix, "routing-state");
}

static void skip(struct scan *scan, const char *name, size_t length, size_t from, size_t to)
{
    const struct lysc_node *parent = scan->levels[scan->depth].node;

    scan->misfits++;
    if (!scan->skipped)
        return;
    if (!parent && is_routing_state(name, length)) {
        document_blank(scan->text, from, to);
        return;
    }

    struct remark *remark = tally_add(scan->skipped, "%.*s%s%s", (int)LESSER(length, NAME_LIMIT),
                                      name, parent ? " in " : "", parent ? parent->name : "");
    remark->place = remark->count == 1 ? from : remark->place;
    document_blank(scan->text, from, to);
}

static bool has_bit(const struct lysc_type_bits *type, const char *name, size_t length)
{
    for (LY_ARRAY_COUNT_TYPE i = 0; i < LY_ARRAY_COUNT(type->bits); i++)
        if (strlen(type->bits[i].name) == length && memcmp(type->bits[i].name, name, length) == 0)
            return true;
    return false;
}

/* Another device may have capabilities of features that we lack, such as gmpls. */
static void skip_unknown_bits(struct scan *scan, const struct lysc_node *node, size_t at)
{
    if (node->nodetype != LYS_LEAF || !scan->skipped)
        return;

    const struct lysc_type *type = ((const struct lysc_node_leaf *)node)->type;
    while (type->basetype == LY_TYPE_BITS) {
        at += strspn(scan->text + at, SPACE);
        size_t length = strspn(scan->text + at, "abcdefghijklmnopqrstuvwxyz0123456789-");
        if (!length)
            return;
        if (!has_bit((const struct lysc_type_bits *)type, scan->text + at, length))
            skip(scan, scan->text + at, length, at, at + length);
        at += length;
    }
}

/* admin-status is a boolean in one revision and an enumeration in the other. */
static bool has_other_revisions_value(const struct lysc_node *node, const char *value)
{
    if (node->nodetype != LYS_LEAF || strcmp(node->name, "admin-status") != 0)
        return false;
    if (((const struct lysc_node_leaf *)node)->type->basetype == LY_TYPE_BOOL)
        return text_starts_with(value + (*value == '"'), "admin-status-");
    return text_starts_with(value, "true") || text_starts_with(value, "false");
}

static void count_node(struct scan *scan, bool fits)
{
    scan->fits += fits;
    scan->misfits += !fits;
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
    bool is_array = text[value] == '[';
    if (node)
        count_node(scan, is_array == !!(node->nodetype & (LYS_LIST | LYS_LEAFLIST)) &&
                             !has_other_revisions_value(node, text + value));
    if (node && node->nodetype & (LYS_CONTAINER | LYS_LIST) && (text[value] == '{' || is_array))
        return descend(scan, (struct level){node, .is_array = is_array}, value + 1);
    if (!level->node && text[value] == '{' && document_json_is_wrapper(text + start))
        return descend(scan, (struct level){0}, value + 1);

    size_t end = document_json_value_end(text, value);
    if (node) {
        if (text[value] == '"')
            skip_unknown_bits(scan, node, value + 1);
        check_json_entries(scan, node, value, end);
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
        else if (text[at] == '{' && level->is_array)
            at = descend(scan, (struct level){.node = level->node}, at + 1);
        else if (text[at] == '}' || text[at] == ']')
            at = ascend(scan, at + 1);
        else
            return;
    }
}

/* Prepared XML has only whole tags, any default namespace first, and no ">" or "@" in a value. */
static size_t end_of_tag(const char *text, size_t at)
{
    at += strcspn(text + at, ">");
    return at + (text[at] != '\0');
}

static size_t end_of_element(const char *text, size_t at)
{
    size_t depth = 0;

    do {
        at += strcspn(text + at, "<");
        depth += text_starts_with(text + at, "</") ? SIZE_MAX : 1;
        at = end_of_tag(text, at);
    } while (depth && text[at]);
    return at;
}

static const struct lys_module *module_of_element(const struct scan *scan, const char *after_name)
{
    const char *opening = " xmlns=\"";
    char namespace[NAME_LIMIT] = "";

    if (!text_starts_with(after_name, opening))
        return scan->levels[scan->depth].module;
    after_name += strlen(opening);
    memcpy(namespace, after_name, LESSER(strcspn(after_name, "\""), NAME_LIMIT - 1));
    return ly_ctx_get_module_implemented_ns(scan->schema->context, namespace);
}

static void skip_attributes(struct scan *scan, size_t at)
{
    const char *text = scan->text;

    while (text[at += strcspn(text + at, "@>")] == '@') {
        size_t length = strcspn(text + at, " >");
        skip(scan, text + at, length, at, at + length);
        at += length;
    }
}

/* From an element's start tag to where the scan goes on; 0 to give up. */
static size_t scan_element(struct scan *scan, size_t start)
{
    const struct lysc_node *parent = scan->levels[scan->depth].node;
    const char *name = scan->text + start + 1;
    size_t length = strcspn(name, " >");
    const struct lys_module *module = module_of_element(scan, name + length);
    const struct lysc_node *node = find_node(scan, module, name, length);

    /* Blanks would become part of a leaf's value. */
    if (parent && parent->nodetype & LYD_NODE_TERM)
        return 0;
    if (!node) {
        size_t end = end_of_element(scan->text, start);
        skip(scan, name, length, start, end);
        return end;
    }

    size_t content = end_of_tag(scan->text, start);
    check_not_repeated(scan, node, content, content + strcspn(scan->text + content, "<"));
    skip_unknown_bits(scan, node, content);
    content = descend(scan, (struct level){node, .module = module}, content);
    count_node(scan, !has_other_revisions_value(node, scan->text + content));
    skip_attributes(scan, start);
    return content;
}

static void scan_xml(struct scan *scan)
{
    const char *text = scan->text;
    size_t at = 0;

    while (text[at += strcspn(text + at, "<")]) {
        at = text[at + 1] == '/' ? ascend(scan, end_of_tag(text, at)) : scan_element(scan, at);
        if (!at)
            return;
    }
}

static struct scan run_scan(const struct yang_schema *schema, struct buffer *text,
                            LYD_FORMAT format, bool with_te, struct tally *skipped)
{
    struct scan scan = {schema, text->data, with_te, .skipped = skipped};

    if (text->length)
        (format == LYD_JSON ? scan_json : scan_xml)(&scan);
    document_entries_free(&scan.entries);
    return scan;
}

const struct yang_schema *yang_recognise(const struct yang_schema *schema, struct buffer *text,
                                         LYD_FORMAT format)
{
    struct scan current = run_scan(schema, text, format, false, NULL);

    /* Misfits do not compare: a container that one revision lacks hides those inside it. */
    if (current.misfits && run_scan(schema->older, text, format, false, NULL).fits > current.fits)
        return schema->older;
    return schema;
}

static const char *reason_to_skip(const char *name)
{
    static const char *const roots[][3] = {
        {"ietf-network:networks", "networks", "the topology, which only pcepd -c reads"},
        {"ietf-interfaces:interfaces", "interfaces", "which the MIBs do not show"},
        {"ietf-key-chain:key-chains", "key-chains", "which the MIBs do not show"},
        {"ietf-keystore:keystore", "keystore", "which only pcepd -c reads"},
        {"ietf-truststore:truststore", "truststore", "which only pcepd -c reads"},
        {"auth in entity", "auth in peer", "which only pcepd -c reads"},
        {"ietf-routing:routing", "routing", "which the MIBs do not show"},
        {"ietf-te:te", "te", "the tunnels"},
    };

    for (size_t i = 0; i < COUNT_OF(roots); i++)
        if (strcmp(name, roots[i][0]) == 0 || strcmp(name, roots[i][1]) == 0)
            return roots[i][2];
    return "which is unknown or not implemented";
}

bool yang_prune(const struct yang_schema *schema, struct buffer *text, LYD_FORMAT format,
                bool with_te, struct tally *skipped, struct error *error)
{
    struct scan scan = run_scan(schema, text, format, with_te, skipped);

    for (size_t i = 0, line = 1, counted = 0; i < skipped->remarks.count; i++) {
        struct remark *remark = skipped->remarks.items[i];
        line += text_line_at(text->data + counted, remark->place - counted) - 1;
        counted = remark->place;
        remark->place = line;
    }
    return !scan.repeated || FAIL(error, "line %zu: this %s is given twice",
                                  text_line_at(text->data, scan.repeated_at), scan.repeated->name);
}

void yang_warn_of_skipped(const struct tally *skipped, const char *name)
{
    for (size_t i = 0; i < skipped->remarks.count; i++) {
        const struct remark *remark = skipped->remarks.items[i];
        log_warning("%s: line %zu: skipped %s, %s (%zu)", name, remark->place, remark->text,
                    reason_to_skip(remark->text), remark->count);
    }
}
