/* ietf-mpls's label blocks, and ietf-mpls-static. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "yang/routing_reader.h"

#define LABEL_ROUTER_ALERT 1
#define LABEL_IPV6_EXPLICIT_NULL 2

static uint32_t read_unreserved_label(struct routing_reader *reader, const struct lyd_node *leaf)
{
    uint32_t label = LABEL_NONE;

    if (leaf && !parse_u32(lyd_get_value(leaf), &label))
        input_refuse(&reader->input, leaf, "it must be a number from %d to %d",
                     LABEL_FIRST_UNRESERVED, LABEL_LAST);
    return label;
}

struct block {
    struct label_block labels;
    bool is_ours; /* or an application's */
    const struct lyd_node *entry;
};

static struct block read_block(struct routing_reader *reader, const struct lyd_node *entry)
{
    static const struct input_identity modes[] = {{"label-block-alloc-mode-manager", true},
                                                  {"label-block-alloc-mode-application", false},
                                                  {0}};
    struct block block = {
        {read_unreserved_label(reader, input_take(entry, "start-label")),
         read_unreserved_label(reader, input_take(entry, "end-label"))},
        input_identity(&reader->input, entry, "block-allocation-mode", modes, true),
        entry,
    };

    if (block.labels.first > block.labels.last || block.labels.last == LABEL_NONE)
        input_refuse(&reader->input, entry,
                     "it needs a start-label, and an end-label that is not lower");
    if (!reader->rsvp->is_enabled)
        input_refuse(&reader->input, entry, "it has no effect without RSVP");
    return block;
}

static int compare_blocks(const void *a, const void *b)
{
    return COMPARE(((const struct block *)a)->labels.first,
                   ((const struct block *)b)->labels.first);
}

/* What applications' blocks, which are in order, leave of a range. */
static size_t subtract(struct label_block range, const struct block *blocks, size_t count,
                       struct label_block *left)
{
    size_t left_count = 0;

    for (size_t i = 0; i < count; i++) {
        if (blocks[i].labels.first > range.first)
            left[left_count++] = (struct label_block){range.first, blocks[i].labels.first - 1};
        range.first = GREATER(range.first, blocks[i].labels.last + 1);
    }
    if (range.first <= range.last)
        left[left_count++] = range;
    return left_count;
}

static void choose_blocks(struct rsvp_settings *rsvp, const struct block *blocks, size_t count)
{
    struct label_block usual = rsvp->label_blocks[0];

    rsvp->label_blocks = xrealloc(rsvp->label_blocks, count + 1, sizeof *rsvp->label_blocks);
    rsvp->label_block_count = 0;
    for (size_t i = 0; i < count; i++)
        if (blocks[i].is_ours)
            rsvp->label_blocks[rsvp->label_block_count++] = blocks[i].labels;
    if (!rsvp->label_block_count)
        rsvp->label_block_count = subtract(usual, blocks, count, rsvp->label_blocks);
}

static void read_blocks(struct routing_reader *reader, const struct lyd_node *container)
{
    struct sorted entries = input_index(container, "mpls-label-block");
    struct block *blocks = xcalloc(entries.count, sizeof *blocks);

    for (size_t i = 0; i < entries.count; i++)
        blocks[i] = read_block(reader, entries.items[i]);
    qsort(blocks, entries.count, sizeof *blocks, compare_blocks);
    for (size_t i = 1; i < entries.count; i++)
        if (blocks[i].labels.first <= blocks[i - 1].labels.last)
            input_refuse(&reader->input, blocks[i].entry, "it overlaps the block %s",
                         input_key(blocks[i - 1].entry));
    choose_blocks(reader->rsvp, blocks, entries.count);
    if (!reader->rsvp->label_block_count)
        input_refuse(&reader->input, container, "applications' blocks leave no label for RSVP");
    free(blocks);
    sorted_free(&entries, NULL);
}

uint32_t routing_read_incoming_label(struct routing_reader *reader, struct lyd_node *leaf)
{
    uint32_t label = read_unreserved_label(reader, leaf);

    if (label != LABEL_NONE)
        sorted_append(&reader->incoming_labels, leaf);
    return label;
}

