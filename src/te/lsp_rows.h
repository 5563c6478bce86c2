/* Writing RFC 3812's rows: what tunnels, their LSPs and the LSPs of other routers have in common.
 */
#ifndef TE_LSP_ROWS_H
#define TE_LSP_ROWS_H

#include "rsvp/router.h"

struct row_book {
    struct model *model;
    uint32_t last_numbers[TUNNEL_TABLES];
};

/* For a list of hops or a resource. A number comes round again only after all the others. */
uint32_t rows_next_number(struct row_book *book, enum tunnel_table table);

/* 0 for an address that is not IPv4. */
uint32_t rows_lsr_id(const struct ip_address *address);

/* The index of an LSP's row, or with the LSP id 0 of a tunnel's. */
void rows_index(const struct rsvp_lsp_id *id, uint32_t *index);

/* A row that is down, and in no table. Adding moves it, so use the pointer that comes back. */
struct tunnel_row *rows_new(const uint32_t *index, enum tunnel_role role);
struct tunnel_row *rows_add(struct row_book *book, struct tunnel_row *row);

/* Takes it out of the table, and returns it. The rows that it points to stay. */
struct tunnel_row *rows_take(struct row_book *book, struct tunnel_row *row);

/* The one place where a status changes. A tunnel's own row raises the event. */
void rows_set_status(struct row_book *book, struct tunnel_row *row, bool is_up, usec_t now);
void rows_count_path_change(struct tunnel_row *row, usec_t now);

struct hop_row *rows_add_hop(struct row_book *book, enum tunnel_table table, const uint32_t *index,
                             const struct hop *hop);

/* Makes a list show a route, and returns its number; 0 stands for an empty one. */
uint32_t rows_set_route(struct row_book *book, enum tunnel_table table, uint32_t list,
                        const struct route *route);

/* With a rate of 0 the row has no resource. A size that is NAN is not known. */
void rows_set_resource(struct row_book *book, struct tunnel_row *row,
                       const struct token_bucket *bucket);

/* A new LSP's row, with its detail. */
struct tunnel_row *rows_new_lsp(const struct rsvp_lsp_id *id, enum tunnel_role role);
void rows_set_attributes(struct tunnel_row *row, const struct rsvp_attributes *attributes);

/* It takes the LSP's routes. True if the route that it was known to take has changed. */
bool rows_take_sides(struct tunnel_row *row, struct rsvp_lsp *lsp);

/* Adds the hops of a recorded route, without its labels. */
void rows_add_recorded(struct route *route, const struct route *recorded, bool is_reversed);
struct next_hop rows_next_hop(const struct lsp_side *downstream);

/* Valid UTF-8 without control characters, whatever the bytes are. The caller frees it. */
char *rows_printable(const char *bytes, size_t length);

/* As much of the text as an SnmpAdminString holds, in whole characters. It takes NULL. */
void rows_set_text(struct octets *octets, const char *text);

#endif
