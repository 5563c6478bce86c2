/* One control client's command, run on that client's thread. */
#ifndef PCEPD_COMMAND_H
#define PCEPD_COMMAND_H

#include "base/arguments.h"
#include "base/channel.h"
#include "base/report.h"
#include "pcepd/daemon.h"

struct command {
    struct daemon *daemon;
    int fd;
    struct credentials credentials;
    uint32_t session; /* of NETCONF, or 0 */
    struct arguments arguments;
    struct buffer output;     /* sent when the command returns */
    struct error error;       /* shown if it returns false and this is not empty */
    struct rpc_error refusal; /* the same as NETCONF words it; it has a tag if it was filled in */
};

void command_serve(struct daemon *daemon, int fd, struct credentials credentials);
void command_refuse(int fd, const char *why);

/* Refuses the command if the client may only read. */
bool command_may_write(struct command *command, const char *what);

/* A line for the client's stderr. */
bool command_tell(struct command *command, enum frame_type type, const char *line);
enum report_format command_format(const struct command *command);

/* Sleeps until the wakeup rings or the deadline comes. False if the client has gone. */
bool command_wait(struct command *command, int wakeup, usec_t deadline);

/* The entity that --entity names, or the main one. The caller holds the model's lock. */
struct entity *command_entity(struct command *command);

/* On the loop. It sets the error if not. */
bool command_has_speaker(struct command *command);

/* Each is in a file of its name; indexes is with export. */
bool command_indexes(struct command *command);
bool command_events(struct command *command);
bool command_export(struct command *command);
bool command_lsp(struct command *command);
bool command_path(struct command *command);
bool command_rpc(struct command *command);
bool command_show(struct command *command);

/* command_export.c: the main entity, RSVP and tunnels, if there are any, as JSON. */
bool command_export_state(struct command *command, struct buffer *document);

/* command_datastore.c */
bool command_datastore_get(struct command *command);

/* command_netconf.c */
bool command_datastore_edit(struct command *command);
bool command_datastore_replace(struct command *command);
bool command_kill_session(struct command *command);
bool command_lock(struct command *command);
bool command_netconf_count(struct command *command);
bool command_netconf_session(struct command *command);
bool command_netconf_state(struct command *command);
bool command_unlock(struct command *command);

#endif
