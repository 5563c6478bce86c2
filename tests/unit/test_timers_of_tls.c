/* The timers around a TLS handshake, on a simulated clock. */
#include "tests/unit/simulation.h"
#include "tests/unit/unit.h"

#define SECONDS(count) ((count)*USEC_PER_SEC)
#define START_TLS "200d0004"

static bool on_prepare_tls(struct pcep_connection *connection, struct auth *auth,
                           const struct ip_address *remote, struct error *error)
{
    (void)connection;
    (void)auth;
    (void)remote;
    (void)error;
    return true;
}

static void on_start_tls(struct pcep_connection *connection)
{
    (void)connection;
}

static void connect_for_tls(struct simulation *sim)
{
    simulation_start(sim, ROLE_PCC);
    sim->transport.prepare_tls = on_prepare_tls;
    sim->transport.start_tls = on_start_tls;
    simulation_settings(sim)->auth = auth_new(AUTH_TLS_SERVER);
    simulation_connect(sim);
}

TEST(start_tls_wait_runs_out_after_a_minute)
{
    struct simulation sim;

    connect_for_tls(&sim);
    simulation_pass(&sim, SECONDS(600));
    CHECK_TEXT(simulation_heard(&sim), "0 StartTLS, 60 PCErr 25/5, 60 FIN");
    CHECK_NUMBER(simulation_peer(&sim)->auth_failures[AUTH_STARTTLS_TIMEOUT], 1);
    simulation_end(&sim);
}

TEST(a_handshake_that_stalls_ends_without_a_message)
{
    struct simulation sim;

    connect_for_tls(&sim);
    simulation_pass(&sim, SECONDS(5));
    simulation_send(&sim, START_TLS);
    simulation_pass(&sim, SECONDS(600));
    CHECK_TEXT(simulation_heard(&sim), "0 StartTLS, 25 FIN");
    CHECK_NUMBER(simulation_peer(&sim)->auth_failures[AUTH_HANDSHAKE_FAILED], 1);
    CHECK_NUMBER(simulation_peer(&sim)->setups_failed, 1);
    simulation_end(&sim);
}

TEST(open_wait_runs_from_the_end_of_the_handshake)
{
    struct simulation sim;

    connect_for_tls(&sim);
    simulation_send(&sim, START_TLS);
    simulation_pass(&sim, SECONDS(7));
    pcep_session_secured(sim.session, TLS_1_3, "CN=peer", sim.now);
    simulation_pass(&sim, SECONDS(600));
    CHECK_TEXT(simulation_heard(&sim), "0 StartTLS, 7 Open, 67 PCErr 1/2, 67 FIN");
    simulation_end(&sim);
}
