#include "yang/key_stores.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/file.h"
#include "base/text.h"
#include "yang/credentials.h"
#include "yang/input.h"

#define PEM_SIZE_LIMIT ((size_t)4 << 20)

/* The names belong to the tree. */
struct identity {
    const char *key_name;
    const char *certificate_name;
    struct der key;
    struct der_list chain;
};

/* What it gives as ca-certs, and as ee-certs. */
struct bag {
    const char *name;
    struct der_list all;
    struct der_list end_entities;
};

static void refuse_for(struct input *input, const struct lyd_node *node, const char *cause)
{
    if (cause)
        input_refuse(input, node, "%s", cause);
}

/* The child, without which the parent is refused. NULL also after any refusal. */
static const struct lyd_node *need(struct input *input, const struct lyd_node *parent,
                                   const char *name)
{
    const struct lyd_node *child = input_take(parent, name);

    if (!child)
        input_refuse(input, parent, "it needs %s", name);
    return input->refused ? NULL : child;
}

static struct der bytes_of(const struct lyd_node *leaf)
{
    struct lyd_value *value = &((struct lyd_node_term *)leaf)->value;
    struct lyd_value_binary *binary;

    LYD_VALUE_GET(value, binary);
    return (struct der){binary->data, binary->size};
}

/* The name is quoted only once it is a file's, since a key may be pasted here by mistake. */
static bool read_file(struct input *input, const struct lyd_node *leaf, struct buffer *text)
{
    const char *path = lyd_get_value(leaf);
    struct stat status;
    struct error error;

    if (*path != '/')
        input_refuse(input, leaf, "it takes an absolute path");
    else if (stat(path, &status) != 0)
        input_refuse(input, leaf, "the file cannot be read: %s", strerror(errno));
    else if (!S_ISREG(status.st_mode) || !status.st_size)
        input_refuse(input, leaf, "the file is empty, or not a regular one");
    else if (!file_read(path, PEM_SIZE_LIMIT, text, &error))
        input_refuse(input, leaf, "%s", error.text);
    else if (!text_narrow(text, &error))
        input_refuse(input, leaf, "the file is not text, as PEM is");
    return !input->refused;
}

/* Any of these files may hold the key too. */
static void wipe(struct buffer *text)
{
    if (text->data)
        explicit_bzero(text->data, text->length);
    buffer_free(text);
}

static void read_key_file(struct input *input, const struct lyd_node *leaf, struct der *key)
{
    struct buffer text = {0};

    if (leaf && read_file(input, leaf, &text))
        refuse_for(input, leaf, credentials_key_from_pem(&text, key));
    wipe(&text);
}

/* From cert-data or a file's name. False after a refusal. */
static bool read_certificates(struct input *input, const struct lyd_node *leaf,
                              struct der_list *list)
{
    struct buffer text = {0};

    if (leaf && strcmp(LYD_NAME(leaf), "cert-data") == 0)
        refuse_for(input, leaf, credentials_from_cms(bytes_of(leaf), list));
    else if (leaf && read_file(input, leaf, &text))
        refuse_for(input, leaf, credentials_from_pem(&text, list));
    wipe(&text);
    return !input->refused;
}

static void read_chain(struct input *input, const struct lyd_node *leaf, struct der key,
                       struct der_list *chain)
{
    if (read_certificates(input, leaf, chain))
        refuse_for(input, leaf, credentials_order_chain(key, chain));
}

static void check_public_key(struct input *input, const struct lyd_node *pair, struct der key)
{
    static const struct input_identity formats[] = {{"subject-public-key-info-format", 0}, {0}};
    const struct lyd_node *leaf = input_take(pair, "public-key");

    input_identity(input, pair, "public-key-format", formats, 0);
    if (leaf && !input->refused && !credentials_key_has_public(key, bytes_of(leaf)))
        input_refuse(input, leaf, "it is not the private key's SubjectPublicKeyInfo");
}

static void read_key(struct input *input, const struct lyd_node *pair, struct der *key)
{
    static const struct input_identity formats[] = {
        {"rsa-private-key-format", PRIVATE_KEY_RSA},
        {"ec-private-key-format", PRIVATE_KEY_EC},
        {"one-asymmetric-key-format", PRIVATE_KEY_PKCS8},
        {0},
    };
    const struct lyd_node *leaf = input_take(pair, "cleartext-private-key");

    if (!leaf) {
        input_refuse(input, pair, "it needs cleartext-private-key; an export leaves secrets out");
        return;
    }

    int format = input_identity_of(input, need(input, pair, "private-key-format"), formats, 0);
    if (!input->refused)
        refuse_for(input, leaf,
                   credentials_key_from_der(bytes_of(leaf), (enum private_key_format)format, key));
    check_public_key(input, pair, *key);
}

static int compare_identities(const void *a, const void *b)
{
    const struct identity *left = a;
    const struct identity *right = b;
    int order = strcmp(left->key_name, right->key_name);

    return order ? order : strcmp(left->certificate_name, right->certificate_name);
}

static void read_stored_key(struct input *input, const struct lyd_node *node,
                            struct sorted *identities)
{
    const char *name = input_key(node);
    struct der key = {0};

