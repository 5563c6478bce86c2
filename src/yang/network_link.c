#include "yang/network_link.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define NOT_GIVEN (-1.0)

static void read_metrics(const struct lyd_node *attributes, struct te_link *link)
{
    const struct lyd_node *te = yang_child(attributes, "te-default-metric");
    const struct lyd_node *igp = yang_child(attributes, "te-igp-metric");

    link->metrics[METRIC_TE] = network_number(te ? te : igp, 1);
    link->metrics[METRIC_IGP] = network_number(igp ? igp : te, 1);
    link->metrics[METRIC_DELAY] =
        network_number(yang_child(attributes, "te-delay-metric"), TE_NONE);
}

/* `*value` stays as it is if `holder` is NULL or empty. */
static bool read_bandwidth(const struct lyd_node *holder, double *value, struct error *error)
{
    const struct lyd_node *leaf = yang_child(yang_child(holder, "te-bandwidth"), "generic");

    if (!leaf)
        return true;

    /* The type's pattern also lets through lists, and the digits of other scripts. */
    const char *text = lyd_get_value(leaf);
    if (text[strspn(text, "0123456789abcdefABCDEFxXpP.+")])
        return yang_fail_at(leaf, "a packet link takes one number, in bytes a second", error);
    *value = strtod(text, NULL);
    return isfinite(*value) || yang_fail_at(leaf, "too large", error);
}

static bool read_unreserved(const struct lyd_node *entry, struct te_link *link, struct error *error)
{
    uint8_t priority = ((const struct lyd_node_term *)yang_child(entry, "priority"))->value.uint8;
    double *value = &link->unreserved[priority];

    if (!read_bandwidth(entry, value, error))
        return false;
    if (*value < 0)
        return yang_fail_at(entry, "te-bandwidth/generic is missing", error);
    return *value <= link->capacity ||
           yang_fail_at(entry, "more than the link's reservable bandwidth", error);
}

static void fill_bandwidth_gaps(struct te_link *link)
{
    double most = NOT_GIVEN;

    for (size_t i = 0; i < TE_PRIORITIES; i++)
        most = GREATER(most, link->unreserved[i]);
    if (isinf(link->capacity) && most >= 0)
        link->capacity = most;
    for (size_t i = 0; i < TE_PRIORITIES; i++)
        if (link->unreserved[i] < 0)
            link->unreserved[i] = i ? link->unreserved[i - 1] : link->capacity;
}

static bool read_bandwidths(const struct lyd_node *attributes, struct te_link *link,
                            struct error *error)
{
    link->capacity = INFINITY;
    for (size_t i = 0; i < TE_PRIORITIES; i++)
        link->unreserved[i] = NOT_GIVEN;
    if (!read_bandwidth(yang_child(attributes, "max-link-bandwidth"), &link->capacity, error) ||
        !read_bandwidth(yang_child(attributes, "max-resv-link-bandwidth"), &link->capacity, error))
        return false;
    for (const struct lyd_node *entry = yang_child(attributes, "unreserved-bandwidth"); entry;
         entry = yang_next_instance(entry))
        if (!read_unreserved(entry, link, error))
            return false;
    fill_bandwidth_gaps(link);
    return true;
}

static bool read_admin_group(const struct lyd_node *leaf, uint32_t *group, struct error *error)
{
    for (const char *octet = leaf ? lyd_get_value(leaf) : ""; *octet; octet += 2 + !!octet[2]) {
        if (*group >> 24)
            return yang_fail_at(leaf, "only the 32 lowest colours are supported", error);
        *group = *group << 8 | (uint32_t)strtoul(octet, NULL, 16);
    }
    return true;
}

static void read_srlgs(const struct lyd_node *first, struct te_link *link)
{
    size_t count = 0;

    for (const struct lyd_node *value = first; value; value = value->next)
        count++;
    link->srlgs = count ? xcalloc(count, sizeof *link->srlgs) : NULL;
    for (const struct lyd_node *value = first; link->srlg_count < count; value = value->next)
        link->srlgs[link->srlg_count++] = network_number(value, 0);
}

bool network_link_read(const struct lyd_node *attributes, struct te_link *link, struct error *error)
{
    read_metrics(attributes, link);
    read_srlgs(lyd_child(yang_child(attributes, "te-srlgs")), link);
    link->sid = network_number(yang_child(attributes, "sid"), TE_NONE);
    return read_bandwidths(attributes, link, error) &&
           read_admin_group(yang_child(attributes, "administrative-group"), &link->admin_group,
                            error);
}
