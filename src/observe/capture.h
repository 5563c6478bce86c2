/* Frames from libpcap: of an interface, or of a pcap or pcapng file. */
#ifndef OBSERVE_CAPTURE_H
#define OBSERVE_CAPTURE_H

#include "base/address.h"
#include "base/clock.h"
#include "base/cursor.h"
#include "base/error.h"

/* The kernel hands over an interface's frames in batches, at most this late. */
#define CAPTURE_DELAY (50 * USEC_PER_MSEC)

struct capture;

/* What is wanted of an interface. */
struct capture_scope {
    uint16_t port;
    const struct ip_address *speakers;
    size_t speaker_count;
};

struct frame {
    int link_type;
    struct cursor bytes; /* until the next frame is read */
    size_t wire_length;
    usec_t wall_time;
};

enum capture_result {
    CAPTURE_FRAME,
    CAPTURE_NONE, /* for now, or at the end of a file */
    CAPTURE_FAILED,
};

bool capture_is_interface(const char *name);

/* "-" is standard input. Errors name the file or the interface. */
struct capture *capture_open_file(const char *path, struct error *error);
struct capture *capture_open_interface(const char *name, const struct capture_scope *scope,
                                       struct error *error);
void capture_close(struct capture *capture);

/* An interface's never blocks. */
enum capture_result capture_next(struct capture *capture, struct frame *frame, struct error *error);
int capture_descriptor(const struct capture *capture);

/* Whether the kernel's buffer has overflowed since the last call. */
bool capture_has_lost_more(struct capture *capture);

/* While an interface is down, its descriptor will not tell if it goes away for good. */
bool capture_needs_polling(const struct capture *capture);

#endif
