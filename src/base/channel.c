#include "base/channel.h"

#include <errno.h>
#include <poll.h>
#include <sys/socket.h>

#include "base/cursor.h"

#define HEADER_SIZE 5

bool channel_address(const char *path, struct sockaddr_un *address, struct error *error)
{
    size_t length = strlen(path);

    *address = (struct sockaddr_un){.sun_family = AF_UNIX};
    if (!length || length >= sizeof address->sun_path)
        return FAIL(error, "%s: a socket's path must have 1 to %zu bytes", path,
                    sizeof address->sun_path - 1);
    memcpy(address->sun_path, path, length + 1);
    return true;
}

/* After a transfer that moved nothing: is it worth another try? */
static bool await(int fd, short events, usec_t deadline)
{
    struct pollfd watch = {.fd = fd, .events = events};

    if (errno != EAGAIN && errno != EINTR)
        return false;
    return poll(&watch, 1, clock_poll_timeout(deadline, clock_now())) != 0;
}

static bool send_all(int fd, const char *bytes, size_t length, usec_t deadline)
{
    for (size_t done = 0; done < length;) {
        ssize_t sent = send(fd, bytes + done, length - done, MSG_DONTWAIT | MSG_NOSIGNAL);
        if (sent >= 0)
            done += (size_t)sent;
        else if (!await(fd, POLLOUT, deadline))
            return false;
    }
    return true;
}

static bool receive_all(int fd, char *bytes, size_t length, usec_t deadline)
{
    for (size_t done = 0; done < length;) {
        ssize_t got = recv(fd, bytes + done, length - done, MSG_DONTWAIT);
        if (got > 0)
            done += (size_t)got;
        else if (got == 0 || !await(fd, POLLIN, deadline))
            return false;
    }
    return true;
}

bool channel_send(int fd, enum frame_type type, const void *payload, size_t length, usec_t deadline)
{
    struct buffer frame = {0};

    buffer_put_u8(&frame, (uint8_t)type);
    buffer_put_u32(&frame, (uint32_t)length);
    buffer_append(&frame, payload, length);
    bool sent = send_all(fd, frame.data, frame.length, deadline);
    buffer_free(&frame);
    return sent;
}

bool channel_receive(int fd, enum frame_type *type, struct buffer *payload, usec_t deadline)
{
    char bytes[HEADER_SIZE];

    if (!receive_all(fd, bytes, sizeof bytes, deadline))
        return false;

    struct cursor header = cursor_over(bytes, sizeof bytes);
    *type = cursor_u8(&header);
    size_t length = cursor_u32(&header);
    buffer_truncate(payload, 0);
    return length <= CHANNEL_FRAME_LIMIT &&
           receive_all(fd, buffer_extend(payload, length), length, deadline);
}
