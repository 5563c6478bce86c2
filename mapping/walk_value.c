/* Values in walks. The object's type says what to expect, since many formats drop the type. */
#include <arpa/inet.h>
#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "mapping/walk_syntax.h"

#define SPACE " \t"

static void skip_space(const char **text)
{
    *text += strspn(*text, SPACE);
}

static bool take_word(const char **text, const char *word)
{
    size_t length = strlen(word);

    if (strncasecmp(*text, word, length) != 0)
        return false;
    *text += length;
    skip_space(text);
    return true;
}

bool walk_take_number(const char **text, uint32_t *number)
{
    const char *at = *text;
    uint64_t total = 0;

    while (*at >= '0' && *at <= '9' && total <= UINT32_MAX)
        total = total * 10 + (uint64_t)(*at++ - '0');
    if (at == *text || total > UINT32_MAX)
        return false;
    *text = at;
    *number = (uint32_t)total;
    return true;
}

static unsigned hex_digit(char digit)
{
    return (unsigned)(isdigit((unsigned char)digit) ? digit - '0' : (digit | 0x20) - 'a' + 10);
}

static void add_octet(struct mib_value *value, unsigned octet)
{
    if (value->length < sizeof value->octets)
        value->octets[value->length] = (uint8_t)octet;
    value->length++;
}

bool walk_parse_hex(const char *text, size_t length, struct mib_value *value)
{
    size_t at = length > 2 && strncasecmp(text, "0x", 2) == 0 ? 2 : 0;

    mib_value_start(value, MIB_OCTETS);
    while (at < length) {
        if (strchr(" \t\n:", text[at])) {
            at++;
        } else if (at + 1 < length && isxdigit((unsigned char)text[at]) &&
                   isxdigit((unsigned char)text[at + 1])) {
            add_octet(value, hex_digit(text[at]) << 4 | hex_digit(text[at + 1]));
            at += 2;
        } else {
            return false;
        }
    }
    return true;
}

bool walk_parse_address(const char *text, size_t length, struct mib_value *value)
{
    char copy[64];

    mib_value_start(value, MIB_OCTETS);
    if (length >= sizeof copy)
        return false;
    snprintf(copy, sizeof copy, "%.*s", (int)length, text);
    if (inet_pton(AF_INET, copy, value->octets) == 1)
        value->length = 4;
    else if (inet_pton(AF_INET6, copy, value->octets) == 1)
        value->length = 16;
    else
        return walk_parse_hex(text, length, value) && (value->length == 4 || value->length == 16);
    return true;
}

/* Some agents send an address as text, and that may happen to have 4 or 16 characters. */
static enum value_kind judge_spelling(const struct mib_value *value, struct error *error)
{
    struct mib_value spelt;

    if (!walk_parse_address((const char *)value->octets, value->length, &spelt))
        return VALUE_GIVEN;
    error_format(error,
                 "its %zu characters are read as octets, though they also spell an address; if "
                 "that is meant, write it in hex",
                 value->length);
    return VALUE_DOUBTFUL;
}

static enum value_kind judge_string(const struct mib_value *value, struct error *error)
{
    if (!memchr(value->octets, '.', value->length))
        return judge_spelling(value, error);
    error_format(error, "a dot in it is read as the octet 46; if the walk was made with -Oa, "
                        "it stands for any unprintable one");
    return VALUE_DOUBTFUL;
}

/* net-snmp prints an address as a string whenever all of its octets happen to be printable. */
static enum value_kind parse_quoted(const char *text, struct mib_value *value, struct error *error)
{
    const char *at = text + 1;

    for (; *at && *at != '"'; at++) {
        at += *at == '\\' && (at[1] == '"' || at[1] == '\\');
        add_octet(value, (unsigned char)*at);
    }
    error_format(error, "its string does not end where the line does");
    if (!*at || at[1 + strspn(at + 1, SPACE)])
        return VALUE_BAD;
    if (value->length == 0 || value->length == 4 || value->length == 16)
        return judge_string(value, error);
    error_format(error, "its string is no address");
    return walk_parse_address(text + 1, (size_t)(at - text - 1), value) ? VALUE_GIVEN : VALUE_BAD;
}

