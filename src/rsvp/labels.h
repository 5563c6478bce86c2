/* The labels that the router may give out, and those that it has. */
#ifndef RSVP_LABELS_H
#define RSVP_LABELS_H

#include <stdbool.h>
#include <stdint.h>

struct rsvp_router;

struct rsvp_labels {
    uint64_t *taken;   /* a bit for each label */
    uint64_t *allowed; /* by the settings */
    uint32_t next;
};

void rsvp_labels_configure(struct rsvp_router *router);

/* LABEL_NONE if none is free. */
uint32_t rsvp_label_take(struct rsvp_labels *labels);
bool rsvp_label_is_left(const struct rsvp_labels *labels);
bool rsvp_label_take_again(struct rsvp_labels *labels, uint32_t label);
bool rsvp_label_is_allowed(const struct rsvp_labels *labels, uint32_t label);

/* It takes any value, and LABEL_NONE. */
void rsvp_label_return(struct rsvp_labels *labels, uint32_t label);
void rsvp_labels_free(struct rsvp_labels *labels);

#endif
