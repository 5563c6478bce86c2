/* The content of an edit-config, on a configuration with a secret, defaults and a tunnel. */
#include <string.h>

#include "tests/fuzz/fuzz.h"
#include "yang/config.h"
#include "yang/edit.h"

#define SECRET "kept-from-every-client"

static const char start[] =
    "{\"ietf-pcep:pcep\":{\"entity\":{\"addr\":[\"10.0.0.1\"],"
    "\"pcep-bridge:static-path\":[{\"source\":\"198.51.100.1\",\"destination\":\"198.51.100.1\","
    "\"hop\":[\"10.0.0.1\",\"10.0.0.2\"]}],\"peers\":{\"peer\":[{\"addr\":\"198.51.100.1\"}]}}},"
    "\"ietf-key-chain:key-chains\":{\"key-chain\":[{\"name\":\"core\",\"key\":[{\"key-id\":\"1\","
    "\"key-string\":{\"keystring\":\"" SECRET "\"}}]}]},"
    "\"ietf-te:te\":{\"tunnels\":{\"tunnel\":[{\"name\":\"t\","
    "\"destination\":{\"te-node-id\":\"10.0.0.3\"}}]}}}";

/* From what was written to what is in effect. */
static bool take_effect(const struct buffer *written, struct buffer *effective, struct error *error)
{
    struct buffer text = fuzz_copy_buffer(written);
    struct yang_config config;
    bool ok = yang_config_read(fuzz_schema(), &text, &config, error) &&
              yang_config_print(fuzz_schema(), &config, effective, error);

    yang_config_free(&config);
    buffer_free(&text);
    return ok;
}

static void check_refusal(const struct rpc_error *error, const char *xml)
{
    struct buffer payload = {0};
    struct rpc_error copy;

    REQUIRE(error->tag[0] && error->message.text[0]);
    REQUIRE(!error->path[0] || error->path[0] == '/');
    REQUIRE(strstr(xml, SECRET) || !strstr(error->message.text, SECRET));
    rpc_error_put(&payload, error);
    REQUIRE(rpc_error_read(&payload, &copy) && strcmp(copy.tag, error->tag) == 0);
    buffer_free(&payload);
}

/* What was accepted can be edited again, and an empty edit of it changes nothing. */
static void check_result(const struct buffer *written, const char *xml)
{
    struct buffer effective = {0};
    struct edit_result again = {0};
    struct rpc_error error;
    struct error cause;

    require_json(written->data);
    if (take_effect(written, &effective, &cause)) {
        REQUIRE(edit_apply(fuzz_schema(), &effective, written, &(struct edit_request){.xml = ""},
                           &again, &error));
        REQUIRE(!again.change_count);
    } else {
        edit_explain(fuzz_schema(), &cause, &error);
        check_refusal(&error, xml);
    }
    edit_result_free(&again);
    buffer_free(&effective);
}

void fuzz_one(struct cursor input)
{
    static struct buffer written;
    static struct buffer effective;
    enum edit_operation operation = cursor_u8(&input) % (EDIT_NONE + 1);
    struct buffer xml = fuzz_copy(input);
    struct edit_request request = {buffer_text(&xml), operation, false};
    struct edit_result result;
    struct rpc_error error;

    if (!written.length) {
        buffer_puts(&written, start);
        REQUIRE_WITH(take_effect(&written, &effective, &error.message), error.message.text);
    }
    if (!edit_apply(fuzz_schema(), &effective, &written, &request, &result, &error))
        check_refusal(&error, request.xml);
    else if (result.change_count)
        check_result(&result.written, request.xml);
    edit_result_free(&result);
    buffer_free(&xml);
}
