/* Runs the exported table in rounds. Each round releases every task together and
 * then periodically. Jobs spin for nearly their LO budget. From the second round
 * on, HI jobs overrun from an instant that moves on with each round. */
#include "port.h"

#define ROUNDS 25
/* A job stops this far short of its budget, to have time to complete. */
#define SPARE_TICKS 250

static mcsched_task table[MCSCHED_TASK_COUNT];
static mcsched_ticks longest_period, longest_deadline;
static mcsched_ticks round_start;
static uint32_t round_number;
static mcsched_ticks next_offset[MCSCHED_TASK_COUNT], released[MCSCHED_TASK_COUNT];
static int next_task;
static uint32_t jobs, hi_misses, lo_misses, switches, quiet_switches, dropped, aborted, refused;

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

static void finish(void)
{
    const uint32_t nanoseconds = 1000000000 / MCSCHED_CLOCK_HZ;
    print("jobs finished: ", jobs);
    print("HI deadlines missed: ", hi_misses);
    print("LO deadlines missed: ", lo_misses);
    print("switches: ", switches);
    print("switches without an overrun: ", quiet_switches);
    print("LO jobs dropped: ", dropped);
    print("jobs aborted: ", aborted);
    print("releases refused: ", refused);
    print("context-switch, ns: ", port_measured.context_switch * nanoseconds);
    print("release-cost, ns: ", port_measured.release * nanoseconds);
    print("timer-latency, ns: ", port_measured.timer_latency * nanoseconds);
    print("mode-switch, ns: ", port_measured.mode_switch * nanoseconds);
    print("non-preemptive, ns: ", port_measured.non_preemptive * nanoseconds);
    port_exit(hi_misses + lo_misses + quiet_switches + aborted + refused == 0);
}

/* Sets the timer for the next release. A real application might have an interrupt for each task. */
static void plan_release(void)
{
    int task;
    next_task = 0;
    for (task = 1; task < MCSCHED_TASK_COUNT; task++) {
        if (next_offset[task] < next_offset[next_task]) {
            next_task = task;
        }
    }
    if (next_offset[next_task] >= longest_period) { /* A quiet period ends the round. */
        for (task = 0; task < MCSCHED_TASK_COUNT; task++) {
            next_offset[task] = 0;
        }
        next_task = 0;
        round_start += 2 * longest_period;
        round_number++;
    }
    port_release_at(round_start + next_offset[next_task]);
}

/* These describe the round of the latest release. */
static volatile mcsched_ticks overruns_from;
static volatile bool injecting;

void app_release(void)
{
    mcsched_ticks at = round_start + next_offset[next_task];
    mcsched_status status;
    if (round_number == ROUNDS) {
        finish();
    }
    injecting = round_number > 0;
    overruns_from = round_start + longest_deadline / ROUNDS * round_number;
    status = mcsched_release(next_task, at);
    if (status == MCSCHED_RELEASED) {
        released[next_task] = at;
    }
    refused += status == MCSCHED_TOO_SOON || status == MCSCHED_BUSY;
    next_offset[next_task] += table[next_task].period;
    plan_release();
}

static void spin_until(mcsched_ticks consumed)
{
    for (;;) {
        mcsched_ticks so_far;
        uint32_t turns;
        port_mask();
        so_far = mcsched_consumed();
        port_unmask();
        if (so_far + SPARE_TICKS >= consumed) {
            return;
        }
        /* A turn takes under two ticks, so this covers at most what is left. */
        turns = (consumed - so_far - SPARE_TICKS) / 2 + 1;
        __asm__ volatile("1: subs %0, #1\n bne 1b" : "+r"(turns)::"cc");
    }
}

void app_job(int task)
{
    spin_until(table[task].budget_lo);
    if (table[task].hi && injecting && mcsched_port_now() - overruns_from <= MCSCHED_TICKS_MASK >> 1) {
        spin_until(table[task].budget_hi);
    }
    port_mask();
    jobs++;
    if (mcsched_port_now() - released[task] > table[task].deadline) {
        ++*(table[task].hi ? &hi_misses : &lo_misses);
    }
    port_unmask();
}

void mcsched_on_overrun(int task)
{
    (void)task;
    switches++;
    quiet_switches += !injecting;
}

void mcsched_on_drop(int task)
{
    (void)task;
    dropped++;
}

void mcsched_on_abort(int task)
{
    (void)task;
    aborted++;
}

int main(void)
{
    int task;
    for (task = 0; task < MCSCHED_TASK_COUNT; task++) {
        table[task] = mcsched_tasks[task];
#ifdef DEMO_UNTIGHTENED
        table[task].virtual_deadline = table[task].deadline;
#endif
        if (table[task].period > longest_period) {
            longest_period = table[task].period;
        }
        if (table[task].hi && table[task].deadline > longest_deadline) {
            longest_deadline = table[task].deadline;
        }
    }
    round_start = 0u - 5 * longest_period; /* The counter wraps in the third round. */
    port_release_at(round_start);
    port_start(table, round_start - 1000);
    return 0;
}
