/* pcepctl's commands. Options are checked before one runs; operands are its own affair. */
#ifndef PCEPCTL_COMMANDS_H
#define PCEPCTL_COMMANDS_H

#include "base/arguments.h"
#include "base/buffer.h"
#include "base/error.h"
#include "yang/export.h"

typedef enum exit_status command_fn(struct arguments *arguments);

/* With the daemon: remote.c */
command_fn run_events;
command_fn run_export;
command_fn run_lsp;     /* lsp.c */
command_fn run_netconf; /* netconf/ */
command_fn run_overload;
command_fn run_path;
command_fn run_reload;
command_fn run_rpc;
command_fn run_show;

/* Without it: local.c */
command_fn run_init;
command_fn run_map;

/* migrate.c, pcap2yang.c, verify.c */
command_fn run_pcap2yang;
command_fn run_walk2yang;
command_fn run_yang2walk;
command_fn run_verify;

/* client.c: has the daemon run a command, and passes on what it says. */
enum exit_status client_run(const char *command, const struct arguments *arguments);

/* The same, but keeps the output; the daemon's messages are still passed on. */
bool client_fetch(const char *command, const struct arguments *arguments, struct buffer *output,
                  struct error *error);

/* The first steps of both, for a caller that reads the frames itself. -1 is a failure. */
int client_connect(const char *path, struct error *error);
void client_send(int fd, const char *command, const struct arguments *arguments);

/* output.c: to the file that -o names, whole or not at all, or else to stdout. */
enum exit_status output_write(const struct arguments *arguments, const struct buffer *content);
const char *output_path(const struct arguments *arguments); /* NULL for stdout */

/* The entity as a document, with the notes on stderr. It frees the export. */
enum exit_status output_export(const struct arguments *arguments, const struct yang_schema *schema,
                               const struct entity *entity, struct yang_export *export);

/* These log the cause and return the status. */
enum exit_status failed(const char *format, ...) PRINTF_LIKE(1, 2);
enum exit_status bad_usage(const char *format, ...) PRINTF_LIKE(1, 2);

#endif
