#include "mapping/describe.h"

#include <string.h>
#include <strings.h>

#include "mapping/mib_oid.h"
#include "mapping/te_routes.h"

struct description {
    const char *name;
    struct mib_oid oid; /* empty if the MIB lacks it */
    struct buffer syntax;
    const char *access;
    struct buffer path;
    struct buffer other_paths[3]; /* that the value may be at too */
    struct buffer note;
};

/* A path without module prefixes and predicates, with a slash at each end. */
static void put_bare_path(struct buffer *out, const char *path)
{
    size_t step = 1;

    buffer_puts(out, "/");
    for (path += *path == '/'; *path; path++) {
        if (*path == '[' && strchr(path, ']')) {
            path = strchr(path, ']');
        } else if (*path == ':') {
            buffer_truncate(out, step);
        } else {
            buffer_append(out, path, 1);
            step = *path == '/' ? out->length : step;
        }
    }
    if (step != out->length)
        buffer_puts(out, "/");
}

static bool path_matches(const char *path, const char *query)
{
    struct buffer whole = {0};
    struct buffer part = {0};

    put_bare_path(&whole, path);
    put_bare_path(&part, query);
    bool matches = part.length > 1 && strstr(whole.data, part.data);
    buffer_free(&whole);
    buffer_free(&part);
    return matches;
}

static bool name_matches(const char *name, const char *query)
{
    const char *module_end = strstr(query, "::");

    query = module_end ? module_end + 2 : query;
    size_t length = strcspn(query, ".");
    return strlen(name) == length && strncasecmp(name, query, length) == 0;
}

static bool matches(const struct description *item, const char *query)
{
    struct mib_oid oid;

    if (!query)
        return true;
    if (mib_oid_parse(query, &oid))
        return item->oid.length &&
               memcmp(oid.ids, item->oid.ids,
                      LESSER(oid.length, item->oid.length) * sizeof *oid.ids) == 0;
    for (size_t i = 0; i < COUNT_OF(item->other_paths); i++)
        if (item->other_paths[i].length && path_matches(item->other_paths[i].data, query))
            return true;
    return (item->name && name_matches(item->name, query)) ||
           (item->path.length && path_matches(item->path.data, query));
}

/* Frees the item's buffers. */
static size_t add_if_named(struct description *item, const char *query, struct report *report)
{
    bool named = matches(item, query);
    struct buffer oid = {0};

    if (named) {
        mib_oid_put(&oid, &item->oid);
        report_string(report, "object", item->name);
        report_string(report, "oid", oid.data);
        report_string(report, "syntax", item->syntax.data);
        report_string(report, "access", item->access);
        report_string(report, "yang", item->path.data);
        report_string(report, "note", item->note.data);
        report_end_row(report);
    }
    buffer_free(&oid);
    buffer_free(&item->syntax);
    buffer_free(&item->path);
    buffer_free(&item->note);
    for (size_t i = 0; i < COUNT_OF(item->other_paths); i++)
        buffer_free(&item->other_paths[i]);
    return named;
}

static void put_syntax(struct buffer *out, const struct map_type *type)
{
    buffer_puts(out, type->name);
    if (type->max && (type->min || type->max < UINT32_MAX) && type->syntax != MIB_OCTETS)
        buffer_printf(out, " (%u..%u)", type->min, type->max);
}

/* A field may have a leaf of state and one of configuration; a SET changes the second. */
static const struct map_object *yang_side_of(const struct map_iterator *at)
{
    const struct map_object *object = at->object;

    if (object->leaf)
        return object;
    for (struct map_iterator twin = {0}; map_next(&pcep_mapping, &twin);)
        if (object->flags & MAP_WRITABLE && twin.object->flags & MAP_CONFIG &&
            twin.table->kind == at->table->kind && twin.object->offset == object->offset)
            return twin.object;
    return map_find_field(&pcep_mapping, at->table->kind, object->offset);
}

static void put_path(struct buffer *out, enum row_kind kind, const char *leaf)
{
    buffer_printf(out, "%s/%s", map_row_paths[kind], leaf);
}

static void describe_tunnel_leaves(struct map_iterator at, struct description *item)
{
    enum row_kind kind = at.table->kind;
    size_t offset = at.object->offset;
    const struct map_object *standard = map_find_standard(kind, offset);
    const struct map_object *of_lsp = map_find_standard(ROW_LSP, offset);
    const struct te_reference *reference = te_reference_of(offset);

    put_path(&item->path, kind, (standard ? standard : at.object)->leaf);
    put_path(&item->other_paths[0], kind, at.object->leaf);
    if (kind != ROW_TUNNEL)
        return;
    put_path(&item->other_paths[1], ROW_LSP, at.object->leaf);
    if (reference) {
        put_path(&item->other_paths[2], reference->kind, reference->path);
        buffer_printf(&item->note, "its meaning is in %s %s",
                      reference->kind == ROW_LSP ? "an LSP's" : "the tunnel's", reference->path);
    } else if (of_lsp) {
        put_path(&item->other_paths[2], ROW_LSP, of_lsp->leaf);
        buffer_printf(&item->note, "an LSP's %s", of_lsp->leaf);
    }
}

static struct description describe_object(const struct mapping *mapping, struct map_iterator at)
{
    const struct map_object *object = at.object;
    const struct map_object *yang = yang_side_of(&at);
    struct description item = {.name = object->name};

    if (yang && yang->rule && yang->rule->note)
        buffer_puts(&item.note, yang->rule->note);
    if (object->name) {
        mib_oid_make(&item.oid, mapping, at.table, object->column, NULL);
        put_syntax(&item.syntax, object->type);
        item.access = object->flags & MAP_INDEX         ? "not-accessible"
                      : !(object->flags & MAP_WRITABLE) ? "read-only"
                      : at.table->index == INDEX_SCALAR ? "read-write"
                                                        : "read-create";
    }
    if (mapping == &te_mapping)
        describe_tunnel_leaves(at, &item);
    else if (yang)
        put_path(&item.path, at.table->kind, yang->leaf);
    return item;
}

size_t map_describe(const struct mapping *mapping, const char *query, struct report *report)
{
    size_t added = 0;

    if (query && strcasecmp(query, mapping->mib) == 0)
        query = NULL;
    for (struct map_iterator at = {0}; map_next(mapping, &at);) {
        if (mapping == &te_mapping && !at.object->name)
            continue;

        struct description item = describe_object(mapping, at);
        added += add_if_named(&item, query, report);
    }
    for (size_t i = 0; i < mapping->notification_count; i++) {
        const struct map_notification *notification = &mapping->notifications[i];
        struct description item = {.name = notification->name, .access = "notification"};
        mib_oid_of_trap(&item.oid, mapping, notification);
        buffer_printf(&item.path, "/%s:%s", mapping == &te_mapping ? "pcep-bridge" : "ietf-pcep",
                      notification->yang);
        added += add_if_named(&item, query, report);
    }
    return added;
}
