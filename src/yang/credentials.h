/*
 * Private keys and certificates, from the forms that people have to the one that struct auth holds.
 * A function that returns text gives NULL, or else a cause that quotes nothing of its input.
 */
#ifndef YANG_CREDENTIALS_H
#define YANG_CREDENTIALS_H

#include "base/buffer.h"
#include "model/auth.h"

enum private_key_format {
    PRIVATE_KEY_RSA,
    PRIVATE_KEY_EC,
    PRIVATE_KEY_PKCS8,
};

const char *credentials_key_from_der(struct der given, enum private_key_format format,
                                     struct der *key);
const char *credentials_key_from_pem(const struct buffer *text, struct der *key);
bool credentials_key_has_public(struct der key, struct der public_key_info);

/* Each adds at least one certificate to the list. */
const char *credentials_from_cms(struct der cms, struct der_list *certificates);
const char *credentials_from_pem(const struct buffer *text, struct der_list *certificates);

/* Puts the key's certificate first, and each issuer after what it issued; CMS keeps no order. */
const char *credentials_order_chain(struct der key, struct der_list *certificates);

/* Adds copies of those that issued none of the others. */
void credentials_add_end_entities(const struct der_list *certificates, struct der_list *to);

/* How a certificate is out of date. */
const char *credentials_check_dates(struct der certificate, usec_t wall);

/* As a value of cert-data, for the caller to free. */
char *credentials_to_cms_text(const struct der_list *certificates);

#endif
