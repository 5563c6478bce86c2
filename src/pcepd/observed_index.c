#include "pcepd/observed_index.h"

#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/log.h"

#define FILE_SIZE_LIMIT ((size_t)1 << 20)

struct assignment {
    const struct daemon *daemon;
    uint32_t *indexes;
    bool *is_done;
};

static bool is_taken(const struct assignment *assignment, uint32_t index)
{
    const struct daemon *daemon = assignment->daemon;
    const struct entity *own = daemon->config.running.entity;

    for (size_t i = 0; i < daemon->options->local_count; i++)
        if (assignment->is_done[i] && assignment->indexes[i] == index)
            return true;
    return model_find_entity(&daemon->model, index) || (own && own->row.entity_index == index);
}

static bool give(struct assignment *assignment, size_t local, uint32_t index)
{
    if (is_taken(assignment, index))
        return false;
    assignment->indexes[local] = index;
    assignment->is_done[local] = true;
    return true;
}

static bool give_named(struct assignment *assignment, struct error *error)
{
    const struct options *options = assignment->daemon->options;

    for (size_t i = 0; i < options->local_count; i++) {
        const struct source_option *local = &options->locals[i].source;
        if (local->renumbered && !give(assignment, i, local->index))
            return FAIL(error, "--local %s: entity index %u is taken by another source",
                        local->name, local->index);
    }
    return true;
}

static bool take_line(struct assignment *assignment, char *line)
{
    const struct options *options = assignment->daemon->options;
    const char *name = strsep(&line, " ");
    struct ip_address address;
    uint32_t index;

    if (!line || !ip_address_parse(name, &address) || !parse_u32(line, &index))
        return false;
    for (size_t i = 0; i < options->local_count; i++) {
        if (assignment->is_done[i] ||
            ip_address_compare(&options->locals[i].address, &address) != 0)
            continue;
        if (!give(assignment, i, index))
            log_warning("%s was entity %u, which another source has now", name, index);
        break;
    }
    return true;
}

static bool give_stored(struct assignment *assignment, struct error *error)
{
    char *path = state_folder_indexes_path(&assignment->daemon->state);
    struct buffer text = {0};
    bool ok = !path || file_is_absent(path) || file_read(path, FILE_SIZE_LIMIT, &text, error);

    for (char *rest = text.data, *line; ok && (line = strsep(&rest, "\r\n"));)
        ok = !*line || take_line(assignment, line) ||
             FAIL(error, "%s: a line is not an address and an index", path);
    buffer_free(&text);
    free(path);
    return ok;
}

bool observed_index_assign(const struct daemon *daemon, uint32_t *indexes, struct error *error)
{
    size_t count = daemon->options->local_count;
    struct assignment assignment = {daemon, indexes, xcalloc(count, sizeof(bool))};
    bool ok = give_named(&assignment, error) && give_stored(&assignment, error);
    uint32_t next = 1;

    for (size_t i = 0; ok && i < count; i++)
        while (!assignment.is_done[i])
            give(&assignment, i, next++);
    free(assignment.is_done);
    return ok;
}

void observed_index_store(const struct daemon *daemon, const uint32_t *indexes)
{
    const struct options *options = daemon->options;
    char *path = state_folder_indexes_path(&daemon->state);
    struct buffer text = {0};
    struct error error;

    for (size_t i = 0; i < options->local_count; i++)
        buffer_printf(&text, "%s %u\n", ip_address_text(&options->locals[i].address).text,
                      indexes[i]);
    if (path && !file_replace(path, &text, 0600, &error))
        log_warning("%s; the observed speakers' indexes are not kept", error.text);
    buffer_free(&text);
    free(path);
}
