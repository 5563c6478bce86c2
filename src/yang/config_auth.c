#include "yang/config_auth.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/log.h"
#include "yang/credentials.h"
#include "yang/input.h"
#include "yang/secrets.h"

#define EACH_ROW_NODE(node, tree)                                                                  \
    for (struct lyd_node * (node) = yang_entity_node(tree); (node); (node) = next_row_node(node))

struct reader {
    struct input input;
    const struct key_chains *chains;
    const struct key_stores *stores;
    struct sorted known; /* by document: peers that are written alike share one auth */
    struct sorted parts; /* by text: OpenSSL takes a millisecond for each key or certificate */
};

/* A container that was read, and where the result is. */
struct part {
    char *text;
    const struct tls_settings *tls;
};

static bool is_peer(const struct lyd_node *row_node)
{
    return row_node->schema->nodetype == LYS_LIST;
}

/* The entity comes first, and then its peers. */
static struct lyd_node *next_row_node(const struct lyd_node *node)
{
    return is_peer(node) ? yang_next_instance(node) : yang_child(yang_child(node, "peers"), "peer");
}

/* NULL for the entity's node. */
static struct peer *peer_of(const struct entity *entity, const struct lyd_node *row_node)
{
    struct ip_address address;

    return is_peer(row_node) && ip_address_parse(lyd_get_value(lyd_child(row_node)), &address)
               ? entity_find_peer(entity, &address)
               : NULL;
}

static struct auth **slot_of(struct entity *entity, const struct lyd_node *row_node)
{
    struct peer *peer = peer_of(entity, row_node);

    return peer ? &peer->auth : &entity->settings.auth;
}

/* Validation gives every row an empty one. */
static void drop_implicit(const struct lyd_node *row_node)
{
    lyd_free_tree(yang_child(row_node, "auth"));
}

bool config_auth_validate_the_rest(struct lyd_node **tree)
{
    struct sorted nodes = {0};
    struct sorted parents = {0};

    EACH_ROW_NODE (row_node, *tree) {
        for (struct lyd_node *node; (node = yang_child(row_node, "auth"));) {
            lyd_unlink_tree(node);
            sorted_append(&nodes, node);
            sorted_append(&parents, row_node);
        }
    }

    bool ok = !lyd_validate_all(tree, NULL, LYD_VALIDATE_NO_STATE | LYD_VALIDATE_PRESENT, NULL);
    EACH_ROW_NODE (row_node, *tree)
        drop_implicit(row_node);
    for (size_t i = 0; i < nodes.count; i++)
        lyd_insert_child(parents.items[i], nodes.items[i]);
    sorted_free(&nodes, NULL);
    sorted_free(&parents, NULL);
    return ok;
}

void config_auth_mark_chains(const struct lyd_node *tree, struct key_chains *chains)
{
    EACH_ROW_NODE (row_node, tree) {
        const struct lyd_node *reference = yang_child(yang_child(row_node, "auth"), "key-chain");
        struct key_chain_entry *entry = reference ? key_chains_find(chains, reference) : NULL;
        if (entry)
            entry->is_used_by_tcp = true;
    }
}

static const char *objection_to(const struct key *key)
{
    if (key->algorithm != KEY_MD5)
        return "TCP takes only the crypto-algorithm md5; TCP-AO is not implemented";
    if (key->secret_length > TCP_MD5_KEY_LIMIT)
        return "a key for TCP-MD5 has at most " TEXT_OF(TCP_MD5_KEY_LIMIT) " bytes";
    return NULL;
}

static void read_chain(struct reader *reader, const struct lyd_node *reference, struct auth *auth)
{
    const struct key_chain_entry *entry =
        key_chains_follow(reader->chains, &reader->input, reference);

    if (entry)
        auth->keys = key_chain_copy(&entry->chain);
    for (size_t i = 0; i < auth->keys.count; i++) {
        const struct key *key = &auth->keys.keys[i];
        if (objection_to(key))
            input_refuse(&reader->input, reference, "key %llu of that chain: %s",
                         (unsigned long long)key->id, objection_to(key));
    }
}