static enum value_kind parse_octets(const char *text, bool is_hex, struct mib_value *value,
                                    struct error *error)
{
    size_t length = strlen(text);

    mib_value_start(value, MIB_OCTETS);
    if (*text == '"' && !is_hex)
        return parse_quoted(text, value, error);
    while (length && strchr(SPACE, text[length - 1]))
        length--;
    if ((!length && !is_hex) || walk_parse_address(text, length, value))
        return VALUE_GIVEN;

    mib_value_start(value, MIB_OCTETS);
    value->length = length;
    if (!is_hex && (length == 4 || length == 16) && !strchr(text, '\n')) {
        memcpy(value->octets, text, length);
        error_format(error, "the characters of \"%.*s\" are read as its octets", (int)length, text);
        return VALUE_DOUBTFUL;
    }
    error_format(error, "\"%.60s\" is not an address of 4 or 16 octets", text);
    return VALUE_BAD;
}

/* A number, and its hundredths if it has a fraction. */
static bool take_amount(const char **text, uint64_t *hundredths)
{
    uint32_t whole;

    if (!walk_take_number(text, &whole))
        return false;
    *hundredths = (uint64_t)whole * 100;
    if (**text == '.' && isdigit((unsigned char)(*text)[1]) && isdigit((unsigned char)(*text)[2])) {
        *hundredths += (uint64_t)((*text)[1] - '0') * 10 + (uint64_t)((*text)[2] - '0');
        *text += 3;
    }
    skip_space(text);
    return true;
}

static uint64_t take_time_unit(const char **text)
{
    static const struct {
        const char *word;
        uint64_t seconds;
    } units[] = {{"day", 86400}, {"hour", 3600}, {"minute", 60}, {"second", 1}};

    for (size_t i = 0; i < COUNT_OF(units); i++) {
        if (take_word(text, units[i].word)) {
            take_word(text, "s");
            take_word(text, ",");
            return units[i].seconds;
        }
    }
    return 0;
}

/* [D:]H:MM:SS.CC, of which the first number has been read. */
static bool take_clock(const char **text, uint64_t first, uint64_t *ticks)
{
    static const uint64_t seconds[] = {86400, 3600, 60, 1};
    uint64_t parts[COUNT_OF(seconds)] = {first};
    size_t count = 1;

    while (count < COUNT_OF(parts) && take_word(text, ":"))
        if (!take_amount(text, &parts[count++]))
            return false;
    for (size_t i = 0; i < count; i++)
        *ticks += parts[i] * seconds[COUNT_OF(seconds) - count + i];
    return count >= 3;
}

static bool take_duration(const char **text, uint32_t *number)
{
    uint64_t ticks = 0;
    uint64_t amount;
    bool any = false;

    while (ticks <= UINT32_MAX && take_amount(text, &amount)) {
        uint64_t unit = take_time_unit(text);
        ticks += amount * unit;
        if (!unit && !take_clock(text, amount, &ticks))
            return false;
        any = true;
    }
    *number = (uint32_t)ticks;
    return any && ticks <= UINT32_MAX;
}

static bool take_bracketed(const char **text, uint32_t *number)
{
    return take_word(text, "(") && walk_take_number(text, number) && take_word(text, ")");
}

/* 12345, (12345) 0:02:03.45, 0:0:02:03.45, 1 day, 0:02:03.45, or 2 minutes 3.45 seconds (12345). */
static bool parse_ticks(const char *text, uint32_t *ticks)
{
    const char *at = text;
    uint32_t spelt;

    if (walk_take_number(&at, ticks) && !at[strspn(at, SPACE)])
        return true;
    if (*text == '(')
        return take_bracketed(&text, ticks) && (!*text || (take_duration(&text, &spelt) && !*text));
    return take_duration(&text, ticks) && (!*text || (take_bracketed(&text, ticks) && !*text));
}

/* The label counts over its number: RFC 7420's own example writes false(0). */
static bool parse_label(const char *text, const struct map_type *type, uint32_t *number)
{
    size_t length = strcspn(text, "( \t");
    const char *rest = text + length;
    bool has_number = (skip_space(&rest), *rest);

    if (has_number && (!take_bracketed(&rest, number) || *rest))
        return false;
    for (const struct map_label *label = type->labels; label && label->mib; label++) {
        if (strlen(label->mib) == length && strncasecmp(label->mib, text, length) == 0) {
            *number = label->mib_value;
            return true;
        }
    }
    return has_number;
}

