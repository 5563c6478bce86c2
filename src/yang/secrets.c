#include "yang/secrets.h"

#include <string.h>

#include "yang/input.h"

#define SECRET_LEAVES 4

/* The leaves, and then the containers that they are in. */
static const char *const names[] = {"authentication-key",
                                    "keystring",
                                    "hexadecimal-string",
                                    "cleartext-private-key",
                                    "authentication",
                                    "key-string",
                                    "keystore"};

static bool is_among_first(size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++)
        if (strcmp(names[i], name) == 0)
            return true;
    return false;
}

bool secrets_is_named(const char *name)
{
    return is_among_first(SECRET_LEAVES, name);
}

bool secrets_lie_in(const char *name)
{
    return is_among_first(COUNT_OF(names), name) || strcmp(name, "auth") == 0;
}

static struct sorted find_secrets(const struct lyd_node *tree)
{
    struct sorted secrets = {0};

    for (; tree; tree = tree->next)
        for (struct lyd_node *node = lyd_child(tree); node; node = input_next_below(node, tree))
            if (is_among_first(SECRET_LEAVES, LYD_NAME(node)))
                sorted_append(&secrets, node);
    return secrets;
}

size_t secrets_count(const struct lyd_node *tree)
{
    struct sorted secrets = find_secrets(tree);
    size_t count = secrets.count;

    sorted_free(&secrets, NULL);
    return count;
}

static void free_leaf(void *item)
{
    struct lyd_node *leaf = item;
    struct lyd_node *parent = lyd_parent(leaf);

    if (strcmp(LYD_NAME(leaf), "cleartext-private-key") == 0) {
        lyd_new_term(parent, NULL, "hidden-private-key", "", 0, NULL);
        lyd_free_tree(yang_child(parent, "private-key-format"));
    }
    lyd_free_tree(leaf);
}

void secrets_remove(struct lyd_node *tree)
{
    struct sorted secrets = find_secrets(tree);

    sorted_free(&secrets, free_leaf);
}

static bool mentions_secrets(const char *text)
{
    for (size_t i = 0; i < COUNT_OF(names); i++)
        if (strstr(text, names[i]))
            return true;
    return strstr(text, "key-chain") || strstr(text, "auth\"") || strstr(text, "<auth");
}

/* `place` is what comes before the message, and ends in a path, a colon and a space. */
static bool ends_in_secret(const char *place, size_t length)
{
    /* There, a key is easily put into the leaf beside its own. */
    static const char *const steps[] = {"/auth/", "/auth:", ":keystore/"};

    for (size_t i = 0; i < COUNT_OF(steps); i++)
        if (memmem(place, length, steps[i], strlen(steps[i])))
            return true;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        size_t name = strlen(names[i]);
        if (length >= name + 2 && memcmp(place + length - name - 2, names[i], name) == 0)
            return true;
    }
    return false;
}

/*
 * A complaint of syntax may quote any text near the fault, and one of a value quotes that value.
 * The others quote only names.
 */
bool secrets_fail(const struct yang_schema *schema, const char *text, struct error *error)
{
    const struct ly_err_item *first = ly_err_first(schema->context);
    struct error message = {""};

    if (!first || !mentions_secrets(text) || first->vecode == LYVE_REFERENCE ||
        (first->vecode == LYVE_SYNTAX_JSON && !strstr(first->msg, "followed by")))
        return yang_fail(schema, error);

    bool is_of_value = first->vecode == LYVE_DATA;
    error_format(&message, "%.*s", (int)strcspn(first->msg, "\"'\\\n"), first->msg);
    yang_fail(schema, error);

    char *start = strstr(error->text, message.text);
    if (!start || (is_of_value && !ends_in_secret(error->text, (size_t)(start - error->text))))
        return false;

    size_t length = strlen(message.text);
    while (length && strchr(" -(.", message.text[length - 1]))
        length--;
    start[length] = '\0';
    message = *error;
    return FAIL(error, "%s; " SECRETS_WITHHELD, message.text);
}
