/* Which keys' lifetimes hold now. It goes by the tree, since RSVP knows only the chains it uses. */
#include <stdlib.h>

#include "model/key_chain.h"
#include "yang/routing_state_internal.h"

static usec_t seconds_of(const struct lyd_node *leaf)
{
    return leaf ? strtoll(lyd_get_value(leaf), NULL, 10) * USEC_PER_SEC : 0;
}

static usec_t date_of(const struct lyd_node *leaf, usec_t otherwise)
{
    struct timespec time;

    if (!leaf || ly_time_str2ts(lyd_get_value(leaf), &time) != LY_SUCCESS)
        return otherwise;
    return time.tv_sec * USEC_PER_SEC + time.tv_nsec / 1000;
}

static bool holds(const struct lyd_node *key, const char *name, usec_t tolerance, usec_t wall)
{
    const struct lyd_node *choice = yang_child(key, "lifetime");
    const struct lyd_node *own = yang_child(choice, name);
    const struct lyd_node *node = own ? own : yang_child(choice, "send-accept-lifetime");
    const struct lyd_node *duration = yang_child(node, "duration");
    usec_t start = date_of(yang_child(node, "start-date-time"), 0);
    usec_t end = duration ? start + seconds_of(duration)
                          : date_of(yang_child(node, "end-date-time"), USEC_NEVER);

    return key_lifetime_holds(
        &(struct key_lifetime){start - tolerance, end == USEC_NEVER ? end : end + tolerance}, wall);
}

void routing_state_put_key_chains(struct state_writer *writer, struct lyd_node *chains, usec_t wall)
{
    EACH_ENTRY (chain, chains, "key-chain") {
        usec_t tolerance =
            seconds_of(yang_child(yang_child(chain, "accept-tolerance"), "duration"));
        EACH_ENTRY (key, chain, "key") {
            state_put_truth(writer, key, "send-lifetime-active",
                            holds(key, "send-lifetime", 0, wall));
            state_put_truth(writer, key, "accept-lifetime-active",
                            holds(key, "accept-lifetime", tolerance, wall));
        }
    }
}
