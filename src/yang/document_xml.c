/*
 * libxml2 reads the XML as a stream, and it is written again in the plain form that libyang takes:
 * no NETCONF or RESTCONF envelope, CDATA, comments or attributes. A DTD is refused outright, so no
 * entity is ever expanded or fetched.
 */
#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <string.h>

#include "base/text.h"
#include "yang/document.h"
#include "yang/secrets.h"

#define SPACE " \t\n"
#define NETCONF_DELIMITER "]]>]]>"
#define FIRST_CHUNK_SIZE ((size_t)256) /* a root may be small, and one of many */
#define CHUNK_SIZE ((size_t)65536)
#define ATTRIBUTE_FIELDS 5 /* name, prefix, namespace, start and end of the value */
#define ATTRIBUTE_LIMIT 256

/* Namespaces are written out wherever they change, so a small file could grow without bound. */
#define GROWTH_LIMIT 32
#define GROWTH_ALLOWANCE ((size_t)1 << 20)

static const char *const envelopes[] = {"rpc-reply", "rpc", "action", "data", "config", NULL};

/* These say where a value came from or how to merge it, and change nothing in a whole document. */
static const char *const harmless_attributes[] = {"origin",
                                                  "default",
                                                  "operation",
                                                  "schemaLocation",
                                                  "changed-seconds",
                                                  "changed-localtime",
                                                  "commit-seconds",
                                                  "commit-localtime",
                                                  "commit-user",
                                                  "style",
                                                  NULL};

struct level {
    bool is_envelope;
    bool is_secret;
    const char *namespace; /* libxml2 keeps these for the whole parse */
    int prefix_count;
};

struct prefix {
    const char *name;
    const char *namespace;
};

struct rewriter {
    xmlParserCtxt *parser;
    struct error *error;
    bool for_pruning;
    bool has_one_root;
    bool failed;
    struct buffer out;
    const char *input;
    size_t input_length;
    size_t start;     /* of what this parser reads */
    size_t next_root; /* where another must go on, or 0 */
    size_t out_line;
    size_t skipped_lines;
    struct level levels[DOCUMENT_DEPTH_LIMIT + 1]; /* [0] stands for the document */
    size_t depth;
    struct buffer envelope_prefixes; /* struct prefix */
    struct buffer value;
    bool has_children;
};

static bool is_one_of(const xmlChar *name, const char *const *names)
{
    while (*names && strcmp(*names, (const char *)name) != 0)
        names++;
    return *names != NULL;
}

static size_t current_line(const struct rewriter *rewriter)
{
    return rewriter->skipped_lines + (size_t)xmlSAX2GetLineNumber(rewriter->parser);
}

static void refuse(struct rewriter *rewriter, const char *cause, const char *name)
{
    if (!rewriter->failed)
        error_format(rewriter->error, "line %zu: %.*s%s", current_line(rewriter),
                     (int)strcspn(cause, "\n"), cause, name);
    rewriter->failed = true;
}

static void stop(struct rewriter *rewriter, const char *cause, const xmlChar *name)
{
    refuse(rewriter, cause, name ? (const char *)name : "");
    xmlStopParser(rewriter->parser);
}

static void put_escaped(struct buffer *out, const char *text, size_t length)
{
    for (size_t at = 0; at < length;) {
        size_t plain = strcspn(text + at, "<>&\"@\n\r");
        plain = LESSER(plain, length - at);
        buffer_append(out, text + at, plain);
        at += plain;
        if (at < length)
            buffer_printf(out, "&#%d;", text[at++]);
    }
}

static void put_declaration(struct buffer *out, const char *prefix, const char *namespace)
{
    buffer_printf(out, " xmlns%s%s=\"", prefix ? ":" : "", prefix ? prefix : "");
    put_escaped(out, namespace, strlen(namespace));
    buffer_puts(out, "\"");
}

