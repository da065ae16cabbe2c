// Package overhead is the one list of the kernel's overheads, with their names.
package overhead

import (
	"strings"

	"mcsched/task"
)

// Field is one of the times in a [task.Overheads].
type Field struct {
	Time *task.Time
	// Key names it in a file, and follows the program's flag.
	Key string
	// Option names it in an error.
	Option string
}

// Words name the field in a sentence.
func (f Field) Words() string { return strings.ReplaceAll(f.Key, "_", " ") }

// Fields returns them all, always in the same order.
func Fields(o *task.Overheads) [5]Field {
	return [...]Field{
		{&o.ContextSwitch, "context_switch", "Options.Overheads.ContextSwitch"},
		{&o.Release, "release_cost", "Options.Overheads.Release"},
		{&o.TimerLatency, "timer_latency", "Options.Overheads.TimerLatency"},
		{&o.ModeSwitch, "mode_switch", "Options.Overheads.ModeSwitch"},
		{&o.NonPreemptive, "non_preemptive", "Options.Overheads.NonPreemptive"},
	}
}

// Any reports whether some overhead is not zero.
func Any(o task.Overheads) bool {
	for _, field := range Fields(&o) {
		if field.Time.Positive() {
			return true
		}
	}
	return false
}
