#include "mapping/compare.h"

#include <stdlib.h>
#include <string.h>

#include "mapping/te_routes.h"
#include "mapping/types.h"

static bool moves_by_itself(const struct map_type *type)
{
    return type->syntax == MIB_COUNTER || type->field == FIELD_MOMENT ||
           type->field == FIELD_DEADLINE || type->field == FIELD_DURATION ||
           type == &type_milliseconds || type->scale;
}

static const struct map_object *yang_side_of(const struct mib_cell *cell)
{
    return cell->object->leaf
               ? cell->object
               : map_find_field(&pcep_mapping, cell->table->kind, cell->object->offset);
}

static enum map_fit fit_of(const struct mib_cell *cell, const struct map_object *object)
{
    struct map_place place =
        map_place_of(cell->entity, cell->table->kind, cell->row, recorded_clock);
    struct map_value value;

    map_read(object, cell->row, &recorded_clock, &value);
    return object->rule ? object->rule->fit(&place, &value.number) : FIT_EXACT;
}

static bool is_of_tunnels(const struct mib_cell *cell)
{
    return cell->table->kind >= ROW_TUNNEL && cell->table->kind <= ROW_TE;
}

static enum row_kind yang_kind_of(const struct mib_cell *cell)
{
    return cell->table->kind == ROW_TUNNEL &&
                   tunnel_row_is_lsp((const struct tunnel_row *)cell->row)
               ? ROW_LSP
               : cell->table->kind;
}

/* NULL if ietf-te has no leaf for the cell, or if that cannot hold its value. */
static const struct map_object *standard_side_of(const struct mib_cell *cell)
{
    const struct map_object *object = map_find_standard(yang_kind_of(cell), cell->object->offset);
    struct map_value value;
    struct map_text text;

    return object && map_read(object, cell->row, &recorded_clock, &value) &&
                   map_is_legal(object->type, &value) && map_to_yang(object->type, &value, &text)
               ? object
               : NULL;
}

static const struct te_reference *reference_of(const struct comparison *comparison,
                                               const struct mib_cell *cell)
{
    const struct te_reference *reference =
        cell->table->kind == ROW_TUNNEL ? te_reference_of(cell->object->offset) : NULL;

    return comparison->is_standard && reference && reference->kind == yang_kind_of(cell) ? reference
                                                                                         : NULL;
}

/* NULL if there is no cell, or it refers to nothing. */
static char *describe_referent(const struct te_reference *reference, const struct model *model,
                               const struct mib_cell *cell)
{
    struct buffer text = {0};

    if (cell)
        te_reference_put(reference, &model->tunnels, (const struct tunnel_row *)cell->row, &text);
    return text.data;
}

static bool referents_differ(const struct comparison *comparison,
                             const struct te_reference *reference, const struct mib_cell *walk,
                             const struct mib_cell *document)
{
    char *left = describe_referent(reference, comparison->walk, walk);
    char *right = describe_referent(reference, comparison->document, document);
    bool differ = strcmp(left ? left : "", right ? right : "") != 0;

    free(left);
    free(right);
    return differ;
}

/* An empty text is none to a key, and the scalars are in no standard node. */
static bool has_standard_place(const struct comparison *comparison, const struct mib_cell *cell)
{
    return reference_of(comparison, cell) ||
           (cell->table->kind == ROW_TUNNEL && standard_side_of(cell) &&
            (cell->value.syntax != MIB_OCTETS || cell->value.length));
}

/* A device's document cannot be blamed for lacking what the standard modules have no place for. */
static bool needs_no_leaf(const struct mib_cell *cell)
{
    const struct map_object *object = yang_side_of(cell);

    return !is_of_tunnels(cell) &&
           (!object || strncmp(object->leaf, "pcep-bridge:", strlen("pcep-bridge:")) == 0 ||
            fit_of(cell, object) == FIT_NOWHERE);
}

static bool have_same_items(const struct mib_value *a, const struct mib_value *b)
{
    size_t size = a->length * (a->syntax == MIB_OID ? sizeof *a->ids : 1);

    return a->length == b->length && memcmp(a->octets, b->octets, size) == 0;
}

