#include "base/address.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

static const uint8_t v4_mapped_prefix[12] = {[10] = 0xff, [11] = 0xff};

size_t ip_family_size(enum ip_family family)
{
    return family == IP_V4 ? 4 : family == IP_V6 ? 16 : 0;
}

uint8_t ip_family_bits(enum ip_family family)
{
    return (uint8_t)(8 * ip_family_size(family));
}

struct ip_address ip_address_make(enum ip_family family, const void *octets)
{
    struct ip_address address = {.family = (uint8_t)family};

    if (family == IP_V6 && memcmp(octets, v4_mapped_prefix, sizeof v4_mapped_prefix) == 0) {
        address.family = IP_V4;
        octets = (const uint8_t *)octets + sizeof v4_mapped_prefix;
    }
    memcpy(address.octets, octets, ip_family_size(address.family));
    return address;
}

struct ip_address ip_address_from_u32(uint32_t number)
{
    return ip_address_make(IP_V4, &(uint32_t){htonl(number)});
}

bool ip_address_parse(const char *text, struct ip_address *address)
{
    uint8_t octets[16];

    if (inet_pton(AF_INET, text, octets) == 1)
        *address = ip_address_make(IP_V4, octets);
    else if (inet_pton(AF_INET6, text, octets) == 1)
        *address = ip_address_make(IP_V6, octets);
    else
        return false;
    return true;
}

bool ip_address_read(const char *text, struct ip_address *address, struct error *error)
{
    return ip_address_parse(text, address) || FAIL(error, "\"%s\" is not an IP address", text);
}

struct ip_address ip_address_from_socket(const struct sockaddr *socket_address)
{
    if (socket_address->sa_family == AF_INET)
        return ip_address_make(IP_V4, &((const struct sockaddr_in *)socket_address)->sin_addr);
    if (socket_address->sa_family == AF_INET6)
        return ip_address_make(IP_V6, &((const struct sockaddr_in6 *)socket_address)->sin6_addr);
    return (struct ip_address){0};
}

socklen_t ip_address_to_socket(const struct ip_address *address, uint16_t port,
                               struct sockaddr_storage *out)
{
    struct sockaddr_in v4 = {.sin_family = AF_INET, .sin_port = htons(port)};
    struct sockaddr_in6 v6 = {.sin6_family = AF_INET6, .sin6_port = htons(port)};

    if (address->family == IP_V4) {
        memcpy(&v4.sin_addr, address->octets, sizeof v4.sin_addr);
        memcpy(out, &v4, sizeof v4);
        return sizeof v4;
    }
    memcpy(&v6.sin6_addr, address->octets, sizeof v6.sin6_addr);
    memcpy(out, &v6, sizeof v6);
    return sizeof v6;
}

struct ip_text ip_address_text(const struct ip_address *address)
{
    struct ip_text out = {"unknown"};

    if (address->family != IP_UNKNOWN)
        inet_ntop(address->family == IP_V4 ? AF_INET : AF_INET6, address->octets, out.text,
                  sizeof out.text);
    return out;
}

int ip_address_compare(const struct ip_address *a, const struct ip_address *b)
{
    return memcmp(a, b, sizeof *a);
}

bool ip_address_is_wildcard(const struct ip_address *address)
{
    struct ip_address wildcard = {.family = address->family};

    return ip_address_compare(address, &wildcard) == 0;
}

bool ip_prefix_parse(const char *text, struct ip_prefix *prefix)
{
    const char *slash = strchr(text, '/');
    struct ip_text host;
    uint32_t length;

    if (!slash || (size_t)(slash - text) >= sizeof host.text || !parse_u32(slash + 1, &length))
        return false;
    snprintf(host.text, sizeof host.text, "%.*s", (int)(slash - text), text);
    if (!ip_address_parse(host.text, &prefix->address))
        return false;
    if (prefix->address.family == IP_V4 && strchr(host.text, ':'))
        length -= 8 * sizeof v4_mapped_prefix;
    prefix->length = (uint8_t)length;
    return length <= ip_family_bits(prefix->address.family);
}

bool ip_prefix_contains(const struct ip_prefix *prefix, const struct ip_address *address)
{
    size_t whole = prefix->length / 8;
    unsigned spare = prefix->length % 8;

    if (prefix->address.family != address->family ||
        memcmp(prefix->address.octets, address->octets, whole) != 0)
        return false;
    return !spare || (prefix->address.octets[whole] ^ address->octets[whole]) >> (8 - spare) == 0;
}