/* Values may use prefixes, so they are all kept; those of envelopes move to the first real node. */
static void put_prefixes(struct rewriter *rewriter, size_t inherited, const struct prefix *own,
                         size_t own_count)
{
    const struct prefix *outer = (const struct prefix *)rewriter->envelope_prefixes.data;

    for (size_t i = 0; i < inherited + own_count; i++) {
        const struct prefix *prefix = i < inherited ? &outer[i] : &own[i - inherited];
        bool hidden = !prefix->name;
        for (size_t j = i + 1; i < inherited && j < inherited + own_count && !hidden; j++)
            hidden = prefix->name == (j < inherited ? outer[j] : own[j - inherited]).name;
        if (!hidden)
            put_declaration(&rewriter->out, prefix->name, prefix->namespace);
    }
}

static void put_attributes(struct rewriter *rewriter, int count, const xmlChar **fields)
{
    for (; count > 0; count--, fields += ATTRIBUTE_FIELDS) {
        bool deletes = xmlStrEqual(fields[0], BAD_CAST "operation") &&
                       (!xmlStrncmp(fields[3], BAD_CAST "delete", 6) ||
                        !xmlStrncmp(fields[3], BAD_CAST "remove", 6));
        if (!deletes && is_one_of(fields[0], harmless_attributes))
            continue;
        if (deletes || !rewriter->for_pruning) {
            bool is_secret = rewriter->levels[rewriter->depth].is_secret;
            stop(rewriter, "this attribute cannot be honoured: ",
                 is_secret ? BAD_CAST SECRETS_WITHHELD : fields[0]);
            return;
        }
        buffer_printf(&rewriter->out, " @%s", (const char *)fields[0]);
    }
}

/* A vendor's node may mix text and elements. If the text outlasts pruning, libyang refuses it. */
static void check_no_text(struct rewriter *rewriter)
{
    const char *value = buffer_text(&rewriter->value);
    const struct level *level = &rewriter->levels[rewriter->depth];
    bool has_text = value[strspn(value, SPACE)];

    if (has_text && rewriter->for_pruning && !level->is_envelope &&
        !strstr(level->namespace, DOCUMENT_PCEP_NAMESPACE))
        put_escaped(&rewriter->out, value, rewriter->value.length);
    else if (has_text)
        stop(rewriter, "text between elements", NULL);
    buffer_truncate(&rewriter->value, 0);
}

static void on_start(void *context, const xmlChar *name, const xmlChar *prefix,
                     const xmlChar *namespace, int declaration_count, const xmlChar **declarations,
                     int attribute_count, int defaulted_count, const xmlChar **attributes)
{
    struct rewriter *rewriter = context;
    const struct level *parent = &rewriter->levels[rewriter->depth];
    struct level level = {parent->is_envelope && is_one_of(name, envelopes),
                          parent->is_secret || secrets_lie_in((const char *)name),
                          namespace ? (const char *)namespace : "", declaration_count};

    (void)prefix;
    (void)defaulted_count;
    check_no_text(rewriter);
    if (rewriter->depth == DOCUMENT_DEPTH_LIMIT)
        stop(rewriter, "nested deeper than the limit of " TEXT_OF(DOCUMENT_DEPTH_LIMIT), NULL);
    else if (parent->is_envelope && xmlStrEqual(name, BAD_CAST "rpc-error"))
        stop(rewriter, "the device answered with an rpc-error, not with data", NULL);
    else if (rewriter->for_pruning && parent->is_envelope && !namespace &&
             xmlStrEqual(name, BAD_CAST "pcep"))
        stop(rewriter, "<pcep> needs xmlns=\"" DOCUMENT_PCEP_NAMESPACE "\"", NULL);
    else if (rewriter->out.length / GROWTH_LIMIT > rewriter->input_length + GROWTH_ALLOWANCE)
        stop(rewriter, "its namespaces are too long or too many for so many elements", NULL);
    if (rewriter->failed)
        return;

    rewriter->levels[++rewriter->depth] = level;
    rewriter->has_children = false;
    if (level.is_envelope) {
        buffer_append(&rewriter->envelope_prefixes, declarations,
                      (size_t)declaration_count * sizeof(struct prefix));
        return;
    }
    for (size_t line = current_line(rewriter); rewriter->out_line < line; rewriter->out_line++)
        buffer_puts(&rewriter->out, "\n");
    buffer_puts(&rewriter->out, "<");
    buffer_puts(&rewriter->out, (const char *)name);
    if (parent->is_envelope || strcmp(parent->namespace, level.namespace) != 0)
        put_declaration(&rewriter->out, NULL, level.namespace);
    put_prefixes(rewriter,
                 parent->is_envelope ? rewriter->envelope_prefixes.length / sizeof(struct prefix)
                                     : 0,
                 (const struct prefix *)declarations, (size_t)declaration_count);
    put_attributes(rewriter, attribute_count, attributes);
    buffer_puts(&rewriter->out, ">");
}