/* Whether a walk's value can be had from documents made before and after it. */
static bool agrees(const struct comparison *comparison, const struct map_type *type,
                   const struct mib_value *walk, const struct mib_value *first,
                   const struct mib_value *second)
{
    int64_t low = LESSER(first->number, second->number);
    int64_t high = GREATER(first->number, second->number);

    if (type->syntax >= MIB_OCTETS)
        return have_same_items(walk, first) || have_same_items(walk, second);
    if (type->field == FIELD_DEADLINE) {
        /* YANG rounds up to whole seconds, and a live timer runs down and is restarted. */
        int64_t per_second = GREATER(type->scale, 1);
        int64_t drift =
            comparison->later ? (comparison->elapsed / USEC_PER_SEC + 1) * per_second : 0;
        return walk->number > low - drift - per_second && walk->number <= high + drift;
    }
    if (moves_by_itself(type))
        return walk->number >= low && walk->number <= high;
    return walk->number == low || walk->number == high;
}

static bool differs(const struct comparison *comparison, const struct mib_cell *walk,
                    const struct mib_cell *document)
{
    const struct mib_cell *cell = walk ? walk : document;
    struct mib_view later = {comparison->mib, comparison->later, 0};
    struct mib_value second;
    bool has_second =
        later.model && mib_get(&later, mib_oid_span(&cell->oid), &second) == MIB_FOUND;

    if (comparison->ignore_counters && moves_by_itself(cell->object->type))
        return false;
    if (reference_of(comparison, cell))
        return referents_differ(comparison, reference_of(comparison, cell), walk, document);
    if (!walk)
        return !later.model || has_second;
    if (!document && !has_second)
        return !needs_no_leaf(walk);

    const struct mib_value *first = document ? &document->value : &second;
    return !agrees(comparison, cell->object->type, &walk->value, first,
                   has_second ? &second : first);
}

static char *describe_value(const struct mib_cell *cell)
{
    struct buffer text = {0};
    struct map_value value;

    if (!cell)
        return NULL;
    map_read(cell->object, cell->row, &recorded_clock, &value);

    const struct map_type *type = cell->object->type;
    const struct map_label *label = map_label_of(type, value.number);
    struct map_text spelt;
    if (type->field == FIELD_ADDRESS)
        buffer_puts(&text, ip_address_text(&value.address).text);
    else if (label && type->field != FIELD_BITS)
        buffer_printf(&text, "%s(%u)", label->mib, label->mib_value);
    else if (is_of_tunnels(cell) && map_to_yang(type, &value, &spelt))
        buffer_printf(&text, "%s", *spelt.text ? spelt.text : "\"\"");
    else
        buffer_printf(&text, "%u", cell->value.number);
    return text.data;
}

static char *describe_object(const struct mib_cell *cell)
{
    uint32_t index[MIB_INDEX_LIMIT];
    size_t length = mib_index_encode(cell->table->index, cell->row, index);
    struct buffer text = {0};

    buffer_puts(&text, cell->object->name);
    for (size_t i = 0; i < length; i++)
        buffer_printf(&text, ".%u", index[i]);
    return text.data;
}

/* A name may be one that an export made up, so a tunnel or an LSP is picked by its index. */
static void put_predicates(struct buffer *out, const struct mib_cell *cell)
{
    for (size_t i = 0; i < map_index_numbers(cell->table->index); i++) {
        const struct map_object *part = &cell->table->objects[i];
        struct map_value value;
        struct map_text text;
        if (cell->table->kind == ROW_TUNNEL)
            part = map_find_standard(yang_kind_of(cell), part->offset);
        if (part && map_read(part, cell->row, &recorded_clock, &value) &&
            map_to_yang(part->type, &value, &text))
            buffer_printf(out, "[%s='%s']", part->leaf, text.text);
    }
}

static char *describe_tunnel_path(const struct mib_cell *cell, const struct te_reference *reference)
{
    const struct map_object *object = standard_side_of(cell) ?: cell->object;
    struct buffer text = {0};

    buffer_puts(&text, map_row_paths[yang_kind_of(cell)]);
    put_predicates(&text, cell);
    buffer_printf(&text, "/%s", reference ? reference->path : object->leaf);
    return text.data;
}

