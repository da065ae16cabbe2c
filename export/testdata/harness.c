/* Drives the dispatcher through scenarios on standard input, in simulated time,
 * and prints its decisions. A scenario is the counter's first reading, the
 * number of jobs, the table, and the jobs in order of release. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "mcsched.h"

static uint64_t now, first_reading, timer, left[MCSCHED_TASK_COUNT], released[MCSCHED_TASK_COUNT];
static uint64_t deferred[MCSCHED_TASK_COUNT]; /* what each of a task's deferred jobs needs */
static int running;

mcsched_ticks mcsched_port_now(void) { return (mcsched_ticks)(first_reading + now) & MCSCHED_TICKS_MASK; }
void mcsched_port_set_timer(mcsched_ticks delay) { timer = now + delay; }
void mcsched_on_overrun(int task) { printf("switch %d %" PRIu64 "\n", task, now); }
void mcsched_on_drop(int task) { left[task] = 0, printf("drop %d %" PRIu64 "\n", task, now); }
void mcsched_on_abort(int task) { left[task] = 0, printf("abort %d %" PRIu64 "\n", task, now); }

void mcsched_port_run(int task, bool fresh)
{
    running = task;
    if (fresh && left[task] == 0) {
        left[task] = deferred[task];
    }
}

static uint64_t next_number(void)
{
    uint64_t number;
    if (scanf("%" SCNu64, &number) != 1) {
        exit(0);
    }
    return number;
}

static void run_until(uint64_t end)
{
    while (now < end && (running != MCSCHED_IDLE || end != UINT64_MAX || mcsched_count()->waiting > 0)) {
        int task = running;
        uint64_t stop = timer < end ? timer : end;
        if (task != MCSCHED_IDLE) {
            stop = now + left[task] < stop ? now + left[task] : stop;
            left[task] -= stop - now;
            printf("ran %d %" PRIu64 " %" PRIu64 "\n", task, now, stop);
        }
        now = stop;
        if (task != MCSCHED_IDLE && left[task] == 0) {
            printf("finish %d %" PRIu64 "\n", task, now);
            mcsched_complete(task);
        } else if (now == timer) {
            mcsched_timer();
        }
    }
}

int main(void)
{
    static mcsched_task table[MCSCHED_TASK_COUNT];
    for (;;) {
        uint64_t jobs;
        int task;
        first_reading = next_number();
        jobs = next_number();
        for (task = 0; task < MCSCHED_TASK_COUNT; task++) {
            table[task].hi = next_number() == 1;
            table[task].period = (mcsched_ticks)next_number();
            table[task].deadline = (mcsched_ticks)next_number();
            table[task].virtual_deadline = (mcsched_ticks)next_number();
            table[task].budget_lo = (mcsched_ticks)next_number();
            table[task].budget_hi = (mcsched_ticks)next_number();
        }
        now = 0;
        mcsched_init(table);
        for (; jobs > 0; jobs--) {
            uint64_t execution;
            mcsched_status status;
            task = (int)next_number();
            released[task] = next_number();
            execution = next_number();
            run_until(released[task]);
            status = mcsched_release(task, mcsched_port_now());
            if (status == MCSCHED_RELEASED) {
                left[task] = execution;
            } else if (status == MCSCHED_DEFERRED) {
                printf("defer %d %" PRIu64 "\n", task, now);
                deferred[task] = execution;
            } else if (status != MCSCHED_DROPPED) {
                printf("refuse %d %" PRIu64 " %d\n", task, now, (int)status);
            }
        }
        run_until(UINT64_MAX);
        puts("end");
    }
}
