#include "yang/identities.h"

#include <string.h>

#include "model/lsp.h"

#define TE "ietf-te-types:"
#define PCEP "ietf-pcep:"

/* RFC 5541. */
const struct identity objective_identities[] = {
    {1, TE "of-minimize-cost-path"},
    {2, TE "of-minimize-load-path"},
    {3, TE "of-maximize-residual-bandwidth"},
    {4, TE "of-minimize-agg-bandwidth-consumption"},
    {5, TE "of-minimize-load-most-loaded-link"},
    {6, TE "of-minimize-cost-path-set"},
    {0},
};

const struct identity setup_type_identities[] = {
    {SETUP_RSVP, TE "path-setup-rsvp"},
    {SETUP_SR, TE "path-setup-sr"},
    {0},
};

/* PCEP's association types, which are not RSVP's. Of two names for a code, the first is written. */
const struct identity association_identities[] = {
    {1, PCEP "path-protection"},
    {2, PCEP "disjoint"},
    {2, TE "association-type-diversity"},
    {3, PCEP "policy"},
    {4, TE "association-type-single-sided-bidir"},
    {5, TE "association-type-double-sided-bidir"},
    {7, PCEP "virtual-network"},
    {0},
};

/* RFC 8231, section 7.3.3. */
const struct identity lsp_error_identities[] = {
    {0, PCEP "no-error-lsp-error"},     {1, PCEP "unknown-lsp-error"},
    {2, PCEP "limit-lsp-error"},        {3, PCEP "pending-lsp-error"},
    {4, PCEP "unacceptable-lsp-error"}, {5, PCEP "internal-lsp-error"},
    {6, PCEP "admin-lsp-error"},        {7, PCEP "preempted-lsp-error"},
    {8, PCEP "rsvp-lsp-error"},         {0},
};

const char *identity_name(const struct identity *identities, uint32_t code)
{
    while (identities->name && identities->code != code)
        identities++;
    return identities->name;
}

bool identity_code(const struct identity *identities, const char *name, uint32_t *code)
{
    while (identities->name && strcmp(identities->name, name) != 0)
        identities++;
    *code = identities->code;
    return identities->name != NULL;
}
