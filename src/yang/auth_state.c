#include "yang/auth_state.h"

#include <stdlib.h>
#include <string.h>

#include "yang/config_auth.h"
#include "yang/credentials.h"
#include "yang/input.h"
#include "yang/secrets.h"

static bool add_leaf(struct lyd_node *parent, const char *path, const char *value)
{
    return lyd_new_path(parent, NULL, path, value, 0, NULL) == LY_SUCCESS;
}

static bool add_certificates(struct lyd_node *parent, const char *path, const struct der_list *list)
{
    char *text = credentials_to_cms_text(list);
    bool ok = add_leaf(parent, path, text);

    free(text);
    return ok;
}

/* Without pcep-bridge's leaves a mandatory choice would be empty, so what they gave goes inline. */
static bool inline_files(struct lyd_node *top, const struct tls_settings *tls)
{
    bool ok = true;

    for (struct lyd_node *node = top; ok && node; node = input_next_below(node, top)) {
        bool are_pinned = strcmp(LYD_NAME(node), "ee-certs") == 0;
        if (yang_child(node, "certificate-file"))
            ok = add_leaf(node, "inline-definition/hidden-private-key", "") &&
                 add_certificates(node, "inline-definition/cert-data", &tls->chain);
        else if (yang_child(node, "certificates-file"))
            ok = add_certificates(node, "inline-definition/certificate[name='file']/cert-data",
                                  are_pinned ? &tls->pinned : &tls->authorities);
    }
    return ok;
}

/* libyang parses a node only below its parents, which are made for that. */
static void add_settings(const struct auth_writer *writer, struct outline_node *node,
                         const struct auth *auth, bool is_peers)
{
    struct lyd_node *tree = NULL;
    struct lyd_node *parent = NULL;
    const char *path =
        is_peers ? "/ietf-pcep:pcep/entity/peers/peer[addr='::']" : map_row_paths[ROW_ENTITY];

    lyd_new_path2(NULL, writer->schema->context, path, NULL, 0, 0, 0, &tree, &parent);

    struct lyd_node *settings = parent ? config_auth_parse(parent, auth->public_document) : NULL;
    if (settings && (!writer->export->standard_only || inline_files(settings, &auth->tls))) {
        outline_add_subtree(writer->outline, node, settings);
    } else {
        writer->outline->failed = true;
        yang_fail(writer->schema, &writer->outline->error);
    }
    lyd_free_all(tree);
}

/* A configuration that names a file lacks nothing, and a chain or a store tells of its own. */
static void note_secret(struct yang_export *export, const struct auth *auth)
{
    if (!export->config_only && auth->kind != AUTH_NONE)
        tally_add(&export->notes, "left out the secrets of auth");
    else if (strcmp(auth->document, auth->public_document) != 0)
        tally_add(&export->notes, SECRETS_LEFT_OUT);
}

static void add_failures(const struct auth_writer *writer, struct outline_node *node,
                         const uint64_t *failures)
{
    node =
        outline_add_named(writer->outline, node, writer->schema->own_module, "auth-failures", NULL);
    for (enum auth_failure failure = 0; failure < AUTH_FAILURES; failure++)
        outline_add_number(writer->outline, node, NULL, auth_failure_name(failure),
                           failures[failure]);
}

void auth_state_export_row(const struct auth_writer *writer, struct outline_node *node,
                           const struct peer *peer)
{
    const struct entity *entity = writer->entity;
    const struct auth *auth = peer ? peer->auth : entity->settings.auth;
    const uint64_t *failures = peer ? peer->auth_failures : entity->auth_failures;
    struct yang_export *export = writer->export;

    if (!writer->schema->own_module) {
        if (auth || (!export->config_only && auth_has_failures(failures)))
            tally_add(&export->notes, "left out auth with its secrets: this revision is written "
                                      "without authentication");
        return;
    }
    if (auth && !export->omits_auth && !writer->outline->failed) {
        add_settings(writer, node, auth, peer != NULL);
        note_secret(export, auth);
    }
    if (!export->config_only && (peer ? entity_auth_for(entity, peer) || auth_has_failures(failures)
                                      : entity_has_auth(entity)))
        add_failures(writer, node, failures);
}

void auth_state_export_session(const struct auth_writer *writer, struct outline_node *node,
                               const struct session *session)
{
    const struct protection *protection = &session->protection;
    const struct lys_module *module = writer->schema->own_module;
    struct outline *outline = writer->outline;

    if (!module || (!protection->kind && !entity_auth_for(writer->entity, session->peer)))
        return;
    node = outline_add_named(outline, node, module, "protection", NULL);
    outline_add_named(outline, node, NULL, "kind", auth_kind_name(protection->kind));
    if (protection->tls_version)
        outline_add_named(outline, node, NULL, "tls-version",
                          tls_version_name(protection->tls_version));
    if (protection->peer_subject)
        outline_add_named(outline, node, NULL, "peer-subject", protection->peer_subject);
}

void auth_state_import_failures(const struct lyd_node *node, uint64_t failures[AUTH_FAILURES])
{
    node = yang_child(node, "auth-failures");
    for (enum auth_failure failure = 0; node && failure < AUTH_FAILURES; failure++)
        failures[failure] = input_number(node, auth_failure_name(failure), 0);
}

void auth_state_import_protection(const struct lyd_node *node, struct protection *protection)
{
    node = yang_child(node, "protection");
    for (enum auth_kind kind = AUTH_TCP_MD5; node && kind <= AUTH_TLS_CLIENT; kind++)
        if (input_is(node, "kind", auth_kind_name(kind)))
            protection->kind = kind;
    for (enum tls_version version = TLS_1_2; node && version <= TLS_1_3; version++)
        if (input_is(node, "tls-version", tls_version_name(version)))
            protection->tls_version = version;
    protection->peer_subject = xstrdup(input_text(node, "peer-subject"));
}
