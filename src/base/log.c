#include "base/log.h"

#include <pthread.h>
#include <time.h>
#include <unistd.h>

#include "base/buffer.h"
#include "base/file.h"
#include "base/rate_window.h"
#include "base/text.h"
#include "base/thread.h"

/* For each level, so that a flood of notices cannot hide an error. */
#define LINES_PER_SECOND 100
#define BACKLOG_LIMIT ((size_t)256 * 1024)

static const char *const level_labels[] = {"error: ", "warning: ", ""};

static struct {
    pthread_mutex_t lock;
    pthread_cond_t changed;
    const char *program;
    bool silent;
    bool threaded;
    bool writing;
    struct buffer backlog;
    struct rate_window recent[COUNT_OF(level_labels)];
    unsigned long left_out;
} logger = {
    .lock = PTHREAD_MUTEX_INITIALIZER,
    .changed = PTHREAD_COND_INITIALIZER,
    .program = "pcep-bridge",
};

void log_set_program(const char *name)
{
    logger.program = name;
}

void log_silence(void)
{
    logger.silent = true;
}

static void queue_left_out_count(void)
{
    if (logger.left_out)
        buffer_printf(&logger.backlog, "%s: warning: %lu log lines left out\n", logger.program,
                      logger.left_out);
    logger.left_out = 0;
}

static void wait_for_lines(void)
{
    while (!logger.backlog.length) {
        if (!logger.left_out)
            pthread_cond_wait(&logger.changed, &logger.lock);
        else if (!thread_wait_until(&logger.changed, &logger.lock, clock_now() + USEC_PER_SEC))
            queue_left_out_count();
    }
}

static void *write_lines(void *unused)
{
    (void)unused;
    pthread_mutex_lock(&logger.lock);
    for (;;) {
        wait_for_lines();
        struct buffer lines = logger.backlog;
        logger.backlog = (struct buffer){0};
        logger.writing = true;
        pthread_mutex_unlock(&logger.lock);

        file_write_all(STDERR_FILENO, lines.data, lines.length);
        buffer_free(&lines);

        pthread_mutex_lock(&logger.lock);
        logger.writing = false;
        pthread_cond_broadcast(&logger.changed);
    }
    return NULL;
}

void log_start_thread(void)
{
    pthread_t thread;

    for (size_t i = 0; i < COUNT_OF(logger.recent); i++)
        rate_window_init(&logger.recent[i], USEC_PER_SEC);
    logger.threaded = thread_start(&thread, "log", write_lines, NULL);
    if (logger.threaded)
        pthread_detach(thread);
}

void log_flush(void)
{
    usec_t deadline = clock_now() + USEC_PER_SEC / 2;

    pthread_mutex_lock(&logger.lock);
    queue_left_out_count();
    pthread_cond_broadcast(&logger.changed);
    while ((logger.backlog.length || logger.writing) &&
           thread_wait_until(&logger.changed, &logger.lock, deadline))
        continue;
    pthread_mutex_unlock(&logger.lock);
}

static void queue_line(enum log_level level, const struct buffer *line)
{
    struct rate_window *recent = &logger.recent[level];

    pthread_mutex_lock(&logger.lock);
    usec_t now = clock_now();
    if (logger.backlog.length < BACKLOG_LIMIT &&
        rate_window_opens(recent, LINES_PER_SECOND, now) == now) {
        rate_window_add(recent, now);
        queue_left_out_count();
        buffer_append(&logger.backlog, line->data, line->length);
        pthread_cond_broadcast(&logger.changed);
    } else if (logger.left_out++ == 0) {
        pthread_cond_broadcast(&logger.changed);
    }
    pthread_mutex_unlock(&logger.lock);
}

void log_line(enum log_level level, const char *format, ...)
{
    struct buffer message = {0};
    struct buffer line = {0};
    va_list arguments;

    if (logger.silent)
        return;
    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);

    buffer_printf(&line, "%s: %s", logger.program, level_labels[level]);
    text_put_printable(&line, buffer_text(&message));
    buffer_puts(&line, "\n");
    if (logger.threaded)
        queue_line(level, &line);
    else
        file_write_all(STDERR_FILENO, line.data, line.length);
    buffer_free(&message);
    buffer_free(&line);
}
