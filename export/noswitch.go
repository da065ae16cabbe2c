package export

import (
	"context"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/study/ticks"
	"mcsched/task"
)

// This file makes the table that drops nothing: docs/export.md, "A table with no switch".

const (
	noSwitchNote = "This table never switches, and drops nothing: plain EDF meets every deadline, so each task's " +
		"LO budget is its largest. --always-switch gives a table that switches at an overrun."
	switchesAsAsked = "This table switches at an overrun all the same, as asked."

	// An edited README outlasts its table, so it names what to look at.
	noSwitchReadme = "**This table never switches, and drops nothing**, as `MCSCHED_NO_SWITCH` in " +
		"`mcsched_tasks.h` shows. Plain EDF meets every deadline,\nso each task's `budget_lo` is its largest budget. " +
		"A job is still stopped there. `mcsched_on_overrun` and `mcsched_on_drop` are never called.\n\n"
)

// withoutSwitch returns nil unless nothing need be dropped. That is [engine.NeedsNoSwitch], decided for the
// table as the target will have it, so that the result and the certificate are about that table.
func (t target) withoutSwitch(ctx context.Context, set task.Set) (*Table, error) {
	flat := ticks.WithoutSwitch(set)
	if t.options.AlwaysSwitch || engine.GivesDeadlines(flat) {
		return nil, nil
	}
	if err := t.options.Validate(); err != nil {
		return nil, err
	}
	t.options.Algorithm, t.options.AsPrinted, t.options.Step = engine.EDF.Name, false, task.Time{}
	table, err := t.decide(ctx, flat, t.clock.Down, mcsched.Analyze, noSwitchNote)
	if err != nil || !table.proved() {
		return nil, err
	}
	table.NoSwitch = true
	return table, nil
}
