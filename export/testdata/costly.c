/* Runs the exported table in simulated time, on a kernel that takes every declared
 * overhead in full, with the dispatcher's call anywhere within it. Jobs are of a fixed
 * length, and releases are stamped with the time of the call.
 *
 * It reads a seed, the number of events, and how often a HI job takes its HI budget and
 * a LO job runs away, in percent. It prints its counts. */
#include <inttypes.h>
#include <stdio.h>

#include "mcsched.h"

#define NEVER UINT64_MAX
#define REMEMBERED 64

typedef struct {
    uint64_t next_event, release[REMEMBERED], events, left;
    uint64_t needs; /* the pending job's remaining work */
    bool runs_away;
} source;

static source sources[MCSCHED_TASK_COUNT];
static uint64_t now, timer, state;
static int running, changed_to = MCSCHED_IDLE;
static unsigned percent, switches, aborted, misses, finished;

static uint64_t random_below(uint64_t limit)
{
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (state >> 33) % limit;
}

mcsched_ticks mcsched_port_now(void) { return (mcsched_ticks)now & MCSCHED_TICKS_MASK; }
void mcsched_port_set_timer(mcsched_ticks delay) { timer = now + delay; }
void mcsched_on_overrun(int task) { (void)task, switches++; }
void mcsched_on_drop(int task) { sources[task].left++; }
void mcsched_on_abort(int task) { sources[task].left++, aborted += !sources[task].runs_away; }

void mcsched_port_run(int task, bool fresh)
{
    running = task;
    if (fresh) {
        const mcsched_task *t = &mcsched_tasks[task];
        bool exceeds = random_below(100) < percent;
        sources[task].runs_away = exceeds && !t->hi;
        sources[task].needs = (exceeds ? t->budget_hi : t->budget_lo) - MCSCHED_SLACK;
        if (sources[task].runs_away) {
            sources[task].needs = NEVER / 2;
        }
    }
}

/* The handlers of one run all have their call at the same place. */
static uint64_t way_in, way_into_switch;

static void release(int task)
{
    source *s = &sources[task];
    uint64_t period = mcsched_tasks[task].period;
    uint64_t allowed = s->events == 0 ? 0 : s->release[(s->events - 1) % REMEMBERED] + period;
    now += way_in;
    s->release[s->events++ % REMEMBERED] = now > allowed ? now : allowed;
    (void)mcsched_release(task, mcsched_port_now());
    now += MCSCHED_RELEASE_COST - way_in;
    s->next_event += period + (random_below(8) == 0 ? random_below(period) : 0);
}

static void expire(void)
{
    uint32_t waiting = mcsched_count()->waiting;
    bool was_hi = mcsched_in_hi_mode();
    mcsched_timer();
    if (mcsched_count()->waiting < waiting) {
        now += MCSCHED_RELEASE_COST - way_in;
        return;
    }
    now += MCSCHED_TIMER_LATENCY + (mcsched_in_hi_mode() && !was_hi ? MCSCHED_MODE_SWITCH : 0);
    mcsched_resumed();
}

static void complete(int task)
{
    source *s = &sources[task];
    finished++;
    misses += now - s->release[s->left++ % REMEMBERED] > mcsched_tasks[task].deadline;
    now += way_into_switch;
    mcsched_complete(task);
    now += MCSCHED_CONTEXT_SWITCH - way_into_switch;
    changed_to = running;
}

/* Does the next thing, and returns whether there was one. */
static bool step(uint64_t *events)
{
    uint64_t next = NEVER;
    int task, soonest = 0;
    for (task = 0; task < MCSCHED_TASK_COUNT && *events > 0; task++) {
        if (sources[task].next_event < next) {
            next = sources[task].next_event;
            soonest = task;
        }
    }
    if (next <= now) {
        --*events;
        release(soonest);
    } else if (timer <= now) {
        expire();
    } else if (changed_to != running) {
        changed_to = running;
        now += way_into_switch;
        mcsched_resumed();
        now += MCSCHED_CONTEXT_SWITCH - way_into_switch;
    } else if (running == MCSCHED_IDLE) {
        now = next < timer ? next : timer;
        return next != NEVER || mcsched_count()->waiting > 0;
    } else {
        uint64_t length = (next < timer ? next : timer) - now;
        length = length < sources[running].needs ? length : sources[running].needs;
        now += length;
        sources[running].needs -= length;
        /* An interrupt that comes just as the job ends is taken first. */
        if (sources[running].needs == 0 && now < next && now < timer) {
            complete(running);
        }
    }
    return true;
}

int main(void)
{
    uint64_t events, lost = 0;
    int task;
    if (scanf("%" SCNu64 " %" SCNu64 " %u", &state, &events, &percent) != 3) {
        return 1;
    }
    way_in = random_below(MCSCHED_RELEASE_COST + 1);
    way_into_switch = random_below(2) * MCSCHED_CONTEXT_SWITCH;
    mcsched_init(mcsched_tasks);
    while (step(&events)) {
    }
    for (task = 0; task < MCSCHED_TASK_COUNT; task++) {
        lost += sources[task].events - sources[task].left;
    }
    printf("finished: %u\nswitches: %u\naborted: %u\nmisses: %u\n", finished, switches, aborted, misses);
    printf("lost: %" PRIu64 "\ndeferred: %" PRIu32 "\n", lost, mcsched_count()->deferred);
    return 0;
}
