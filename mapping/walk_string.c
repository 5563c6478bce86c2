/* Values of any length in walks: text, other octets, BITS and OIDs. */
#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "mapping/walk_syntax.h"

#define SPACE " \t"
#define BLANK " \t\r\n"
#define HEX_DIGITS "0123456789ABCDEF"

enum label {
    LABEL_ABSENT,
    LABEL_STRING,
    LABEL_HEX,
    LABEL_BITS,
    LABEL_OID,
};

static bool take(const char **text, const char *word)
{
    if (!text_starts_with(*text, word))
        return false;
    *text += strlen(word);
    return true;
}

/* Only these, as a text may have a colon too. Any space but the first is the text's. */
static enum label take_label(const char **text)
{
    static const struct {
        const char *word;
        enum label label;
    } labels[] = {
        {"STRING:", LABEL_STRING},  {"OCTET STRING:", LABEL_STRING}, {"IpAddress:", LABEL_STRING},
        {"Hex-STRING:", LABEL_HEX}, {"BITS:", LABEL_BITS},           {"OID:", LABEL_OID},
    };

    for (size_t i = 0; i < COUNT_OF(labels); i++) {
        if (take(text, labels[i].word)) {
            take(text, " ");
            return labels[i].label;
        }
    }
    return LABEL_ABSENT;
}

static bool is_text(const struct map_type *type)
{
    return type->spelling == SPELL_ESCAPED;
}

static void copy_octets(const char *text, struct mib_value *value)
{
    value->length = strlen(text);
    memcpy(value->octets, text, LESSER(value->length, sizeof value->octets));
}

/* Such as "48 mergingPermitted(1) recordRoute(4)": the octets, then a word for each bit. */
static bool parse_bits(const char *text, struct mib_value *value)
{
    size_t words = 0;
    size_t bits = 0;

    for (const char *at = text; *(at += strspn(at, BLANK)); at += strcspn(at, BLANK))
        words++;
    for (struct mib_value octet; value->length + bits < words; text += 2) {
        text += strspn(text, BLANK);
        if (strcspn(text, BLANK) != 2 || !walk_parse_hex(text, 2, &octet) || !octet.length ||
            value->length == MIB_OCTET_LIMIT)
            return false;
        value->octets[value->length++] = octet.octets[0];
        bits += (size_t)__builtin_popcount(octet.octets[0]);
    }
    return true;
}

static bool parse_hex(const char *text, size_t length, struct mib_value *value)
{
    char copy[4 * MIB_OCTET_LIMIT];

    if (length > sizeof copy)
        return false;
    for (size_t i = 0; i < length; i++)
        copy[i] = (char)(text[i] == '\r' ? ' ' : text[i]);
    return walk_parse_hex(copy, length, value);
}

/* Without the type, net-snmp prints hex in quotes too: pairs of capitals, each with a space. */
static bool is_quoted_hex(const char *text)
{
    do {
        if (strspn(text, HEX_DIGITS) != 2 || !strspn(text + 2, BLANK))
            return false;
        text += 2 + strspn(text + 2, BLANK);
    } while (*text != '"');
    return true;
}

/* Returns the closing quote, or NULL. */
static const char *unquote(const char *text, struct mib_value *value)
{
    for (text++; *text && *text != '"'; text++, value->length++) {
        text += *text == '\\' && (text[1] == '"' || text[1] == '\\');
        if (value->length < sizeof value->octets)
            value->octets[value->length] = (uint8_t)*text;
    }
    return *text ? text : NULL;
}

static enum value_kind parse_quoted(const char *text, const struct map_type *type, enum label label,
                                    struct mib_value *value, struct error *error)
{
    const char *end = unquote(text, value);

