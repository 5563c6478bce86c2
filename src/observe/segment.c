#include "observe/segment.h"

#include <net/ethernet.h>
#include <netinet/in.h>
#include <pcap/dlt.h>

#define NO_ETHERTYPE SIZE_MAX
#define ETHERTYPE_SERVICE_VLAN 0x88a8
#define ETHERTYPE_OLD_SERVICE_VLAN 0x9100
#define IPV4_HEADER_SIZE 20
#define IPV4_FRAGMENT_OFFSET 0x1fff
#define IPV6_FRAGMENT_OFFSET 0xfff8
#define TCP_HEADER_SIZE 20

/* More than any offload makes of one segment. */
#define PACKET_SIZE_LIMIT ((size_t)1 << 20)

/* The loopback headers name the family in numbers that differ by system; IP's version does not. */
static const struct link {
    int type;
    size_t header_size;
    size_t ethertype_at;
} links[] = {
    {DLT_EN10MB, 14, 12},        {DLT_LINUX_SLL, 16, 14},     {DLT_LINUX_SLL2, 20, 0},
    {DLT_NULL, 4, NO_ETHERTYPE}, {DLT_LOOP, 4, NO_ETHERTYPE}, {DLT_RAW, 0, NO_ETHERTYPE},
    {DLT_IPV4, 0, NO_ETHERTYPE}, {DLT_IPV6, 0, NO_ETHERTYPE},
};

/* What is left of a packet: the captured bytes, and how many more there were. */
struct packet {
    struct cursor bytes;
    size_t uncaptured;
};

static const struct link *link_of(int type)
{
    for (size_t i = 0; i < COUNT_OF(links); i++)
        if (links[i].type == type)
            return &links[i];
    return NULL;
}

bool segment_knows_link(int link_type)
{
    return link_of(link_type) != NULL;
}

static bool skip_link_header(const struct link *link, struct cursor *frame)
{
    struct cursor header = cursor_take(frame, link->header_size);

    if (link->ethertype_at == NO_ETHERTYPE)
        return true;
    cursor_take(&header, link->ethertype_at);

    unsigned type = cursor_u16(&header);
    while (type == ETHERTYPE_VLAN || type == ETHERTYPE_SERVICE_VLAN ||
           type == ETHERTYPE_OLD_SERVICE_VLAN)
        type = cursor_u32(frame) & 0xffff;
    return type == ETHERTYPE_IP || type == ETHERTYPE_IPV6;
}

/* Drops the link's padding and trailer. */
static bool trim(struct packet *packet, size_t length)
{
    if (length > packet->bytes.left + packet->uncaptured)
        return false;
    packet->bytes.left = LESSER(packet->bytes.left, length);
    packet->uncaptured = length - packet->bytes.left;
    return true;
}

static void read_addresses(struct cursor *bytes, enum ip_family family, struct segment *segment)
{
    segment->source.address.family = segment->destination.address.family = (uint8_t)family;
    cursor_copy(bytes, segment->source.address.octets, ip_family_size(family));
    cursor_copy(bytes, segment->destination.address.octets, ip_family_size(family));
}

/* In both versions, an offloaded segment may have a length of 0: it then fills the frame. */
static bool read_ipv4(struct packet *packet, struct segment *segment)
{
    struct cursor *bytes = &packet->bytes;
    uint32_t first = cursor_u32(bytes);
    size_t header_size = (size_t)(first >> 24 & 0xf) * 4;
    size_t length = first & 0xffff;
    bool is_later_fragment = cursor_u32(bytes) & IPV4_FRAGMENT_OFFSET;
    unsigned protocol = cursor_u32(bytes) >> 16 & 0xff;

    if (header_size < IPV4_HEADER_SIZE || is_later_fragment || protocol != IPPROTO_TCP)
        return false;
    read_addresses(bytes, IP_V4, segment);
    cursor_take(bytes, header_size - IPV4_HEADER_SIZE);
    return !length || (length >= header_size && trim(packet, length - header_size));
}

static bool skip_extensions(struct cursor *bytes, unsigned type)
{
    while (type != IPPROTO_TCP && !bytes->overrun) {
        unsigned next = cursor_u8(bytes);
        size_t length = cursor_u8(bytes);

        if (type == IPPROTO_HOPOPTS || type == IPPROTO_ROUTING || type == IPPROTO_DSTOPTS)
            cursor_take(bytes, length * 8 + 6);
        else if (type == IPPROTO_AH)
            cursor_take(bytes, length * 4 + 6);
        else if (type == IPPROTO_FRAGMENT && !(cursor_u16(bytes) & IPV6_FRAGMENT_OFFSET))
            cursor_u32(bytes);
        else
            return false;
        type = next;
    }
    return true;
}

static bool read_ipv6(struct packet *packet, struct segment *segment)
{
    struct cursor *bytes = &packet->bytes;

    cursor_u32(bytes);
    size_t length = cursor_u16(bytes);
    unsigned next = cursor_u16(bytes) >> 8;
    read_addresses(bytes, IP_V6, segment);
    return (!length || trim(packet, length)) && skip_extensions(bytes, next);
}

static bool read_tcp(struct packet *packet, struct segment *segment)
{
    struct cursor *bytes = &packet->bytes;

    segment->source.port = cursor_u16(bytes);
    segment->destination.port = cursor_u16(bytes);
    segment->seq = cursor_u32(bytes);
    segment->ack = cursor_u32(bytes);
    size_t header_size = (size_t)(cursor_u8(bytes) >> 4) * 4;
    segment->flags = cursor_u8(bytes);
    cursor_take(bytes, 6);

    size_t options = header_size - TCP_HEADER_SIZE;
    size_t on_wire = bytes->left + packet->uncaptured;
    if (bytes->overrun || header_size < TCP_HEADER_SIZE || options > on_wire)
        return false;
    cursor_take(bytes, LESSER(options, bytes->left));
    segment->bytes = *bytes;
    segment->missing = (uint32_t)(on_wire - options - bytes->left);
    return true;
}

bool segment_decode(int link_type, struct cursor frame, size_t wire_length, struct segment *segment)
{
    const struct link *link = link_of(link_type);
    struct packet packet = {frame, GREATER(wire_length, frame.left) - frame.left};

    if (!link || GREATER(wire_length, frame.left) > PACKET_SIZE_LIMIT ||
        !skip_link_header(link, &packet.bytes))
        return false;

    struct cursor ahead = packet.bytes;
    unsigned version = cursor_u8(&ahead) >> 4;
    *segment = (struct segment){0};
    return (version == 4 ? read_ipv4(&packet, segment)
                         : version == 6 && read_ipv6(&packet, segment)) &&
           read_tcp(&packet, segment);
}
