#include "pcep/answer.h"

#include "path/static_path.h"

bool pcep_put_answer(struct pcep_builder *reply, const struct entity_settings *settings,
                     const struct pcep_question *question)
{
    const struct pcep_rp *asked = &question->rp;
    bool plain =
        !question->constrained && !asked->setup_type && !(asked->flags & PCEP_RP_BIDIRECTIONAL);
    const struct static_path *path =
        plain ? static_path_find(settings, &question->source, &question->destination) : NULL;

    /* No priority is echoed, as none was applied (RFC 5440 section 7.4.1). */
    struct pcep_rp rp = *asked;
    rp.flags &= PCEP_RP_REOPTIMISATION | PCEP_RP_BIDIRECTIONAL;
    pcep_put_rp(reply, &rp);
    if (path)
        pcep_put_ero(reply, path->hops, path->hop_count);
    else
        pcep_put_no_path(reply);
    return path != NULL;
}
