/* Runs the exported table in rounds, and checks it without the dispatcher's help.
 *
 * A job is a fixed number of instructions: 100% of a budget. In each round every
 * task is released together, and then by a source that is slightly fast and jitters.
 * Each release is stamped with the time of the call.
 *
 * In the quiet rounds every job takes its LO budget, and nothing may switch. In the
 * others, HI jobs take their HI budgets from an instant that moves on with each
 * round. In the last, each LO task's first job never ends, and must be stopped. */
#include "port.h"

#define QUIET_ROUNDS 4
#define OVERRUN_ROUNDS 24
#define RUNAWAY_ROUND (QUIET_ROUNDS + OVERRUN_ROUNDS)

/* A source gains 2^-16 of its period, or 15 ppm, beyond the tolerance that is in the table. */
#define GAIN_SHIFT 16
/* It is late by up to 1/64 of the shortest deadline. */
#define JITTER_SHIFT 6

/* QEMU takes 32 ns for an instruction, and a tick is 40 ns. So 5 turns of the
 * two-instruction loop take 8 ticks. */
#define TURNS 5
#define TICKS_OF_TURNS 8
/* A section's instructions beside its loop take less than this. */
#define SECTION_OTHER_TICKS 48

/* The releases of a task that are remembered; only a run that fails has more jobs outstanding. */
#define REMEMBERED 4

typedef struct {
    mcsched_ticks offset, jitter; /* of the next event, from the round's start */
    mcsched_ticks release[REMEMBERED];
    uint32_t events, left;
    volatile bool runs_away;
} source;

static mcsched_task table[MCSCHED_TASK_COUNT];
static source sources[MCSCHED_TASK_COUNT];
static mcsched_ticks round_length, longest_period, longest_hi_deadline, shortest_deadline;

/* The next event. */
static uint32_t round_number;
static mcsched_ticks round_start;
static int next_task;

/* These describe the round of the latest event. */
static volatile bool injecting;
static volatile mcsched_ticks overruns_from;

static uint32_t jobs, hi_misses, lo_misses, switches, quiet_switches, dropped, aborted, runaways, stopped;

static bool has_passed(mcsched_ticks at, mcsched_ticks now)
{
    return now - at <= MCSCHED_TICKS_MASK >> 1;
}

/* Reporting. */

static void print(const char *label, uint32_t value)
{
    char digits[12], *first = digits + 10;
    digits[10] = '\n';
    digits[11] = '\0';
    do {
        *--first = (char)('0' + value % 10);
    } while ((value /= 10) > 0);
    port_print(label);
    port_print(first);
}

/* Prints an overhead, and returns 1 if it is more than was declared. */
static uint32_t print_overhead(const char *flag, mcsched_ticks measured, mcsched_ticks declared)
{
    port_print(flag);
    print(", ns: ", measured * (1000000000 / MCSCHED_CLOCK_HZ));
    if (measured <= declared) {
        return 0;
    }
    port_print("That is more than was declared, so the proof does not hold. Export again with a larger --");
    port_print(flag);
    port_print(".\n");
    return 1;
}

static void finish(void)
{
    uint32_t lost = 0, exceeded = 0;
    int task;
    for (task = 0; task < MCSCHED_TASK_COUNT; task++) {
        lost += sources[task].events - sources[task].left;
    }
    print("jobs finished: ", jobs);
    print("HI deadlines missed: ", hi_misses);
    print("LO deadlines missed: ", lo_misses);
    print("switches: ", switches);
    print("switches without an overrun: ", quiet_switches);
    print("LO jobs dropped: ", dropped);
    print("jobs aborted: ", aborted);
    print("runaway LO jobs stopped: ", stopped);
    print("releases deferred: ", mcsched_count()->deferred);
    print("releases refused: ", lost);

    exceeded += print_overhead("context-switch", port_measured.context_switch, MCSCHED_CONTEXT_SWITCH);
    exceeded += print_overhead("release-cost", port_measured.release, MCSCHED_RELEASE_COST);
    exceeded += print_overhead("timer-latency", port_measured.timer_latency, MCSCHED_TIMER_LATENCY);
    exceeded += print_overhead("mode-switch", port_measured.mode_switch, MCSCHED_MODE_SWITCH);
    exceeded += print_overhead("non-preemptive", port_measured.non_preemptive, MCSCHED_NON_PREEMPTIVE);
    exceeded += print_overhead("unaccounted", port_measured.unaccounted, MCSCHED_UNACCOUNTED);
    port_exit(hi_misses + lo_misses + quiet_switches + aborted + lost + exceeded == 0 && stopped == runaways);
}

/* Releases. A real application might have an interrupt for each task. */

/* Returns 0 to 255, from a linear congruential generator (Numerical Recipes). */
static uint32_t random_byte(void)
{
    static uint32_t state;
    state = state * 1664525u + 1013904223u;
    return state >> 24;
}

/* A task without a budget is never released. */
static mcsched_ticks first_offset(int task)
{
    return table[task].budget_lo > 0 ? 0 : longest_period;
}

static void start_round(void)
{
    int task;
    round_start += round_length;
    round_number++;
    next_task = 0;
    for (task = MCSCHED_TASK_COUNT - 1; task >= 0; task--) {
        sources[task].offset = first_offset(task);
        sources[task].jitter = 0;
        next_task = sources[task].offset == 0 ? task : next_task;
    }
}

