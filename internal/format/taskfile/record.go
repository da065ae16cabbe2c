package taskfile

import "mcsched/task"

// NamedTime is a time of a record, and its key there.
type NamedTime struct {
	Key  string
	Time *task.Time
}

// NamedOverheads returns the fields in order. Their keys follow the program's flags.
func NamedOverheads(o *task.Overheads) []NamedTime {
	return []NamedTime{
		{"context_switch", &o.ContextSwitch},
		{"release_cost", &o.Release},
		{"timer_latency", &o.TimerLatency},
		{"mode_switch", &o.ModeSwitch},
		{"non_preemptive", &o.NonPreemptive},
	}
}
