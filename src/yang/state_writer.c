#include "yang/state_writer.h"

#include <arpa/inet.h>
#include <float.h>
#include <inttypes.h>
#include <openssl/evp.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

/* RFC 7471: the greatest values stand for any that are greater. */
#define DELAY_LIMIT 16777215
#define LOSS_LIMIT 50.331642

/* NULL for the parent's. It takes the module off the name. */
static const struct lys_module *module_of(const struct lyd_node *parent, const char **name)
{
    const char *colon = strchr(*name, ':');
    char module[64];

    if (!colon)
        return NULL;
    snprintf(module, sizeof module, "%.*s", (int)(colon - *name), *name);
    *name = colon + 1;
    return ly_ctx_get_module_implemented(LYD_CTX(parent), module);
}

static const struct lysc_node *schema_of(const struct lyd_node *parent, const char *name)
{
    const struct lys_module *module = module_of(parent, &name);

    return lys_find_child(parent->schema, module ? module : parent->schema->module, name, 0, 0, 0);
}

/* By hash, since a long list may be among the children. */
static struct lyd_node *find(const struct lyd_node *parent, const char *name)
{
    const struct lysc_node *schema = schema_of(parent, name);
    struct lyd_node *found = NULL;

    if (schema)
        lyd_find_sibling_val(lyd_child(parent), schema, NULL, 0, &found);
    return found;
}

struct lyd_node *state_enter(struct state_writer *writer, struct lyd_node *parent, const char *name)
{
    struct lyd_node *node = writer->failed ? NULL : find(parent, name);

    if (!node && !writer->failed) {
        const struct lys_module *module = module_of(parent, &name);
        writer->failed = lyd_new_inner(parent, module, name, 0, &node) != LY_SUCCESS;
    }
    return node;
}

struct lyd_node *state_enter_top(struct state_writer *writer, const struct lysc_node *container,
                                 struct lyd_node **tree)
{
    struct lyd_node *node = NULL;

    if (!writer->failed && lyd_find_sibling_val(*tree, container, NULL, 0, &node) != LY_SUCCESS)
        writer->failed = lyd_new_inner(NULL, container->module, container->name, 0, &node) ||
                         lyd_insert_sibling(*tree, node, tree);
    return writer->failed ? NULL : node;
}

struct lyd_node *state_add_entry(struct state_writer *writer, struct lyd_node *parent,
                                 const char *list, const char *first, const char *second,
                                 const char *third)
{
    struct lyd_node *entry = NULL;

    if (writer->failed)
        return NULL;

    const struct lys_module *module = module_of(parent, &list);
    writer->failed =
        lyd_new_list(parent, module, list, 0, &entry, first, second, third) != LY_SUCCESS;
    return entry;
}

/* It searches with an entry and not a predicate, since a key may hold both kinds of quote. */
struct lyd_node *state_find_entry(const struct lyd_node *parent, const char *list, const char *key)
{
    struct lyd_node *stand_in = NULL;
    struct lyd_node *found = NULL;
    struct state_writer writer = {.failed = !parent || lyd_dup_single(parent, NULL, 0, &stand_in)};
    const struct lyd_node *wanted = state_add_entry(&writer, stand_in, list, key, NULL, NULL);

    if (wanted)
        lyd_find_sibling_first(lyd_child(parent), wanted, &found);
    lyd_free_tree(stand_in);
    return found;
}

struct lyd_node *state_enter_entry(struct state_writer *writer, struct lyd_node *parent,
                                   const char *list, const char *key)
{
    struct lyd_node *found = state_find_entry(parent, list, key);

    return found ? found : state_add_entry(writer, parent, list, key, NULL, NULL);
}

void state_remove(struct lyd_node *parent, const char *name)
{
    if (parent)
        lyd_free_tree(find(parent, name));
}

void state_put(struct state_writer *writer, struct lyd_node *parent, const char *name,
               const char *value)
{
    if (writer->failed)
        return;

    const struct lys_module *module = module_of(parent, &name);
    writer->failed = lyd_new_term(parent, module, name, value, 0, NULL) != LY_SUCCESS;
}

struct number_text state_number(uint64_t value)
{
    struct number_text out;

    snprintf(out.text, sizeof out.text, "%" PRIu64, value);
    return out;
}

