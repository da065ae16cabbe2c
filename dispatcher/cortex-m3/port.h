/* The dispatcher on a Cortex-M3, on Arm's MPS2 board with the AN385 image. Each
 * task is a thread with its own stack, and PendSV changes between them. */
#ifndef PORT_H
#define PORT_H

#include "mcsched.h"

#if MCSCHED_CLOCK_HZ != 25000000 || MCSCHED_TIMER_BITS != 32
#error "This board needs: mcsched export --clock 25MHz --timer-bits 32"
#endif

#ifndef PORT_STACK_WORDS
#define PORT_STACK_WORDS 256
#endif

/* The longest that each kind of kernel work has taken, in ticks. Each is named after its flag. */
typedef struct {
    mcsched_ticks context_switch, release, timer_latency, mode_switch, non_preemptive, unaccounted;
} port_overheads;

/* These are added for the instructions outside a measurement's two readings. */
#define PORT_UNSEEN_TICKS 40
#define PORT_UNSEEN_SECTION_TICKS 16

extern port_overheads port_measured;

/* Starts the counter at a value and runs the table for good. */
void port_start(const mcsched_task *table, mcsched_ticks start);

/* Has app_release called from an interrupt at a reading of the counter, or at once if that has passed. */
void port_release_at(mcsched_ticks at);

/* Reads the counter. The application should use this, and leave mcsched_port_now to the dispatcher. */
mcsched_ticks port_now(void);

/* A job's section, which must be no longer than the declared one. */
void port_mask(void);
void port_unmask(void);

/* These need a debugger or an emulator, for semihosting. */
void port_print(const char *text);
void port_exit(bool success);

/* The application supplies these, and the dispatcher's three hooks. */
void app_release(void); /* calls mcsched_release, once */
void app_job(int task); /* one job of a task; returning completes it */
int main(void);

/* Optional: called with interrupts masked as a job completes. Its time counts as the context switch's. */
void app_completed(int task);

#endif
