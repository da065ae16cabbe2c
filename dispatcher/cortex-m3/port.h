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

/* The longest that each kind of kernel work has taken, in ticks, with
 * PORT_UNSEEN_TICKS added for the instructions outside the two readings. */
typedef struct {
    mcsched_ticks context_switch, release, timer_latency, mode_switch, non_preemptive;
} port_overheads;

#define PORT_UNSEEN_TICKS 24

extern port_overheads port_measured;

/* Starts the counter at a value and runs the table for good. */
void port_start(const mcsched_task *table, mcsched_ticks first_reading);

/* Has app_release called from an interrupt at a reading of the counter, or at once if that has passed. */
void port_release_at(mcsched_ticks at);

void port_mask(void);
void port_unmask(void);

/* These need a debugger or an emulator, for semihosting. */
void port_print(const char *text);
void port_exit(bool success);

/* The application supplies these, and the dispatcher's three hooks. */
void app_release(void); /* calls mcsched_release, once */
void app_job(int task); /* one job of a task; returning completes it */
int main(void);

#endif
