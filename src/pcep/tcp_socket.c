/* Making and naming TCP sockets. */
#include <errno.h>
#include <netinet/in.h>
#include <sys/resource.h>
#include <unistd.h>

#include "pcep/tcp_internal.h"

/* What peers must leave for control clients, SNMP and files; at most a quarter of all. */
#define RESERVED_DESCRIPTORS 160

struct ip_address tcp_local_address(int fd)
{
    struct sockaddr_storage address = {0};
    socklen_t length = sizeof address;

    getsockname(fd, (struct sockaddr *)&address, &length);
    return ip_address_from_socket((struct sockaddr *)&address);
}

int tcp_bound_socket(const struct ip_address *address, uint16_t port)
{
    struct sockaddr_storage name;
    socklen_t length = ip_address_to_socket(address, port, &name);
    int fd = socket(name.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    int on = 1;

    if (fd < 0)
        return -1;
    if (port)
        setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    else
        setsockopt(fd, IPPROTO_IP, IP_BIND_ADDRESS_NO_PORT, &on, sizeof on);
    if (address->family == IP_V6)
        setsockopt(fd, IPPROTO_IPV6, IPV6_V6ONLY, &on, sizeof on);
    if (bind(fd, (struct sockaddr *)&name, length) == 0)
        return fd;

    int cause = errno;
    close(fd);
    errno = cause;
    return -1;
}

/* A new descriptor is the lowest that is free, so its number tells how many are in use. */
static bool is_reserved(int fd)
{
    struct rlimit limit;

    return getrlimit(RLIMIT_NOFILE, &limit) == 0 &&
           (rlim_t)fd >= limit.rlim_cur - LESSER(limit.rlim_cur / 4, RESERVED_DESCRIPTORS);
}

int tcp_unless_reserved(int fd)
{
    if (fd < 0 || !is_reserved(fd))
        return fd;
    close(fd);
    errno = EMFILE;
    return -1;
}
