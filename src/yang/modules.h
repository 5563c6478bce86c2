/* The files of yang/, built into the programs so that they run from anywhere. */
#ifndef YANG_MODULES_H
#define YANG_MODULES_H

/* NULL if we have no such module. */
const char *yang_module_text(const char *name);

#endif
