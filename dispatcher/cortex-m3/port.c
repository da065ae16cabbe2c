#include "port.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))

/* Both timers of the board count down from RELOAD, and interrupt at zero. */
#define TIMER_CONTROL(base) REGISTER(base)
#define TIMER_VALUE(base) REGISTER((base) + 4)
#define TIMER_RELOAD(base) REGISTER((base) + 8)
#define TIMER_CLEAR(base) REGISTER((base) + 12)
#define TIMER_ENABLE 1u
#define TIMER_INTERRUPT 8u
#define COUNTER 0x40000000u
#define BUDGET_TIMER 0x40001000u
#define BUDGET_IRQ 9

/* SysTick times the releases. It has 24 bits, so a long wait takes several rounds. */
#define SYSTICK_CONTROL REGISTER(0xE000E010u)
#define SYSTICK_RELOAD REGISTER(0xE000E014u)
#define SYSTICK_VALUE REGISTER(0xE000E018u)
#define SYSTICK_RUN 7u
#define SYSTICK_MAX 0xFFFFFFu

#define IRQ_ENABLE REGISTER(0xE000E100u)
#define IRQ_UNPEND REGISTER(0xE000E280u)
#define INTERRUPT_STATE REGISTER(0xE000ED04u)
#define PEND_CONTEXT_SWITCH (1u << 28)
#define PEND_SYSTICK (1u << 26)
#define UNPEND_SYSTICK (1u << 25)
#define PENDSV_PRIORITY (*(volatile uint8_t *)0xE000ED22u)

/* The idle thread comes after the tasks. */
#define IDLE_THREAD MCSCHED_TASK_COUNT

typedef struct {
    uint64_t stack[PORT_STACK_WORDS / 2];
    uint32_t *top;
    bool fresh;
} thread;

port_overheads port_measured;

static thread threads[MCSCHED_TASK_COUNT + 1];
static int current = -1, chosen;
static mcsched_ticks release_due, budget_due;

void port_mask(void)
{
    __asm__ volatile("cpsid i" ::: "memory");
}

void port_unmask(void)
{
    __asm__ volatile("cpsie i\n isb" ::: "memory");
}

mcsched_ticks mcsched_port_now(void)
{
    return ~TIMER_VALUE(COUNTER);
}

static void measure(mcsched_ticks *longest, mcsched_ticks since)
{
    mcsched_ticks taken = mcsched_port_now() - since + PORT_UNSEEN_TICKS;
    if (taken > *longest) {
        *longest = taken;
    }
}

void mcsched_port_set_timer(mcsched_ticks delay)
{
    TIMER_VALUE(BUDGET_TIMER) = delay + 1;
    TIMER_CLEAR(BUDGET_TIMER) = 1;
    IRQ_UNPEND = 1u << BUDGET_IRQ;
    budget_due = mcsched_port_now() + delay;
}

void mcsched_port_run(int task, bool fresh)
{
    chosen = task == MCSCHED_IDLE ? IDLE_THREAD : task;
    threads[chosen].fresh = threads[chosen].fresh || fresh;
    if (chosen != current || fresh) {
        INTERRUPT_STATE = PEND_CONTEXT_SWITCH;
    }
}

void port_release_at(mcsched_ticks at)
{
    mcsched_ticks delay = at - mcsched_port_now();
    release_due = at;
    SYSTICK_CONTROL = 0;
    INTERRUPT_STATE = UNPEND_SYSTICK;
    if (delay < 2 || delay > MCSCHED_TICKS_MASK >> 1) {
        INTERRUPT_STATE = PEND_SYSTICK;
        return;
    }
    SYSTICK_RELOAD = delay < SYSTICK_MAX ? delay : SYSTICK_MAX;
    SYSTICK_VALUE = 0;
    SYSTICK_CONTROL = SYSTICK_RUN;
}

/* The two interrupts share a priority, so neither enters the dispatcher during the other. */
static void on_systick(void)
{
    mcsched_ticks start = mcsched_port_now();
    bool was_hi = mcsched_in_hi_mode();
    if (start - release_due > MCSCHED_TICKS_MASK >> 1) {
        port_release_at(release_due);
        return;
    }
    SYSTICK_CONTROL = 0;
    app_release();
    measure(was_hi == mcsched_in_hi_mode() ? &port_measured.release : &port_measured.mode_switch, start);
}