static char *describe_path(const struct mib_cell *cell)
{
    const struct map_object *object = yang_side_of(cell);
    struct buffer text = {0};

    buffer_puts(&text, map_row_paths[cell->table->kind == ROW_ENTITY ? ROW_ENTITY : ROW_PEER]);
    if (cell->table->kind != ROW_ENTITY)
        buffer_printf(&text, "[addr='%s']", ip_address_text(&cell->row->address).text);
    if (cell->table->kind == ROW_SESSION)
        buffer_printf(&text, "/sessions/session[initiator='%s']",
                      map_label_of(&type_initiator, cell->row->initiator)->yang);
    if (object->rule && object->rule->refuge && fit_of(cell, object) != FIT_EXACT)
        buffer_printf(&text, "/%s%s", object->rule->refuge, map_leaf_name(object));
    else
        buffer_printf(&text, "/%s", object->leaf);
    return text.data;
}

static struct difference *difference_new(const struct comparison *comparison,
                                         const struct mib_cell *walk,
                                         const struct mib_cell *document)
{
    struct difference *difference = xcalloc(1, sizeof *difference);
    const struct mib_cell *cell = document ? document : walk;
    const struct te_reference *reference = reference_of(comparison, cell);

    difference->oid = cell->oid;
    difference->object = describe_object(cell);
    difference->path =
        is_of_tunnels(cell) ? describe_tunnel_path(cell, reference) : describe_path(cell);
    difference->walk =
        reference ? describe_referent(reference, comparison->walk, walk) : describe_value(walk);
    difference->document = reference ? describe_referent(reference, comparison->document, document)
                                     : describe_value(document);
    return difference;
}

static bool has_rfc_twin(const struct mib_cell *cell)
{
    const struct map_object *object = yang_side_of(cell);

    return object && object->name;
}

static size_t compare_cells(const struct comparison *comparison, bool skip_twins,
                            struct sorted *differences)
{
    struct mib_view walk_view = {comparison->mib, comparison->walk, 0};
    struct mib_view document_view = {comparison->mib, comparison->document, 0};
    struct mib_cell walk = {0};
    struct mib_cell document = {0};
    bool has_walk = mib_step(&walk_view, &walk);
    bool has_document = mib_step(&document_view, &document);
    size_t cells = 0;

    while (has_walk || has_document) {
        int order = has_walk && has_document
                        ? oid_span_compare(mib_oid_span(&walk.oid), mib_oid_span(&document.oid))
                        : has_document - has_walk;
        const struct mib_cell *left = order <= 0 ? &walk : NULL;
        const struct mib_cell *right = order >= 0 ? &document : NULL;

        const struct mib_cell *cell = order <= 0 ? &walk : &document;
        bool counts = comparison->is_standard ? has_standard_place(comparison, cell)
                                              : !skip_twins || !has_rfc_twin(cell);

        cells += counts;
        if (counts && differs(comparison, left, right))
            sorted_append(differences, difference_new(comparison, left, right));
        has_walk = left ? mib_step(&walk_view, &walk) : has_walk;
        has_document = right ? mib_step(&document_view, &document) : has_document;
    }
    return cells;
}

size_t compare_models(const struct comparison *comparison, struct sorted *differences)
{
    struct comparison of_draft = *comparison;
    size_t cells = compare_cells(comparison, false, differences);

    of_draft.mib = &draft_mib_mapping;
    if (comparison->with_draft && comparison->mib != of_draft.mib)
        cells += compare_cells(&of_draft, true, differences);
    return cells;
}

static void difference_free(void *item)
{
    struct difference *difference = item;

    free(difference->object);
    free(difference->path);
    free(difference->walk);
    free(difference->document);
    free(difference);
}

void differences_intersect(struct sorted *differences, const struct sorted *others)
{
    size_t kept = 0;

    for (size_t i = 0; i < differences->count; i++) {
        if (sorted_find(others, mib_oid_compare, differences->items[i]))
            differences->items[kept++] = differences->items[i];
        else
            difference_free(differences->items[i]);
    }
    differences->count = kept;
}

void differences_report(const struct sorted *differences, struct report *report)
{
    for (size_t i = 0; i < differences->count; i++) {
        const struct difference *difference = differences->items[i];
        report_string(report, "object", difference->object);
        report_string(report, "walk", difference->walk);
        report_string(report, "document", difference->document);
        report_string(report, "yang", difference->path);
        report_end_row(report);
    }
}

void differences_free(struct sorted *differences)
{
    sorted_free(differences, difference_free);
}
