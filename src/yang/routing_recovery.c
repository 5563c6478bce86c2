/* A tunnel's protection and restoration, which come out as one way to recover. */
#include "yang/routing_reader.h"

enum restoration {
    RESTORE_NONE,
    RESTORE_ANY,
    RESTORE_ALL,
};

struct containers {
    const struct lyd_node *protection;
    const struct lyd_node *restoration;
};

/* Both containers have the leaf, and there is one switch-over for it to time. */
static uint32_t read_shared(struct routing_reader *reader, struct containers from, const char *name)
{
    uint64_t time = input_number(from.protection, name, input_number(from.restoration, name, 0));

    if (input_number(from.restoration, name, time) != time)
        input_refuse(&reader->input, yang_child(from.restoration, name),
                     "it differs from protection's, and there is one timer for both");
    return (uint32_t)time;
}

static bool read_protection(struct routing_reader *reader, const struct lyd_node *protection,
                            size_t path_count)
{
    static const struct input_identity types[] = {
        {"lsp-protection-unprotected", false}, {"lsp-protection-1-for-1", true}, {0}};
    static const char *const leaves[] = {"protection-reversion-disable", "hold-off-time",
                                         "wait-to-revert"};
    bool protects = input_identity(&reader->input, protection, "protection-type", types, false);

    for (size_t i = 0; !protects && i < COUNT_OF(leaves); i++)
        routing_refuse_idle(reader, protection, leaves[i],
                            "it has no effect without a protection-type; restoration has the same");
    if (protects && path_count < 2)
        input_refuse(&reader->input, protection, "it needs a second path");
    return protects;
}

static enum te_readiness read_scheme(struct routing_reader *reader,
                                     const struct lyd_node *restoration, bool protects,
                                     size_t path_count)
{
    static const struct input_identity schemes[] = {
        {"restoration-scheme-rerouting", READY_ON_FAILURE},
        {"restoration-scheme-precomputed", READY_COMPUTED},
        {"restoration-scheme-presignaled", READY_SIGNALLED},
        {"restoration-scheme-preconfigured", READY_SIGNALLED},
        {0},
    };
    const struct lyd_node *leaf = input_take(restoration, "restoration-scheme");
    enum te_readiness readiness =
        (enum te_readiness)input_identity_of(&reader->input, leaf, schemes, READY_ON_FAILURE);

    if (readiness != READY_ON_FAILURE && path_count < 2)
        input_refuse(&reader->input, leaf, "it needs a second path");
    if (readiness == READY_COMPUTED && protects)
        input_refuse(&reader->input, leaf, "it has no effect: protection signals the second path");
    return protects ? READY_SIGNALLED : readiness;
}

struct te_recovery routing_read_recovery(struct routing_reader *reader,
                                         const struct lyd_node *tunnel, size_t path_count)
{
    static const struct input_identity types[] = {
        {"lsp-restoration-restore-none", RESTORE_NONE},
        {"lsp-restoration-restore-any", RESTORE_ANY},
        {"lsp-restoration-restore-all", RESTORE_ALL},
        {0},
    };
    struct containers from = {input_take(tunnel, "protection"), input_take(tunnel, "restoration")};
    const struct lyd_node *type_leaf = input_take(from.restoration, "restoration-type");
    int type = input_identity_of(&reader->input, type_leaf, types, RESTORE_ANY);
    bool protects = read_protection(reader, from.protection, path_count);
    bool stays = input_flag(from.protection, "protection-reversion-disable", false);
    struct te_recovery recovery = {.restores = type != RESTORE_NONE};

    recovery.readiness = read_scheme(reader, from.restoration, protects, path_count);
    recovery.reverts =
        !input_flag(from.restoration, "restoration-reversion-disable", false) && !stays;
    recovery.hold_off_time = read_shared(reader, from, "hold-off-time");
    recovery.wait_to_revert = read_shared(reader, from, "wait-to-revert");
    recovery.wait_to_restore = (uint32_t)input_number(from.restoration, "wait-to-restore", 0);
    if (type == RESTORE_ALL && recovery.readiness == READY_SIGNALLED)
        input_refuse(&reader->input, type_leaf,
                     "waiting until both LSPs have failed is not supported");
    if (!recovery.restores)
        routing_refuse_idle(reader, from.restoration, "wait-to-restore",
                            "it has no effect with lsp-restoration-restore-none");
    if (!recovery.reverts && recovery.wait_to_revert)
        routing_warn(reader, tunnel, "wait-to-revert has no effect while reversion is disabled");
    return recovery;
}