/* Pretty-printers put a value on a line of its own; the line breaks are not part of it. */
static void put_value(struct rewriter *rewriter)
{
    const char *value = buffer_text(&rewriter->value);
    size_t length = rewriter->value.length;
    size_t indent = strspn(value, SPACE);

    if (memchr(value, '\n', indent)) {
        value += indent;
        length -= indent;
        while (length && strchr(SPACE, value[length - 1]))
            length--;
    }
    put_escaped(&rewriter->out, value, length);
    buffer_truncate(&rewriter->value, 0);
}

static void on_end(void *context, const xmlChar *name, const xmlChar *prefix,
                   const xmlChar *namespace)
{
    struct rewriter *rewriter = context;

    (void)prefix;
    (void)namespace;
    if (rewriter->failed)
        return;
    if (rewriter->has_children || rewriter->levels[rewriter->depth].is_envelope)
        check_no_text(rewriter);

    const struct level *level = &rewriter->levels[rewriter->depth--];
    if (level->is_envelope) {
        buffer_truncate(&rewriter->envelope_prefixes,
                        rewriter->envelope_prefixes.length -
                            (size_t)level->prefix_count * sizeof(struct prefix));
    } else {
        if (!rewriter->has_children)
            put_value(rewriter);
        buffer_puts(&rewriter->out, "</");
        buffer_puts(&rewriter->out, (const char *)name);
        buffer_puts(&rewriter->out, ">");
    }
    rewriter->has_children = true;
}

static void on_text(void *context, const xmlChar *text, int length)
{
    buffer_append(&((struct rewriter *)context)->value, text, (size_t)length);
}

static void on_doctype(void *context, const xmlChar *name, const xmlChar *public_id,
                       const xmlChar *system_id)
{
    (void)name;
    (void)public_id;
    (void)system_id;
    stop(context, "a DTD is not allowed", NULL);
}

/* A whole datastore without an envelope has a root for each module, which XML does not allow. */
static bool find_next_root(struct rewriter *rewriter)
{
    long consumed = xmlByteConsumed(rewriter->parser);
    size_t at = rewriter->start + (size_t)consumed;

    if (rewriter->has_one_root || !rewriter->has_children || consumed <= 0 ||
        at >= rewriter->input_length || rewriter->input[at] != '<')
        return false;
    rewriter->next_root = at;
    rewriter->skipped_lines = current_line(rewriter) - 1;
    return true;
}

#if LIBXML_VERSION >= 21200
static void on_problem(void *context, const xmlError *problem)
#else
static void on_problem(void *context, xmlError *problem)
#endif
{
    struct rewriter *rewriter = context;
    bool ends_badly = problem->code == XML_ERR_DOCUMENT_END;
    bool is_cut_off = ends_badly && (rewriter->depth > 0 || !rewriter->has_children);

    if (rewriter->next_root || (ends_badly && !is_cut_off && find_next_root(rewriter)))
        return;
    /* Vendors have namespaces that are not URIs. */
    if (problem->level < XML_ERR_ERROR || problem->code == XML_WAR_NS_URI)
        return;
    if (is_cut_off)
        refuse(context, "the document is cut off", "");
    else if (rewriter->levels[rewriter->depth].is_secret)
        refuse(context, "bad XML, such as a bare & or <; " SECRETS_WITHHELD, "");
    else
        refuse(context, problem->message, "");
}

