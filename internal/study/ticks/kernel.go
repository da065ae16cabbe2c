package ticks

import (
	"mcsched/internal/exact"
	"mcsched/task"
)

// Kernel is the dispatcher with its port, in ticks. The zero value costs nothing.
// docs/export.md, "The slack", derives each figure.
type Kernel struct {
	// Declared are the overheads that the user gave.
	Declared task.Overheads
	// Unaccounted is the most of the kernel's time that can fall between two calls of the dispatcher.
	Unaccounted task.Time
	// Grace is charged to no job, after each release, completion or switch.
	Grace task.Time
	// Slack is added to every budget.
	Slack task.Time
	// Proved are the overheads that the table is proved with.
	Proved task.Overheads
}

// NewKernel takes times in ticks. If unaccounted is not given, it is the longer of the
// release cost and the context switch. What is added to a time is a multiple of step.
func NewKernel(declared task.Overheads, unaccounted, step task.Time) Kernel {
	if declared == (task.Overheads{}) && !unaccounted.Positive() {
		return Kernel{}
	}
	k := Kernel{Declared: declared}
	k.Unaccounted = sum(unaccounted.Or(exact.Max(declared.Release, declared.ContextSwitch)))

	// Two readings of the counter can be off by a tick, either way.
	oneTick := task.Ticks(1)
	k.Grace = sum(k.Unaccounted, oneTick)
	k.Slack = roundedUp(k.Grace, step)
	free := roundedUp(sum(k.Grace, oneTick), step) // what a job can run for without being charged

	interrupt := sum(declared.Release, free)
	k.Proved = task.Overheads{
		ContextSwitch: declared.ContextSwitch,
		Release:       sum(interrupt, interrupt), // the event's, and the timer's if it is deferred
		TimerLatency:  sum(declared.TimerLatency, free),
		ModeSwitch:    sum(declared.ModeSwitch, free),
		NonPreemptive: sum(declared.NonPreemptive, declared.TimerLatency),
	}
	return k
}

func roundedUp(count, step task.Time) task.Time {
	_, steps := exact.Count(count, step.Rat())
	return toTicks(steps.Mul(steps, step.Rat().Num()))
}
