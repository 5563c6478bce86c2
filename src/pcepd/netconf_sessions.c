#include "pcepd/netconf_sessions.h"

#include <inttypes.h>
#include <poll.h>
#include <string.h>
#include <sys/socket.h>

#include "base/log.h"
#include "base/text.h"

#define EACH_SESSION(session, sessions)                                                            \
    for (struct netconf_session * (session) = (sessions)->places;                                  \
         (session) < (sessions)->places + NETCONF_SESSION_LIMIT; (session)++)

static const char *const counter_names[NETCONF_COUNTERS] = {"in-rpcs", "in-bad-rpcs",
                                                            "out-rpc-errors", "out-notifications"};

void netconf_sessions_init(struct netconf_sessions *sessions)
{
    *sessions = (struct netconf_sessions){.start_wall = clock_wall()};
    pthread_mutex_init(&sessions->mutex, NULL);
}

static void end(struct netconf_sessions *sessions, struct netconf_session *session)
{
    bool holds_lock = sessions->lock_holder == session->id;

    log_info("NETCONF session %" PRIu32 " (%s) ended%s", session->id, session->user.text,
             holds_lock ? ", and its lock with it" : "");
    if (holds_lock)
        sessions->lock_holder = 0;
    session->id = 0;
}

/* Whoever has seen a client die must find its lock gone, even before its thread has woken. */
static void enter(struct netconf_sessions *sessions)
{
    pthread_mutex_lock(&sessions->mutex);
    EACH_SESSION (session, sessions)
        if (session->id && poll(&(struct pollfd){session->fd, POLLIN, 0}, 1, 0) > 0)
            end(sessions, session);
}

static bool leave(struct netconf_sessions *sessions, bool result)
{
    pthread_mutex_unlock(&sessions->mutex);
    return result;
}

static struct netconf_session *find(struct netconf_sessions *sessions, uint32_t id)
{
    EACH_SESSION (session, sessions)
        if (id && session->id == id)
            return session;
    return NULL;
}

static bool has_room(struct netconf_sessions *sessions, enum access_level level,
                     struct rpc_error *error)
{
    static const struct {
        size_t count;
        const char *whose;
    } limits[] = {
        [ACCESS_READ] = {NETCONF_READER_LIMIT, " that may only read"},
        [ACCESS_WRITE] = {NETCONF_GROUP_LIMIT, " from its groups"},
        [ACCESS_OWNER] = {NETCONF_SESSION_LIMIT, ""},
    };

    for (; level <= ACCESS_OWNER; level++) {
        size_t count = 0;
        EACH_SESSION (session, sessions)
            count += session->id && session->credentials.level <= level;
        if (count >= limits[level].count)
            return rpc_error_fail(error, "resource-denied",
                                  "the daemon has its limit of %zu NETCONF sessions%s",
                                  limits[level].count, limits[level].whose);
    }
    return true;
}

uint32_t netconf_session_open(struct netconf_sessions *sessions, int fd,
                              struct credentials credentials, const char *host,
                              struct rpc_error *error)
{
    struct netconf_session new = {0, fd, credentials, access_user_name(credentials.uid),
                                  .login_wall = clock_wall()};
    struct netconf_session *place = sessions->places;

    if (host && !ip_address_parse(host, &new.host))
        new.host = (struct ip_address){0};
    enter(sessions);
    if (!has_room(sessions, credentials.level, error))
        return leave(sessions, false);
    while (place->id)
        place++;
    while (!new.id || find(sessions, new.id))
        new.id = ++sessions->last_id;
    *place = new;
    sessions->opened++;
    leave(sessions, true);
    log_info("NETCONF session %" PRIu32 " (%s) began%s%s", new.id, new.user.text,
             new.host.family ? ", from " : "",
             new.host.family ? ip_address_text(&new.host).text : "");
    return new.id;
}

void netconf_session_close(struct netconf_sessions *sessions, uint32_t id)
{
    enter(sessions);
    struct netconf_session *session = find(sessions, id);
    if (session)
        end(sessions, session);
    leave(sessions, true);
}

static bool refuse_stranger(uint32_t id, struct rpc_error *error)
{
    return rpc_error_fail(error, "access-denied", "this user has no NETCONF session %" PRIu32, id);
}

bool netconf_session_kill(struct netconf_sessions *sessions, uint32_t killer, uint32_t id,
                          struct rpc_error *error)
{
    enter(sessions);
    const struct netconf_session *by = find(sessions, killer);
    struct netconf_session *session = find(sessions, id);

    if (!by)
        return leave(sessions, refuse_stranger(killer, error));
    if (session == by)
        return leave(sessions, rpc_error_fail(error, "invalid-value",
                                              "a session cannot kill itself; use close-session"));
    if (!session)
        return leave(sessions, rpc_error_fail(error, "invalid-value",
                                              "there is no NETCONF session %" PRIu32, id));
    log_info("NETCONF session %" PRIu32 " (%s) kills session %" PRIu32, killer, by->user.text, id);
    shutdown(session->fd, SHUT_RDWR);
    end(sessions, session);
    return leave(sessions, true);
}