static uint32_t read_outgoing_label(struct routing_reader *reader, const struct lyd_node *entry)
{
    static const struct input_identity specials[] = {
        {"ietf-routing-types:ipv4-explicit-null-label", LABEL_EXPLICIT_NULL},
        {"ietf-routing-types:router-alert-label", LABEL_ROUTER_ALERT},
        {"ietf-routing-types:ipv6-explicit-null-label", LABEL_IPV6_EXPLICIT_NULL},
        {"ietf-routing-types:implicit-null-label", LABEL_IMPLICIT_NULL},
    };
    const struct lyd_node *leaf = input_take(entry, "label");
    uint32_t label = LABEL_NONE;

    for (size_t i = 0; i < COUNT_OF(specials); i++)
        if (input_is(entry, "label", specials[i].name))
            return (uint32_t)specials[i].value;
    if (!leaf)
        input_refuse(&reader->input, entry, "it needs a label");
    else if (!parse_u32(lyd_get_value(leaf), &label))
        input_refuse(&reader->input, leaf, "%s is not supported here", lyd_get_value(leaf));
    return label;
}

static int compare_ids(const void *a, const void *b)
{
    return COMPARE(input_number(a, "id", 0), input_number(b, "id", 0));
}

/* Returns the number of entries, which counts implicit null too. */
static size_t read_stack(struct routing_reader *reader, const struct lyd_node *stack,
                         struct next_hop *out)
{
    struct sorted entries = input_index(stack, "entry");
    size_t count = entries.count;

    sorted_sort(&entries, compare_ids);
    if (count > LABEL_STACK_LIMIT)
        input_refuse(&reader->input, stack, "more than the limit of %d labels", LABEL_STACK_LIMIT);
    for (size_t i = 0; i < LESSER(count, LABEL_STACK_LIMIT); i++) {
        uint32_t label = read_outgoing_label(reader, entries.items[i]);
        if (label != LABEL_IMPLICIT_NULL)
            out->labels[out->label_count++] = label;
    }
    sorted_free(&entries, NULL);
    return count;
}

static const struct operation {
    const char *name;
    bool pops;
    bool forwards;
    size_t least_labels;
    size_t most_labels;
    const char *needs;
} operations[] = {
    {"impose-and-forward", false, true, 1, LABEL_STACK_LIMIT,
     "labels to push and an outgoing-interface, and no incoming-label"},
    {"swap-and-forward", true, true, 1, 1,
     "an incoming-label, one label to push and an outgoing-interface"},
    {"pop-impose-and-forward", true, true, 1, LABEL_STACK_LIMIT,
     "an incoming-label, labels to push and an outgoing-interface"},
    {"pop-and-forward", true, true, 0, 0,
     "an incoming-label and an outgoing-interface, and no label to push"},
    {"pop-and-lookup", true, false, 0, 0, "an incoming-label, and no out-segment"},
};

static bool fits(const struct operation *operation, const struct static_lsp *lsp, size_t labels)
{
    return operation->pops == (lsp->in_label != LABEL_NONE) &&
           operation->forwards == (*lsp->out.interface != '\0') &&
           operation->least_labels <= labels && labels <= operation->most_labels;
}

/* The segments say what is done, so the operation may be left out; it must agree with them. */
static void check_operation(struct routing_reader *reader, const struct lyd_node *entry,
                            const struct static_lsp *lsp, size_t labels)
{
    bool fits_any = false;

    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        fits_any |= fits(&operations[i], lsp, labels);
        if (input_is(entry, "operation", operations[i].name) && !fits(&operations[i], lsp, labels))
            input_refuse(&reader->input, entry, "%s takes %s", operations[i].name,
                         operations[i].needs);
    }
    if (!fits_any)
        input_refuse(&reader->input, entry,
                     "it needs an incoming-label or labels to push, and those need an "
                     "outgoing-interface");
}

static void read_interface_name(const struct lyd_node *parent, const char *name, char *out)
{
    const char *text = input_text(parent, name);

    snprintf(out, INTERFACE_NAME_SIZE, "%s", text ? text : "");
}

