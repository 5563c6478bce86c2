/*
 * IP addresses as values. The family numbers are InetAddressType's (RFC 4001), and unused octets
 * are zero, so comparing the structs gives the order of MIB indexes.
 */
#ifndef BASE_ADDRESS_H
#define BASE_ADDRESS_H

#include <sys/socket.h>

#include "base/error.h"

enum ip_family {
    IP_UNKNOWN = 0,
    IP_V4 = 1,
    IP_V6 = 2,
};

struct ip_address {
    uint8_t family;
    uint8_t octets[16];
};

struct ip_prefix {
    struct ip_address address;
    uint8_t length;
};

/* Returned by value, so that it can stand in a printf argument list. */
struct ip_text {
    char text[46];
};

size_t ip_family_size(enum ip_family family);
uint8_t ip_family_bits(enum ip_family family);

/* These four turn an IPv4-mapped IPv6 address into the IPv4 address. */
struct ip_address ip_address_make(enum ip_family family, const void *octets);
bool ip_address_parse(const char *text, struct ip_address *address);
bool ip_address_read(const char *text, struct ip_address *address, struct error *error);
struct ip_address ip_address_from_socket(const struct sockaddr *socket_address);

/* An IPv4 address, or an id that is usually one, from host byte order. */
struct ip_address ip_address_from_u32(uint32_t number);

socklen_t ip_address_to_socket(const struct ip_address *address, uint16_t port,
                               struct sockaddr_storage *out);
struct ip_text ip_address_text(const struct ip_address *address);
int ip_address_compare(const struct ip_address *a, const struct ip_address *b);
bool ip_address_is_wildcard(const struct ip_address *address);

bool ip_prefix_parse(const char *text, struct ip_prefix *prefix);
bool ip_prefix_contains(const struct ip_prefix *prefix, const struct ip_address *address);

#endif
