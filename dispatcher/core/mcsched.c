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
    instant next_release;
    mcsched_ticks consumed;
    bool pending, started;
} job;

static const mcsched_task *tasks;
static job jobs[MCSCHED_TASK_COUNT];
/* In LO mode a HI job is in both heaps, so the switch has nothing to sort. */
static heap by_virtual_deadline, by_deadline;
static bool hi_mode;
static int running;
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

static void charge(void)
{
    mcsched_ticks elapsed = read_clock();
    if (running != MCSCHED_IDLE) {
        jobs[running].consumed += elapsed;
    }
}

static mcsched_ticks budget(int task)
{
    return hi_mode ? tasks[task].budget_hi : tasks[task].budget_lo;
}

static void retire(int task)
{
    if (!hi_mode) {
        extract(&by_virtual_deadline, task);
    }
    if (tasks[task].hi) {
        extract(&by_deadline, task);
    }
    jobs[task].pending = false;
    hi_mode = hi_mode && by_deadline.size > 0;
}

static void switch_to_hi_mode(void)
{
    hi_mode = true;
    mcsched_on_overrun(running);
    while (by_virtual_deadline.size > 0) {
        int task = by_virtual_deadline.task[--by_virtual_deadline.size];
        if (!tasks[task].hi) {
            jobs[task].pending = false;
            mcsched_on_drop(task);
        }
    }
}

static void enforce_budget(void)
{
    int task = running;
    if (task == MCSCHED_IDLE || jobs[task].consumed < budget(task)) {
        return;
    }
    if (!hi_mode && tasks[task].hi && tasks[task].budget_hi > tasks[task].budget_lo) {
        switch_to_hi_mode();
    }
    if (jobs[task].consumed >= budget(task)) {
        retire(task);
        mcsched_on_abort(task);
    }
}

void mcsched_resumed(void)
{
    (void)read_clock();
    mcsched_port_set_timer(running == MCSCHED_IDLE ? LONGEST_DELAY : budget(running) - jobs[running].consumed);
}

/* Chooses the job to run. The dispatcher's own time is charged to none. */
static void dispatch(void)
{
    const heap *ready = hi_mode ? &by_deadline : &by_virtual_deadline;
    bool fresh = false;
    running = MCSCHED_IDLE;
    if (ready->size > 0) {
        running = ready->task[0];
        fresh = !jobs[running].started;
        jobs[running].started = true;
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
        jobs[task].pending = false;
    }
    by_virtual_deadline.size = by_deadline.size = 0;
    hi_mode = false;
    now = (instant)(MCSCHED_TICKS_MASK >> 1); /* The first release may lie in the past. */
    last_reading = mcsched_port_now();
    dispatch();
}

static mcsched_status admit(int task, mcsched_ticks at)
{
    mcsched_ticks age = (last_reading - at) & MCSCHED_TICKS_MASK;
    instant released = now - age;
    if (task < 0 || task >= MCSCHED_TASK_COUNT || tasks[task].budget_lo == 0) {
        return MCSCHED_INVALID;
    }
    if (age > MCSCHED_TICKS_MASK >> 1 || released < jobs[task].next_release) {
        return MCSCHED_TOO_SOON;
    }
    if (jobs[task].pending) {
        return MCSCHED_BUSY;
    }
    jobs[task].next_release = released + tasks[task].period;
    if (hi_mode && !tasks[task].hi) {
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

mcsched_status mcsched_release(int task, mcsched_ticks at)
{
    mcsched_status status;
    charge();
    enforce_budget();
    status = admit(task, at);
    dispatch();
    return status;
}

void mcsched_complete(int task)
{
    charge();
    if (task >= 0 && task < MCSCHED_TASK_COUNT && jobs[task].pending && jobs[task].started) {
        retire(task);
    }
    dispatch();
}

void mcsched_timer(void)
{
    charge();
    enforce_budget();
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
