/* A value as the text of a YANG leaf, and back. */
#include <arpa/inet.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "mapping/value.h"

#define HEX_MARK "0x"
#define ESCAPE "\\x"

static void put_hex(const struct mib_value *mib, struct map_text *out)
{
    char *at = stpcpy(out->text, HEX_MARK);

    for (size_t i = 0; i < mib->length; i++)
        at += snprintf(at, sizeof "00", "%02x", mib->octets[i]);
}

static bool take_hex_pair(const char **text, uint8_t *octet)
{
    if (!isxdigit((unsigned char)(*text)[0]) || !isxdigit((unsigned char)(*text)[1]))
        return false;
    *octet = (uint8_t)strtoul((char[]){(*text)[0], (*text)[1], '\0'}, NULL, 16);
    *text += 2;
    return true;
}

static bool parse_hex(const char *text, struct mib_value *mib)
{
    while (mib->length < MIB_OCTET_LIMIT && take_hex_pair(&text, &mib->octets[mib->length]))
        mib->length++;
    return !*text;
}

/* The length of the UTF-8 character here; 0 for a control, or one that RFC 7950 keeps out. */
static size_t character_length(const uint8_t *at, size_t left)
{
    static const uint32_t least[] = {0, ' ', 0xa0, 0x800, 0x10000};
    size_t length = *at < 0x7f ? 1 : *at < 0xc0 ? 0 : *at < 0xe0 ? 2 : *at < 0xf0 ? 3 : 4;
    uint32_t code = length == 1 ? *at : *at & (0xffU >> length);

    if (length > left)
        return 0;
    for (size_t i = 1; i < length; i++) {
        if ((at[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3fU);
    }
    if (code < least[length] || code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) ||
        (code >= 0xfdd0 && code <= 0xfdef) || (code & 0xfffe) == 0xfffe)
        return 0;
    return length;
}

/* XML takes a value of nothing but spaces for none. */
static bool is_blank(const struct mib_value *mib)
{
    size_t spaces = 0;

    while (spaces < mib->length && mib->octets[spaces] == ' ')
        spaces++;
    return spaces == mib->length;
}

static void put_text(const struct mib_value *mib, bool escapes_backslash, struct map_text *out)
{
    bool escapes_all = is_blank(mib);
    char *at = out->text;

    for (size_t i = 0; i < mib->length;) {
        size_t length = character_length(mib->octets + i, mib->length - i);
        if (!length || escapes_all || (escapes_backslash && mib->octets[i] == '\\')) {
            at += snprintf(at, sizeof ESCAPE "00", ESCAPE "%02x", mib->octets[i++]);
        } else {
            at = mempcpy(at, mib->octets + i, length);
            i += length;
        }
    }
    *at = '\0';
}

static bool parse_escaped(const char *text, struct mib_value *mib)
{
    for (; *text && mib->length < MIB_OCTET_LIMIT; mib->length++) {
        const char *digits = text + strnlen(text, strlen(ESCAPE));
        if (*text != '\\')
            mib->octets[mib->length] = (uint8_t)*text++;
        else if (text[1] == 'x' && take_hex_pair(&digits, &mib->octets[mib->length]))
            text = digits;
        else
            return false;
    }
    return !*text;
}

/* What is too long for the object is cut before a character. */
static void parse_text(const struct map_type *type, const char *text, struct mib_value *mib)
{
    mib->length = strnlen(text, type->max);
    while (mib->length && (text[mib->length] & 0xc0) == 0x80)
        mib->length--;
    memcpy(mib->octets, text, mib->length);
}

static void put_octets(const struct map_type *type, const struct mib_value *mib,
                       struct map_text *out)
{
    uint32_t number;

    if (type->spelling == SPELL_TEXT || type->spelling == SPELL_ESCAPED) {
        put_text(mib, type->spelling == SPELL_ESCAPED, out);
    } else if (type->spelling == SPELL_ADDRESS && (mib->length == 4 || mib->length == 16)) {
        inet_ntop(mib->length == 4 ? AF_INET : AF_INET6, mib->octets, out->text, sizeof out->text);
    } else if (type->spelling == SPELL_NUMBER && mib->length == sizeof number) {
        memcpy(&number, mib->octets, sizeof number);
        format_u32(ntohl(number), out->text);
    } else {
        put_hex(mib, out);
    }
}

static bool parse_octets(const struct map_type *type, const char *text, struct mib_value *mib)
{
    uint32_t number;

    if (type->spelling == SPELL_TEXT) {
        parse_text(type, text, mib);
        return true;
    }
    if (type->spelling == SPELL_ESCAPED)
        return parse_escaped(text, mib);
    if (text_starts_with(text, HEX_MARK))
        return parse_hex(text + strlen(HEX_MARK), mib);
    mib->length = strchr(text, ':') ? 16 : 4;
    if (type->spelling == SPELL_ADDRESS)
        return inet_pton(mib->length == 4 ? AF_INET : AF_INET6, text, mib->octets) == 1;
    if (type->spelling != SPELL_NUMBER || !parse_u32(text, &number))
        return false;
    memcpy(mib->octets, &(uint32_t){htonl(number)}, sizeof number);
    return true;
}

/* False unless the names say it all. */
static bool put_bit_names(const struct map_type *type, const struct map_value *value,
                          struct map_text *out)
{
    uint32_t unnamed = value->number;
    char *at = out->text;

    *at = '\0';
    for (const struct map_label *label = type->labels; label->mib; label++) {
        if (unnamed & label->value)
            at = stpcpy(stpcpy(at, at == out->text ? "" : " "), label->yang);
        unnamed &= ~label->value;
    }
    return !unnamed && value->length == 1;
}

static const struct map_label *label_in_yang(const struct map_type *type, const char *text,
                                             size_t length)
{
    for (const struct map_label *label = type->labels; label && label->mib; label++)
        if (label->yang && strncmp(label->yang, text, length) == 0 && !label->yang[length])
            return label;
    return NULL;
}

static bool parse_bit_names(const struct map_type *type, const char *text, struct map_value *value)
{
    value->length = 1;
    while (*(text += strspn(text, " \t\n"))) {
        const struct map_label *label = label_in_yang(type, text, strcspn(text, " \t\n"));
        if (!label)
            return false;
        value->number |= label->value;
        text += strlen(label->yang);
    }
    return true;
}

static void put_pointer(const struct mib_value *mib, struct map_text *out)
{
    char *at = out->text;

    for (size_t i = 0; i < mib->length; i++) {
        at = stpcpy(at, i ? "." : "");
        at += format_u32(mib->ids[i], at);
    }
}

static bool parse_pointer(const char *text, struct mib_value *mib)
{
    struct mib_oid oid;

    if (!mib_oid_parse(text, &oid))
        return false;
    mib->length = oid.length;
    memcpy(mib->ids, oid.ids, oid.length * sizeof *oid.ids);
    return true;
}

static void put_number(const struct map_type *type, uint32_t number, struct map_text *out)
{
    if (type->spelling == SPELL_ADDRESS)
        inet_ntop(AF_INET, &(uint32_t){htonl(number)}, out->text, sizeof out->text);
    else if (type->syntax == MIB_INTEGER && number > INT32_MAX)
        format_u32(-number, stpcpy(out->text, "-"));
    else
        format_u32(number, out->text);
}

static bool parse_number(const struct map_type *type, const char *text, uint32_t *number)
{
    bool is_negative = type->syntax == MIB_INTEGER && *text == '-';

    if (type->spelling == SPELL_ADDRESS ? inet_pton(AF_INET, text, number) != 1
                                        : !parse_u32(text + is_negative, number))
        return false;
    *number = type->spelling == SPELL_ADDRESS ? ntohl(*number) : is_negative ? -*number : *number;
    return true;
}

/* What has no name in YANG is spelt from its form in the MIB. */
static void put_as_in_mib(const struct map_type *type, const struct map_value *value,
                          struct map_text *out)
{
    struct mib_value mib;

    map_to_mib(type, value, &mib);
    if (type->syntax == MIB_OID)
        put_pointer(&mib, out);
    else if (type->syntax == MIB_OCTETS)
        put_octets(type, &mib, out);
    else
        put_number(type, mib.number, out);
}

bool map_to_yang(const struct map_type *type, const struct map_value *value, struct map_text *out)
{
    if (type->field == FIELD_ADDRESS) {
        snprintf(out->text, sizeof out->text, "%s", ip_address_text(&value->address).text);
        return value->address.family != IP_UNKNOWN;
    }
    if (type->field == FIELD_BITS && put_bit_names(type, value, out))
        return true;

    const struct map_label *label =
        type->field == FIELD_BITS ? NULL : map_label_of(type, value->number);
    if (label && label->yang)
        snprintf(out->text, sizeof out->text, "%s", label->yang);
    else if (!type->labels || type->is_open)
        put_as_in_mib(type, value, out);
    else
        return false;
    return true;
}

bool map_parse_yang(const struct map_type *type, const char *text, struct mib_value *room,
                    struct map_value *value)
{
    const struct map_label *label = label_in_yang(type, text, strlen(text));

    *value = (struct map_value){.number = label ? label->value : 0};
    if (type->field == FIELD_ADDRESS)
        return ip_address_parse(text, &value->address);
    if (type->field == FIELD_BITS && parse_bit_names(type, text, value))
        return true;
    if (label || (type->labels && !type->is_open))
        return label != NULL;
    if (!type->labels && type->syntax < MIB_OCTETS)
        return parse_number(type, text, &value->number);

    mib_value_start(room, type->syntax);
    return (type->syntax == MIB_OID      ? parse_pointer(text, room)
            : type->syntax == MIB_OCTETS ? parse_octets(type, text, room)
                                         : parse_number(type, text, &room->number)) &&
           map_from_mib(type, room, value) == MIB_NO_ERROR;
}

bool map_from_yang(const struct map_type *type, const char *text, struct map_value *value)
{
    struct mib_value room;
    bool ok = map_parse_yang(type, text, &room, value);

    value->items = NULL;
    return ok;
}
