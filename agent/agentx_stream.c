/* The socket under the AgentX session. */
#include "agent/agentx.h"

#include <net-snmp/library/snmpUnixDomain.h>
#include <netinet/tcp.h>

/* The library's reader for Unix sockets leaks on an error, as when the master is killed. */
static int receive(netsnmp_transport *transport, void *data, int size, void **source, int *length)
{
    *source = NULL;
    *length = 0;
    return (int)TEMP_FAILURE_RETRY(recv(transport->sock, data, (size_t)size, MSG_DONTWAIT));
}

/*
 * There are no pings, so over TCP it is the kernel that notices a host that has vanished. It sends
 * no probes while a trap is unacknowledged, hence the user timeout.
 */
static void enable_tcp_keepalive(int fd)
{
    static const int settings[][3] = {
        {SOL_SOCKET, SO_KEEPALIVE, 1},   {IPPROTO_TCP, TCP_KEEPIDLE, 10},
        {IPPROTO_TCP, TCP_KEEPINTVL, 2}, {IPPROTO_TCP, TCP_KEEPCNT, 5},
        {IPPROTO_TCP, TCP_NODELAY, 1},   {IPPROTO_TCP, TCP_USER_TIMEOUT, 20000},
    };

    for (size_t i = 0; i < COUNT_OF(settings); i++)
        setsockopt(fd, settings[i][0], settings[i][1], &settings[i][2], sizeof(int));
}

void agentx_stream_prepare(netsnmp_transport *transport)
{
    if (transport->domain == netsnmp_UnixDomain)
        transport->f_recv = receive;
    else
        enable_tcp_keepalive(transport->sock);
}