static void read_direct_key(struct input *input, const struct lyd_node *node, struct auth *auth)
{
    const struct lyd_node *algorithm = input_take(node, "crypto-algorithm");
    const struct lyd_node *text = input_take(node, "keystring");
    const struct lyd_node *secret = text ? text : input_take(node, "hexadecimal-string");

    if (!secret) {
        input_refuse(input, node,
                     "it needs keystring or hexadecimal-string; an export leaves secrets out");
        return;
    }
    if (!algorithm) {
        input_refuse(input, node, "it needs crypto-algorithm, which is ietf-key-chain:md5");
        return;
    }

    bool is_md5 = strcmp(lyd_get_value(algorithm), "ietf-key-chain:md5") == 0;
    auth->keys = key_chains_read_single(input, secret, is_md5 ? KEY_MD5 : KEY_SHA_1);
    if (objection_to(auth->keys.keys))
        input_refuse(input, is_md5 ? secret : algorithm, "%s", objection_to(auth->keys.keys));
}

static void read_versions(struct input *input, const struct lyd_node *node,
                          struct tls_settings *tls)
{
    static const struct input_identity versions[] = {{"tls12", TLS_1_2}, {"tls13", TLS_1_3}, {0}};

    tls->least_version = (enum tls_version)input_identity(input, node, "min", versions, TLS_1_2);
    tls->greatest_version = (enum tls_version)input_identity(input, node, "max", versions, TLS_1_3);
    if (tls->least_version > tls->greatest_version)
        input_refuse(input, node, "min is above max");
}

/* A certificate's names have no final dot. */
static char *read_peer_name(struct input *input, const struct lyd_node *leaf)
{
    char *name = xstrdup(lyd_get_value(leaf));
    size_t length = strlen(name);

    if (name[length - 1] == '.')
        name[length - 1] = '\0';
    if (!name[strspn(name, "0123456789.")])
        input_refuse(input, leaf, "it takes a DNS name; without it the peer's address is checked");
    return name;
}

static char *print(struct input *input, const struct lyd_node *node)
{
    char *text = NULL;

    if (lyd_print_mem(&text, node, LYD_JSON, LYD_PRINT_SHRINK) || !text)
        input_refuse(input, node, "it cannot be printed");
    return text ? text : xstrdup("");
}

static int compare_parts(const void *part, const void *text)
{
    return strcmp(((const struct part *)part)->text, text);
}

static void part_free(void *item)
{
    struct part *part = item;

    explicit_bzero(part->text, strlen(part->text));
    free(part->text);
    free(part);
}

/* Where a container that is written alike was read to. If nowhere, it must be read to `tls`. */
static const struct tls_settings *find_alike(struct reader *reader, const struct lyd_node *node,
                                             const struct tls_settings *tls)
{
    struct part *part = xmemdup(&(struct part){print(&reader->input, node), tls}, sizeof *part);
    const struct part *alike = sorted_find(&reader->parts, compare_parts, part->text);

    if (!alike) {
        sorted_insert(&reader->parts, compare_parts, part->text, part);
        return NULL;
    }
    part_free(part);
    input_take_whole(lyd_parent(node), LYD_NAME(node));
    return alike->tls;
}

static void read_credentials(struct reader *reader, const struct lyd_node *certificate,
                             const struct lyd_node *trust, struct tls_settings *tls)
{
    const struct tls_settings *alike = find_alike(reader, certificate, tls);

    if (alike) {
        tls->private_key = der_copy(alike->private_key);
        der_list_add_copies(&tls->chain, &alike->chain);
    } else {
        key_stores_read_identity(reader->stores, &reader->input, certificate, tls);
    }
    alike = find_alike(reader, trust, tls);
    if (alike) {
        der_list_add_copies(&tls->authorities, &alike->authorities);
        der_list_add_copies(&tls->pinned, &alike->pinned);
    } else {
        key_stores_read_trust(reader->stores, &reader->input, trust, tls);
    }
}

