/* Where the migration commands get their states from: files, an agent, the daemon. */
#ifndef PCEPCTL_INPUT_H
#define PCEPCTL_INPUT_H

#include "agent/poll.h"
#include "base/arguments.h"
#include "yang/schema.h"

/* snmpwalk's options that we pass on; each is stored under its letter. */
#define SNMP_OPTION_LETTERS "vculaAxXneEZtr"

struct input {
    struct yang_schema *schema;
    struct agent_poll *agent; /* with --from */
};

bool input_has_snmp_options(const struct arguments *arguments);

/* Close it whether this fails or not. */
bool input_open(struct input *input, const struct arguments *arguments, struct error *error);
void input_close(struct input *input);

/* A file, or the agent for a NULL path. */
bool input_read(const struct input *input, const char *path, struct recording *recording,
                struct error *error);

/* The files from the operand `first` on, as one state. */
bool input_read_operands(const struct input *input, const struct arguments *arguments, size_t first,
                         struct recording *recording, struct error *error);

/* Every entity of the running daemon, and its tunnels, through its YANG export. */
bool input_read_daemon(const struct input *input, const struct arguments *arguments,
                       struct recording *recording, struct error *error);

#endif
