#include "rsvp/sockets_raw.h"

#include <errno.h>
#include <linux/ethtool.h>
#include <linux/pkt_sched.h>
#include <linux/sockios.h>
#include <net/if.h>
#include <netinet/ip.h>
#include <stdio.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/cursor.h"

/* Doubled by the kernel, it holds a message for each of 10,000 LSPs, with its overhead. */
#define BUFFER_SIZE (8 << 20)

#define STRAY_LIMIT 1024
#define PLAIN_HEADER_SIZE 20
#define ROUTER_ALERT_SIZE 4
#define WORD_SIZE 4
#define FRAGMENT_UNIT 8
#define LEAST_MTU 68
#define BYTES_PER_MEGABIT 125000

static int new_socket(void)
{
    return socket(AF_INET, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, IPPROTO_RSVP);
}

int raw_socket_try(void)
{
    int fd = new_socket();

    if (fd < 0)
        return errno;
    close(fd);
    return 0;
}

static bool set_option(int fd, int level, int option, int value)
{
    return setsockopt(fd, level, option, &value, sizeof value) == 0;
}

/* Only CAP_NET_ADMIN may exceed net.core.rmem_max and wmem_max. */
static void enlarge_buffers(int fd)
{
    if (!set_option(fd, SOL_SOCKET, SO_RCVBUFFORCE, BUFFER_SIZE))
        set_option(fd, SOL_SOCKET, SO_RCVBUF, BUFFER_SIZE);
    if (!set_option(fd, SOL_SOCKET, SO_SNDBUFFORCE, BUFFER_SIZE))
        set_option(fd, SOL_SOCKET, SO_SNDBUF, BUFFER_SIZE);
}

/* By index, since the name may be another's by now. Until then it heard every interface. */
static bool bind_to(int fd, uint32_t interface)
{
    if (!set_option(fd, SOL_SOCKET, SO_BINDTOIFINDEX, (int)interface))
        return false;
    for (int i = 0; i < STRAY_LIMIT; i++)
        if (recv(fd, NULL, 0, MSG_TRUNC) < 0)
            break;
    return true;
}

int raw_socket_open(struct raw_socket *raw, uint32_t interface)
{
    int fd = new_socket();

    if (fd < 0)
        return errno;
    if (!bind_to(fd, interface) || !set_option(fd, IPPROTO_IP, IP_HDRINCL, true) ||
        !set_option(fd, SOL_SOCKET, SO_PRIORITY, TC_PRIO_INTERACTIVE) ||
        !set_option(fd, SOL_SOCKET, SO_RXQ_OVFL, true) ||
        !set_option(fd, IPPROTO_IP, IP_ROUTER_ALERT, true)) {
        int cause = errno;
        close(fd);
        return cause;
    }
    enlarge_buffers(fd);
    *raw = (struct raw_socket){.fd = fd, .interface = interface};
    return 0;
}

void raw_socket_close(struct raw_socket *raw)
{
    close(raw->fd);
    *raw = (struct raw_socket){.fd = -1};
}

static bool read_options(struct cursor options, bool *router_alert)
{
    uint8_t type;

    while ((type = cursor_u8(&options)) != IPOPT_EOL) {
        if (type == IPOPT_NOP)
            continue;

        uint8_t length = cursor_u8(&options);
        if (length < 2)
            return false;
        cursor_take(&options, length - 2U);
        if (options.overrun)
            return false;
        *router_alert |= type == IPOPT_RA;
    }
    return true;
}

static struct ip_address read_address(struct cursor *cursor)
{
    uint8_t octets[4];

    cursor_copy(cursor, octets, sizeof octets);
    return ip_address_make(IP_V4, octets);
}

/* The kernel has checked the checksum, and put fragments together. */
static bool read_packet(struct cursor bytes, struct rsvp_packet *packet)
{
    size_t length = bytes.left;
    uint8_t first = cursor_u8(&bytes);
    size_t header_size = (size_t)(first & 0x0f) * WORD_SIZE;

    cursor_u8(&bytes); /* type of service */
    uint16_t total_length = cursor_u16(&bytes);
    cursor_u16(&bytes); /* identification */
    uint16_t fragment = cursor_u16(&bytes);
    packet->ttl = cursor_u8(&bytes);
    uint8_t protocol = cursor_u8(&bytes);
    cursor_u16(&bytes); /* checksum */
    packet->source = read_address(&bytes);
    packet->destination = read_address(&bytes);
    if (first >> 4 != IPVERSION || header_size < PLAIN_HEADER_SIZE || total_length != length ||
        fragment & (IP_MF | IP_OFFMASK) || protocol != IPPROTO_RSVP)
        return false;

    struct cursor options = cursor_take(&bytes, header_size - PLAIN_HEADER_SIZE);
    packet->bytes = bytes.at;
    packet->length = bytes.left;
    return !bytes.overrun && read_options(options, &packet->router_alert);
}

