/*
 * Lines on stderr. In the daemon a thread of its own writes them, since stderr may be a full pipe
 * or a slow disk, and a flood is cut down to a count.
 */
#ifndef BASE_LOG_H
#define BASE_LOG_H

#include "base/util.h"

enum log_level {
    LOG_LEVEL_ERROR,
    LOG_LEVEL_WARNING,
    LOG_LEVEL_INFO,
};

/* Until log_start_thread, lines are written at once and none is left out. */
void log_set_program(const char *name);
void log_start_thread(void);

/* For unit tests and fuzzers. */
void log_silence(void);

/* Waits a short time for the queued lines to be written. */
void log_flush(void);

/* Control characters are escaped, so text from files and peers is safe to pass. */
void log_line(enum log_level level, const char *format, ...) PRINTF_LIKE(2, 3);

#define log_error(...) log_line(LOG_LEVEL_ERROR, __VA_ARGS__)
#define log_warning(...) log_line(LOG_LEVEL_WARNING, __VA_ARGS__)
#define log_info(...) log_line(LOG_LEVEL_INFO, __VA_ARGS__)

#endif
