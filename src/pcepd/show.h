/* The topics of `show` that are about RSVP and tunnels. Each fills the command's output. */
#ifndef PCEPD_SHOW_H
#define PCEPD_SHOW_H

#include "pcepd/command.h"

bool show_tunnels(struct command *command);

#endif
