/* ietf-te:te as an export has it, with the transient tunnels beside the real ones. */
#include <stdlib.h>
#include <string.h>

#include "base/thread.h"
#include "pcepd/show.h"
#include "yang/compute.h"
#include "yang/te_export.h"

/* The tree needs far more memory than the rows, so clients take turns. */
static pthread_mutex_t one_at_a_time = PTHREAD_MUTEX_INITIALIZER;

static bool export_routing(struct command *command, struct yang_export *export)
{
    struct daemon *daemon = command->daemon;
    size_t secrets = 0;

    model_lock(&daemon->model);
    struct yang_routing *routing = yang_routing_retain(daemon->routing);
    struct rsvp_state rsvp = rsvp_state_copy(&daemon->model.rsvp);
    struct tunnel_state tunnels = tunnel_state_copy(&daemon->model.tunnels);
    struct routing_state live = {daemon->schema, &rsvp, &tunnels, clock_now(), clock_wall()};
    struct te_source source = {&tunnels, model_tunnel_clock(&daemon->model, live.now),
                               .live = tunnels.recorded ? NULL : &live};
    model_unlock(&daemon->model);

    thread_lower_priority();
    export->wall_time = live.wall_time;
    export->tree = routing ? yang_routing_public_tree(routing, &secrets) : NULL;
    if (routing && routing->te)
        source.router_id = routing->te->router_id;

    bool ok = yang_te_export(daemon->schema, &source, export, &command->error);
    tunnel_state_free(&tunnels);
    rsvp_state_free_copy(&rsvp);
    yang_routing_release(routing);
    return ok;
}

/* Frees the rest of the tree. NULL if it has none. */
static struct lyd_node *keep_only_te(struct lyd_node *tree)
{
    struct lyd_node *te = NULL;
    struct lyd_node *next;

    for (struct lyd_node *node = tree ? lyd_first_sibling(tree) : NULL; node; node = next) {
        next = node->next;
        if (strcmp(LYD_NAME(node), "te") == 0)
            te = node;
        else
            lyd_free_tree(node);
    }
    return te;
}

static bool print_te(struct command *command, const struct transient_snapshot *kept,
                     struct sorted *left_out)
{
    const struct yang_schema *schema = command->daemon->schema;
    struct yang_export export = {.format = LYD_JSON};
    bool ok = export_routing(command, &export);

    export.tree = keep_only_te(export.tree);
    if (ok && !(compute_add_state(schema, kept, &export.tree, left_out) &&
                yang_print(export.tree, LYD_JSON, false, &command->output)))
        ok = yang_fail(schema, &command->error);
    yang_export_free(&export);
    return ok;
}

bool show_tunnels_as_data(struct command *command, const struct transient_snapshot *kept)
{
    struct sorted left_out = {0};
    struct error line;

    pthread_mutex_lock(&one_at_a_time);
    bool ok = print_te(command, kept, &left_out);
    pthread_mutex_unlock(&one_at_a_time);

    for (size_t i = 0; i < left_out.count; i++) {
        error_format(&line, "left out the transient tunnel \"%s\": a real one has that name",
                     (const char *)left_out.items[i]);
        command_tell(command, FRAME_WARNING, line.text);
    }
    sorted_free(&left_out, free);
    return ok;
}
