#include "pcepctl/input.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "pcepctl/commands.h"
#include "yang/recording_file.h"

static const char *snmp_option(const struct arguments *arguments, char letter)
{
    return arguments_get(arguments, (char[]){letter, '\0'});
}

bool input_has_snmp_options(const struct arguments *arguments)
{
    for (const char *letter = SNMP_OPTION_LETTERS; *letter; letter++)
        if (snmp_option(arguments, *letter))
            return true;
    return false;
}

static struct agent_poll *open_agent(const char *host, const struct arguments *arguments,
                                     struct error *error)
{
    struct sorted words = {0};

    /* net-snmp's default is version 3, which a community cannot mean. */
    if (snmp_option(arguments, 'c') && !snmp_option(arguments, 'v'))
        sorted_append(&words, xstrdup("-v2c"));
    for (const char *letter = SNMP_OPTION_LETTERS; *letter; letter++) {
        if (snmp_option(arguments, *letter)) {
            sorted_append(&words, xstrdup((char[]){'-', *letter, '\0'}));
            sorted_append(&words, xstrdup(snmp_option(arguments, *letter)));
        }
    }

    struct agent_poll *agent =
        agent_poll_open(host, (const char *const *)words.items, words.count, error);
    sorted_free(&words, free);
    return agent;
}

bool input_open(struct input *input, const struct arguments *arguments, struct error *error)
{
    const char *host = arguments_get(arguments, "from");

    *input =
        (struct input){.schema = yang_schema_open(arguments_get(arguments, "yang-dir"), error)};
    return input->schema && (!host || (input->agent = open_agent(host, arguments, error)));
}

void input_close(struct input *input)
{
    agent_poll_close(input->agent);
    yang_schema_free(input->schema);
}

bool input_read(const struct input *input, const char *path, struct recording *recording,
                struct error *error)
{
    return path ? recording_read_file(input->schema, path, recording, error)
                : agent_poll_read(input->agent, recording, error);
}

bool input_read_operands(const struct input *input, const struct arguments *arguments, size_t first,
                         struct recording *recording, struct error *error)
{
    const char *path;
    bool ok = true;

    for (size_t i = first; ok && (path = arguments_get_nth(arguments, ARGUMENT_OPERAND, i)); i++) {
        struct recording part;
        recording_init(&part);
        ok = input_read(input, path, &part, error) &&
             (recording_merge(recording, &part, error) ||
              FAIL_IN(error, "%s", file_display_name(path)));
        recording->has_index |= part.has_index;
        recording_free(&part);
    }
    return ok;
}

/* Of the user's arguments only the socket is used: the rest hold SNMP secrets. */
static bool fetch(const char *command, const struct arguments *arguments, const char *entity,
                  struct buffer *output, struct error *error)
{
    const char *socket = arguments_get(arguments, "socket");
    struct arguments request = {0};

    if (socket)
        arguments_add(&request, "socket", socket);
    if (entity)
        arguments_add(&request, "entity", entity);

    bool ok = client_fetch(command, &request, output, error);
    arguments_free(&request);
    return ok;
}

static bool read_daemon_entity(const struct input *input, const struct arguments *arguments,
                               const char *index, struct recording *recording, struct error *error)
{
    struct buffer document = {0};
    struct recording part;

    recording_init(&part);
    part.is_daemons = true;

    bool ok = fetch("export", arguments, strcmp(index, "-") ? index : NULL, &document, error) &&
              recording_read(input->schema, "pcepd", &document, &part, error);

    /* The first is the main entity, whose notification rate the MIB shows. */
    if (ok && !recording->model.own)
        recording->model.own = model_main_entity(&part.model);
    ok = ok && recording_merge(recording, &part, error);
    recording_free(&part);
    buffer_free(&document);
    return ok;
}

bool input_read_daemon(const struct input *input, const struct arguments *arguments,
                       struct recording *recording, struct error *error)
{
    struct buffer indexes = {0};
    bool ok = fetch("indexes", arguments, NULL, &indexes, error);

    for (char *rest = indexes.data, *index; ok && rest && *(index = strsep(&rest, "\n"));)
        ok = read_daemon_entity(input, arguments, index, recording, error);
    recording->has_index = true;
    buffer_free(&indexes);
    return ok;
}
