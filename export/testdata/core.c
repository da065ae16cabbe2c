/* One core's port, compiled once for each core of an image. CORE names its entry. */
#include <stdio.h>

#include "mcsched.h"

static mcsched_ticks now;
static int running;

mcsched_ticks mcsched_port_now(void) { return now; }
void mcsched_port_set_timer(mcsched_ticks delay) { (void)delay; }
void mcsched_port_run(int task, bool fresh) { (void)fresh, running = task; }
void mcsched_on_overrun(int task) { (void)task; }
void mcsched_on_drop(int task) { (void)task; }
void mcsched_on_abort(int task) { (void)task; }

/* At 0 it releases the first task. Later it lets that run until then, and prints the dispatcher's state. */
void CORE(unsigned time)
{
    now = time;
    if (time == 0) {
        mcsched_init(mcsched_tasks);
        mcsched_release(0, now);
        return;
    }
    mcsched_timer();
    printf("%s: %s ran %u, hi %d\n", MCSCHED_PROCESSOR, mcsched_tasks[running].name, (unsigned)mcsched_consumed(),
           mcsched_in_hi_mode());
}
