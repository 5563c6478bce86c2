/* No secret is in an error, or in the tree that is shown. Every secret here has a capital Q. */
#include <string.h>

#include "tests/unit/routing_documents.h"
#include "yang/secrets.h"

#define AUTHENTICATION(members) E0("'authentication':{'enabled':true," members "}")
#define DIRECT(value) AUTHENTICATION("'authentication-key':" value)
#define IN_XML(content)                                                                            \
    "<key-chains "                                                                                 \
    "xmlns='urn:ietf:params:xml:ns:yang:ietf-key-chain'><key-chain><name>c</name><key><key-id>1</" \
    "key-id>" content "</key></key-chain></key-chains>"
#define XML_SECRET(text) IN_XML("<key-string><keystring>" text "</keystring></key-string>")

static const char *const mistakes[] = {
    DIRECT("7777777"),
    DIRECT("['QQQQ']"),
    DIRECT("QQQQ"),
    DIRECT("'QQ\tQQ'"),
    DIRECT("'QQ\\QQ'"),
    DIRECT("'QQ\\uQQQQ'"),
    DIRECT("'QQ\\u0001QQ'"),
    DIRECT("'QQ'QQ'"),
    DIRECT("'QQQQ','authentication-key':'QQQQ'"),
    AUTHENTICATION("'authentication-kye':'QQQQ'"),
    AUTHENTICATION("'authentication-kye':'QQ\tQQ'"),
    AUTHENTICATION(EXT "key-chain':'QQQQ'"),
    E0("'authentication':'QQQQ'"),
    E0("'authentication-key':'QQ\tQQ'"),
    KEY("'key-string':'QQQQ'"),
    KEY("'keystring':'QQQQ'"),
    KEY("'key-string':{'hexadecimal-string':'QQ:QQ'}"),
    KEY("'key-string':{'keystring':7777777}"),
    KEY("'key-string':{'keystring':'QQQQ','hexadecimal-string':'77:77'}"),
    KEY("'key-string':{'@':{'':'QQQQ'},'keystring':'QQQQ'}"),
    XML_SECRET("QQ&QQ;"),
    XML_SECRET("QQ&QQ"),
    XML_SECRET("QQ<QQ"),
    XML_SECRET("QQ<QQ>"),
    XML_SECRET("<QQ>QQ"),
    XML_SECRET("<QQ/>"),
    XML_SECRET("<QQ:QQ/>"),
    XML_SECRET("<QQ QQ='QQ'/>"),
    XML_SECRET("QQ</QQ>"),
    XML_SECRET("QQ<?QQ"),
    XML_SECRET("QQ<!--QQ"),
    XML_SECRET("QQ&#7777777;"),
    IN_XML("<key-string>QQQQ</key-string>"),
    IN_XML("<keystring>QQ&QQ;</keystring>"),
    IN_XML("<key-string><hexadecimal-string>QQQQ</hexadecimal-string></key-string>"),
    IN_XML("<key-string><keystring>QQ</keystring><keystring>QQ</keystring></key-string>"),
};

TEST(no_error_quotes_a_secret)
{
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        struct error error = routing_refusal(mistakes[i]);
        bool tells_where = strncmp(error.text, "line 1: ", 8) == 0 || error.text[0] == '/';
        if (!tells_where || strchr(error.text, 'Q') || strstr(error.text, "77"))
            CHECK_TEXT(error.text, "its place, and no secret");
    }
}

TEST(an_error_still_tells_what_is_no_secret)
{
    CHECK_END(routing_refusal(KEY("'key-string':{'hexadecimal-string':'QQ'}")).text,
              "/key-string/hexadecimal-string: Unsatisfied pattern; " SECRETS_WITHHELD);
    CU_ASSERT(strstr(routing_refusal(DIRECT("'QQ'," EXT "window-size':65")).text, "\"65\"") !=
              NULL);
    CU_ASSERT(strstr(routing_refusal(DIRECT("'QQ','windo':1")).text, "\"windo\"") != NULL);
}

TEST(the_public_tree_lacks_only_the_secrets)
{
    /* clang-format off */
    struct yang_config config = routing_accept(DIRECT("'QQQQ'") "," CHAIN("'key':["
        "{'key-id':'1','key-string':{'keystring':'QQQQ'}},"
        "{'key-id':'2','key-string':{'hexadecimal-string':'77:77'}}]"));
    /* clang-format on */
    size_t secrets = 10;
    struct lyd_node *tree = yang_routing_public_tree(config.routing, &secrets);
    struct buffer text = {0};

    CU_ASSERT(yang_print(tree, LYD_JSON, true, &text));
    CHECK_NUMBER(secrets, 13);
    CU_ASSERT(!strchr(text.data, 'Q') && !strstr(text.data, "77"));
    CU_ASSERT(strstr(text.data, "{\"key-id\":\"2\",\"crypto-algorithm\":") != NULL);
    CU_ASSERT(strstr(text.data, "\"authentication\":{\"enabled\":true}") != NULL);
    CHECK_NUMBER(secrets_count(config.routing->tree), 3);
    buffer_free(&text);
    lyd_free_all(tree);
    yang_config_free(&config);
}
