#include "pcepd/show.h"

#include <ctype.h>

static void put_heading(struct buffer *out, const char *name)
{
    buffer_put_u8(out, (uint8_t)toupper((unsigned char)*name));
    while (*++name)
        buffer_put_u8(out, *name == '-' ? ' ' : (uint8_t)*name);
    buffer_puts(out, ":\n");
}

void show_sections(struct command *command, const struct show_section *sections, size_t count)
{
    enum report_format format = command_format(command);
    struct buffer *out = &command->output;

    for (size_t i = 0; i < count; i++) {
        if (format == REPORT_JSON) {
            buffer_printf(out, "%s\"%s\": ", i ? ",\n" : "{", sections[i].name);
        } else {
            buffer_puts(out, i ? "\n\n" : "");
            put_heading(out, sections[i].name);
        }
        report_finish(sections[i].report, format, out);
        buffer_truncate(out, out->length - 1); /* its last line end, which a comma may precede */
    }
    buffer_puts(out, format == REPORT_JSON ? "}\n" : "\n");
}

void show_truth(struct report *report, const char *name, bool value)
{
    report_json(report, name, value ? "true" : "false", value ? "yes" : "no");
}

void show_address(struct report *report, const char *name, const struct ip_address *address)
{
    show_text(report, name, address->family == IP_UNKNOWN ? NULL : ip_address_text(address).text);
}

void show_text(struct report *report, const char *name, const char *text)
{
    report_string(report, name, text && *text ? text : NULL);
}

void show_number_if(struct report *report, const char *name, bool is_known, uint64_t value)
{
    if (is_known)
        report_number(report, name, value);
    else
        report_string(report, name, NULL);
}
