/* One path request, apart from its constraints, and the response to it. */
#ifndef PCEP_ANSWER_H
#define PCEP_ANSWER_H

#include "model/rows.h"
#include "pcep/constraints.h"

struct pcep_question {
    struct pcep_rp rp;
    struct ip_address source;
    struct ip_address destination;
    bool constrained;        /* it insists on something that a static path is not known to give */
    uint32_t metrics_wanted; /* a bit for each METRIC type */
    struct hop key;          /* to be expanded, if the RP says so */
};

/* False if no static path fits. */
bool pcep_static_route(const struct entity_settings *settings, const struct pcep_question *question,
                       struct route *route);

/* These add a response to a PCRep. A NO-PATH-VECTOR of 0 is left out. */
void pcep_put_refusal(struct pcep_builder *reply, const struct pcep_question *question,
                      uint32_t vector);
void pcep_put_answer(struct pcep_builder *reply, const struct pcep_question *question,
                     const struct route *route, bool tells_objective);

/* What follows the ERO of a computed path. */
void pcep_put_attributes(struct pcep_builder *reply, const struct pcep_question *question,
                         const struct path_request *request);

uint32_t pcep_vector_of(enum path_verdict verdict);

/* Adds a copy of the constraints to a problem, between the question's end points. */
struct path_request *pcep_question_pose(const struct pcep_question *question,
                                        const struct path_request *constraints,
                                        struct path_problem *problem);

#endif
