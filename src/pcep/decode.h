/*
 * Reading PCEP. A message's whole structure is checked once, when it is cut from the stream; after
 * that its objects are walked in place with cursors, and nothing is allocated or can fail.
 */
#ifndef PCEP_DECODE_H
#define PCEP_DECODE_H

#include "base/address.h"
#include "base/cursor.h"
#include "model/lsp.h"
#include "pcep/protocol.h"

struct pcep_message {
    uint8_t type;
    struct cursor objects;
    const char *fault; /* why it is malformed, or NULL */
};

struct pcep_object {
    unsigned kind;
    bool mandatory;     /* the P flag */
    struct cursor body; /* the fixed fields; all of it, if the kind is unknown */
    struct cursor tail; /* the TLVs, subobjects or request ids after them */
};

struct pcep_subobject {
    uint8_t type;
    bool loose;
    struct cursor body;
};

struct pcep_open {
    uint8_t keepalive;
    uint8_t dead_timer;
    uint8_t session_id;
    bool has_db_version;
    uint64_t db_version;
    struct capabilities capabilities;

    /* A bit for each code below 32. */
    uint32_t setup_types;
    uint32_t objectives;
    uint32_t association_types;
};

struct pcep_rp {
    uint32_t flags;
    uint32_t id;
    uint8_t setup_type; /* 0 is RSVP-TE */
    bool mandatory;
};

/*
 * Cuts the next message from a stream; false if it has not all arrived. After one with a fault,
 * the place of the next is not known.
 */
bool pcep_next_message(struct cursor *stream, struct pcep_message *message);

bool pcep_next_object(struct cursor *objects, struct pcep_object *object);
bool pcep_next_of_kind(struct cursor *objects, unsigned kind, struct pcep_object *object);
bool pcep_find_object(struct cursor objects, unsigned kind, struct pcep_object *object);
bool pcep_has_object(struct cursor objects, unsigned kind);
bool pcep_next_subobject(struct cursor *tail, struct pcep_subobject *subobject);

bool pcep_next_tlv(struct cursor *tail, unsigned *type, struct cursor *value);
struct ip_address pcep_read_address(struct cursor *body, enum ip_family family);

bool pcep_find_tlv(struct cursor tlvs, enum pcep_tlv_type type, struct cursor *value);
bool pcep_find_db_version(struct cursor tlvs, uint64_t *version);
void pcep_read_open_tlvs(struct cursor tlvs, struct pcep_open *open);

/* Its first octets, with any but printable ASCII as \xNN; NULL if it is empty. The caller frees it.
 */
#define PCEP_TEXT_LIMIT 255
char *pcep_read_text_tlv(struct cursor tlvs, enum pcep_tlv_type type);

/* The first word of the next TLV of a type. */
bool pcep_next_tlv_word(struct cursor *tail, enum pcep_tlv_type type, uint32_t *word);

/* What RFC 5440 section 7.2 has us answer if the object were mandatory in a request. */
enum pcep_error pcep_object_objection(const struct pcep_object *object);

/* Steps over the objects before the next RP, and returns them. */
struct cursor pcep_take_until_rp(struct cursor *objects);

/* The next request of a PCReq or response of a PCRep: its RP, and the objects that belong to it. */
bool pcep_next_request(struct cursor *objects, struct pcep_rp *rp, struct cursor *attributes);

/* The next run of RPs in a PCNtf or PCErr, with the objects of `kind` that apply to them. */
bool pcep_next_group(struct cursor *objects, unsigned kind, struct cursor *group);

/* False if the OPEN object is of another PCEP version. */
bool pcep_read_open(const struct pcep_object *object, struct pcep_open *open);
bool pcep_read_end_points(const struct pcep_object *object, struct ip_address *source,
                          struct ip_address *destination);

/* The type and value of a PCEP-ERROR or NOTIFICATION object; the reason of a CLOSE object. */
unsigned pcep_read_code(const struct pcep_object *object);

#endif
