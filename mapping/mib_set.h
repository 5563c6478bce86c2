/* A SET: each varbind is checked by itself, and then all are applied to the configuration's rows.
 */
#ifndef MAPPING_MIB_SET_H
#define MAPPING_MIB_SET_H

#include "base/error.h"
#include "mapping/mib_view.h"

/* One varbind that has passed its own checks. */
struct mib_change {
    const struct map_object *object;
    bool is_scalar;
    uint32_t index;
    struct map_value value;
};

/* `value` is NULL for an ASN.1 type that no object has. The caller holds the model's lock. */
enum mib_status mib_check_set(const struct mib_view *view, struct oid_span oid,
                              const struct mib_value *value, struct mib_change *change);

struct mib_set {
    const struct mib_change *changes;
    size_t count;
    size_t culprit; /* the change that a failure is reported for */
    struct error error;
};

/*
 * Changes, destroys or creates the one writable entity; `*entity` is NULL when there is none. A new
 * one takes from `model_row` what the MIB has no columns for, such as the peers. After a failure
 * the entity is of no use. After a success the culprit is the change to blame if the configuration
 * refuses the result.
 */
enum mib_status mib_apply_set(struct mib_set *set, struct entity **entity,
                              const struct entity *model_row);

#endif