/* The length without the end-of-message mark of a saved NETCONF 1.0 session. */
static size_t length_without_delimiter(const char *text, size_t length)
{
    size_t mark = strlen(NETCONF_DELIMITER);

    while (length && strchr(SPACE, text[length - 1]))
        length--;
    if (length >= mark && memcmp(text + length - mark, NETCONF_DELIMITER, mark) == 0)
        length -= mark;
    return length;
}

/* libxml2 compares each attribute of a tag with every other, before we hear of the tag. */
bool document_check_attribute_counts(const char *text, struct error *error)
{
    for (const char *at = text; (at = strchr(at, '<'));) {
        const char *tag = at++;
        size_t count = 0;
        while (*at != '!' && *(at += strcspn(at, "<>\"'")) && *at != '<' && *at != '>') {
            const char ends[] = {*at, '<', '\0'};
            at += 1 + strcspn(at + 1, ends);
            at += *at == ends[0];
            if (++count > ATTRIBUTE_LIMIT)
                return FAIL(error, "line %zu: more than the limit of %d attributes in a tag",
                            text_line_at(text, (size_t)(tag - text)), ATTRIBUTE_LIMIT);
        }
    }
    return true;
}

static void parse_root(struct rewriter *rewriter, size_t end)
{
    xmlSAXHandler handlers = {
        .initialized = XML_SAX2_MAGIC,
        .startElementNs = on_start,
        .endElementNs = on_end,
        .characters = on_text,
        .cdataBlock = on_text,
        .ignorableWhitespace = on_text,
        .internalSubset = on_doctype,
        .serror = on_problem,
    };
    size_t size = FIRST_CHUNK_SIZE;

    rewriter->next_root = 0;
    rewriter->has_children = false;
    rewriter->parser = xmlCreatePushParserCtxt(&handlers, rewriter, NULL, 0, NULL);
    if (!rewriter->parser) {
        rewriter->failed = !FAIL(rewriter->error, "cannot start the XML parser");
        return;
    }
    xmlCtxtUseOptions(rewriter->parser, XML_PARSE_NONET | XML_PARSE_IGNORE_ENC);
    for (size_t at = rewriter->start; at < end && !rewriter->failed && !rewriter->next_root;
         at += size) {
        size = LESSER(end - at, LESSER(2 * size, CHUNK_SIZE));
        xmlParseChunk(rewriter->parser, rewriter->input + at, (int)size, at + size == end);
    }
    xmlFreeParserCtxt(rewriter->parser);
}

void document_init(void)
{
    xmlInitParser();
}

bool document_prepare_xml(struct buffer *text, enum document_kind kind, struct error *error)
{
    size_t start = strspn(text->data, SPACE);
    size_t end = length_without_delimiter(text->data, text->length);
    struct rewriter rewriter = {.error = error,
                                .for_pruning = kind == DOCUMENT_FOR_PRUNING,
                                .has_one_root = kind == DOCUMENT_OPERATION,
                                .input = text->data,
                                .input_length = text->length,
                                .start = start,
                                .out_line = 1,
                                .skipped_lines = text_line_at(text->data, start) - 1,
                                .levels[0].is_envelope = true};

    if (!document_check_attribute_counts(text->data, error))
        return false;
    do {
        parse_root(&rewriter, end);
        rewriter.start = rewriter.next_root;
    } while (rewriter.start && !rewriter.failed);
    buffer_free(&rewriter.envelope_prefixes);
    buffer_free(&rewriter.value);
    buffer_free(text);
    *text = rewriter.out;
    return !rewriter.failed;
}