    if (end && end[1 + strspn(end + 1, SPACE)] && is_text(type) && !strchr(end, '\n')) {
        copy_octets(text, value);
        return VALUE_UNQUOTED;
    }
    error_format(error, "its string does not end where the line does");
    if (!end || end[1 + strspn(end + 1, SPACE)])
        return VALUE_BAD;
    if (label == LABEL_ABSENT && is_quoted_hex(text + 1))
        return parse_hex(text + 1, (size_t)(end - text - 1), value) ? VALUE_GIVEN : VALUE_BAD;
    if (is_text(type) || !memchr(value->octets, '.', LESSER(value->length, sizeof value->octets)))
        return VALUE_GIVEN;
    error_format(error, "a dot in it is read as the octet 46; if the walk was made with -Oa, "
                        "it stands for any unprintable one");
    return VALUE_DOUBTFUL;
}

static enum value_kind parse_octets(const char *text, const struct map_type *type, enum label label,
                                    struct mib_value *value, struct error *error)
{
    size_t length = strlen(text);

    if (label <= LABEL_STRING && *text == '"')
        return parse_quoted(text, type, label, value, error);
    if (label <= LABEL_STRING && is_text(type)) {
        copy_octets(text, value);
        return VALUE_UNQUOTED;
    }
    while (length && strchr(SPACE, text[length - 1]))
        length--;
    if (label == LABEL_BITS
            ? parse_bits(text, value)
            : label != LABEL_OID && ((label != LABEL_HEX && type->spelling == SPELL_ADDRESS &&
                                      walk_parse_address(text, length, value)) ||
                                     parse_hex(text, length, value)))
        return VALUE_GIVEN;
    error_format(error, "\"%.60s\" is no %s", text, type->name);
    return VALUE_BAD;
}

static enum value_kind parse_pointer(const char *text, struct mib_value *value, struct error *error)
{
    if (walk_parse_pointer(text + strspn(text, SPACE), value))
        return VALUE_GIVEN;
    error_format(error, "\"%.60s\" is no OID that can be put in numbers, as -On would have", text);
    return VALUE_BAD;
}

/* TAG|VALUE, as in walk_value.c. */
static enum value_kind parse_snmprec(const char *text, const struct map_type *type,
                                     struct mib_value *value, struct error *error)
{
    uint32_t tag;
    bool has_tag = walk_take_number(&text, &tag);
    bool is_hex = take(&text, "x");

    error_format(error, "not a plain .snmprec value of its type");
    if (!has_tag || !take(&text, "|") || strchr(text, '\n'))
        return VALUE_BAD;
    if (tag == 5 || tag >= 128)
        return VALUE_EXCEPTION;
    if (tag != (type->syntax == MIB_OID ? 6 : 4))
        return VALUE_BAD;
    if (type->syntax == MIB_OID)
        return parse_pointer(text, value, error);
    if (is_hex)
        return parse_octets(text, type, LABEL_HEX, value, error);
    copy_octets(text, value);
    return VALUE_GIVEN;
}

static bool is_exception(const char *text)
{
    return take(&text, "No Such Instance") || take(&text, "No Such Object") ||
           take(&text, "No more variables") || strcmp(text, "NULL") == 0;
}

enum value_kind walk_parse_string(const char *text, const struct map_type *type,
                                  struct mib_value *value, struct error *error)
{
    const char *equals = text + strspn(text, SPACE);

    mib_value_start(value, type->syntax);
    if (take(&text, "|"))
        return parse_snmprec(text, type, value, error);
    text = *equals == '=' ? equals + 1 : text;
    error_format(error, "its value does not start on its line");
    if (*text && !take(&text, " ") && !take(&text, "\t") && isspace((unsigned char)*text))
        return VALUE_BAD;
    if (is_exception(text))
        return VALUE_EXCEPTION;

    bool is_wrong = take(&text, "Wrong Type (") && strstr(text, "): ");
    text = is_wrong ? strstr(text, "): ") + strlen("): ") : text;

    enum label label = take_label(&text);
    error_format(error, "its value is no %s", type->name);
    if (is_wrong && label == LABEL_ABSENT)
        return VALUE_BAD;
    return type->syntax == MIB_OID ? parse_pointer(text, value, error)
                                   : parse_octets(text, type, label, value, error);
}
