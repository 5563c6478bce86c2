#include <string.h>

#include "mapping/walk.h"
#include "mapping/walk_syntax.h"

bool walk_is_printable(const struct mib_value *value)
{
    for (size_t i = 0; i < value->length; i++) {
        uint8_t octet = value->octets[i];
        if (octet > '~' || (octet < ' ' && (octet < '\t' || octet > '\r')))
            return false;
    }
    return true;
}

static void put_octets(struct buffer *out, const struct mib_value *value)
{
    if (!walk_is_printable(value)) {
        buffer_puts(out, "Hex-STRING: ");
        for (size_t i = 0; i < value->length; i++)
            buffer_printf(out, "%s%02X ", i && i % WALK_HEX_LINE == 0 ? "\n" : "",
                          value->octets[i]);
        return;
    }
    buffer_puts(out, value->length ? "STRING: \"" : "\"");
    for (size_t i = 0; i < value->length; i++) {
        if (value->octets[i] == '"' || value->octets[i] == '\\')
            buffer_puts(out, "\\");
        buffer_put_u8(out, value->octets[i]);
    }
    buffer_puts(out, "\"");
}

static void put_ticks(struct buffer *out, uint32_t ticks)
{
    uint32_t seconds = ticks / 100;
    uint32_t days = seconds / 86400;

    buffer_printf(out, "Timeticks: (%u) ", ticks);
    if (days)
        buffer_printf(out, "%u day%s, ", days, days > 1 ? "s" : "");
    buffer_printf(out, "%u:%02u:%02u.%02u", seconds / 3600 % 24, seconds / 60 % 60, seconds % 60,
                  ticks % 100);
}

static void put_pointer(struct buffer *out, const struct mib_value *value)
{
    buffer_puts(out, "OID: ");
    for (size_t i = 0; i < value->length; i++)
        buffer_printf(out, ".%u", value->ids[i]);
}

static void put_cell(struct buffer *out, const struct mib_cell *cell)
{
    static const char *const labels[] = {[MIB_UNSIGNED] = "Gauge32", [MIB_COUNTER] = "Counter32"};
    const struct mib_value *value = &cell->value;

    mib_oid_put(out, &cell->oid);
    buffer_puts(out, " = ");
    if (value->syntax == MIB_OCTETS)
        put_octets(out, value);
    else if (value->syntax == MIB_TIMETICKS)
        put_ticks(out, value->number);
    else if (value->syntax == MIB_OID)
        put_pointer(out, value);
    else if (value->syntax == MIB_INTEGER)
        buffer_printf(out, "INTEGER: %d", (int32_t)value->number);
    else
        buffer_printf(out, "%s: %u", labels[value->syntax], value->number);
    buffer_puts(out, "\n");
}

void walk_write(const struct mapping *mapping, const struct model *model, struct buffer *out)
{
    struct mib_view view = {mapping, model, 0};

    for (struct mib_cell cell = {0}; mib_step(&view, &cell);)
        put_cell(out, &cell);
}