static void read_tls(struct reader *reader, const struct lyd_node *node, struct auth *auth)
{
    struct input *input = &reader->input;
    bool is_server = auth->kind == AUTH_TLS_SERVER;
    const char *ours = is_server ? "server-identity" : "client-identity";
    const char *theirs = is_server ? "client-authentication" : "server-authentication";
    const struct lyd_node *certificate = input_take(input_take(node, ours), "certificate");
    const struct lyd_node *trust = input_take(node, theirs);
    const struct lyd_node *name = input_take(node, "peer-name");

    if (!certificate)
        input_refuse(input, node, "it needs %s/certificate: in PCEPS both sides have one", ours);
    if (!yang_child(trust, "ca-certs") && !yang_child(trust, "ee-certs"))
        input_refuse(input, node, "it needs %s with ca-certs or ee-certs, to check the peer by",
                     theirs);
    if (input->refused)
        return;
    read_credentials(reader, certificate, trust, &auth->tls);
    read_versions(input, input_take(input_take(node, "hello-params"), "tls-versions"), &auth->tls);
    auth->tls.peer_name = name ? read_peer_name(input, name) : NULL;
}

static enum auth_kind kind_of(const struct lyd_node *node)
{
    return yang_child(node, "tls-server")   ? AUTH_TLS_SERVER
           : yang_child(node, "tls-client") ? AUTH_TLS_CLIENT
           : input_take(node, "none")       ? AUTH_NONE
                                            : AUTH_TCP_MD5;
}

static char *print_public(struct input *input, const struct lyd_node *node)
{
    struct lyd_node *copy = NULL;

    lyd_dup_single(node, NULL, LYD_DUP_RECURSIVE, &copy);
    secrets_remove(copy);

    char *text = print(input, copy);
    lyd_free_all(copy);
    return text;
}

static void read_new(struct reader *reader, const struct lyd_node *node, struct auth *auth)
{
    const struct lyd_node *reference = input_take(node, "key-chain");

    if (reference)
        read_chain(reader, reference, auth);
    else if (auth->kind == AUTH_TCP_MD5)
        read_direct_key(&reader->input, node, auth);
    else if (auth->kind != AUTH_NONE)
        read_tls(reader, lyd_child(node), auth);
    input_take(node, "tls-server");
    input_take(node, "tls-client");
    if (input_finish(&reader->input, node))
        auth->public_document = print_public(&reader->input, node);
}

static int compare_documents(const void *auth, const void *document)
{
    return strcmp(((const struct auth *)auth)->document, document);
}

static struct auth *read_auth(struct reader *reader, const struct lyd_node *node)
{
    if (!node || !input_check_shape(&reader->input, node) || !lyd_child(node))
        return NULL;

    struct auth *auth = auth_new(kind_of(node));
    auth->document = print(&reader->input, node);

    struct auth *same = sorted_find(&reader->known, compare_documents, auth->document);
    if (same) {
        auth_release(auth);
        return auth_retain(same);
    }
    read_new(reader, node, auth);
    sorted_insert(&reader->known, compare_documents, auth->document, auth);
    return auth;
}

/* RFC 8253 section 3.3: the side that dials is the TLS client. */
static const char *objection_to_side(const struct entity *entity, const struct peer *peer)
{
    const struct auth *auth = entity_auth_for(entity, peer);
    bool is_dialled = peer && peer->role & ROLE_PCE;

    if (auth && auth->kind == AUTH_TLS_SERVER && is_dialled)
        return "this peer is dialled, so it needs an auth with tls-client, not tls-server";
    if (!auth || auth->kind != AUTH_TLS_CLIENT || is_dialled)
        return NULL;
    if (peer)
        return "this peer is not dialled, so it needs an auth with tls-server, not tls-client";
    return entity->settings.accept_from_count
               ? "peers of pcep-bridge:accept-from need tls-server; give tls-client to each PCE"
               : NULL;
}

