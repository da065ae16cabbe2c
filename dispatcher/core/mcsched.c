#include "mcsched.h"

/* Ticks since mcsched_init. The counter is widened on every call, and the timer
 * is never set more than a quarter of its range ahead, so no wrap goes unseen. */
typedef uint64_t instant;

#define LONGEST_DELAY (MCSCHED_TICKS_MASK >> 2)

/* A binary heap of tasks: the least key first, and the first task among equals. */
typedef struct {
    instant key[MCSCHED_TASK_COUNT];
    uint16_t place[MCSCHED_TASK_COUNT];
    uint16_t task[MCSCHED_TASK_COUNT + 1]; /* The spare lets a compiler see that no index is out of range. */
    unsigned size;
} heap;

typedef struct {
    instant next_release; /* the earliest that is allowed */
    mcsched_ticks consumed;
    uint32_t waiting; /* deferred releases */
    bool pending, started;
} job;

static const mcsched_task *tasks;
static job jobs[MCSCHED_TASK_COUNT];
/* In LO mode a HI job is in both heaps, so the switch has nothing to sort. */
static heap by_virtual_deadline, by_deadline;
/* The tasks that have a deferred release, and no pending job. */
static heap by_release;
static bool hi_mode;
static int running;
/* What is left of the grace, since the last interrupt or change of job. */
static mcsched_ticks grace;
static mcsched_counts counts;
static instant now;
static mcsched_ticks last_reading;

static bool before(const heap *h, unsigned a, unsigned b)
{
    return h->key[a] < h->key[b] || (h->key[a] == h->key[b] && a < b);
}

static void put(heap *h, unsigned place, unsigned task)
{
    h->task[place] = (uint16_t)task;
    h->place[task] = (uint16_t)place;
}

/* Fills a hole with a task, moving the hole up or down as needed. */
static void settle(heap *h, unsigned hole, unsigned task)
{
    unsigned child;
    while (hole > 0 && hole < MCSCHED_TASK_COUNT && before(h, task, h->task[(hole - 1) / 2])) {
        put(h, hole, h->task[(hole - 1) / 2]);
        hole = (hole - 1) / 2;
    }
    for (; (child = 2 * hole + 1) < h->size && child < MCSCHED_TASK_COUNT; hole = child) {
        if (child + 1 < h->size && child + 1 < MCSCHED_TASK_COUNT && before(h, h->task[child + 1], h->task[child])) {
            child++;
        }
        if (!before(h, h->task[child], task)) {
            break;
        }
        put(h, hole, h->task[child]);
    }
    put(h, hole, task);
}

static void insert(heap *h, int task, instant key)
{
    h->key[task] = key;
    h->size++;
    settle(h, h->size - 1, (unsigned)task);
}

static void extract(heap *h, int task)
{
    h->size--;
    if (h->place[task] < h->size) {
        settle(h, h->place[task], h->task[h->size]);
    }
}

/* Brings now up to date, and returns the ticks that have passed. */
static mcsched_ticks read_clock(void)
{
    mcsched_ticks reading = mcsched_port_now();
    mcsched_ticks elapsed = (reading - last_reading) & MCSCHED_TICKS_MASK;
    last_reading = reading;
    now += elapsed;
    return elapsed;
}

/* The time between two calls includes the kernel's way out of one and into the
 * next. The grace covers that, so a job is never charged more than it has run. */
static void charge(void)
{
    mcsched_ticks elapsed = read_clock();
    mcsched_ticks forgiven = elapsed < grace ? elapsed : grace;
    grace -= forgiven;
    if (running != MCSCHED_IDLE) {
        jobs[running].consumed += elapsed - forgiven;
    }
}

static mcsched_ticks budget(int task)
{
    return hi_mode ? tasks[task].budget_hi : tasks[task].budget_lo;
}

/* Lets the task's next deferred release come, but not in the past. */
static void leave(int task)
{
    job *j = &jobs[task];
    j->pending = false;
    if (j->waiting > 0) {
        j->next_release = j->next_release > now ? j->next_release : now;
        insert(&by_release, task, j->next_release);
    }
}

static void retire(int task)
{
    if (!hi_mode) {
        extract(&by_virtual_deadline, task);
    }
    if (tasks[task].hi) {
        extract(&by_deadline, task);
    }
    leave(task);
    hi_mode = hi_mode && by_deadline.size > 0;
}

static void switch_to_hi_mode(void)
{
    hi_mode = true;
    mcsched_on_overrun(running);
    while (by_virtual_deadline.size > 0) {
        int task = by_virtual_deadline.task[--by_virtual_deadline.size];
        if (!tasks[task].hi) {
            leave(task);
            mcsched_on_drop(task);
        }
    }
}

/* Returns whether the running job had used up its budget. */
static bool enforce_budget(void)
{
    int task = running;
    if (task == MCSCHED_IDLE || jobs[task].consumed < budget(task)) {
        return false;
    }
    if (!hi_mode && tasks[task].hi && tasks[task].budget_hi > tasks[task].budget_lo) {
        switch_to_hi_mode();
    }
    if (jobs[task].consumed >= budget(task)) {
        retire(task);
        counts.aborted++;
        mcsched_on_abort(task);
    }
    return true;
}

