/* The reports, updates and initiations of RFC 8231 and RFC 8281, which have one shape. */
#ifndef PCEP_LSP_OBJECT_H
#define PCEP_LSP_OBJECT_H

#include "pcep/encode.h"

#define PCEP_LSP_DELEGATE 0x01U
#define PCEP_LSP_SYNC 0x02U
#define PCEP_LSP_REMOVE 0x04U
#define PCEP_LSP_ADMIN_UP 0x08U
#define PCEP_LSP_STATE_SHIFT 4
#define PCEP_LSP_STATE_MASK 7U
#define PCEP_LSP_CREATE 0x80U

#define PCEP_LAST_PLSP_ID 0xffffeU
#define PCEP_LAST_SRP_ID 0xfffffffeU

struct pcep_srp {
    uint32_t id; /* 0 in a report that answers nothing */
    bool removes;
    uint8_t setup_type;
};

struct pcep_lsp_item {
    bool has_srp;
    bool has_lsp;
    struct pcep_srp srp;
    uint32_t plsp_id;
    unsigned flags;
    struct cursor tlvs;    /* of the LSP object */
    struct cursor objects; /* those after it */
};

bool pcep_next_lsp_item(struct cursor *objects, struct pcep_lsp_item *item);

/* The next SRP-ID of a PCErr, with the PCEP-ERROR object that is about it. */
bool pcep_next_refused_srp(struct cursor *objects, struct cursor message, uint32_t *id,
                           struct pcep_object *error);

/* False if there is no LSP-IDENTIFIERS TLV. It sets the key's LSP id too. */
bool pcep_read_identifiers(struct cursor tlvs, struct lsp *lsp);

/* The route, and the constraints with their bandwidth and priorities. */
void pcep_read_lsp_route(struct cursor objects, struct lsp *lsp);
void pcep_read_lsp_constraints(struct cursor objects, struct lsp *lsp);
bool pcep_has_constraints(struct cursor objects);

/* After the constraints. False if the objects do not tell, or it is not up: it is as intended. */
bool pcep_read_signalled_bandwidth(struct cursor objects, struct lsp *lsp);
bool pcep_has_intended_bandwidth(struct cursor objects);

/* False if there is no RSVP-ERROR-SPEC TLV with an ERROR_SPEC in it. */
bool pcep_read_rsvp_error(struct cursor tlvs, struct rsvp_error *error);
void pcep_put_rsvp_error(struct pcep_builder *builder, const struct rsvp_error *error);

/* For each kind of constraint that `objects` lack, those in `earlier` stand. */
void pcep_amend_lsp_constraints(struct cursor objects, struct cursor earlier, struct lsp *lsp);

/* Joins and leaves groups. False if one that it is to leave is not among them. */
bool pcep_read_associations(struct cursor objects, struct lsp *lsp);
bool pcep_is_in_association(const struct lsp *lsp, const struct lsp_association *group);

void pcep_put_srp(struct pcep_builder *builder, const struct pcep_srp *srp);
void pcep_put_lsp(struct pcep_builder *builder, uint32_t plsp_id, unsigned flags);
void pcep_put_identifiers(struct pcep_builder *builder, const struct lsp *lsp);
void pcep_put_association(struct pcep_builder *builder, const struct lsp_association *group,
                          bool removes);

/* Whole objects, as they are. */
void pcep_put_objects(struct pcep_builder *builder, struct cursor objects);

#endif
