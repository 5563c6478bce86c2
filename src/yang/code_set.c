#include "yang/code_set.h"

#include "base/log.h"
#include "yang/schema.h"

const struct code_set objective_set = {"of-list", "objective-function", "of", objective_identities,
                                       "other-of"};
const struct code_set setup_type_set = {"pst-list", "path-setup-type", "pst", setup_type_identities,
                                        "other-pst"};
const struct code_set association_type_set = {"assoc-type-list", "assoc-type", "at",
                                              association_identities, "other-assoc-type"};

uint32_t code_set_import(const struct code_set *set, const struct lyd_node *node)
{
    const struct lyd_node *entry = yang_child(yang_child(node, set->container), set->list);
    uint32_t codes = 0;
    uint32_t code;

    for (; entry; entry = yang_next_instance(entry)) {
        const char *name = lyd_get_value(yang_child(entry, set->key));
        if (identity_code(set->identities, name, &code))
            codes |= 1U << code;
        else
            log_warning("skipped %s in %s, which has no code in PCEP", name, set->container);
    }
    for (entry = yang_child(node, set->refuge); entry; entry = yang_next_instance(entry))
        if (parse_u32(lyd_get_value(entry), &code) && code < 32)
            codes |= 1U << code;
    return codes;
}

uint32_t code_set_export(const struct code_set *set, struct outline *outline,
                         struct outline_node *node, uint32_t codes)
{
    for (const struct identity *identity = set->identities; identity->name; identity++) {
        if (!(codes >> identity->code & 1))
            continue;

        struct outline_node *list = outline_enter_named(outline, node, set->container);
        outline_add_named(outline, outline_add_named(outline, list, NULL, set->list, NULL), NULL,
                          set->key, identity->name);
        codes &= ~(1U << identity->code);
    }
    return codes;
}
