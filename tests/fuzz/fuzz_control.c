/* What a client writes to the control socket: frames, arguments, and the command that they make. */
#include <unistd.h>

#include "pcepd/command.h"
#include "tests/fuzz/fuzz.h"
#include "tests/fuzz/small_daemon.h"

/* Nobody reads while the other side writes, so each must fit into the socket's buffer. */
#define REQUEST_LIMIT 32768

/* Nothing, if the request was no request; otherwise frames, of which the status is the last. */
static void check_reply(int fd)
{
    struct buffer payload = {0};
    enum frame_type type;
    bool has_begun = false;
    bool has_ended = false;

    while (channel_receive(fd, &type, &payload, 0)) {
        REQUIRE(!has_ended && type != FRAME_ARGUMENT && type != FRAME_COMMAND);
        has_begun = true;
        has_ended = type == FRAME_EXIT;
        REQUIRE(!has_ended || (payload.length == 1 && (uint8_t)payload.data[0] <= EXIT_FAILED));
    }
    REQUIRE(has_begun == has_ended);
    buffer_free(&payload);
}

void fuzz_one(struct cursor input)
{
    size_t length = LESSER(input.left, REQUEST_LIMIT);
    struct small_daemon small;
    int ends[2];

    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    REQUIRE(write(ends[0], input.at, length) == (ssize_t)length);
    shutdown(ends[0], SHUT_WR);
    small_daemon_start(&small);
    command_serve(&small.daemon, ends[1], (struct credentials){.level = ACCESS_OWNER});
    small_daemon_stop(&small);
    shutdown(ends[1], SHUT_WR);
    check_reply(ends[0]);
    close(ends[0]);
    close(ends[1]);
}
