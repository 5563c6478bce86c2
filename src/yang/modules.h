/* The files of yang/, built into the programs so that they run from anywhere. */
#ifndef YANG_MODULES_H
#define YANG_MODULES_H

#include <stddef.h>

/* Defines `symbol` as the text of a file in yang/. */
#define EMBED(symbol, file)                                                                        \
    __asm__(".pushsection .rodata\n" #symbol ": .incbin \"yang/" file "\"\n.byte 0\n.popsection"); \
    extern const char(symbol)[] __attribute__((visibility("hidden")))

/* NULL if we have no such module to go with that revision of ietf-pcep. */
const char *yang_module_text(const char *name, const char *revision);

/* For going through them; NULL after the last. */
const char *yang_module_name(size_t position);

#endif
