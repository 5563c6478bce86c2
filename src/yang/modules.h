/* The files of yang/, built into the programs so that they run from anywhere. */
#ifndef YANG_MODULES_H
#define YANG_MODULES_H

/* NULL if we have no such module to go with that revision of ietf-pcep. */
const char *yang_module_text(const char *name, const char *revision);

#endif