void state_put_number(struct state_writer *writer, struct lyd_node *parent, const char *name,
                      uint64_t value)
{
    state_put(writer, parent, name, state_number(value).text);
}

void state_put_truth(struct state_writer *writer, struct lyd_node *parent, const char *name,
                     bool value)
{
    state_put(writer, parent, name, value ? "true" : "false");
}

/* The length of the UTF-8 character here, or 0 if it is broken or XML 1.0 does not have it. */
static size_t legal_length(const char *text)
{
    bool is_control = (uint8_t)*text < ' ' && !strchr("\t\n\r", *text);
    bool is_noncharacter =
        text_starts_with(text, "\xef\xbf\xbe") || text_starts_with(text, "\xef\xbf\xbf");

    return is_control || is_noncharacter ? 0 : text_utf8_length(text);
}

void state_escape(struct buffer *out, const char *bytes)
{
    for (size_t length; *bytes; bytes += GREATER(length, 1))
        if ((length = legal_length(bytes)))
            buffer_append(out, bytes, length);
        else
            buffer_printf(out, "\\x%02x", (uint8_t)*bytes);
}

void state_put_text(struct state_writer *writer, struct lyd_node *parent, const char *name,
                    const char *bytes)
{
    struct buffer text = {0};

    if (!bytes)
        return;
    state_escape(&text, bytes);
    state_put(writer, parent, name, buffer_text(&text));
    buffer_free(&text);
}

void state_put_address(struct state_writer *writer, struct lyd_node *parent, const char *name,
                       const struct ip_address *address)
{
    if (address->family != IP_UNKNOWN)
        state_put(writer, parent, name, ip_address_text(address).text);
}

void state_put_date(struct state_writer *writer, struct lyd_node *parent, const char *name,
                    usec_t wall)
{
    if (wall && wall != USEC_NEVER)
        state_put(writer, parent, name, clock_date_text(wall).text);
}

uint32_t state_seconds_left(usec_t deadline, usec_t now)
{
    return deadline <= now ? 0
                           : (uint32_t)LESSER((deadline - now - 1) / USEC_PER_SEC + 1, UINT32_MAX);
}

void state_put_seconds_left(struct state_writer *writer, struct lyd_node *parent, const char *name,
                            usec_t deadline, usec_t now)
{
    if (deadline && deadline != USEC_NEVER)
        state_put_number(writer, parent, name, state_seconds_left(deadline, now));
}

void state_put_float(struct state_writer *writer, struct lyd_node *parent, const char *name,
                     double value)
{
    char text[sizeof "0x1.fffffep+127"] = "0x0p0";
    bool is_normal = value >= 1 && value <= FLT_MAX;

    if (is_normal)
        snprintf(text, sizeof text, "%a", (double)(float)value);
    if (is_normal || value == 0)
        state_put(writer, parent, name, text);
}

void state_put_label(struct state_writer *writer, struct lyd_node *parent, const char *name,
                     uint32_t label)
{
    uint32_t octets = htonl(label);
    unsigned char base64[sizeof "AAAAAA=="];

    EVP_EncodeBlock(base64, (const unsigned char *)&octets, sizeof octets);
    if (label != LABEL_NONE)
        state_put(writer, parent, name, (const char *)base64);
}

void state_put_metric(struct state_writer *writer, struct lyd_node *parent,
                      const struct performance *performance, enum performance_metric metric)
{
    const char *name = performance_metric_names[metric];
    double value = performance->values[metric];
    char text[sizeof TEXT_OF(LOSS_LIMIT)];

    if (!(performance->given & 1U << metric) || !(value >= 0))
        return;
    if (metric == ONE_WAY_PACKET_LOSS || metric == TWO_WAY_PACKET_LOSS) {
        snprintf(text, sizeof text, "%.6f", LESSER(value, LOSS_LIMIT));
        state_put(writer, parent, name, text);
    } else if (metric >= ONE_WAY_RESIDUAL_BANDWIDTH && metric <= ONE_WAY_UTILIZED_BANDWIDTH) {
        state_put_float(writer, parent, name, value);
    } else {
        state_put_number(writer, parent, name, (uint64_t)LESSER(value, DELAY_LIMIT));
    }
}
