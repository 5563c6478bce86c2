#include "yang/recording_file.h"

#include <string.h>

#include "base/file.h"
#include "base/log.h"
#include "base/text.h"
#include "mapping/walk.h"
#include "yang/document.h"
#include "yang/import.h"
#include "yang/prune.h"
#include "yang/secrets.h"
#include "yang/te_import.h"

#define SPACE " \t\r\n"
#define PCEP_NAMESPACE "xmlns=\"" DOCUMENT_PCEP_NAMESPACE "\""
#define TE_NAMESPACE "xmlns=\"urn:ietf:params:xml:ns:yang:ietf-te\""

static bool starts_with(const char *text, const char *start)
{
    return text_starts_with(text + strspn(text, SPACE), start);
}

/* A walk may start with a prompt such as {master} or <router>, and a document with a mistake. */
static bool is_document(const char *text)
{
    text += strspn(text, SPACE);
    if (*text == '{' && (starts_with(text + 1, "\"") || starts_with(text + 1, "}")))
        return true;
    if (*text == '<' &&
        (text[1] == '?' || text[1] == '!' || strstr(text, "</") || strstr(text, "xmlns")))
        return true;
    return strstr(text, "\"ietf-pcep:pcep\"") || strstr(text, "'ietf-pcep:pcep'") ||
           strstr(text, "<pcep " PCEP_NAMESPACE);
}

/* A RESTCONF reply for the entity starts one level down. */
static void add_root_if_missing(struct buffer *text, LYD_FORMAT format)
{
    const char *start = buffer_text(text) + strspn(buffer_text(text), SPACE);
    bool is_json = format == LYD_JSON;
    struct buffer whole = {0};

    if (is_json ? !starts_with(start + 1, "\"ietf-pcep:entity\"")
                : !starts_with(start, "<entity " PCEP_NAMESPACE))
        return;
    buffer_puts(&whole, is_json ? "{\"ietf-pcep:pcep\":" : "<pcep " PCEP_NAMESPACE ">");
    buffer_append(&whole, text->data, text->length);
    buffer_puts(&whole, is_json ? "}" : "</pcep>");
    buffer_free(text);
    *text = whole;
}

static bool import_entity(const struct yang_schema *schema, const struct lyd_node *tree,
                          struct recording *recording, struct error *error)
{
    const struct lyd_node *node = yang_entity_node(tree);

    if (!node)
        return FAIL(error, "it has no PCEP entity, %s", map_row_paths[ROW_ENTITY]);
    if (yang_next_instance(node) || yang_next_instance(lyd_parent(node)))
        return yang_fail_at(node, "given twice; a document holds one entity", error);

    struct entity *entity = yang_import(schema, node, error);
    if (entity)
        model_add_entity(&recording->model, entity);
    recording->has_index = yang_child(node, "index") || yang_child(node, "mib-index");
    return entity != NULL;
}

struct document {
    const struct yang_schema *schema;
    const char *name;
    LYD_FORMAT format;
    struct tally skipped;
    bool is_quiet; /* about what is skipped */
};

static bool import_tree(const struct document *document, const struct lyd_node *tree,
                        struct recording *recording, struct error *error)
{
    const struct yang_schema *schema = document->schema;
    struct lyd_node *te = NULL;

    if (schema->own_module)
        lyd_find_sibling_val(tree, schema->row_nodes[ROW_TE], NULL, 0, &te);
    if (te && !yang_te_import(schema, document->name, te, recording, error))
        return false;
    return (!yang_entity_node(tree) && !tunnel_state_is_empty(&recording->model.tunnels)) ||
           import_entity(schema, tree, recording, error);
}

/*
 * It is not validated: devices leave out mandatory leaves, as RFC 9826's own example does. The text
 * is used up.
 */
static bool read_prepared(struct document *document, struct buffer *content, bool with_te,
                          struct recording *recording, struct error *error)
{
    const struct yang_schema *schema = document->schema;
    LYD_FORMAT format = document->format;
    struct lyd_node *tree = NULL;
    bool ok = yang_prune(schema, content, format, with_te, &document->skipped, error) &&
              (format != LYD_JSON || document_finish_json(content, error));

    if (!document->is_quiet)
        yang_warn_of_skipped(&document->skipped, document->name);
    if (ok)
        add_root_if_missing(content, format);
    ok = ok && (!lyd_parse_data_mem(schema->context, buffer_text(content), format,
                                    LYD_PARSE_ONLY | LYD_PARSE_STRICT, 0, &tree) ||
                secrets_fail(schema, buffer_text(content), error));
    buffer_free(content);
    ok = ok && import_tree(document, tree, recording, error);
    lyd_free_all(tree);
    return ok;
}

/* A fault among the tunnels does not cost a document its entity. */
static bool read_both_parts(struct document *document, struct buffer *content,
                            struct recording *recording, struct error *error)
{
    struct buffer copy = {0};
    struct error cause;

    buffer_append(&copy, content->data, content->length);
    document->is_quiet = true;
    if (read_prepared(document, &copy, true, recording, &cause)) {
        yang_warn_of_skipped(&document->skipped, document->name);
        return true;
    }
    document->is_quiet = false;
    tally_free(&document->skipped);
    tunnel_state_free(&recording->model.tunnels);
    if (!read_prepared(document, content, false, recording, error))
        return false;
    log_warning("%s: %s; ietf-te is skipped until that is mended", document->name, cause.text);
    return true;
}

static bool read_document(const struct yang_schema *schema, const char *name,
                          struct buffer *content, struct recording *recording, struct error *error)
{
    struct document document = {.name = name, .is_quiet = recording->is_daemons};

    text_warn_if_guessed(content, name);
    if (!document_prepare_for_pruning(content, &document.format, error))
        return false;
    document.schema = yang_recognise(schema, content, document.format);

    bool is_json = document.format == LYD_JSON;
    bool has_te = document.schema->own_module &&
                  strstr(buffer_text(content), is_json ? "\"ietf-te:te\"" : "<te " TE_NAMESPACE);
    bool has_pcep = strstr(buffer_text(content), is_json ? "\"ietf-pcep:" : PCEP_NAMESPACE);
    bool ok = has_te && has_pcep && !recording->is_daemons
                  ? read_both_parts(&document, content, recording, error)
                  : read_prepared(&document, content, has_te, recording, error);
    tally_free(&document.skipped);
    return ok;
}

bool recording_read(const struct yang_schema *schema, const char *name, struct buffer *content,
                    struct recording *recording, struct error *error)
{
    bool ok = text_narrow(content, error);

    if (ok && !buffer_text(content)[strspn(buffer_text(content), SPACE)])
        ok = FAIL(error, "it is empty, and so has no PCEP objects");
    ok = ok && (is_document(content->data) ? read_document(schema, name, content, recording, error)
                                           : walk_read(name, content, recording, error));
    buffer_free(content);
    return ok;
}

bool recording_read_file(const struct yang_schema *schema, const char *path,
                         struct recording *recording, struct error *error)
{
    const char *name = file_display_name(path);
    struct buffer content = {0};
    bool ok =
        file_read(path, RECORDING_SIZE_LIMIT, &content, error) &&
        (recording_read(schema, name, &content, recording, error) || FAIL_IN(error, "%s", name));

    buffer_free(&content);
    return ok;
}
