/* The differences between two states, cell by cell, in the terms of both views. */
#ifndef MAPPING_COMPARE_H
#define MAPPING_COMPARE_H

#include "base/report.h"
#include "mapping/mib_view.h"

struct comparison {
    const struct mapping *mib;
    bool with_draft; /* also the draft MIB's objects that RFC 7420 has no twin of */
    const struct model *walk;
    const struct model *document;
    bool ignore_counters; /* and times */
    bool is_standard; /* a side has only ietf-te's own nodes, so only what those can say counts */

    /* For a live system: a second document, made `elapsed` after the first, with the walk between.
     */
    const struct model *later;
    usec_t elapsed;
};

/* A NULL side has no such cell. */
struct difference {
    struct mib_oid oid;
    char *object;
    char *path;
    char *walk;
    char *document;
};

/* Adds the differences, in OID order, and returns the number of cells looked at. */
size_t compare_models(const struct comparison *comparison, struct sorted *differences);

/* Keeps those whose cells are among `others` too. */
void differences_intersect(struct sorted *differences, const struct sorted *others);
void differences_report(const struct sorted *differences, struct report *report);
void differences_free(struct sorted *differences);

#endif
