/*
 * Writing PCEP. Start a message, add objects, add each object's TLVs or subobjects after it; the
 * lengths are filled in on the way. Callers keep a message under 64 KiB.
 */
#ifndef PCEP_ENCODE_H
#define PCEP_ENCODE_H

#include "base/buffer.h"
#include "pcep/decode.h"

struct pcep_builder {
    struct buffer bytes;
    size_t object_at;
};

struct pcep_builder pcep_build(enum pcep_message_type type);

/* The finished message, as the receiver will see it. It lives as long as `bytes`. */
struct pcep_message pcep_build_finish(struct pcep_builder *builder);

/* Its body follows in `bytes`. */
void pcep_start_object(struct pcep_builder *builder, enum pcep_object_kind kind, bool mandatory);

void pcep_put_open(struct pcep_builder *builder, const struct pcep_open *open);

/* Its P flag is set or cleared as the type of the message demands. */
void pcep_put_rp(struct pcep_builder *builder, const struct pcep_rp *rp);
void pcep_put_end_points(struct pcep_builder *builder, const struct ip_address *source,
                         const struct ip_address *destination);
void pcep_put_svec(struct pcep_builder *builder, uint32_t flags, const struct pcep_rp *requests,
                   size_t count);
void pcep_put_no_path(struct pcep_builder *builder);

/* A PCEP-ERROR, NOTIFICATION or CLOSE object. */
void pcep_put_code(struct pcep_builder *builder, enum pcep_object_kind kind, unsigned code);
void pcep_put_tlv_word(struct pcep_builder *builder, enum pcep_tlv_type type, uint32_t word);

void pcep_put_tlv(struct pcep_builder *builder, enum pcep_tlv_type type, const void *value,
                  size_t length);
void pcep_put_db_version(struct pcep_builder *builder, uint64_t version);
void pcep_put_open_tlvs(struct pcep_builder *builder, const struct pcep_open *open);

#endif