bool config_auth_read(struct yang_config *config, struct error *error)
{
    static const struct yang_routing nothing;
    const struct yang_routing *routing = config->routing ? config->routing : &nothing;
    struct reader reader = {{.error = error}, &routing->chains, .stores = &routing->stores};

    EACH_ROW_NODE (row_node, config->tree) {
        const struct lyd_node *node = yang_child(row_node, "auth");
        struct auth **slot = slot_of(config->entity, row_node);

        auth_release(*slot);
        *slot = read_auth(&reader, node);

        const char *cause = objection_to_side(config->entity, peer_of(config->entity, row_node));
        if (cause)
            input_refuse(&reader.input, *slot ? node : row_node, "%s", cause);
        if (reader.input.refused)
            break;
    }
    sorted_free(&reader.known, NULL);
    sorted_free(&reader.parts, part_free);
    return !reader.input.refused;
}

struct lyd_node *config_auth_parse(struct lyd_node *row_node, const char *document)
{
    struct ly_in *text = NULL;
    bool ok = !ly_in_new_memory(document, &text) &&
              !lyd_parse_data(LYD_CTX(row_node), row_node, text, LYD_JSON,
                              LYD_PARSE_ONLY | LYD_PARSE_STRICT, 0, NULL);

    ly_in_free(text, false);
    return ok ? yang_child(row_node, "auth") : NULL;
}

bool config_auth_copy(const struct entity *from, struct yang_config *config)
{
    EACH_ROW_NODE (row_node, config->tree) {
        const struct peer *peer = peer_of(from, row_node);
        struct auth *auth = peer ? peer->auth : from->settings.auth;

        if (auth && !config_auth_parse(row_node, auth->document))
            return false;
        *slot_of(config->entity, row_node) = auth_retain(auth);
    }
    return true;
}

static int compare_certificates(const void *a, const void *b)
{
    struct der left = ((const struct auth *)a)->tls.chain.items[0];
    struct der right = ((const struct auth *)b)->tls.chain.items[0];

    return left.length != right.length ? COMPARE(left.length, right.length)
                                       : memcmp(left.bytes, right.bytes, left.length);
}

static void warn_of_dates(const struct lyd_node *node, const struct auth *auth, const char *name)
{
    const char *cause = credentials_check_dates(auth->tls.chain.items[0], clock_wall());
    struct error text;

    if (!cause)
        return;
    yang_fail_at(node, "our certificate", &text);
    log_warning("%s: %s %s, so peers will refuse it", name, text.text, cause);
}

static void note_public_key_file(const struct lyd_node *node, struct tally *paths)
{
    struct stat status;

    for (const struct lyd_node *leaf = node; leaf; leaf = input_next_below(leaf, node))
        if (strcmp(LYD_NAME(leaf), "private-key-file") == 0 &&
            stat(lyd_get_value(leaf), &status) == 0 && status.st_mode & S_IROTH)
            tally_add(paths, "%s", lyd_get_value(leaf));
}

void config_auth_warn(const struct yang_config *config, const char *name)
{
    struct sorted seen = {0};
    struct tally paths = {0};

    EACH_ROW_NODE (row_node, config->tree) {
        const struct lyd_node *node = yang_child(row_node, "auth");
        struct auth *auth = *slot_of(config->entity, row_node);

        note_public_key_file(node, &paths);
        if (auth && auth->tls.chain.count && !sorted_find(&seen, compare_certificates, auth)) {
            sorted_insert(&seen, compare_certificates, auth, auth);
            warn_of_dates(node, auth, name);
        }
    }
    for (size_t i = 0; i < paths.remarks.count; i++)
        log_warning("%s: every user may read the private key in %s; `chmod o-r` mends that", name,
                    ((const struct remark *)paths.remarks.items[i])->text);
    tally_free(&paths);
    sorted_free(&seen, NULL);
}
