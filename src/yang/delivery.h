/* What a subscription delivers, as a YANG notification of whichever kind. */
#ifndef YANG_DELIVERY_H
#define YANG_DELIVERY_H

#include "model/subscription.h"
#include "yang/schema.h"

/* Appends one line, in the JSON form of RFC 8040 section 6.4. */
bool yang_delivery_line(const struct yang_schema *schema, const struct delivery *delivery,
                        struct buffer *out, struct error *error);

#endif
