/* Addresses, prefixes and numbers as text. */
#include <stdlib.h>

#include "tests/fuzz/fuzz.h"

static void check_address(const struct ip_address *address)
{
    struct sockaddr_storage socket_address;
    struct ip_address again;

    REQUIRE(ip_address_parse(ip_address_text(address).text, &again));
    REQUIRE(ip_address_compare(address, &again) == 0);
    ip_address_to_socket(address, 4189, &socket_address);
    again = ip_address_from_socket((struct sockaddr *)&socket_address);
    REQUIRE(ip_address_compare(address, &again) == 0);
}

/* With one bit turned, an address stays in the prefix exactly if that is a host bit. */
static void check_prefix(const struct ip_prefix *prefix)
{
    size_t bits = 8 * ip_family_size(prefix->address.family);

    check_address(&prefix->address);
    REQUIRE(prefix->length <= bits);
    for (size_t bit = 0; bit < bits; bit++) {
        struct ip_address neighbor = prefix->address;
        neighbor.octets[bit / 8] ^= 0x80 >> bit % 8;
        REQUIRE(ip_prefix_contains(prefix, &neighbor) == (bit >= prefix->length));
    }
}

void fuzz_one(struct cursor input)
{
    struct buffer copy = fuzz_copy(input);
    char *text = xstrdup(buffer_text(&copy));
    struct ip_address address;
    struct ip_prefix prefix;
    uint32_t number;

    if (ip_address_parse(text, &address))
        check_address(&address);
    if (ip_prefix_parse(text, &prefix))
        check_prefix(&prefix);
    if (parse_u32(text, &number))
        REQUIRE(!text[strspn(text, "0123456789")] && strtoull(text, NULL, 10) == number);
    free(text);
    buffer_free(&copy);
}
