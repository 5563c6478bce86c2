#include "base/tally.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct remark *find(const struct tally *tally, const char *text)
{
    for (size_t i = 0; i < tally->remarks.count; i++)
        if (strcmp(((struct remark *)tally->remarks.items[i])->text, text) == 0)
            return tally->remarks.items[i];
    return NULL;
}

struct remark *tally_add(struct tally *tally, const char *format, ...)
{
    char text[400];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    struct remark *remark = find(tally, text);
    if (!remark && tally->remarks.count >= TALLY_LIMIT) {
        snprintf(text, sizeof text, "others like these");
        remark = find(tally, text);
    }
    if (!remark) {
        remark = xcalloc(1, sizeof *remark + strlen(text) + 1);
        memcpy(remark->text, text, strlen(text) + 1);
        sorted_append(&tally->remarks, remark);
    }
    remark->count++;
    return remark;
}

void tally_free(struct tally *tally)
{
    sorted_free(&tally->remarks, free);
}