static uint32_t count_new_drops(struct raw_socket *raw, struct msghdr *message)
{
    const struct cmsghdr *control = CMSG_FIRSTHDR(message);
    uint32_t before = raw->drops;

    if (control && control->cmsg_level == SOL_SOCKET && control->cmsg_type == SO_RXQ_OVFL)
        memcpy(&raw->drops, CMSG_DATA(control), sizeof raw->drops);
    return raw->drops - before;
}

enum raw_reading raw_socket_read(struct raw_socket *raw, uint8_t room[RAW_PACKET_LIMIT],
                                 struct rsvp_packet *packet, uint32_t *lost)
{
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof raw->drops)];
    struct msghdr message = {
        .msg_iov = &(struct iovec){room, RAW_PACKET_LIMIT},
        .msg_iovlen = 1,
        .msg_control = control,
        .msg_controllen = sizeof control,
    };
    ssize_t length = recvmsg(raw->fd, &message, 0);

    if (length < 0)
        return RAW_NOTHING;
    *lost = count_new_drops(raw, &message);
    *packet = (struct rsvp_packet){.interface = raw->interface};
    return read_packet(cursor_over(room, (size_t)length), packet) ? RAW_PACKET : RAW_MALFORMED;
}

static size_t header_size_of(const struct rsvp_packet *packet)
{
    return PLAIN_HEADER_SIZE + (packet->router_alert ? ROUTER_ALERT_SIZE : 0);
}

/* The kernel fills in the checksum. Router Alert goes into every fragment (RFC 2113). */
static void write_header(struct raw_sender *sender, const struct rsvp_packet *packet, size_t offset,
                         size_t length)
{
    struct buffer *header = &sender->header;
    size_t size = header_size_of(packet);
    bool is_last = offset + length == packet->length;

    buffer_truncate(header, 0);
    buffer_put_u8(header, (uint8_t)(IPVERSION << 4 | size / WORD_SIZE));
    buffer_put_u8(header, IPTOS_PREC_INTERNETCONTROL);
    buffer_put_u16(header, (uint16_t)(size + length));
    buffer_put_u16(header, sender->last_id);
    buffer_put_u16(header, (uint16_t)(offset / FRAGMENT_UNIT | (is_last ? 0 : IP_MF)));
    buffer_put_u8(header, packet->ttl);
    buffer_put_u8(header, IPPROTO_RSVP);
    buffer_put_u16(header, 0);
    buffer_append(header, packet->source.octets, ip_family_size(IP_V4));
    buffer_append(header, packet->destination.octets, ip_family_size(IP_V4));
    if (packet->router_alert)
        buffer_append(header, (uint8_t[]){IPOPT_RA, ROUTER_ALERT_SIZE, 0, 0}, ROUTER_ALERT_SIZE);
}

static enum rsvp_sending send_fragment(int fd, const struct buffer *header,
                                       const struct ip_address *next_hop, struct cursor payload)
{
    struct sockaddr_storage to;
    struct iovec parts[] = {{header->data, header->length}, {(void *)payload.at, payload.left}};
    struct msghdr message = {
        .msg_name = &to,
        .msg_namelen = ip_address_to_socket(next_hop, 0, &to),
        .msg_iov = parts,
        .msg_iovlen = COUNT_OF(parts),
    };

    if (sendmsg(fd, &message, 0) >= 0)
        return RSVP_SENT;
    return errno == EAGAIN || errno == ENOBUFS || errno == ENOMEM ? RSVP_NO_ROOM : RSVP_REFUSED;
}

enum rsvp_sending raw_socket_send(const struct raw_socket *raw, struct raw_sender *sender,
                                  uint32_t mtu, const struct rsvp_packet *packet)
{
    struct cursor rest = cursor_over(packet->bytes, packet->length);
    size_t header_size = header_size_of(packet);
    size_t room = GREATER(mtu, LEAST_MTU) - header_size;
    enum rsvp_sending result;

    if (packet->destination.family != IP_V4 || packet->next_hop.family != IP_V4 ||
        packet->length > RAW_PACKET_LIMIT - header_size)
        return RSVP_REFUSED;
    /* For an id of 0, the kernel would choose another in each fragment. */
    sender->last_id = sender->last_id % UINT16_MAX + 1;
    do {
        size_t length = rest.left <= room ? rest.left : room - room % FRAGMENT_UNIT;
        write_header(sender, packet, packet->length - rest.left, length);
        result =
            send_fragment(raw->fd, &sender->header, &packet->next_hop, cursor_take(&rest, length));
    } while (result == RSVP_SENT && rest.left);
    return result;
}

uint64_t raw_socket_speed(const struct raw_socket *raw, const char *name)
{
    struct ethtool_cmd settings = {.cmd = ETHTOOL_GSET};
    struct ifreq request = {.ifr_data = (void *)&settings};

    snprintf(request.ifr_name, sizeof request.ifr_name, "%s", name);
    if (ioctl(raw->fd, SIOCETHTOOL, &request) != 0)
        return 0;

    uint32_t megabits = (uint32_t)settings.speed_hi << 16 | settings.speed;
    return megabits == (uint32_t)SPEED_UNKNOWN ? 0 : (uint64_t)megabits * BYTES_PER_MEGABIT;
}
