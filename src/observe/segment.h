/*
 * From a captured frame to its TCP segment. Checksums are not looked at: on the sending host the
 * network card fills them in after the capture.
 */
#ifndef OBSERVE_SEGMENT_H
#define OBSERVE_SEGMENT_H

#include "base/address.h"
#include "base/cursor.h"

enum tcp_flag {
    TCP_FLAG_FIN = 0x01,
    TCP_FLAG_SYN = 0x02,
    TCP_FLAG_RST = 0x04,
    TCP_FLAG_ACK = 0x10,
};

struct endpoint {
    struct ip_address address;
    uint16_t port;
};

struct segment {
    struct endpoint source;
    struct endpoint destination;
    uint32_t seq;
    uint32_t ack;
    uint8_t flags;
    struct cursor bytes;
    uint32_t missing; /* what followed them on the wire, beyond the capture's snapshot length */
};

/* Link types are libpcap's DLT_ numbers. */
bool segment_knows_link(int link_type);

/* False for anything but TCP. Of a fragmented packet only the first fragment is a segment. */
bool segment_decode(int link_type, struct cursor frame, size_t wire_length,
                    struct segment *segment);

#endif
