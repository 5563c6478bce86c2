/* The objects that say what a path is to meet, to and from the engine's requests. */
#ifndef PCEP_CONSTRAINTS_H
#define PCEP_CONSTRAINTS_H

#include "base/arguments.h"
#include "model/path_problem.h"
#include "pcep/encode.h"

/* Of a request's exclusions, and of its inclusions. */
#define PCEP_PLACE_LIMIT 256

/* The options that pcep_constraints_from_options reads. */
#define PCEP_CONSTRAINT_OPTIONS                                                                    \
    "metric max-te max-igp max-delay max-hops bandwidth priority exclude-any include-any "         \
    "include-all exclude-node exclude-link exclude-srlg via objective bidirectional sr "           \
    "max-segments"

struct pcep_metric {
    unsigned type;
    unsigned flags;
    float value;
};

/*
 * Reads LSPA, BANDWIDTH, METRIC, IRO, XRO and OF, and steps over other objects. Returns the PCErr
 * for the first one with P set that asks for something which the engine cannot do.
 */
enum pcep_error pcep_read_constraints(struct cursor objects, struct path_request *request);

/*
 * The same for the OF, METRICs and XRO that follow an SVEC. `metric` is left alone unless they name
 * one to minimise.
 */
enum pcep_error pcep_read_set_constraints(struct cursor objects, struct path_group *group,
                                          enum te_metric *metric, struct path_places *excluded);

/* The reverse, for all that differs from a request without constraints. Each has P set. */
void pcep_put_constraints(struct pcep_builder *builder, const struct path_request *request);

/* The same, but it can name the TE metric too, so that the PCE tells its total. */
void pcep_put_constraints_naming(struct pcep_builder *builder, const struct path_request *request,
                                 bool names_metric);

/* The same, but the PCE may ignore that one, so a request with no constraint still has none. */
void pcep_put_constraints_asking_total(struct pcep_builder *builder,
                                       const struct path_request *request);

/* For a report. It always has LSPA and BANDWIDTH, or a return to their defaults would not show. */
void pcep_put_intended_attributes(struct pcep_builder *builder, const struct path_request *request);
void pcep_put_existing_bandwidth(struct pcep_builder *builder, float bandwidth);

/* Whether its priorities or affinities differ from the defaults. */
bool pcep_needs_lspa(const struct path_request *request);
void pcep_put_lspa(struct pcep_builder *builder, const struct path_request *request);

/* A bit for the type of each METRIC whose computed value is asked for. */
uint32_t pcep_metrics_wanted(struct cursor objects);
struct pcep_metric pcep_read_metric(struct cursor body);
void pcep_put_metric(struct pcep_builder *builder, struct pcep_metric metric, bool mandatory);
void pcep_put_bandwidth(struct pcep_builder *builder, double bandwidth, bool mandatory);
void pcep_put_objective(struct pcep_builder *builder, enum path_objective objective,
                        bool mandatory);

/* The METRIC type of one path's total, and of a set's; 0 where there is none. */
extern const uint8_t pcep_metric_types[TE_METRICS];
extern const uint8_t pcep_set_metric_types[TE_METRICS];

/* Changes only what an option was given for. On failure, too, the request may hold places. */
bool pcep_constraints_from_options(const struct arguments *arguments, struct path_request *request,
                                   struct error *error);

#endif
