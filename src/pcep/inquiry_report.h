/* The answers to an inquiry, for people or as JSON. */
#ifndef PCEP_INQUIRY_REPORT_H
#define PCEP_INQUIRY_REPORT_H

#include "base/report.h"
#include "pcep/inquiry.h"

/* Returns whether every request got a path. */
bool pcep_inquiry_report(const struct pcep_inquiry *inquiry, enum report_format format,
                         struct buffer *out);

/* The network for Graphviz, with the paths that our engine found marked. False if one is missing.
 */
bool pcep_inquiry_draw(const struct pcep_inquiry *inquiry, struct buffer *out, struct error *error);

#endif
