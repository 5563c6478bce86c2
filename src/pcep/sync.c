/*
 * Synchronised requests (RFC 5440 section 7.13). The requests that an SVEC names are held until
 * all have come. SVECs that share a request stand or fall together, so they become one set.
 */
#include <stdlib.h>

#include "pcep/batch.h"

/* For one session. A set that goes beyond it is cancelled. */
#define MEMBER_LIMIT 4096
#define SVEC_BYTES_LIMIT 262144

/* Keeps the PCErr for a failed set well inside a message's 64 KiB. */
#define MEMBERS_PER_ERROR 2048

enum verdict {
    VERDICT_NONE,
    VERDICT_CANCEL, /* no room for it */
    VERDICT_FAIL,   /* a member was rejected, or did not come in time */
};

enum member_state {
    MEMBER_AWAITED,
    MEMBER_HELD,
    MEMBER_GONE,
};

struct member {
    uint32_t id;
    enum member_state state;
    struct pcep_sync_set *set;
    struct pcep_question question;
    struct path_request *constraints; /* once it is held */
};

struct pcep_sync_set {
    LIST_ENTRY(pcep_sync_set) link;
    struct pcep_session *session;
    struct sorted members; /* in the order of naming */
    size_t awaited;
    size_t held;
    struct buffer svecs; /* each with the objects that apply to it */
    bool constrained;
    bool changed; /* since the last pcep_sync_resolve */
    enum verdict verdict;
    struct timer sync_timer;
};

static struct member *find_member(const struct pcep_session *session, uint32_t id)
{
    return sorted_find(&session->sync_members, sorted_compare_u32, &id);
}

/* Changed sets lead the list, so that a request costs the same however many others wait. */
static void note_change(struct pcep_sync_set *set)
{
    if (set->changed)
        return;
    set->changed = true;
    LIST_REMOVE(set, link);
    LIST_INSERT_HEAD(&set->session->sync_sets, set, link);
}

static void member_free(void *item)
{
    struct member *member = item;

    if (member->constraints)
        path_constraints_free(member->constraints);
    free(member->constraints);
    free(member);
}

static void set_free(struct pcep_sync_set *set)
{
    struct pcep_session *session = set->session;

    /* The highest go first, so that the rest of the set does not move each time. */
    sorted_sort(&set->members, sorted_compare_u32);
    for (size_t i = set->members.count; i-- > 0;)
        sorted_remove(&session->sync_members, sorted_compare_u32, set->members.items[i],
                      set->members.items[i]);
    session->speaker->held_requests -= set->held;
    timer_stop(session->speaker->timers, &set->sync_timer);
    LIST_REMOVE(set, link);
    sorted_free(&set->members, member_free);
    session->svec_bytes -= set->svecs.length;
    buffer_free(&set->svecs);
    free(set);
}

static void send_failure(struct pcep_sync_set *set, size_t first, usec_t now)
{
    size_t end = LESSER(first + MEMBERS_PER_ERROR, set->members.count);
    struct pcep_builder builder = pcep_build(PCEP_PCERR);

    for (size_t i = first; i < end; i++) {
        const struct member *member = set->members.items[i];
        if (member->state == MEMBER_HELD)
            pcep_put_rp(&builder, &member->question.rp);
    }
    pcep_put_code(&builder, PCEP_OBJ_ERROR, PCEP_ERR_SYNC_MISSING);
    for (size_t i = first; i < end; i++) {
        const struct member *member = set->members.items[i];
        if (member->state == MEMBER_AWAITED)
            pcep_put_tlv_word(&builder, PCEP_TLV_REQ_MISSING, member->id);
    }
    pcep_session_log_error(set->session, "sent", PCEP_ERR_SYNC_MISSING);
    pcep_session_send(set->session, &builder, now);
}

static void release_members(struct pcep_sync_set *set, usec_t now)
{
    struct pcep_batch *batch = NULL;

    for (size_t i = 0; i < set->members.count; i++) {
        struct member *member = set->members.items[i];
        if (member->state != MEMBER_HELD)
            continue;
        member->question.constrained |= set->constrained;
        if (set->verdict == VERDICT_CANCEL)
            pcep_session_send_notification(set->session, &member->question.rp,
                                           PCEP_NOTIFY_PCE_CANCELS, now);
        else
            pcep_batch_take(&batch, set->session, &member->question, member->constraints, now);
    }
    set->session->speaker->held_requests -= set->held;
    set->held = 0;
    pcep_batch_queue(batch, cursor_over(set->svecs.data, set->svecs.length), now);
}

static void finish(struct pcep_sync_set *set, usec_t now)
{
    if (set->verdict == VERDICT_FAIL)
        for (size_t i = 0; i < set->members.count; i += MEMBERS_PER_ERROR)
            send_failure(set, i, now);
    else
        release_members(set, now);
    set_free(set);
}

static void on_sync_timer(struct timer *timer, usec_t now)
{
    struct pcep_sync_set *set = CONTAINER_OF(timer, struct pcep_sync_set, sync_timer);
    struct pcep_speaker *speaker = set->session->speaker;

    set->verdict = VERDICT_FAIL;
    finish(set, now);
    pcep_overload_review(speaker, now);
}

static struct pcep_sync_set *set_new(struct pcep_session *session, usec_t now)
{
    struct pcep_sync_set *set = xcalloc(1, sizeof *set);
    uint32_t seconds = pcep_settings(session->speaker)->sync_timer;

