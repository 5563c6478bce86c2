/* The label entries of static LSPs. One whose outgoing interface is down has none. */
#include <stdlib.h>
#include <string.h>

#include "te/internal.h"

bool static_lsp_is_up(const struct te_manager *manager, const struct static_lsp *lsp)
{
    const struct interface_row *interface =
        rsvp_state_interface(&manager->model->rsvp, lsp->out.interface);

    return !lsp->out.interface[0] || (interface && interface->is_up);
}

static void publish(struct te_manager *manager, const struct static_lsp *lsp, bool is_up,
                    usec_t now)
{
    struct model *model = manager->model;
    struct label_entry entry = {.in_label = lsp->in_label, .out = lsp->out};

    memcpy(entry.in_interface, lsp->in_interface, sizeof entry.in_interface);
    if (lsp->in_label == LABEL_NONE)
        return;
    if (is_up)
        forwarding_set_label(&model->tunnels.forwarding, &model->forwarding_events, &entry, now);
    else
        forwarding_remove_label(&model->tunnels.forwarding, &model->forwarding_events,
                                lsp->in_label, now);
}

void static_lsps_publish(struct te_manager *manager, const struct te_settings *before,
                         const struct te_settings *after, usec_t now)
{
    size_t count = after ? after->static_lsp_count : 0;
    uint32_t *labels = xcalloc(count + 1, sizeof *labels);

    for (size_t i = 0; i < count; i++) {
        const struct static_lsp *lsp = &after->static_lsps[i];
        publish(manager, lsp, static_lsp_is_up(manager, lsp), now);
        labels[i] = lsp->in_label;
    }
    qsort(labels, count, sizeof *labels, sorted_compare_u32);
    for (size_t i = 0; before && i < before->static_lsp_count; i++) {
        const struct static_lsp *lsp = &before->static_lsps[i];
        if (!bsearch(&lsp->in_label, labels, count, sizeof *labels, sorted_compare_u32))
            publish(manager, lsp, false, now);
    }
    free(labels);
}