static void read_static_lsp(struct routing_reader *reader, const struct lyd_node *entry,
                            struct static_lsp *lsp)
{
    const struct lyd_node *in = input_take(input_take(entry, "in-segment"), "fec");
    const struct lyd_node *out = input_take(input_take(entry, "out-segment"), "nhlfe-single");

    lsp->name = xstrdup(input_key(entry));
    lsp->in_label = routing_read_incoming_label(reader, input_take(in, "incoming-label"));
    read_interface_name(in, "incoming-interface", lsp->in_interface);
    read_interface_name(out, "outgoing-interface", lsp->out.interface);
    if (lsp->in_label == LABEL_NONE)
        routing_refuse_idle(reader, in, "incoming-interface",
                            "it has no effect without an incoming-label");
    check_operation(reader, entry, lsp,
                    read_stack(reader, input_take(out, "mpls-label-stack"), &lsp->out));
}

void routing_read_mpls(struct routing_reader *reader)
{
    const struct lyd_node *mpls = input_take(routing_top(reader, "routing"), "mpls");
    struct te_settings *te = reader->te;

    read_blocks(reader, input_take(mpls, "mpls-label-blocks"));
    reader->static_lsps = input_index(input_take(mpls, "static-lsps"), "static-lsp");
    te->static_lsp_count = reader->static_lsps.count;
    te->static_lsps = xcalloc(te->static_lsp_count, sizeof *te->static_lsps);
    reader->static_lsp_is_used = xcalloc(te->static_lsp_count, sizeof(bool));
    for (size_t i = 0; i < te->static_lsp_count; i++)
        read_static_lsp(reader, reader->static_lsps.items[i], &te->static_lsps[i]);
}

static int compare_with_lsp(const void *name, const void *lsp)
{
    return strcmp(name, ((const struct static_lsp *)lsp)->name);
}

const struct static_lsp *routing_use_static_lsp(struct routing_reader *reader,
                                                const struct lyd_node *reference)
{
    const struct te_settings *te = reader->te;
    const struct static_lsp *lsp = bsearch(lyd_get_value(reference), te->static_lsps,
                                           te->static_lsp_count, sizeof *lsp, compare_with_lsp);

    if (!lsp)
        input_refuse(&reader->input, reference, "there is no static LSP of that name");
    else if (!*lsp->out.interface)
        input_refuse(&reader->input, reference, "that static LSP has no outgoing-interface");
    else
        reader->static_lsp_is_used[lsp - te->static_lsps] = true;
    return lsp;
}

static uint32_t label_of(const struct lyd_node *leaf)
{
    return (uint32_t)strtoul(lyd_get_value(leaf), NULL, 10);
}

static int compare_labels(const void *a, const void *b)
{
    return COMPARE(label_of(a), label_of(b));
}

static void refuse_same_label(struct routing_reader *reader, const struct lyd_node *first,
                              const struct lyd_node *second)
{
    const struct lyd_node *owner = first;

    while (owner->schema->nodetype != LYS_LIST)
        owner = lyd_parent(owner);
    input_refuse(&reader->input, second, "the %s %s has that label too", LYD_NAME(owner),
                 input_key(owner));
}

void routing_finish_mpls(struct routing_reader *reader)
{
    struct sorted *leaves = &reader->incoming_labels;
    struct rsvp_settings *rsvp = reader->rsvp;

    sorted_sort(leaves, compare_labels);
    rsvp->static_label_count = leaves->count;
    rsvp->static_labels = xcalloc(leaves->count, sizeof *rsvp->static_labels);
    for (size_t i = 0; i < leaves->count; i++) {
        rsvp->static_labels[i] = label_of(leaves->items[i]);
        if (i && rsvp->static_labels[i] == rsvp->static_labels[i - 1])
            refuse_same_label(reader, leaves->items[i - 1], leaves->items[i]);
    }
    for (size_t i = 0; i < reader->te->static_lsp_count; i++)
        if (reader->te->static_lsps[i].in_label == LABEL_NONE && !reader->static_lsp_is_used[i])
            input_refuse(&reader->input, reader->static_lsps.items[i],
                         "nothing enters it: it has no incoming-label, and is no tunnel's path");
}
