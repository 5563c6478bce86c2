/* The one label space of this router. Labels are taken in turn, so a freed one rests for long. */
#include <stdlib.h>
#include <string.h>

#include "rsvp/internal.h"

#define WORD_BITS 64
#define WORDS ((LABEL_LAST + 1) / WORD_BITS)

static uint64_t bit_of(uint32_t label)
{
    return (uint64_t)1 << label % WORD_BITS;
}

static void allow(struct rsvp_labels *labels, struct label_block block)
{
    for (uint32_t label = GREATER(block.first, LABEL_FIRST_UNRESERVED);
         label <= LESSER(block.last, LABEL_LAST);) {
        bool is_whole = label % WORD_BITS == 0 && block.last - label >= WORD_BITS;
        labels->allowed[label / WORD_BITS] |= is_whole ? UINT64_MAX : bit_of(label);
        label += is_whole ? WORD_BITS : 1;
    }
}

void rsvp_labels_configure(struct rsvp_router *router)
{
    const struct rsvp_settings *settings = router->settings;
    const struct label_block *first = &settings->label_blocks[0];
    struct rsvp_labels *labels = &router->labels;

    if (!labels->taken) {
        labels->taken = xcalloc(WORDS, sizeof(uint64_t));
        labels->allowed = xcalloc(WORDS, sizeof(uint64_t));

        /* Labels from before a restart are unknown until they come back: keep out of their way. */
        if (router->state->recovering_until)
            labels->next = first->first + rsvp_random(router) % (first->last - first->first + 1);
    }
    memset(labels->allowed, 0, WORDS * sizeof(uint64_t));
    for (size_t i = 0; i < settings->label_block_count; i++)
        allow(labels, settings->label_blocks[i]);
    for (size_t i = 0; i < settings->static_label_count; i++)
        if (settings->static_labels[i] <= LABEL_LAST)
            labels->allowed[settings->static_labels[i] / WORD_BITS] &=
                ~bit_of(settings->static_labels[i]);
}

bool rsvp_label_is_allowed(const struct rsvp_labels *labels, uint32_t label)
{
    return label <= LABEL_LAST && labels->allowed[label / WORD_BITS] & bit_of(label);
}

bool rsvp_label_take_again(struct rsvp_labels *labels, uint32_t label)
{
    if (!rsvp_label_is_allowed(labels, label) || labels->taken[label / WORD_BITS] & bit_of(label))
        return false;
    labels->taken[label / WORD_BITS] |= bit_of(label);
    return true;
}

static uint32_t next_free(const struct rsvp_labels *labels)
{
    uint64_t wanted = ~(bit_of(labels->next) - 1);

    for (uint32_t step = 0; step <= WORDS; step++, wanted = UINT64_MAX) {
        uint32_t word = (labels->next / WORD_BITS + step) % WORDS;
        uint64_t available = labels->allowed[word] & ~labels->taken[word] & wanted;
        if (available)
            return word * WORD_BITS + (uint32_t)__builtin_ctzll(available);
    }
    return LABEL_NONE;
}

bool rsvp_label_is_left(const struct rsvp_labels *labels)
{
    return next_free(labels) != LABEL_NONE;
}

uint32_t rsvp_label_take(struct rsvp_labels *labels)
{
    uint32_t label = next_free(labels);

    if (rsvp_label_take_again(labels, label))
        labels->next = label + 1;
    return label;
}

void rsvp_label_return(struct rsvp_labels *labels, uint32_t label)
{
    if (label <= LABEL_LAST)
        labels->taken[label / WORD_BITS] &= ~bit_of(label);
}

void rsvp_labels_free(struct rsvp_labels *labels)
{
    free(labels->taken);
    free(labels->allowed);
}
