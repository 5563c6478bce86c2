/* The identities that stand for PCEP's code points. A list ends with a zeroed entry. */
#ifndef YANG_IDENTITIES_H
#define YANG_IDENTITIES_H

#include "base/util.h"

struct identity {
    uint32_t code;
    const char *name; /* with its module */
};

extern const struct identity objective_identities[];
extern const struct identity setup_type_identities[];
extern const struct identity association_identities[];
extern const struct identity lsp_error_identities[];

/* NULL if the code has none. */
const char *identity_name(const struct identity *identities, uint32_t code);
bool identity_code(const struct identity *identities, const char *name, uint32_t *code);

#endif
