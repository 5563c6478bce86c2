/* `pcepctl lsp`'s operands and options, which both programs read. */
#ifndef PCEP_OPERATION_OPTIONS_H
#define PCEP_OPERATION_OPTIONS_H

#include "base/arguments.h"
#include "pcep/operation.h"

/* The operation points into the arguments. Its route is set if they give one. */
bool pcep_operation_from_options(const struct arguments *arguments,
                                 struct pcep_operation *operation, struct error *error);

/* Whether any says what a path is to meet. */
bool pcep_operation_has_constraint_options(const struct arguments *arguments);

#endif
