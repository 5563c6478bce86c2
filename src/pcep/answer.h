/* The answer to one path request: a configured static path if one fits, and otherwise NO-PATH. */
#ifndef PCEP_ANSWER_H
#define PCEP_ANSWER_H

#include "model/rows.h"
#include "pcep/encode.h"

struct pcep_question {
    struct pcep_rp rp;
    struct ip_address source;
    struct ip_address destination;
    bool constrained; /* it insists on something that a static path is not known to give */
};

/* Adds the response to a PCRep. Returns whether it holds a path. */
bool pcep_put_answer(struct pcep_builder *reply, const struct entity_settings *settings,
                     const struct pcep_question *question);

#endif
