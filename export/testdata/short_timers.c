/* Stands in for the demo. It asks the port for each of the shortest delays, from
 * within an interrupt, and fails if an expiry is lost. */
#include "port.h"

#define PENDING (*(volatile uint32_t *)0xE000E200u)
#define BUDGET_IRQ 9
#define LONGEST_DELAY 20u

void app_release(void)
{
    mcsched_ticks delay;
    for (delay = 0; delay <= LONGEST_DELAY; delay++) {
        mcsched_ticks start = port_now();
        mcsched_port_set_timer(delay);
        while (delay > 0 && port_now() - start < 10 * LONGEST_DELAY) {
        }
        if (!(PENDING >> BUDGET_IRQ & 1)) {
            port_print("an expiry was lost\n");
            port_exit(false);
        }
    }
    port_exit(true);
}

void app_job(int task) { (void)task; }
void mcsched_on_overrun(int task) { (void)task; }
void mcsched_on_drop(int task) { (void)task; }
void mcsched_on_abort(int task) { (void)task; }

int main(void)
{
    port_release_at(1000);
    port_start(mcsched_tasks, 0);
    return 0;
}
