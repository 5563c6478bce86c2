/* Which key of a chain is sent and accepted when. */
#include "model/key_chain.h"
#include "tests/unit/unit.h"

static struct key keys[] = {
    {.id = 1, .send = {10, 30}, .accept = {5, 35}},
    {.id = 2, .send = {20, 40}, .accept = {15, 45}},
    {.id = 3, .send = {22, 24}, .accept = {22, 24}},
    {.id = 4, .send = {60, 70}, .accept = {55, 75}},
};

static const struct key_chain chain = {"chain", keys, COUNT_OF(keys)};

static const char *ids_of(const struct key *(*find)(const struct key_chain *, uint64_t, usec_t),
                          usec_t wall)
{
    static char text[8];
    size_t length = 0;

    for (uint64_t id = 0; id <= 5; id++)
        if (find(&chain, id, wall))
            text[length++] = (char)('0' + find(&chain, id, wall)->id);
    text[length] = '\0';
    return text;
}

TEST(the_key_that_began_last_is_sent_and_the_last_to_end_stays)
{
    static const struct {
        usec_t wall;
        uint64_t sent;
        const char *answering;
        const char *accepted;
    } moments[] = {
        {4, 0, "", ""},      {5, 0, "", "1"},       {10, 1, "1", "1"},   {19, 1, "1", "12"},
        {20, 2, "12", "12"}, {23, 3, "123", "123"}, {24, 2, "12", "12"}, {30, 2, "2", "12"},
        {35, 2, "2", "2"},   {50, 2, "2", "2"},     {60, 4, "4", "4"},   {1000, 4, "4", "4"},
    };

    for (size_t i = 0; i < COUNT_OF(moments); i++) {
        const struct key *sent = key_chain_sending_key(&chain, moments[i].wall);
        CHECK_NUMBER(sent ? sent->id : 0, moments[i].sent);
        CHECK_TEXT(ids_of(key_chain_answering_key, moments[i].wall), moments[i].answering);
        CHECK_TEXT(ids_of(key_chain_accepted_key, moments[i].wall), moments[i].accepted);
    }
}

TEST(a_key_that_is_still_sent_for_want_of_another_is_still_accepted)
{
    for (usec_t wall = 10; wall < 100; wall++)
        CU_ASSERT(key_chain_accepted_key(&chain, key_chain_sending_key(&chain, wall)->id, wall) !=
                  NULL);
}
