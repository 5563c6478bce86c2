/* Our key with its certificate, and certificates to trust: inline, in a store, or in PEM files. */
#ifndef YANG_KEY_STORES_H
#define YANG_KEY_STORES_H

#include "base/sorted.h"
#include "model/auth.h"
#include "yang/schema.h"

struct input;

/* ietf-keystore and ietf-truststore, with each entry parsed. A zeroed struct is empty. */
struct key_stores {
    struct sorted identities; /* by the names of the key and the certificate */
    struct sorted bags;       /* by name */
};

/* Either container may be NULL. */
struct key_stores key_stores_read(struct input *input, const struct lyd_node *keystore,
                                  const struct lyd_node *truststore);
void key_stores_free(struct key_stores *stores);

/* From a `certificate` container to the private key and the chain. */
void key_stores_read_identity(const struct key_stores *stores, struct input *input,
                              const struct lyd_node *container, struct tls_settings *tls);

/* From the ca-certs and ee-certs in a container to the authorities and those that are pinned. */
void key_stores_read_trust(const struct key_stores *stores, struct input *input,
                           const struct lyd_node *container, struct tls_settings *tls);

#endif