static void count(struct netconf_sessions *sessions, struct netconf_session *session,
                  const char *name)
{
    for (size_t i = 0; i < NETCONF_COUNTERS; i++) {
        if (strcmp(counter_names[i], name) == 0) {
            session->counters[i]++;
            sessions->counters[i]++;
        }
    }
}

bool netconf_session_join(struct netconf_sessions *sessions, uint32_t id, uid_t uid,
                          const struct arguments *arguments, struct rpc_error *error)
{
    enter(sessions);
    struct netconf_session *session = find(sessions, id);

    if (!session || session->credentials.uid != uid)
        return leave(sessions, refuse_stranger(id, error));
    for (size_t i = arguments_count(arguments, "counter"); i--;)
        count(sessions, session, arguments_get_nth(arguments, "counter", i));
    return leave(sessions, true);
}

static bool refuse_for_lock(struct netconf_sessions *sessions, const char *tag,
                            struct rpc_error *error)
{
    const struct netconf_session *holder = find(sessions, sessions->lock_holder);

    error->session_id = sessions->lock_holder;
    return rpc_error_fail(error, tag,
                          "the configuration is locked by NETCONF session %" PRIu32 " (%s)",
                          sessions->lock_holder, holder ? holder->user.text : "");
}

bool netconf_lock(struct netconf_sessions *sessions, uint32_t id, struct rpc_error *error)
{
    enter(sessions);
    const struct netconf_session *session = find(sessions, id);

    if (!session)
        return leave(sessions, refuse_stranger(id, error));
    if (sessions->lock_holder)
        return leave(sessions, refuse_for_lock(sessions, "lock-denied", error));
    sessions->lock_holder = id;
    sessions->locked_wall = clock_wall();
    log_info("NETCONF session %" PRIu32 " (%s) locked the configuration", id, session->user.text);
    return leave(sessions, true);
}

bool netconf_unlock(struct netconf_sessions *sessions, uint32_t id, struct rpc_error *error)
{
    enter(sessions);
    if (!sessions->lock_holder)
        return leave(sessions,
                     rpc_error_fail(error, "operation-failed", "the configuration is not locked"));
    if (sessions->lock_holder != id)
        return leave(sessions, refuse_for_lock(sessions, "lock-denied", error));
    sessions->lock_holder = 0;
    log_info("NETCONF session %" PRIu32 " unlocked the configuration", id);
    return leave(sessions, true);
}

/* A session may have been killed while its edit waited for its turn. */
bool netconf_check_unlocked(struct netconf_sessions *sessions, uint32_t id, struct rpc_error *error)
{
    enter(sessions);
    if (id && !find(sessions, id))
        return leave(sessions, refuse_stranger(id, error));
    return leave(sessions, !sessions->lock_holder || sessions->lock_holder == id ||
                               refuse_for_lock(sessions, "in-use", error));
}

static void put_counters(struct buffer *out, const uint32_t *counters)
{
    for (size_t i = 0; i < NETCONF_COUNTERS; i++)
        buffer_printf(out, ",\"%s\":%" PRIu32, counter_names[i], counters[i]);
}

static void put_session(struct buffer *out, const struct netconf_session *session)
{
    buffer_printf(out,
                  "{\"session-id\":%" PRIu32
                  ",\"transport\":\"ietf-netconf-monitoring:netconf-ssh\",\"username\":",
                  session->id);
    text_put_json(out, session->user.text);
    if (session->host.family)
        buffer_printf(out, ",\"source-host\":\"%s\"", ip_address_text(&session->host).text);
    buffer_printf(out, ",\"login-time\":\"%s\"", clock_date_text(session->login_wall).text);
    put_counters(out, session->counters);
    buffer_puts(out, "}");
}

void netconf_sessions_print(struct netconf_sessions *sessions, struct buffer *out)
{
    size_t listed = 0;

    enter(sessions);
    buffer_puts(out, "{\"ietf-netconf-monitoring:netconf-state\":{"
                     "\"datastores\":{\"datastore\":[{\"name\":\"running\"");
    if (sessions->lock_holder)
        buffer_printf(out,
                      ",\"locks\":{\"global-lock\":{\"locked-by-session\":%" PRIu32
                      ",\"locked-time\":\"%s\"}}",
                      sessions->lock_holder, clock_date_text(sessions->locked_wall).text);
    buffer_puts(out, "}]}");
    EACH_SESSION (session, sessions) {
        if (session->id) {
            buffer_puts(out, listed++ ? "," : ",\"sessions\":{\"session\":[");
            put_session(out, session);
        }
    }
    buffer_printf(out, "%s,\"statistics\":{\"netconf-start-time\":\"%s\",\"in-sessions\":%" PRIu32,
                  listed ? "]}" : "", clock_date_text(sessions->start_wall).text, sessions->opened);
    put_counters(out, sessions->counters);
    buffer_puts(out, "}}}\n");
    leave(sessions, true);
}
