#include "tests/fuzz/small_daemon.h"

#include "path/service.h"
#include "pcepd/served.h"
#include "tests/fuzz/fuzz.h"

/* The linker puts this in the place of loop_call, which would wait for another thread. */
void call_at_once(struct loop *loop, loop_fn *function, void *argument) __asm__("__wrap_loop_call");

void call_at_once(struct loop *loop, loop_fn *function, void *argument)
{
    function(argument, loop_enter(loop));
    loop_leave(loop);
}

void small_daemon_start(struct small_daemon *small)
{
    static const uint8_t open_and_keepalive[] = {0x20, 1,  0,   12, 1,    0x10, 0, 8,
                                                 0x20, 30, 120, 1,  0x20, 2,    0, 4};
    static const struct options options;
    struct daemon *daemon = &small->daemon;
    usec_t now = clock_now();
    struct error error;

    network_init(&small->network);
    *daemon = (struct daemon){
        .options = &options,
        .started = now,
        .schema = (struct yang_schema *)fuzz_schema(),
        .transport = &small->network.transport,
        .config = {.schema = fuzz_schema(),
                   .folder = &daemon->state,
                   .model = &daemon->model,
                   .sessions = &daemon->sessions,
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .running.entity = entity_copy(network_entity())},
    };
    model_init(&daemon->model, now);
    netconf_sessions_init(&daemon->sessions);
    daemon->loop = loop_new(&daemon->model.lock);
    daemon->paths = path_service_new(NULL);
    daemon->served = served_open(daemon, &error);
    REQUIRE(daemon->loop && daemon->served);
    daemon_add_routing(daemon);
    daemon_apply(daemon, &daemon->config.running, now);
    network_connect(&small->network, &small->network.accepted, daemon->speaker, now);
    link_deliver(&small->network.accepted,
                 cursor_over(open_and_keepalive, sizeof open_and_keepalive), now);
    REQUIRE(entity_find_peer(daemon->model.own, &network_peer)->setups_ok == 1);
}

void small_daemon_stop(struct small_daemon *small)
{
    struct daemon *daemon = &small->daemon;

    daemon_shut_down(daemon, clock_now());
    daemon_free_protocols(daemon);
    transient_free(&daemon->tunnels);
    served_free(daemon->served);
    loop_free(daemon->loop);
    config_store_close(&daemon->config);
    model_free(&daemon->model);
    network_free(&small->network);
}
