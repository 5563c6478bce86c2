/* The Integrated Services objects, where they are odd or broken. */
#include "rsvp/encode.h"
#include "tests/unit/unit.h"

/* 100 bytes a second, 1000 bytes, no peak; and 200 bytes a second with a slack of 7. */
#define BUCKET "7f000005 42c80000 447a0000 7f800000 00000014 000005dc"
#define RSPEC "82000002 43480000 00000007"

static bool read_hex(const char *hex, struct rsvp_flowspec *spec)
{
    struct buffer body = {0};

    unit_unhex(&body, hex);

    bool is_sound = rsvp_read_intserv(cursor_over(body.data, body.length), spec);
    buffer_free(&body);
    return is_sound;
}

TEST(an_rspec_is_for_the_guaranteed_service_alone)
{
    struct rsvp_flowspec spec;

    CU_ASSERT(read_hex("0000000a 02000009" BUCKET RSPEC, &spec));
    CHECK_NUMBER(spec.guaranteed_rate, 200);
    CHECK_NUMBER(spec.slack, 7);
    CU_ASSERT(read_hex("0000000a 05000009" BUCKET RSPEC, &spec));
    CHECK_NUMBER(spec.bucket.rate, 100);
    CHECK_NUMBER(spec.guaranteed_rate, 0);
    CU_ASSERT_FALSE(read_hex("00000007 02000006" BUCKET, &spec));
}

TEST(a_flowspec_that_is_cut_short_or_of_another_version_is_not_read)
{
    static const char *const bodies[] = {
        "",
        "10000007 05000006" BUCKET,
        "00000008 05000006" BUCKET,
        "00000007 05000007" BUCKET,
        "00000007 05000005" BUCKET,
        "00000001 05000000",
        "00000003 05000002 7f000001 42c80000",
    };
    struct rsvp_flowspec spec;

    for (size_t i = 0; i < COUNT_OF(bodies); i++)
        CHECK_NUMBER(read_hex(bodies[i], &spec) ? i : SIZE_MAX, SIZE_MAX);
}

static void check_adspec(const char *given, const char *wanted)
{
    struct buffer body = {0};
    struct buffer expected = {0};
    struct buffer out = {0};

    unit_unhex(&body, given);
    unit_unhex(&expected, wanted);
    rsvp_put_adspec(&out, cursor_over(body.data, body.length),
                    &(struct rsvp_advertisement){.mtu = 1500});
    CU_ASSERT(out.length == expected.length && memcmp(out.data, expected.data, out.length) == 0);
    buffer_free(&body);
    buffer_free(&expected);
    buffer_free(&out);
}

TEST(what_cannot_be_read_of_an_adspec_is_passed_on_as_it_is)
{
    check_adspec("", "00040d02");
    check_adspec("00000004 01000003 0a000001 00002328 04000009",
                 "00180d02 00000004 01000003 0a000001 000005dc 04000009");
    check_adspec("00000003 63000000 05000009 12345678",
                 "00140d02 00000003 63800000 05000009 12345678");
}
