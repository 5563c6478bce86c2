/* What the files of an edit share. */
#ifndef YANG_EDIT_INTERNAL_H
#define YANG_EDIT_INTERNAL_H

#include <libxml/tree.h>

#include "yang/edit.h"
#include "yang/tree.h"

enum edit_mark {
    MARK_WRITTEN = 1,       /* by the user, now or before; any other node is a reader's default */
    MARK_MENTIONED = 2,     /* by this edit */
    MARK_GIVEN = 4,         /* this edit sets it, or something below it */
    MARK_TOUCHED = 8,       /* this edit changes it, or something below it */
    MARK_OWNS_LIST = 16,    /* an entry in it was edited, so the readers' entries stay as well */
    MARK_KEPT = 32,         /* it is hidden with a secret, and a replacement leaves it */
    MARK_HAS_DEFAULTS = 64, /* YANG's, which were added below it for the conditions */
    MARK_COMBINATIONS = 128,
};

enum edit_insert {
    INSERT_FIRST,
    INSERT_LAST,
    INSERT_BEFORE,
    INSERT_AFTER,
    INSERT_UNSAID,
};

struct edit {
    const struct yang_schema *schema;
    const struct edit_request *request;
    struct lyd_node *tree; /* the first top-level node */
    struct edit_result *result;
    struct rpc_error *error;
};

/* An element of the request. */
struct edit_item {
    xmlNode *element;
    struct lyd_node *parent; /* in the tree; NULL at the top */
    const struct lysc_node *schema;
    enum edit_operation operation;
    enum edit_insert insert;
    const xmlAttr *anchor; /* `key` or `value` */
    bool is_default;       /* RFC 6243's attribute */
};

/* edit_draft.c: the tree that is edited. */
bool edit_draft_open(struct edit *edit, const struct buffer *effective,
                     const struct buffer *written);
bool edit_draft_print(struct edit *edit);
bool edit_has_mark(const struct lyd_node *node, enum edit_mark mark);
void edit_mark(struct lyd_node *node, unsigned marks);
void edit_mark_upwards(struct lyd_node *node, unsigned marks);
struct lyd_node *edit_first_child(const struct edit *edit, const struct lyd_node *parent);
void edit_free_node(struct edit *edit, struct lyd_node *node);

/* These count and name a change. Dropping a reader's default is none. */
void edit_note(struct edit *edit, const char *verb, struct lyd_node *node);
void edit_drop(struct edit *edit, struct lyd_node *node);

/* edit_xml.c: the request. `*content` is the element that holds the top-level ones. */
xmlDoc *edit_xml_parse(const struct edit *edit, xmlNode **content);

/* Fills in an item that has its element, its parent and the parent's operation. */
bool edit_xml_read(const struct edit *edit, struct edit_item *item);
bool edit_xml_check_no_text(const struct edit *edit, const xmlNode *element,
                            const struct lyd_node *node);

/* edit_node.c: new nodes, which are in no tree. NULL with the error set. */
struct lyd_node *edit_node_of(const struct edit *edit, const struct edit_item *item);
struct lyd_node *edit_node_of_anchor(const struct edit *edit, const struct edit_item *item);

/* edit_conditions.c: what goes because of what came. */
bool edit_settle_choices(struct edit *edit, struct lyd_node *parent);
void edit_settle_conditions(struct edit *edit);

/* edit_error.c. The path is the node's, and then the child's if there is one. All return false. */
bool edit_refuse(const struct edit *edit, const char *tag, const struct lyd_node *node,
                 const struct lysc_node *child, const char *format, ...) PRINTF_LIKE(5, 6);
bool edit_blame(const struct edit *edit, const char *element, const char *attribute);
bool edit_fail_in_libyang(const struct edit *edit);

#endif
