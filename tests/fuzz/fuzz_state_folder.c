/*
 * A start with a state folder whose files are damaged. The input is the file `format`, a NUL, and
 * the stored configuration. The folder is made in the current one.
 */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/file.h"
#include "pcepd/config_store.h"
#include "tests/fuzz/fuzz.h"

static void put_file(const char *path, struct cursor content)
{
    FILE *file = fopen(path, "wb");

    REQUIRE(file);
    REQUIRE(!content.left || fwrite(content.at, content.left, 1, file) == 1);
    REQUIRE(fclose(file) == 0);
}

/* Good or bad, the user's changes are never thrown away. */
static void check_stored(const struct state_folder *folder, struct cursor content)
{
    struct digest no_file = digest_of(&(struct buffer){0});
    char *path = state_folder_running_path(folder, &no_file);
    struct model model;
    struct config_store store = {.schema = fuzz_schema(), .folder = folder, .model = &model};
    struct buffer after = {0};
    struct error error = {""};

    model_init(&model, 0);
    put_file(path, content);
    REQUIRE_WITH(config_store_open(&store, &error) || strstr(error.text, path), error.text);
    REQUIRE(file_read(path, CONFIG_SIZE_LIMIT, &after, &error) && after.length == content.left);
    REQUIRE(!after.length || memcmp(after.data, content.at, after.length) == 0);
    config_store_close(&store);
    model_free(&model);
    buffer_free(&after);
    unlink(path);
    free(path);
}

void fuzz_one(struct cursor input)
{
    struct cursor format = cursor_take(&input, strnlen((const char *)input.at, input.left));
    char name[] = "state-XXXXXX";
    struct buffer path = {0};
    struct state_folder folder;
    struct error error = {""};

    cursor_u8(&input);
    REQUIRE(mkdtemp(name));
    buffer_printf(&path, "%s/format", name);
    put_file(path.data, format);
    if (state_folder_open(&folder, name, &error))
        check_stored(&folder, input);
    else
        REQUIRE_WITH(strstr(error.text, path.data), error.text);
    state_folder_close(&folder);
    unlink(path.data);
    REQUIRE(rmdir(name) == 0);
    buffer_free(&path);
}
