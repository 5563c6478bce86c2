/*
 * Names in walks: numbers, labels or both, with an index in numbers, words, quotes or brackets. The
 * last label that we know anchors the OID, and what follows it is appended.
 */
#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "mapping/walk_syntax.h"

#define DRAFT_ROOT 1, 3, 6, 1, 3, 9999
#define MPLS_ROOT 1, 3, 6, 1, 2, 1, 10, 166

static const struct {
    const char *label;
    size_t length;
    uint32_t ids[13];
} anchors[] = {
    {"iso", 1, {1}},
    {"org", 2, {1, 3}},
    {"dod", 3, {1, 3, 6}},
    {"internet", 4, {1, 3, 6, 1}},
    {"mgmt", 5, {1, 3, 6, 1, 2}},
    {"mib-2", 6, {1, 3, 6, 1, 2, 1}},
    {"experimental", 5, {1, 3, 6, 1, 3}},
    {"pcePcepMIB", 7, {1, 3, 6, 1, 2, 1, 227}},
    {"pcePcepDraftMIB", 6, {DRAFT_ROOT}},
    {"transmission", 7, {1, 3, 6, 1, 2, 1, 10}},
    {"mplsStdMIB", 8, {MPLS_ROOT}},
    {"mplsTeStdMIB", 9, {MPLS_ROOT, 3}},

    /* These are met in pointers. */
    {"ccitt", 1, {0}},
    {"zeroDotZero", 2, {0, 0}},
    {"joint-iso-ccitt", 1, {2}},
    {"private", 5, {1, 3, 6, 1, 4}},
    {"enterprises", 6, {1, 3, 6, 1, 4, 1}},
    {"mplsLsrStdMIB", 9, {MPLS_ROOT, 2}},
    {"mplsXCIndex", 13, {MPLS_ROOT, 2, 1, 10, 1, 1}},
    {"mplsXCLspId", 13, {MPLS_ROOT, 2, 1, 10, 1, 4}},
};

static const struct {
    const char *label;
    uint32_t id;
} index_labels[] = {
    {"unknown", IP_UNKNOWN},      {"ipv4", IP_V4}, {"ipv6", IP_V6}, {"local", INITIATOR_LOCAL},
    {"remote", INITIATOR_REMOTE},
};

struct reader {
    const char *at;
    struct walk_name *name;
    const struct mapping *module; /* the one that the name itself has pointed to */
    bool lost;                    /* after a label that we do not know */
    bool is_ours;
    bool is_of_other_module; /* such as MPLS-TE-MIB, whose names are ours with other meanings */
    bool is_pointer;
};

static const struct mapping *const *mibs_of(const struct walk_name *name)
{
    static const struct mapping *const tunnel_mibs[] = {&te_mapping, NULL};

    return name->of_tunnels ? tunnel_mibs : known_mibs;
}

static const struct mapping *mib_of(const struct walk_name *name)
{
    const struct mapping *mib = map_mib_of(name->oid.ids, name->oid.length);

    return (mib == &te_mapping) == name->of_tunnels ? mib : NULL;
}

static bool is(const char *label, size_t length, const char *word)
{
    return strncmp(label, word, length) == 0 && !word[length];
}

static size_t label_length(const char *text)
{
    size_t length = 0;

    while (isalnum((unsigned char)text[length]) || text[length] == '-')
        length++;
    return length;
}

static bool append(struct reader *reader, uint32_t id)
{
    struct mib_oid *oid = &reader->name->oid;

    if (oid->length == MIB_OID_LIMIT)
        return false;
    oid->ids[oid->length++] = id;
    return true;
}

/* The two MIBs share many names. They mean the same in both, so a bare one is RFC 7420's. */
static bool find_object(struct reader *reader, const char *label, size_t length)
{
    struct walk_name *name = reader->name;

    if (name->recent_mapping && name->recent_mapping == (reader->module ?: *mibs_of(name)) &&
        is(label, length, name->recent.object->name))
        return true;
    for (const struct mapping *const *mib = mibs_of(name); *mib; mib++) {
        for (struct map_iterator at = {0};
             (!reader->module || reader->module == *mib) && map_next(*mib, &at);) {
            if (at.object->name && is(label, length, at.object->name)) {
                name->recent_mapping = *mib;
                name->recent = at;
                return true;
            }
        }
    }
    return false;
}

static bool is_branch(const char *label, size_t length)
{
    static const char *const endings[] = {"Table", "Entry", "Objects", "MIB"};

    for (size_t i = 0; i < COUNT_OF(endings); i++)
        if (length > strlen(endings[i]) &&
            is(label + length - strlen(endings[i]), strlen(endings[i]), endings[i]))
            return true;
    return false;
}

static bool take_anchor(struct reader *reader, const char *label, size_t length)
{
    struct mib_oid *oid = &reader->name->oid;

    for (size_t i = 0; i < COUNT_OF(anchors); i++) {
        if (is(label, length, anchors[i].label)) {
            oid->length = anchors[i].length;
            memcpy(oid->ids, anchors[i].ids, sizeof anchors[i].ids);
            reader->module = mib_of(reader->name) ?: reader->module;
            reader->lost = false;
            return true;
        }
    }
    return false;
}

/* Other MIBs have names that start with mplsTunnel too. One that a wrap has cut short is ours. */
static bool is_tunnel_label(const struct reader *reader, const char *label, size_t length)
{
    if (reader->is_of_other_module || !text_starts_with(label, "mplsTunnel"))
        return false;
    if (reader->name->recent_mapping && is(label, length, reader->name->recent.object->name))
        return true;
    for (struct map_iterator at = {0}; map_next(&te_mapping, &at);)
        if (at.object->name && strncmp(label, at.object->name, length) == 0)
            return true;
    return false;
}

