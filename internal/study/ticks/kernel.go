package ticks

import (
	"mcsched/internal/exact"
	"mcsched/internal/overhead"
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
	// SwitchGrace is added to that when the running job changes.
	SwitchGrace task.Time
	// Slack is added to every budget.
	Slack task.Time
	// Proved are the overheads that the table is proved with.
	Proved task.Overheads
}

// NewKernel takes times in ticks. If unaccounted is not given, it is the longer of the
// release cost and the context switch, and a change of job gets a context switch more.
// What is added to a time is a multiple of step.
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

	k.Proved = enlarged(declared, free)
	if !unaccounted.Given() && declared.ContextSwitch.Positive() {
		k.SwitchGrace = declared.ContextSwitch
		k.Proved.ContextSwitch = sum(declared.ContextSwitch, k.SwitchGrace)
	}
	return k
}

// enlarged returns the overheads to prove with, if a job can run free for so long after each.
func enlarged(declared task.Overheads, free task.Time) task.Overheads {
	interrupt := sum(declared.Release, free)
	return task.Overheads{
		ContextSwitch: declared.ContextSwitch,
		Release:       sum(interrupt, interrupt), // the event's, and the timer's if it is deferred
		TimerLatency:  sum(declared.TimerLatency, free),
		ModeSwitch:    sum(declared.ModeSwitch, free),
		NonPreemptive: sum(declared.NonPreemptive, declared.TimerLatency),
	}
}

// Enough reports whether proved overheads are as large as a kernel with that slack needs.
func Enough(proved, declared task.Overheads, slack task.Time) bool {
	needed := enlarged(declared, slack)
	least := overhead.Fields(&needed)
	for k, field := range overhead.Fields(&proved) {
		if field.Time.Compare(*least[k].Time) < 0 {
			return false
		}
	}
	return true
}

func roundedUp(count, step task.Time) task.Time {
	_, steps := exact.Count(count, step.Rat())
	return toTicks(steps.Mul(steps, step.Rat().Num()))
}