/* The ticks until a budget ends or a deferred release is due. */
static mcsched_ticks until_next_timer(void)
{
    mcsched_ticks delay = LONGEST_DELAY;
    if (running != MCSCHED_IDLE) {
        mcsched_ticks consumed = jobs[running].consumed;
        mcsched_ticks left = consumed < budget(running) ? budget(running) - consumed + grace : 0;
        delay = left < delay ? left : delay;
    }
    if (by_release.size > 0) {
        instant due = by_release.key[by_release.task[0]];
        if (due <= now) {
            return 0;
        }
        delay = due - now < delay ? (mcsched_ticks)(due - now) : delay;
    }
    return delay;
}

void mcsched_resumed(void)
{
    (void)read_clock();
    mcsched_port_set_timer(until_next_timer());
}

/* Chooses the job to run. The dispatcher's own time is charged to none. */
static void dispatch(void)
{
    const heap *ready = hi_mode ? &by_deadline : &by_virtual_deadline;
    int previous = running;
    bool fresh = false;
    running = MCSCHED_IDLE;
    if (ready->size > 0) {
        running = ready->task[0];
        fresh = !jobs[running].started;
        jobs[running].started = true;
    }
    if (running != previous || fresh) {
        grace = MCSCHED_GRACE + MCSCHED_SWITCH_GRACE;
    }
    mcsched_port_run(running, fresh);
    mcsched_resumed();
}

void mcsched_init(const mcsched_task *table)
{
    int task;
    tasks = table;
    for (task = 0; task < MCSCHED_TASK_COUNT; task++) {
        jobs[task].next_release = 0;
        jobs[task].waiting = 0;
        jobs[task].pending = false;
    }
    by_virtual_deadline.size = by_deadline.size = by_release.size = 0;
    counts.deferred = counts.waiting = counts.aborted = 0;
    hi_mode = false;
    running = MCSCHED_IDLE;
    grace = 0;
    now = (instant)(MCSCHED_TICKS_MASK >> 1); /* The first release may lie in the past. */
    last_reading = mcsched_port_now();
    dispatch();
}

/* Makes a job ready, or drops it. The task has none pending. */
static mcsched_status start(int task, instant released)
{
    jobs[task].next_release = released + tasks[task].period;
    if (hi_mode && !tasks[task].hi) {
        leave(task);
        mcsched_on_drop(task);
        return MCSCHED_DROPPED;
    }
    jobs[task].consumed = 0;
    jobs[task].pending = true;
    jobs[task].started = false;
    if (!hi_mode) {
        insert(&by_virtual_deadline, task, released + tasks[task].virtual_deadline);
    }
    if (tasks[task].hi) {
        insert(&by_deadline, task, released + tasks[task].deadline);
    }
    return MCSCHED_RELEASED;
}

static mcsched_status defer(int task, instant event)
{
    job *j = &jobs[task];
    if (counts.waiting == UINT32_MAX) {
        return MCSCHED_TOO_SOON;
    }
    counts.deferred++;
    counts.waiting++;
    j->waiting++;
    if (j->waiting == 1) {
        j->next_release = j->next_release > event ? j->next_release : event;
        if (!j->pending) {
            insert(&by_release, task, j->next_release);
        }
    }
    return MCSCHED_DEFERRED;
}

/* Starts one deferred job, if one is due, and returns whether it did. Each gets
 * an interrupt of its own, as the proof assumes. */
static bool start_deferred(void)
{
    int task = by_release.task[0];
    if (by_release.size == 0 || by_release.key[task] > now) {
        return false;
    }
    extract(&by_release, task);
    jobs[task].waiting--;
    counts.waiting--;
    (void)start(task, jobs[task].next_release);
    return true;
}

/* Returns the instant nearest to now at which the counter has a reading. */
static instant instant_of(mcsched_ticks reading)
{
    mcsched_ticks age = (last_reading - reading) & MCSCHED_TICKS_MASK;
    if (age <= MCSCHED_TICKS_MASK >> 1) {
        return now - age;
    }
    return now + ((reading - last_reading) & MCSCHED_TICKS_MASK);
}

static mcsched_status admit(int task, instant event)
{
    const job *j;
    if (task < 0 || task >= MCSCHED_TASK_COUNT || tasks[task].budget_lo == 0) {
        return MCSCHED_INVALID;
    }
    j = &jobs[task];
    if (j->pending || j->waiting > 0 || event < j->next_release || event > now) {
        return defer(task, event);
    }
    return start(task, event);
}

mcsched_status mcsched_release(int task, mcsched_ticks at)
{
    mcsched_status status;
    charge();
    (void)enforce_budget();
    status = admit(task, instant_of(at));
    grace = MCSCHED_GRACE;
    dispatch();
    return status;
}

void mcsched_complete(int task)
{
    charge();
    if (task >= 0 && task < MCSCHED_TASK_COUNT && jobs[task].pending && jobs[task].started) {
        retire(task);
        grace = MCSCHED_GRACE;
    }
    dispatch();
}

void mcsched_timer(void)
{
    charge();
    /* A call that does nothing earns no grace, or frequent ones would stop the account. */
    if (enforce_budget() || start_deferred()) {
        grace = MCSCHED_GRACE;
    }
    dispatch();
}

mcsched_ticks mcsched_consumed(void)
{
    charge();
    return running == MCSCHED_IDLE ? 0 : jobs[running].consumed;
}

bool mcsched_in_hi_mode(void)
{
    return hi_mode;
}

const mcsched_counts *mcsched_count(void)
{
    return &counts;
}