/* Sets the timer for the next event. */
static void plan_release(void)
{
    mcsched_ticks soonest = MCSCHED_TICKS_MASK;
    int task;
    for (task = 0; task < MCSCHED_TASK_COUNT; task++) {
        if (sources[task].offset + sources[task].jitter < soonest) {
            soonest = sources[task].offset + sources[task].jitter;
            next_task = task;
        }
    }
    if (soonest >= longest_period) {
        start_round();
        soonest = 0;
    }
    port_release_at(round_start + soonest);
}

/* Notes when the model has the job released: at its stamp, or a period after the last. */
static void remember(int task, mcsched_ticks stamp)
{
    source *s = &sources[task];
    mcsched_ticks allowed = s->release[(s->events - 1) % REMEMBERED] + table[task].period;
    bool early = s->offset > 0 && !has_passed(allowed, stamp);
    s->release[s->events++ % REMEMBERED] = early ? allowed : stamp;
}

void app_release(void)
{
    int task = next_task;
    source *s = &sources[task];
    mcsched_ticks stamp = port_now();
    if (round_number > RUNAWAY_ROUND) {
        finish();
    }
    if (s->offset == 0) {
        injecting = round_number >= QUIET_ROUNDS && round_number < RUNAWAY_ROUND;
        overruns_from = round_start + longest_hi_deadline / OVERRUN_ROUNDS * (round_number - QUIET_ROUNDS);
        s->runs_away = round_number == RUNAWAY_ROUND && !table[task].hi;
        runaways += s->runs_away;
    }
    remember(task, stamp);
    (void)mcsched_release(task, stamp);

    s->offset += table[task].period - (table[task].period >> GAIN_SHIFT);
    s->jitter = (shortest_deadline >> JITTER_SHIFT >> 8) * random_byte();
    plan_release();
}

/* Jobs. */

static void spin(mcsched_ticks ticks)
{
    uint32_t turns = ticks / TICKS_OF_TURNS * TURNS + (ticks % TICKS_OF_TURNS * TURNS) / TICKS_OF_TURNS + 1;
    __asm__ volatile("1: subs %0, #1\n bne 1b" : "+r"(turns)::"cc");
}

/* Spins for at least so long. It ends in as long a section as was declared. */
static void work(mcsched_ticks ticks)
{
    mcsched_ticks section = MCSCHED_NON_PREEMPTIVE;
    section = section < ticks ? section : ticks;
    if (section <= SECTION_OTHER_TICKS) {
        spin(ticks);
        return;
    }
    section -= SECTION_OTHER_TICKS;
    spin(ticks - section);
    port_mask();
    spin(section);
    port_unmask();
}

void app_job(int task)
{
    const mcsched_task *t = &table[task];
    /* The table's budgets are the task file's and the slack. An export without overheads
     * has none, so its jobs stop short: that run is only for measuring them. */
    work(t->budget_lo - (MCSCHED_SLACK > 0 ? MCSCHED_SLACK : t->budget_lo / 4));
    if (t->budget_hi > t->budget_lo && injecting && has_passed(overruns_from, port_now())) {
        work(t->budget_hi - t->budget_lo);
    }
    while (sources[task].runs_away) {
    }
}

void app_completed(int task)
{
    source *s = &sources[task];
    jobs++;
    if (port_now() - s->release[s->left++ % REMEMBERED] > table[task].deadline) {
        ++*(table[task].hi ? &hi_misses : &lo_misses);
    }
}

void mcsched_on_overrun(int task)
{
    (void)task;
    switches++;
    quiet_switches += !injecting;
}

void mcsched_on_drop(int task)
{
    sources[task].left++;
    dropped++;
}

void mcsched_on_abort(int task)
{
    source *s = &sources[task];
    s->left++;
    ++*(s->runs_away ? &stopped : &aborted);
    s->runs_away = false;
}

int main(void)
{
    int task;
    shortest_deadline = MCSCHED_TICKS_MASK;
    for (task = 0; task < MCSCHED_TASK_COUNT; task++) {
        mcsched_task *t = &table[task];
        *t = mcsched_tasks[task];
#ifdef DEMO_UNTIGHTENED
        t->virtual_deadline = t->deadline;
#endif
        if (t->period > longest_period) {
            longest_period = t->period;
        }
        if (t->hi && t->deadline > longest_hi_deadline) {
            longest_hi_deadline = t->deadline;
        }
        if (t->deadline < shortest_deadline) {
            shortest_deadline = t->deadline;
        }
    }
    /* A round's events take a period, and its jobs up to another, after some jitter. */
    round_length = 2 * longest_period + longest_period / 16;
    if (round_length > MCSCHED_TICKS_MASK >> 1) {
        port_print("A period is too long for this demo, which waits for two of them.\n");
        port_exit(false);
    }
    print("seconds to run: ", round_length / (MCSCHED_CLOCK_HZ / (RUNAWAY_ROUND + 1)) + 1);

    /* The counter wraps in the third round. */
    round_start = 0u - 3 * round_length - longest_period / 2;
    start_round();
    round_number = 0;
    port_release_at(round_start);
    port_start(table, round_start - 1000);
    return 0;
}
