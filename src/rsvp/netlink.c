#include "rsvp/netlink.h"

#include <errno.h>
#include <linux/rtnetlink.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

/* The kernel fills no more than this with a dump, unless one message is longer. */
#define FIRST_ROOM 32768
#define DATAGRAMS_PER_TURN 256

/* More than a socket holds. */
#define DISCARD_LIMIT 65536

static bool join(int fd, const int *groups)
{
    struct sockaddr_nl own = {.nl_family = AF_NETLINK};

    if (bind(fd, (struct sockaddr *)&own, sizeof own) != 0)
        return false;
    /* EINVAL is for a group that this kernel does not have. */
    for (; groups && *groups != RTNLGRP_NONE; groups++)
        if (setsockopt(fd, SOL_NETLINK, NETLINK_ADD_MEMBERSHIP, groups, sizeof *groups) != 0 &&
            errno != EINVAL)
            return false;
    return true;
}

struct netlink *netlink_open(const int *groups)
{
    struct netlink netlink = {
        .fd = socket(AF_NETLINK, SOCK_RAW | SOCK_NONBLOCK | SOCK_CLOEXEC, NETLINK_ROUTE),
    };

    if (netlink.fd < 0)
        return NULL;
    if (!join(netlink.fd, groups)) {
        int cause = errno;
        close(netlink.fd);
        errno = cause;
        return NULL;
    }
    buffer_extend(&netlink.room, FIRST_ROOM);
    return xmemdup(&netlink, sizeof netlink);
}

void netlink_close(struct netlink *netlink)
{
    if (!netlink)
        return;
    close(netlink->fd);
    buffer_free(&netlink->room);
    free(netlink);
}

/* Returns 0 or an errno. One that is too long is lost, and there will be room for it next time. */
static int read_datagram(struct netlink *netlink, struct cursor *datagram)
{
    struct buffer *room = &netlink->room;
    struct sockaddr_nl sender = {0};
    ssize_t length = recvfrom(netlink->fd, room->data, room->length, MSG_TRUNC,
                              (struct sockaddr *)&sender, &(socklen_t){sizeof sender});

    *datagram = cursor_over(NULL, 0);
    if (length < 0)
        return errno;
    if ((size_t)length > room->length) {
        buffer_extend(room, (size_t)length - room->length);
        return ENOBUFS;
    }
    if (sender.nl_pid == 0)
        *datagram = cursor_over(room->data, (size_t)length);
    return 0;
}

/* Messages and attributes alike: the length counts the header, and not the padding. */
static bool take_value(struct cursor *from, size_t length, size_t header_size, struct cursor *value)
{
    if (from->overrun || length < header_size)
        return false;
    *value = cursor_take(from, length - header_size);
    cursor_take(from, LESSER(NLMSG_ALIGN(length) - length, from->left));
    return !value->overrun;
}

static bool next_message(struct cursor *datagram, struct nlmsghdr *header, struct cursor *body)
{
    cursor_copy(datagram, header, sizeof *header);
    return take_value(datagram, header->nlmsg_len, sizeof *header, body);
}

/* After an overrun the kernel adds nothing until the socket is empty. */
static void discard_all(struct netlink *netlink)
{
    for (int i = 0; i < DISCARD_LIMIT; i++)
        if (recv(netlink->fd, NULL, 0, MSG_TRUNC) < 0 && errno != ENOBUFS)
            return;
}

enum netlink_news netlink_listen(struct netlink *netlink, netlink_fn *take, void *context)
{
    struct cursor datagram, body;
    struct nlmsghdr header;

    for (int count = 0; count < DATAGRAMS_PER_TURN; count++) {
        int cause = read_datagram(netlink, &datagram);
        if (cause == ENOBUFS) {
            discard_all(netlink);
            return NETLINK_LOST;
        }
        if (cause)
            return count ? NETLINK_HEARD : NETLINK_QUIET;
        while (take && next_message(&datagram, &header, &body))
            take(context, header.nlmsg_type, body);
    }
    return NETLINK_HEARD;
}

static int send_request(struct netlink *netlink, uint16_t type, uint16_t flags, const void *body,
                        size_t length)
{
    struct nlmsghdr header = {
        .nlmsg_len = (uint32_t)(sizeof header + length),
        .nlmsg_type = type,
        .nlmsg_flags = NLM_F_REQUEST | flags,
        .nlmsg_seq = ++netlink->sequence,
    };
    struct iovec parts[] = {{&header, sizeof header}, {(void *)body, length}};
    struct msghdr message = {.msg_iov = parts, .msg_iovlen = COUNT_OF(parts)};

    return sendmsg(netlink->fd, &message, 0) < 0 ? errno : 0;
}

static int outcome(struct cursor body, bool was_interrupted)
{
    int code;

    cursor_copy(&body, &code, sizeof code);
    if (code)
        return -code;
    return was_interrupted ? EINTR : 0;
}

static int read_answer(struct netlink *netlink, netlink_fn *take, void *context)
{
    struct cursor datagram, body;
    struct nlmsghdr header;
    bool was_interrupted = false;
    int cause;

    while (!(cause = read_datagram(netlink, &datagram))) {
        while (next_message(&datagram, &header, &body)) {
            if (header.nlmsg_seq != netlink->sequence)
                continue;
            was_interrupted |= (header.nlmsg_flags & NLM_F_DUMP_INTR) != 0;
            if (header.nlmsg_type == NLMSG_ERROR || header.nlmsg_type == NLMSG_DONE)
                return outcome(body, was_interrupted);
            take(context, header.nlmsg_type, body);
            if (!(header.nlmsg_flags & NLM_F_MULTI))
                return 0;
        }
    }
    return cause;
}

int netlink_ask(struct netlink *netlink, uint16_t type, const void *body, size_t length,
                netlink_fn *take, void *context)
{
    int cause = send_request(netlink, type, 0, body, length);

    return cause ? cause : read_answer(netlink, take, context);
}

int netlink_dump(struct netlink *netlink, uint16_t type, const void *body, size_t length,
                 netlink_fn *take, void *context)
{
    int cause = send_request(netlink, type, NLM_F_DUMP, body, length);

    return cause ? cause : read_answer(netlink, take, context);
}

struct cursor netlink_attribute(struct cursor attributes, uint16_t type)
{
    struct nlattr header;
    struct cursor value;

    for (;;) {
        cursor_copy(&attributes, &header, sizeof header);
        if (!take_value(&attributes, header.nla_len, sizeof header, &value))
            return cursor_over(NULL, 0);
        if ((header.nla_type & NLA_TYPE_MASK) == type)
            return value;
    }
}

uint32_t netlink_attribute_u32(struct cursor attributes, uint16_t type)
{
    struct cursor value = netlink_attribute(attributes, type);
    uint32_t number;

    cursor_copy(&value, &number, sizeof number);
    return number;
}
