/* The topics of `show` that are about RSVP and tunnels, and the cells that they have in common. */
#ifndef PCEPD_SHOW_H
#define PCEPD_SHOW_H

#include "pcepd/command.h"

/* Each fills the command's output. */
bool show_forwarding(struct command *command);
bool show_rsvp(struct command *command);
bool show_tunnels(struct command *command);

/* The JSON of show_tunnels. */
bool show_tunnels_as_data(struct command *command, const struct transient_snapshot *kept);

struct show_section {
    const char *name; /* in lower case, with hyphens */
    struct report *report;
};

/* Prints the reports under headings, or as the members of a JSON object, and frees them. */
void show_sections(struct command *command, const struct show_section *sections, size_t count);

void show_truth(struct report *report, const char *name, bool value);

/* These give an empty cell for an unknown family, an empty text, and a value that is not known. */
void show_address(struct report *report, const char *name, const struct ip_address *address);
void show_text(struct report *report, const char *name, const char *text);
void show_number_if(struct report *report, const char *name, bool is_known, uint64_t value);

#endif
