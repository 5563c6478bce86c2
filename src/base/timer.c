#include "base/timer.h"

#include <stdlib.h>

static void place(struct timer_queue *queue, struct timer *timer, size_t slot)
{
    queue->heap[slot] = timer;
    timer->slot = slot;
}

/* Moves a timer from a slot, up or down, to where the heap is in order. */
static void settle(struct timer_queue *queue, struct timer *timer, size_t slot)
{
    struct timer **heap = queue->heap;

    for (; slot > 1 && heap[slot / 2]->deadline > timer->deadline; slot /= 2)
        place(queue, heap[slot / 2], slot);
    for (size_t child = slot * 2; child <= queue->count; slot = child, child *= 2) {
        if (child < queue->count && heap[child + 1]->deadline < heap[child]->deadline)
            child++;
        if (heap[child]->deadline >= timer->deadline)
            break;
        place(queue, heap[child], slot);
    }
    place(queue, timer, slot);
}

void timer_start(struct timer_queue *queue, struct timer *timer, usec_t deadline, timer_fn *expire)
{
    timer->deadline = deadline;
    timer->expire = expire;
    if (!timer->slot) {
        timer->slot = ++queue->count;
        if (queue->count >= queue->capacity) {
            queue->capacity = GREATER(queue->capacity * 2, 16);
            queue->heap = xrealloc(queue->heap, queue->capacity, sizeof(struct timer *));
        }
    }
    settle(queue, timer, timer->slot);
}

void timer_stop(struct timer_queue *queue, struct timer *timer)
{
    if (!timer->slot)
        return;
    struct timer *last = queue->heap[queue->count--];
    if (last != timer)
        settle(queue, last, timer->slot);
    timer->slot = 0;
}

bool timer_is_running(const struct timer *timer)
{
    return timer->slot != 0;
}

usec_t timer_queue_next(const struct timer_queue *queue)
{
    return queue->count ? queue->heap[1]->deadline : USEC_NEVER;
}

bool timer_queue_fire(struct timer_queue *queue, usec_t now)
{
    if (!queue->count || queue->heap[1]->deadline > now)
        return false;
    struct timer *timer = queue->heap[1];
    timer_stop(queue, timer);
    timer->expire(timer, now);
    return true;
}

void timer_queue_free(struct timer_queue *queue)
{
    free(queue->heap);
    *queue = (struct timer_queue){0};
}