    read_key(input, node, &key);
    INPUT_EACH (entry, input_take(node, "certificates"), "certificate") {
        struct identity identity = {name, input_key(entry), .key = der_copy(key)};
        read_chain(input, need(input, entry, "cert-data"), key, &identity.chain);
        sorted_append(identities, xmemdup(&identity, sizeof identity));
    }
    der_free(&key);
}

static void add_to_bag(struct input *input, const struct lyd_node *leaf, struct bag *bag)
{
    struct der_list list = {0};

    if (read_certificates(input, leaf, &list)) {
        der_list_add_copies(&bag->all, &list);
        credentials_add_end_entities(&list, &bag->end_entities);
    }
    der_list_free(&list);
}

static void fill_bag(struct input *input, const struct lyd_node *parent, struct bag *bag)
{
    INPUT_EACH (entry, parent, "certificate") {
        input_key(entry);
        add_to_bag(input, need(input, entry, "cert-data"), bag);
    }
}

static struct bag *bag_new(const char *name)
{
    return xmemdup(&(struct bag){.name = name}, sizeof(struct bag));
}

static int compare_bags(const void *a, const void *b)
{
    return strcmp(((const struct bag *)a)->name, ((const struct bag *)b)->name);
}

struct key_stores key_stores_read(struct input *input, const struct lyd_node *keystore,
                                  const struct lyd_node *truststore)
{
    struct key_stores stores = {0};

    INPUT_EACH (entry, input_take(keystore, "asymmetric-keys"), "asymmetric-key")
        read_stored_key(input, entry, &stores.identities);
    INPUT_EACH (entry, input_take(truststore, "certificate-bags"), "certificate-bag") {
        struct bag *bag = bag_new(input_key(entry));
        input_take(entry, "description");
        fill_bag(input, entry, bag);
        sorted_append(&stores.bags, bag);
    }
    sorted_sort(&stores.identities, compare_identities);
    sorted_sort(&stores.bags, compare_bags);
    return stores;
}

static void identity_free(void *item)
{
    struct identity *identity = item;

    der_free(&identity->key);
    der_list_free(&identity->chain);
    free(identity);
}

static void bag_free(void *item)
{
    struct bag *bag = item;

    der_list_free(&bag->all);
    der_list_free(&bag->end_entities);
    free(bag);
}

void key_stores_free(struct key_stores *stores)
{
    sorted_free(&stores->identities, identity_free);
    sorted_free(&stores->bags, bag_free);
}

static void use_stored_identity(const struct key_stores *stores, struct input *input,
                                const struct lyd_node *reference, struct tls_settings *tls)
{
    const struct lyd_node *key = need(input, reference, "asymmetric-key");
    const struct lyd_node *certificate = need(input, reference, "certificate");

    if (!key || !certificate)
        return;

    struct identity wanted = {lyd_get_value(key), .certificate_name = lyd_get_value(certificate)};
    const struct identity *found = sorted_find(&stores->identities, compare_identities, &wanted);
    if (!found) {
        input_refuse(input, reference, "the keystore has no such key with such a certificate");
        return;
    }
    tls->private_key = der_copy(found->key);
    der_list_add_copies(&tls->chain, &found->chain);
}

void key_stores_read_identity(const struct key_stores *stores, struct input *input,
                              const struct lyd_node *container, struct tls_settings *tls)
{
    const struct lyd_node *definition = input_take(container, "inline-definition");
    const struct lyd_node *reference = input_take(container, "central-keystore-reference");

    if (reference) {
        use_stored_identity(stores, input, reference, tls);
    } else if (definition) {
        read_key(input, definition, &tls->private_key);
        read_chain(input, need(input, definition, "cert-data"), tls->private_key, &tls->chain);
    } else {
        read_key_file(input, need(input, container, "private-key-file"), &tls->private_key);
        read_chain(input, need(input, container, "certificate-file"), tls->private_key,
                   &tls->chain);
    }
}

static void read_trusted(const struct key_stores *stores, struct input *input,
                         const struct lyd_node *container, bool are_pinned, struct der_list *list)
{
    const struct lyd_node *reference = input_take(container, "central-truststore-reference");
    struct bag *own = bag_new(reference ? lyd_get_value(reference) : NULL);
    const struct bag *bag = reference ? sorted_find(&stores->bags, compare_bags, own) : own;

    add_to_bag(input, input_take(container, "certificates-file"), own);
    fill_bag(input, input_take(container, "inline-definition"), own);
    if (bag)
        der_list_add_copies(list, are_pinned ? &bag->end_entities : &bag->all);
    else
        input_refuse(input, reference, "the truststore has no bag of that name");
    if (container && !list->count)
        input_refuse(input, container, "it gives no certificate");
    bag_free(own);
}

void key_stores_read_trust(const struct key_stores *stores, struct input *input,
                           const struct lyd_node *container, struct tls_settings *tls)
{
    read_trusted(stores, input, input_take(container, "ca-certs"), false, &tls->authorities);
    read_trusted(stores, input, input_take(container, "ee-certs"), true, &tls->pinned);
}
