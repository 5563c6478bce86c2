/* What counts as a change of auth, which decides whether a reload ends sessions. */
#include "tests/unit/routing_documents.h"

#define SPEAKER(auth) ROUTER "," ENTITY("'addr':['127.0.0.1'],'auth':{" auth "}")
#define DIRECT(key) SPEAKER("'crypto-algorithm':'ietf-key-chain:md5'," key)
#define CHAINED(secret, more)                                                                      \
    SPEAKER("'key-chain':'c'")                                                                     \
    "," CHAIN("'key':[{'key-id':'1'," more "'key-string':{'keystring':'" secret "'}}]")
#define ENDING "'lifetime':{'send-accept-lifetime':{'end-date-time':'2100-01-01T00:00:00Z'}},"

static bool are_equal(const char *a, const char *b)
{
    struct yang_config left = routing_accept(a);
    struct yang_config right = routing_accept(b);
    bool is_equal = auth_equal(left.entity->settings.auth, right.entity->settings.auth);

    yang_config_free(&left);
    yang_config_free(&right);
    return is_equal;
}

TEST(auth_is_the_same_however_it_is_written)
{
    CU_ASSERT(are_equal(DIRECT("'keystring':'AB'"), DIRECT("'hexadecimal-string':'41:42'")));
    CU_ASSERT(are_equal(DIRECT("'keystring':'AB'"), CHAINED("AB", "")));
}

TEST(a_change_to_a_chain_is_a_change_of_auth)
{
    CU_ASSERT(!are_equal(CHAINED("AB", ""), CHAINED("AC", "")));
    CU_ASSERT(!are_equal(CHAINED("AB", ""), CHAINED("AB", ENDING)));
    CU_ASSERT(!are_equal(CHAINED("AB", ""), SPEAKER("")));
}
