/*
 * One cell of a walk, which may span lines. A line is broken by an LF in a string, by net-snmp
 * after some hex, by a terminal at its width or by a mailer at a space. Nothing marks which, so
 * each way to mend it is tried, and the object's type decides.
 */
#ifndef MAPPING_WALK_RECORD_H
#define MAPPING_WALK_RECORD_H

#include "mapping/walk_line.h"
#include "mapping/walk_syntax.h"

#define WALK_RECORD_LINE_LIMIT 24 /* an IPv6 address of sixteen LF octets takes 17 */
#define WALK_STRING_LINE_LIMIT (MIB_OCTET_LIMIT + WALK_RECORD_LINE_LIMIT)
#define WALK_RECORD_SIZE_LIMIT 2048

/* What a line break stands for. */
enum walk_glue {
    GLUE_ITSELF,           /* octets of a string */
    GLUE_ITSELF_BUT_A_CR,  /* the same in a file that was converted to CRLF */
    GLUE_NOTHING,          /* wrapped at a width */
    GLUE_SPACE,            /* wrapped at spaces */
    GLUE_SPACE_IF_SHORT,   /* wrapped at a width, then trimmed */
    GLUE_NEWLINE_IF_SHORT, /* wrapped at a width, and an LF in a string */
    GLUE_KINDS,
    GLUE_AS_WRAPPED, /* as the numbers of the walk show that it was */
};

/* A string of any length fits however it is mended, so there the rest of the walk decides. */
struct walk_wrap {
    bool is_measured;
    size_t width;     /* 0 if no number is wrapped */
    size_t narrowest; /* of the lines that were */
};

/* Keep it for the whole walk. */
struct walk_record {
    const char *walk;
    struct walk_wrap wrap;
    struct walk_line lines[WALK_STRING_LINE_LIMIT];
    size_t count;
    enum walk_glue glue;
    struct buffer joined;
    size_t widest; /* of our lines so far */

    struct walk_name name;
    bool known_object;
    struct mib_address at;
    enum value_kind kind;
    struct mib_value value;
    struct error error;

    struct walk_name next_name;
    const char *known_start; /* each line is asked about twice: ahead of time, and in its turn */
};

void walk_record_init(struct walk_record *record, const char *walk, bool of_tunnels);

/* Whether a break in the record's text might stand for something else than it was taken for. */
bool walk_record_has_doubtful_break(const struct walk_record *record);

/* Where our name starts: at the start, or behind a pager's, a logger's or a mail's prefix. */
const char *walk_record_find(struct walk_record *record, struct walk_line line);

/* Reads the most lines that make one cell; a prompt never does. Else `record->error` says why. */
bool walk_record_read(struct walk_record *record, const char *start);

#endif
