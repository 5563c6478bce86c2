#include "model/rsvp.h"

#include <stdlib.h>
#include <string.h>

int rsvp_session_id_compare(const void *a, const void *b)
{
    const struct rsvp_session_id *left = a;
    const struct rsvp_session_id *right = b;
    int order = COMPARE(left->is_te, right->is_te);

    order = order ? order : ip_address_compare(&left->destination, &right->destination);
    order = order ? order : COMPARE(left->protocol, right->protocol);
    order = order ? order : COMPARE(left->port, right->port);
    return order ? order : COMPARE(left->extended_id, right->extended_id);
}

int rsvp_sender_compare(const void *a, const void *b)
{
    const struct rsvp_sender *left = a;
    const struct rsvp_sender *right = b;
    int order = ip_address_compare(&left->address, &right->address);

    return order ? order : COMPARE(left->port, right->port);
}

static int compare_name(const void *interface, const void *name)
{
    return strcmp(((const struct interface_row *)interface)->name, name);
}

struct interface_row *rsvp_state_interface(const struct rsvp_state *state, const char *name)
{
    return sorted_find(&state->interfaces, compare_name, name);
}

#define ANY_VALUE (-1)

static const struct {
    uint8_t code;
    int value;
    const char *text;
} error_texts[] = {
    {1, 2, "not enough bandwidth"},
    {1, ANY_VALUE, "admission control failure"},
    {2, 5, "preempted"},
    {2, ANY_VALUE, "policy control failure"},
    {3, ANY_VALUE, "no path state"},
    {4, ANY_VALUE, "no such sender"},
    {5, ANY_VALUE, "conflicting reservation style"},
    {6, ANY_VALUE, "unknown reservation style"},
    {7, ANY_VALUE, "conflicting destination ports"},
    {8, ANY_VALUE, "conflicting sender ports"},
    {12, ANY_VALUE, "service preempted"},
    {13, ANY_VALUE, "unknown object class"},
    {14, ANY_VALUE, "unknown object type"},
    {21, ANY_VALUE, "traffic control error"},
    {23, ANY_VALUE, "RSVP system error"},
    {24, 1, "bad explicit route"},
    {24, 2, "bad strict node"},
    {24, 3, "bad loose node"},
    {24, 4, "bad initial subobject"},
    {24, 5, "no route to the destination"},
    {24, 6, "unacceptable label"},
    {24, 7, "routing loop"},
    {24, 8, "a router without RSVP is in the path"},
    {24, 9, "no label is free"},
    {24, 10, "unsupported payload"},
    {24, ANY_VALUE, "routing problem"},
    {25, ANY_VALUE, "notification"},
};

struct error rsvp_error_text(const struct rsvp_error *error)
{
    const char *words = "error";
    struct error out;

    for (size_t i = COUNT_OF(error_texts); i--;)
        if (error_texts[i].code == error->code &&
            (error_texts[i].value == ANY_VALUE || error_texts[i].value == error->value))
            words = error_texts[i].text;
    error_format(&out, "%s (%u/%u)%s%s", words, error->code, error->value,
                 error->node.family ? " at " : "",
                 error->node.family ? ip_address_text(&error->node).text : "");
    return out;
}

static struct sorted copy_rows(const struct sorted *rows, size_t size)
{
    struct sorted copy = {0};

    for (size_t i = 0; i < rows->count; i++)
        sorted_append(&copy, xmemdup(rows->items[i], size));
    return copy;
}

static struct rsvp_session_row *copy_session(const struct rsvp_session_row *session)
{
    struct rsvp_session_row *copy = xmemdup(session, sizeof *session);

    copy->wildcard = xmemdup(session->wildcard, sizeof *session->wildcard);
    copy->paths = copy_rows(&session->paths, sizeof(struct rsvp_path_row));
    for (size_t i = 0; i < copy->paths.count; i++) {
        struct rsvp_path_row *path = copy->paths.items[i];
        path->reservation = xmemdup(path->reservation, sizeof *path->reservation);
    }
    return copy;
}

struct rsvp_state rsvp_state_copy(const struct rsvp_state *state)
{
    struct rsvp_state copy = *state;

    copy.interfaces = copy_rows(&state->interfaces, sizeof(struct interface_row));
    copy.neighbors = copy_rows(&state->neighbors, sizeof(struct rsvp_neighbor_row));
    copy.sessions = (struct ordered){0};
    for (size_t i = 0; i < state->sessions.count; i++) {
        struct rsvp_session_row *session = copy_session(ordered_at(&state->sessions, i));
        ordered_insert(&copy.sessions, rsvp_session_id_compare, session, session);
    }
    return copy;
}

static void free_path(void *path)
{
    free(((struct rsvp_path_row *)path)->reservation);
    free(path);
}

static void free_session(void *item)
{
    struct rsvp_session_row *session = item;

    sorted_free(&session->paths, free_path);
    free(session->wildcard);
    free(session);
}

void rsvp_state_free_copy(struct rsvp_state *copy)
{
    sorted_free(&copy->interfaces, free);
    sorted_free(&copy->neighbors, free);
    ordered_free(&copy->sessions, free_session);
}
