/* The MIB's key is four numbers and YANG's a name, which rows may lack or share. */
#include <stdlib.h>
#include <string.h>

#include "mapping/value.h"
#include "yang/te_export_internal.h"

static int compare_name(const void *name, const void *text)
{
    return strcmp(((const struct te_name *)name)->text, text);
}

static struct te_name *add_name(struct te_builder *builder, const char *text)
{
    struct te_name *name = xcalloc(1, sizeof *name);

    name->text = xstrdup(text);
    ordered_insert(&builder->names, compare_name, text, name);
    return name;
}

void te_names_open(struct te_builder *builder)
{
    for (struct lyd_node *tunnel = yang_child(yang_child(builder->te, "tunnels"), "tunnel"); tunnel;
         tunnel = yang_next_instance(tunnel))
        add_name(builder, lyd_get_value(lyd_child(tunnel)))->tunnel = tunnel;
    builder->name_of_row =
        xcalloc(builder->source->tunnels->tables[TABLE_TUNNELS].count, sizeof(void *));
}

/* NULL if the name is another's. */
static struct te_name *claim(struct te_builder *builder, const char *text, const uint32_t *owner,
                             bool is_tunnel)
{
    struct te_name *name = ordered_find(&builder->names, compare_name, text);

    if (name && name->is_owned)
        return memcmp(name->owner, owner, sizeof name->owner) == 0 ? name : NULL;
    if (name && !is_tunnel)
        return NULL;
    name = name ? name : add_name(builder, text);
    name->is_owned = true;
    memcpy(name->owner, owner, sizeof name->owner);
    return name;
}

/* Such as "web@192.0.2.1>192.0.2.9#7". */
static struct te_name *make_up(struct te_builder *builder, const char *wanted,
                               const uint32_t *owner)
{
    struct ip_address ingress = ip_address_from_u32(owner[2]);
    struct ip_address egress = ip_address_from_u32(owner[3]);
    struct buffer text = {0};
    struct te_name *name;

    buffer_printf(&text, "%s@%s>%s#%u", wanted, ip_address_text(&ingress).text,
                  ip_address_text(&egress).text, owner[0]);
    if (owner[1])
        buffer_printf(&text, ".%u", owner[1]);
    while (!(name = claim(builder, text.data, owner, false)))
        buffer_puts(&text, "+");
    buffer_free(&text);
    return name;
}

static struct te_name *choose(struct te_builder *builder, const struct tunnel_row *row,
                              const uint32_t *owner)
{
    const struct map_object *object =
        map_find_standard(ROW_TUNNEL, offsetof(struct tunnel_row, name));
    const char *bytes = (const char *)row->name.bytes;
    bool is_tunnel = !tunnel_row_is_lsp(row);
    struct te_name *name = NULL;
    struct map_value value;
    struct map_text text;

    /* A configured name may have characters that we would escape. */
    if (is_tunnel && row->tunnel && bytes && ordered_find(&builder->names, compare_name, bytes))
        name = claim(builder, bytes, owner, true);
    if (!map_read(object, &row->at.row, &recorded_clock, &value) ||
        !map_to_yang(object->type, &value, &text))
        *text.text = '\0';
    if (!name && *text.text && !owner[1])
        name = claim(builder, text.text, owner, is_tunnel);
    return name ? name : make_up(builder, text.text, owner);
}

struct te_name *te_name_of(struct te_builder *builder, const struct tunnel_row *row)
{
    const struct tunnel_state *tunnels = builder->source->tunnels;
    const uint32_t *index = row->at.index;
    /* An LSP id has 16 bits, so a detour's is not enough to tell it from its tunnel's LSPs. */
    uint32_t owner[] = {index[0], index[1] > UINT16_MAX ? index[1] : 0, index[2], index[3]};

    if (!tunnel_state_find(tunnels, TABLE_TUNNELS, owner))
        return choose(builder, row, owner);

    struct te_name **known =
        &builder->name_of_row[tunnel_state_lower_bound(tunnels, TABLE_TUNNELS, owner)];
    if (!tunnel_row_is_lsp(row))
        *known = choose(builder, row, owner);
    return *known ? *known : choose(builder, row, owner);
}

static void name_free(void *item)
{
    struct te_name *name = item;

    free(name->text);
    free(name->paths);
    free(name);
}

void te_names_close(struct te_builder *builder)
{
    ordered_free(&builder->names, name_free);
    free(builder->name_of_row);
}