static bool parse_number(const char *text, const struct map_type *type, uint32_t *number)
{
    if (type->syntax == MIB_TIMETICKS)
        return parse_ticks(text, number);
    if (isalpha((unsigned char)*text))
        return type->labels && parse_label(text, type, number);
    bool is_signed = type->syntax == MIB_INTEGER && type->is_open;
    bool is_negative = is_signed && take_word(&text, "-");
    if (!walk_take_number(&text, number) ||
        (is_signed && *number > (uint32_t)INT32_MAX + is_negative))
        return false;
    *number = is_negative ? -*number : *number;
    skip_space(&text);
    return !*text || (type->units && take_word(&text, type->units) && !*text);
}

static enum value_kind judge_label(const char *text, uint32_t taken, struct error *error)
{
    const char *bracket = isalpha((unsigned char)*text) ? strchr(text, '(') : NULL;
    uint32_t number;

    if (!bracket || !take_bracketed(&bracket, &number) || number == taken)
        return VALUE_GIVEN;
    error_format(error, "\"%.60s\" is read as %u, which is that label's number", text, taken);
    return VALUE_DOUBTFUL;
}

static enum value_kind parse_typed(const char *text, const struct map_type *type, bool is_hex,
                                   struct mib_value *value, struct error *error)
{
    if (type->syntax == MIB_OCTETS)
        return parse_octets(text, is_hex, value, error);
    mib_value_start(value, type->syntax);
    if (!is_hex && parse_number(text, type, &value->number))
        return judge_label(text, value->number, error);
    if (*text)
        error_format(error, "\"%.60s\" is no %s", text, type->name);
    else
        error_format(error, "it has no value");
    return VALUE_BAD;
}

/* |TAG|VALUE, where the tag is the ASN.1 type's number, and an x after it means hex. */
static enum value_kind parse_snmprec(const char *text, const struct map_type *type,
                                     struct mib_value *value, struct error *error)
{
    uint32_t tag;
    bool has_tag = walk_take_number(&text, &tag);
    bool is_hex = take_word(&text, "x");

    error_format(error, "not a plain .snmprec value");
    if (!has_tag || *text++ != '|')
        return VALUE_BAD;
    if (tag == 5 || tag >= 128)
        return VALUE_EXCEPTION;

    size_t length = strlen(text);
    if (type->syntax != MIB_OCTETS || is_hex || (length != 0 && length != 4 && length != 16))
        return parse_typed(text, type, is_hex && length, value, error);
    mib_value_start(value, MIB_OCTETS);
    value->length = length;
    memcpy(value->octets, text, length);
    return judge_spelling(value, error);
}

/* Such as "Counter32:"; an IPv6 address or hex octets with colons are not one. */
static void skip_type_label(const char **text, bool *is_hex)
{
    size_t length = 0;

    while (isalnum((unsigned char)(*text)[length]) ||
           (length && strchr("- _", (*text)[length] ?: '.')))
        length++;
    if (length <= 4 || !isalpha((unsigned char)**text) || (*text)[length] != ':')
        return;
    *is_hex = strncasecmp(*text, "Hex", 3) == 0;
    *text += length + 1;
    skip_space(text);
}

enum value_kind walk_parse_value(const char *text, const struct map_type *type,
                                 struct mib_value *value, struct error *error)
{
    bool is_hex = false;

    if (walk_is_string(type))
        return walk_parse_string(text, type, value, error);
    if (*text == '|')
        return parse_snmprec(text + 1, type, value, error);
    skip_space(&text);
    take_word(&text, "=");
    if (*text == 'N' && (take_word(&text, "No Such ") || take_word(&text, "No more variables") ||
                         take_word(&text, "NULL")))
        return VALUE_EXCEPTION;
    if (*text == 'W' && take_word(&text, "Wrong Type (") && strstr(text, "): "))
        text = strstr(text, "): ") + strlen("): ");

    skip_type_label(&text, &is_hex);
    return parse_typed(text, type, is_hex, value, error);
}