/* All that counts of such a name is that no table of ours has it. */
static bool take_other_table(struct reader *reader, const char *label)
{
    struct mib_oid *oid = &reader->name->oid;
    bool is_counter = text_starts_with(label, "mplsTunnelPerf");

    if (!reader->name->of_tunnels || reader->is_pointer || reader->is_of_other_module ||
        (!is_counter && !text_starts_with(label, "mplsTunnelCRLDP")))
        return false;
    *oid = (struct mib_oid){11, {MPLS_ROOT, 3, 2, is_counter ? 9 : 10}};
    reader->lost = false;
    return true;
}

static bool take_label(struct reader *reader)
{
    struct walk_name *name = reader->name;
    const char *label = reader->at;
    size_t length = label_length(label);
    bool is_ours = name->of_tunnels ? is_tunnel_label(reader, label, length)
                                    : text_starts_with(label, "pcePcep");

    reader->at += length;
    reader->is_ours |= is_ours;
    if (take_other_table(reader, label))
        return true;
    if (is_ours && !is_branch(label, length) && find_object(reader, label, length)) {
        mib_oid_make(&name->oid, name->recent_mapping, name->recent.table,
                     name->recent.object->column, NULL);
        reader->lost = false;
        return true;
    }
    for (size_t i = 0; !name->of_tunnels && i < COUNT_OF(index_labels); i++)
        if (is(label, length, index_labels[i].label))
            return append(reader, index_labels[i].id);
    reader->lost = !take_anchor(reader, label, length);
    if (reader->lost && name->of_tunnels && !mib_of(name))
        name->oid.length = 0; /* or the index of a neighbouring MIB might continue it into ours */
    return length > 0;
}

/* "192.0.2.1" or "20:01:0d:b8:…", which stand for a length and the octets; -OE escapes the quotes.
 */
static bool take_address(struct reader *reader)
{
    const char *start = reader->at + (*reader->at == '\\') + 1;
    size_t length = strcspn(start, "\\\"\n");
    const char *quote = start + length + (start[length] == '\\');
    struct mib_value address = {0};

    if (*quote != '"' || (length && !walk_parse_address(start, length, &address)))
        return false;
    reader->at = quote + 1;

    bool ok = append(reader, (uint32_t)address.length);
    for (size_t i = 0; i < address.length; i++)
        ok = ok && append(reader, address.octets[i]);
    return ok;
}

static bool take_component(struct reader *reader)
{
    uint32_t id;

    if (isdigit((unsigned char)*reader->at))
        return walk_take_number(&reader->at, &id) && append(reader, id);
    if (reader->at[*reader->at == '\\'] == '"')
        return !reader->name->of_tunnels && take_address(reader);
    return take_label(reader);
}

static void take_module(struct reader *reader)
{
    size_t length = isupper((unsigned char)*reader->at) ? label_length(reader->at) : 0;

    if (!length || strncmp(reader->at + length, "::", 2) != 0)
        return;
    for (const struct mapping *const *mib = mibs_of(reader->name); *mib; mib++)
        if (is(reader->at, length, (*mib)->mib))
            reader->module = *mib;
    reader->is_ours = reader->module != NULL;
    reader->is_of_other_module = !reader->module;
    reader->at += length + 2;
}

/* Most of a walk is numbers of up to three digits, so they have a loop of their own. */
static void take_small_numbers(struct reader *reader)
{
    struct mib_oid *oid = &reader->name->oid;
    const char *at = reader->at;
    size_t length = oid->length;

    while (*at == '.' && length < MIB_OID_LIMIT) {
        const char *end = at + 1;
        uint32_t id = 0;
        for (uint32_t digit; (digit = (uint32_t)(*end - '0')) < 10; end++)
            id = id * 10 + digit;
        if (end == at + 1 || end > at + 4)
            break;
        oid->ids[length++] = id;
        at = end;
    }
    oid->length = length;
    reader->at = at;
}

static bool take_components(struct reader *reader)
{
    reader->at += *reader->at == '.';
    if (!take_component(reader))
        return false;
    while (take_small_numbers(reader), *reader->at == '.' || *reader->at == '[') {
        bool bracketed = *reader->at++ == '[';
        if (!take_component(reader) || (bracketed && *reader->at != ']'))
            return false;
        reader->at += bracketed;
    }
    return strchr(" \t\n=|", *reader->at) != NULL;
}

enum name_kind walk_parse_name(const char *text, struct walk_name *name)
{
    struct reader reader = {.at = text, .name = name};

    name->oid.length = 0;
    take_module(&reader);

    bool whole = take_components(&reader);
    name->end = reader.at;
    name->mapping = mib_of(name);
    if (!name->mapping && !reader.is_ours)
        return NAME_FOREIGN;
    return whole && name->mapping && !reader.lost ? NAME_OURS : NAME_GARBLED;
}

bool walk_parse_pointer(const char *text, struct mib_value *value)
{
    struct walk_name name = {.of_tunnels = true};
    struct reader reader = {.at = text, .name = &name, .is_pointer = true};

    take_module(&reader);
    if (!take_components(&reader) || reader.lost || reader.at[strspn(reader.at, " \t")])
        return false;
    value->length = name.oid.length;
    memcpy(value->ids, name.oid.ids, name.oid.length * sizeof *value->ids);
    return true;
}