static void on_budget_timer(void)
{
    mcsched_ticks start = mcsched_port_now();
    if (start - budget_due <= MCSCHED_TICKS_MASK >> 1) {
        measure(&port_measured.timer_latency, budget_due);
    }
    mcsched_timer();
    measure(mcsched_in_hi_mode() ? &port_measured.mode_switch : &port_measured.non_preemptive, start);
}

static mcsched_ticks completion;

static void run_thread(int task)
{
    mcsched_ticks start;
    while (task == IDLE_THREAD) { /* Not WFI: QEMU can then skip past a timer. */
    }
    app_job(task);
    port_mask();
    start = mcsched_port_now();
    mcsched_complete(task);
    measure(&completion, start);
    port_unmask();
    for (;;) { /* The thread is not resumed; its next job starts afresh. */
    }
}

/* Takes the outgoing thread's stack pointer, and returns the incoming one's. */
uint32_t *port_change_thread(uint32_t *top);
uint32_t *port_change_thread(uint32_t *top)
{
    static mcsched_ticks change;
    mcsched_ticks start = mcsched_port_now();
    thread *next = &threads[chosen];
    if (current >= 0) {
        threads[current].top = top;
    }
    current = chosen;
    if (next->fresh) { /* Lay out r4-r11, and the frame that a return from an exception pops. */
        next->top = (uint32_t *)(next->stack + PORT_STACK_WORDS / 2) - 16;
        next->top[8] = (uint32_t)current;
        next->top[14] = (uint32_t)(uintptr_t)run_thread & ~1u;
        next->top[15] = 1u << 24;
        next->fresh = false;
    }
    mcsched_resumed();
    measure(&change, start);
    port_measured.context_switch = completion + change; /* The costlier kind follows a completion. */
    return next->top;
}

__attribute__((naked)) static void on_pendsv(void)
{
    __asm__ volatile("cpsid i\n"
                     "mrs r0, psp\n"
                     "stmdb r0!, {r4-r11}\n"
                     "bl port_change_thread\n"
                     "ldmia r0!, {r4-r11}\n"
                     "msr psp, r0\n"
                     "mvn lr, #2\n" /* back to a thread, on its own stack */
                     "cpsie i\n"
                     "bx lr\n");
}

void port_start(const mcsched_task *table, mcsched_ticks first_reading)
{
    static uint32_t discarded[8];
    port_mask();
    __asm__ volatile("msr psp, %0" ::"r"(discarded + 8));
    PENDSV_PRIORITY = 0xFF;
    TIMER_RELOAD(COUNTER) = TIMER_RELOAD(BUDGET_TIMER) = UINT32_MAX;
    TIMER_VALUE(COUNTER) = ~first_reading;
    TIMER_CONTROL(COUNTER) = TIMER_ENABLE;
    TIMER_CONTROL(BUDGET_TIMER) = TIMER_ENABLE | TIMER_INTERRUPT;
    IRQ_ENABLE = 1u << BUDGET_IRQ;
    threads[IDLE_THREAD].fresh = true;
    mcsched_init(table);
    port_release_at(release_due);
    port_unmask();
    for (;;) {
    }
}

static void semihost(uint32_t operation, uintptr_t argument)
{
    __asm__ volatile("mov r0, %0\n mov r1, %1\n bkpt 0xab" ::"r"(operation), "r"(argument) : "r0", "r1", "memory");
}

void port_print(const char *text)
{
    semihost(0x04, (uintptr_t)text);
}

void port_exit(bool success)
{
    semihost(0x18, success ? 0x20026 : 0x20023);
}

static void on_fault(void)
{
    port_print("fault\n");
    port_exit(false);
}

extern uint32_t data_load[], data_start[], data_end[], bss_start[], bss_end[];

void port_reset(void);
void port_reset(void)
{
    uint32_t *from = data_load;
    volatile uint32_t *to;
    port_mask();
    for (to = data_start; to < data_end; to++) {
        *to = *from++;
    }
    for (to = bss_start; to < bss_end; to++) {
        *to = 0;
    }
    (void)main();
}

/* The linker script puts the first stack pointer before these. */
__attribute__((section(".vectors"), used)) static void (*const vectors[15 + BUDGET_IRQ + 1])(void) = {
    [0] = port_reset, [1] = on_fault, [2] = on_fault, [13] = on_pendsv, [14] = on_systick, [15 + BUDGET_IRQ] = on_budget_timer,
};