    set->session = session;
    set->changed = true;
    LIST_INSERT_HEAD(&session->sync_sets, set, link);
    if (seconds)
        timer_start(session->speaker->timers, &set->sync_timer, now + seconds * USEC_PER_SEC,
                    on_sync_timer);
    return set;
}

/* The smaller set moves into the larger, which keeps the earlier deadline and is returned. */
static struct pcep_sync_set *merge(struct pcep_sync_set *a, struct pcep_sync_set *b)
{
    struct pcep_sync_set *into = a->members.count > b->members.count ? a : b;
    struct pcep_sync_set *from = into == a ? b : a;

    for (size_t i = 0; i < from->members.count; i++) {
        struct member *member = from->members.items[i];
        member->set = into;
        sorted_append(&into->members, member);
    }
    into->awaited += from->awaited;
    into->held += from->held;
    into->constrained |= from->constrained;
    buffer_append(&into->svecs, buffer_text(&from->svecs), from->svecs.length);
    buffer_free(&from->svecs);
    into->verdict = GREATER(into->verdict, from->verdict);
    if (timer_is_running(&from->sync_timer) &&
        (!timer_is_running(&into->sync_timer) ||
         from->sync_timer.deadline < into->sync_timer.deadline))
        timer_start(into->session->speaker->timers, &into->sync_timer, from->sync_timer.deadline,
                    on_sync_timer);
    from->held = 0;
    sorted_free(&from->members, NULL);
    set_free(from);
    note_change(into);
    return into;
}

/* Gives each new id a member that is in no set yet; the lowest first, so that none has to move. */
static void create_members(struct pcep_session *session, struct cursor ids)
{
    struct sorted named = {0};

    while (ids.left) {
        struct member *member = xcalloc(1, sizeof *member);
        member->id = cursor_u32(&ids);
        sorted_append(&named, member);
    }
    sorted_sort(&named, sorted_compare_u32);
    for (size_t i = 0; i < named.count; i++) {
        struct member *member = named.items[i];
        if (find_member(session, member->id))
            free(member);
        else
            sorted_insert(&session->sync_members, sorted_compare_u32, member, member);
    }
    sorted_free(&named, NULL);
}

static void add_member(struct pcep_sync_set *set, struct member *member)
{
    member->set = set;
    sorted_append(&set->members, member);
    set->awaited++;
}

static void keep_svec(struct pcep_sync_set *set, struct cursor svec)
{
    size_t length = svec.left;

    if (set->session->svec_bytes + length > SVEC_BYTES_LIMIT) {
        set->verdict = VERDICT_CANCEL;
        return;
    }
    set->session->svec_bytes += length;
    cursor_copy(&svec, buffer_extend(&set->svecs, length), length);
}

void pcep_sync_declare(struct pcep_session *session, struct cursor svec, usec_t now)
{
    struct pcep_sync_set *set = set_new(session, now);
    struct pcep_object object;
    bool grew = false;

    pcep_find_object(svec, PCEP_OBJ_SVEC, &object);
    set->constrained = cursor_u32(&object.body) & PCEP_SVEC_DIVERSITY || pcep_has_constraint(svec);
    keep_svec(set, svec);

    struct cursor ids = object.tail;
    create_members(session, ids);
    while (ids.left) {
        struct member *member = find_member(session, cursor_u32(&ids));
        grew |= !member->set;
        if (!member->set)
            add_member(set, member);
        else if (member->set != set)
            set = merge(set, member->set);
    }
    if (grew &&
        (session->speaker->overload_announced || session->sync_members.count > MEMBER_LIMIT))
        set->verdict = GREATER(set->verdict, VERDICT_CANCEL);
}

bool pcep_sync_hold(struct pcep_session *session, const struct pcep_question *question,
                    struct path_request *constraints)
{
    struct member *member = find_member(session, question->rp.id);

    if (!member || member->state != MEMBER_AWAITED)
        return false;
    member->state = MEMBER_HELD;
    member->question = *question;
    member->constraints = xmemdup(constraints, sizeof *constraints);
    constraints->excluded = constraints->included = (struct path_places){0};
    member->set->awaited--;
    member->set->held++;
    note_change(member->set);
    session->speaker->held_requests++;
    return true;
}

void pcep_sync_reject(struct pcep_session *session, uint32_t id)
{
    struct member *member = find_member(session, id);

    if (!member || member->state != MEMBER_AWAITED)
        return;
    member->state = MEMBER_GONE;
    member->set->awaited--;
    member->set->verdict = VERDICT_FAIL;
    note_change(member->set);
}

bool pcep_sync_withdraw(struct pcep_session *session, uint32_t id)
{
    struct member *member = find_member(session, id);

    if (!member || member->state != MEMBER_HELD)
        return false;
    member->state = MEMBER_GONE;
    session->speaker->held_requests--;
    if (--member->set->held == 0)
        set_free(member->set);
    return true;
}

void pcep_sync_resolve(struct pcep_session *session, usec_t now)
{
    for (struct pcep_sync_set *set = LIST_FIRST(&session->sync_sets), *next; set && set->changed;
         set = next) {
        next = LIST_NEXT(set, link);
        set->changed = false;
        if (set->verdict || !set->awaited)
            finish(set, now);
    }
}

void pcep_sync_free(struct pcep_session *session)
{
    for (struct pcep_sync_set *set = LIST_FIRST(&session->sync_sets), *next; set; set = next) {
        next = LIST_NEXT(set, link);
        set_free(set);
    }
}
