/* EDF with virtual deadlines and a mode switch. C99, without allocation or
 * floating point. README.md says how to port it.
 *
 * Call every function with interrupts masked. No hook or port function may call
 * back into the dispatcher, except for mcsched_in_hi_mode and mcsched_count. */
#ifndef MCSCHED_H
#define MCSCHED_H

#include <stdbool.h>
#include <stdint.h>

#include "mcsched_tasks.h"

/* After each release, completion or switch, so many ticks are charged to no job,
 * and so many more if the job changes. A header of format 1 has none. */
#ifndef MCSCHED_GRACE
#define MCSCHED_GRACE 0u
#define MCSCHED_SWITCH_GRACE 0u
#endif

/* A reading of the target's counter, which wraps at MCSCHED_TIMER_BITS. */
#if MCSCHED_TIMER_BITS > 32
typedef uint64_t mcsched_ticks;
#else
typedef uint32_t mcsched_ticks;
#endif

#define MCSCHED_TICKS_MASK ((mcsched_ticks)(UINT64_MAX >> (64 - MCSCHED_TIMER_BITS)))

/* In place of a task: nothing is to run. */
#define MCSCHED_IDLE (-1)

typedef struct {
    const char *name;
    bool hi;
    mcsched_ticks period, deadline, virtual_deadline, budget_lo, budget_hi;
} mcsched_task;

/* The table that was proved. */
extern const mcsched_task mcsched_tasks[MCSCHED_TASK_COUNT];

typedef enum {
    MCSCHED_RELEASED,
    MCSCHED_DROPPED,  /* a LO job in HI mode */
    MCSCHED_TOO_SOON, /* lost, because 2^32 - 1 releases are waiting already */
    MCSCHED_BUSY,     /* never returned */
    MCSCHED_INVALID,  /* no such task, or one without a budget */
    MCSCHED_DEFERRED  /* early: it comes a period after the task's last release, once that job has left */
} mcsched_status;

/* Totals since mcsched_init. */
typedef struct {
    uint32_t deferred; /* releases that came early */
    uint32_t waiting;  /* those of them that are still to come */
    uint32_t aborted;  /* jobs that were stopped at their largest budget */
} mcsched_counts;

/* Starts idle, in LO mode. The table has MCSCHED_TASK_COUNT tasks. */
void mcsched_init(const mcsched_task *table);

/* Releases a job. at is the counter's reading when its interrupt was raised, or
 * any later one, such as now. Its deadlines count from then, or from its release
 * if that is deferred. O(log n). */
mcsched_status mcsched_release(int task, mcsched_ticks at);

/* A task's job has finished. Nothing is retired if it was dropped or aborted. O(log n). */
void mcsched_complete(int task);

/* A port that changes thread after mcsched_port_run has returned calls this when
 * it does, so that the change is charged to no job. It must come before the chosen
 * job has run. O(1). */
void mcsched_resumed(void);

/* The timer has expired. An early or extra call changes nothing, but its time is
 * not in the proof. O(log n), and as much for each LO job that a switch drops. */
void mcsched_timer(void);

/* How long the running job has been charged for, which is at most how long it has run. */
mcsched_ticks mcsched_consumed(void);

bool mcsched_in_hi_mode(void);

const mcsched_counts *mcsched_count(void);

/* The target supplies the rest. */

/* Reads the counter, which counts up. */
mcsched_ticks mcsched_port_now(void);

/* Has mcsched_timer called once delay ticks have passed, in place of any earlier
 * request. With a delay of 0 the interrupt must be pending on return. */
void mcsched_port_set_timer(mcsched_ticks delay);

/* Runs a task, or MCSCHED_IDLE, once interrupts are unmasked. If fresh, its job
 * has not been given to the port before, and starts from its beginning. */
void mcsched_port_run(int task, bool fresh);

/* A HI job has used up its LO budget, and HI mode begins. */
void mcsched_on_overrun(int task);

/* A LO job is dropped, at the switch or at its release. It is never resumed. */
void mcsched_on_drop(int task);

/* A job has used up its largest budget, which the proof assumes that none does.
 * It is never resumed. */
void mcsched_on_abort(int task);

#endif
