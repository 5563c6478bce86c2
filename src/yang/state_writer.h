/*
 * Adds nodes to a libyang tree by name, which is "module:name" where the module is not the
 * parent's. After a failure nothing more is added, so only the end needs a check. A value that its
 * type cannot hold is left out, since it may have come from any neighbour.
 */
#ifndef YANG_STATE_WRITER_H
#define YANG_STATE_WRITER_H

#include "model/forwarding.h"
#include "yang/schema.h"

#define OWN YANG_OWN_MODULE ":"
#define TE_TYPES "ietf-te-types:"

/* A zeroed struct is ready. */
struct state_writer {
    bool failed;
};

/* The container, which is added if it is not there. */
struct lyd_node *state_enter(struct state_writer *writer, struct lyd_node *parent,
                             const char *name);

/* The same at the top of a tree, which may be empty. */
struct lyd_node *state_enter_top(struct state_writer *writer, const struct lysc_node *container,
                                 struct lyd_node **tree);

/* A new entry of a list with up to three keys; NULL for those that it lacks. */
struct lyd_node *state_add_entry(struct state_writer *writer, struct lyd_node *parent,
                                 const char *list, const char *first, const char *second,
                                 const char *third);

/* For a list with one key. If there is no such entry, the first gives NULL and the second adds it.
 */
struct lyd_node *state_find_entry(const struct lyd_node *parent, const char *list, const char *key);
struct lyd_node *state_enter_entry(struct state_writer *writer, struct lyd_node *parent,
                                   const char *list, const char *key);

/* For a leaf that the configuration may have set, before the value in use is put. */
void state_remove(struct lyd_node *parent, const char *name);

void state_put(struct state_writer *writer, struct lyd_node *parent, const char *name,
               const char *value);
void state_put_number(struct state_writer *writer, struct lyd_node *parent, const char *name,
                      uint64_t value);
void state_put_truth(struct state_writer *writer, struct lyd_node *parent, const char *name,
                     bool value);

/* These leave out NULL, an address of unknown family, and a time of 0 or USEC_NEVER. */
void state_put_text(struct state_writer *writer, struct lyd_node *parent, const char *name,
                    const char *bytes);
void state_put_address(struct state_writer *writer, struct lyd_node *parent, const char *name,
                       const struct ip_address *address);
void state_put_date(struct state_writer *writer, struct lyd_node *parent, const char *name,
                    usec_t wall);
void state_put_seconds_left(struct state_writer *writer, struct lyd_node *parent, const char *name,
                            usec_t deadline, usec_t now);

/* bandwidth-ieee-float32, which holds 0 and the finite numbers from 1 up. */
void state_put_float(struct state_writer *writer, struct lyd_node *parent, const char *name,
                     double value);

/* generalized-label. It leaves out LABEL_NONE. */
void state_put_label(struct state_writer *writer, struct lyd_node *parent, const char *name,
                     uint32_t label);

/* It leaves out a metric that was not given. */
void state_put_metric(struct state_writer *writer, struct lyd_node *parent,
                      const struct performance *performance, enum performance_metric metric);

struct number_text {
    char text[sizeof "-9223372036854775808"];
};

struct number_text state_number(uint64_t value);

/* Rounded up, so that 0 means that the time has come. */
uint32_t state_seconds_left(usec_t deadline, usec_t now);

/* Appends any bytes as a YANG string: what that cannot hold becomes \xNN. */
void state_escape(struct buffer *out, const char *bytes);

#endif
