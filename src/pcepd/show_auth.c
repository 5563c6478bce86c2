#include "pcepd/show_auth.h"

#include <inttypes.h>

/* People see only the causes that have occurred. */
static void show_failures(struct report *report, const uint64_t *failures)
{
    struct buffer json = {0};
    struct buffer text = {0};

    for (enum auth_failure failure = 0; failure < AUTH_FAILURES; failure++) {
        const char *name = auth_failure_name(failure);
        buffer_printf(&json, "%s\"%s\": %" PRIu64, failure ? ", " : "{", name, failures[failure]);
        if (failures[failure])
            buffer_printf(&text, "%s%s=%" PRIu64, text.length ? "," : "", name, failures[failure]);
    }
    buffer_puts(&json, "}");
    report_json(report, "auth-failures", json.data, text.length ? text.data : "0");
    buffer_free(&json);
    buffer_free(&text);
}

void show_auth(struct report *report, const struct entity *entity, const struct peer *peer)
{
    const struct auth *auth = entity_auth_for(entity, peer);

    report_string(report, "auth",
                  entity_is_ours(entity) ? auth_kind_name(auth ? auth->kind : AUTH_NONE) : NULL);
    show_failures(report, peer ? peer->auth_failures : entity->auth_failures);
}

void show_protection(struct report *report, const struct protection *protection)
{
    report_string(report, "protection", auth_kind_name(protection->kind));
    report_string(report, "tls-version",
                  protection->tls_version ? tls_version_name(protection->tls_version) : NULL);
    report_string(report, "peer-subject", protection->peer_subject);
}
