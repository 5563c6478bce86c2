/* Against bytes written out from RFC 5440's figures, not against the codec itself. */
#include <stdlib.h>

#include "pcep/encode.h"
#include "pcep/negotiate.h"
#include "tests/unit/unit.h"

#define REQUEST                                                                                    \
    "2003002c 0b120010 00000005 01020304 00000002 0212000c 00000000 01020304"                      \
    "0412000c c0000201 c0000209"

static void check_bytes(struct pcep_builder *builder, const char *hex)
{
    struct buffer expected = {0};

    unit_unhex(&expected, hex);
    pcep_build_finish(builder);
    CHECK_NUMBER(builder->bytes.length, expected.length);
    CU_ASSERT(builder->bytes.length == expected.length &&
              memcmp(builder->bytes.data, buffer_text(&expected), expected.length) == 0);
    buffer_free(&expected);
    buffer_free(&builder->bytes);
}

TEST(messages_are_encoded_in_network_order)
{
    struct ip_address from = {IP_V4, {192, 0, 2, 1}};
    struct ip_address to = {IP_V4, {192, 0, 2, 9}};
    struct pcep_rp rps[] = {{.id = 0x01020304}, {.id = 2}};
    struct pcep_builder builder = pcep_build(PCEP_PCREQ);

    pcep_put_svec(&builder, PCEP_SVEC_LINK_DIVERSE | PCEP_SVEC_SRLG_DIVERSE, rps, 2);
    pcep_put_rp(&builder, &rps[0]);
    pcep_put_end_points(&builder, &from, &to);
    check_bytes(&builder, REQUEST);

    builder = pcep_build(PCEP_OPEN);
    pcep_put_open(&builder, &(struct pcep_open){
                                30, 120, 7, .capabilities = {.stateful = true, .active = true}});
    check_bytes(&builder, "20010014 01100010 201e7807 00100004 00000001");

    builder = pcep_build(PCEP_PCERR);
    pcep_put_rp(&builder, &rps[1]);
    pcep_put_code(&builder, PCEP_OBJ_ERROR, PCEP_ERR_END_POINTS_MISSING);
    check_bytes(&builder, "20060018 0210000c 00000000 00000002 0d100008 00000603");

    builder = pcep_build(PCEP_KEEPALIVE);
    check_bytes(&builder, "20020004");
}

TEST(a_message_is_cut_only_when_it_is_whole)
{
    struct buffer bytes = {0};
    struct pcep_message message;

    unit_unhex(&bytes, REQUEST "2002");
    for (size_t length = 0; length <= bytes.length; length++) {
        struct cursor stream = cursor_over(bytes.data, length);
        bool whole = pcep_next_message(&stream, &message);
        CHECK_NUMBER(whole, length >= 44);
        CHECK_NUMBER(stream.left, whole ? length - 44 : length);
    }
    buffer_free(&bytes);
}

TEST(each_kind_of_bad_length_is_a_fault)
{
    static const struct {
        const char *hex;
        bool malformed;
    } cases[] = {
        {"20010014 01100010 201e7801 ffff0001 aa000000", false}, /* padding is not counted */
        {"20630005 ff", false},                                  /* an unknown type is not read */
        {"20010014 01100010 201e7801 ffff0005 aa000000", true},
        {"40020004", true},
        {"20020003", true},
        {"20020008 00000004", true},
        {"20030008 02120000", true},
        {"2003000a 63100006 0000", true},
        {"2003000c 02120008 00000000", true},
        {"2003000c 02120010 00000000", true},
        {"2004000c 07100008 01000000", true},
        {"2001000c 01100008 401e7801", true},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct buffer bytes = {0};
        struct pcep_message message;
        unit_unhex(&bytes, cases[i].hex);
        struct cursor stream = cursor_over(bytes.data, bytes.length);
        CU_ASSERT(pcep_next_message(&stream, &message));
        CHECK_TEXT((message.fault != NULL) == cases[i].malformed ? "" : cases[i].hex, "");
        buffer_free(&bytes);
    }
}

/* RFC 7420's words, with 0 as "no timer". */
static bool within(uint32_t value, uint32_t minimum, uint32_t maximum)
{
    if (minimum == 0 || value == 0)
        return value == 0 && (minimum == 0 || maximum == 0);
    return value >= minimum && (maximum == 0 || value <= maximum);
}

static uint32_t random_timer(uint32_t least)
{
    return unit_random(4) ? least + unit_random(256 - least) : 0;
}

TEST(limits_mean_what_the_mib_says_and_every_proposal_meets_them)
{
    for (int i = 0; i < 50000; i++) {
        struct entity_settings limits = {.min_keepalive_timer = random_timer(0)};
        limits.max_keepalive_timer = random_timer(limits.min_keepalive_timer);
        limits.min_dead_timer = random_timer(0);
        limits.max_dead_timer = random_timer(limits.min_dead_timer);
        struct pcep_open open = {.keepalive = (uint8_t)random_timer(0)};
        open.dead_timer = (uint8_t)random_timer(0);

        CHECK_NUMBER(
            pcep_timers_acceptable(&limits, &open),
            within(open.keepalive, limits.min_keepalive_timer, limits.max_keepalive_timer) &&
                (!open.keepalive ||
                 within(open.dead_timer, limits.min_dead_timer, limits.max_dead_timer)));
        struct pcep_open proposal = pcep_timers_proposal(&limits, &open);
        CU_ASSERT(pcep_timers_acceptable(&limits, &proposal));
    }
}
