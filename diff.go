package mcsched

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"mcsched/internal/model"
	"mcsched/internal/study/edits"
	"mcsched/task"
)

// DiffFormatVersion is the version of a [Difference]'s JSON form.
const DiffFormatVersion = 1

// Difference says what changed from one set to another, and what follows from that.
// Its JSON form is what "mcsched diff --json" prints; see docs/diff.md.
type Difference struct {
	FormatVersion int `json:"format_version"`
	// Unit is that of Slacks: the finest that either set uses.
	Unit task.Unit `json:"unit"`
	// Partial says that ctx ended first. A verdict may then be "interrupted", and margins or Slacks absent.
	Partial bool     `json:"partial,omitempty"`
	Old     Standing `json:"old"`
	New     Standing `json:"new"`
	// MinMargin is for the new set, if [Options.MinMargin] is given.
	MinMargin *MinMargin `json:"min_margin,omitempty"`
	// Tasks has those that differ, in the new set's order, and then those that were removed.
	Tasks []TaskEdit `json:"tasks,omitempty"`
	// Settings are the changed values of the set as a whole, such as its levels and overheads.
	Settings []ValueEdit `json:"settings,omitempty"`
	// AssumptionsAdded and AssumptionsRemoved are those of one verdict alone. Waivers are among them.
	AssumptionsAdded   []string `json:"assumptions_added,omitempty"`
	AssumptionsRemoved []string `json:"assumptions_removed,omitempty"`
	// Slacks has every task that has a deadline. The least new slack comes first, and a removed task last.
	Slacks []SlackEdit `json:"slacks,omitempty"`
}

// Passes is [Result.Passes] for the new set.
func (d Difference) Passes() bool {
	return Result{Verdict: d.New.Verdict, MinMargin: d.MinMargin}.Passes()
}

// Standing is the verdict on one set of a [Difference], and its overall margins.
type Standing struct {
	// These are as in a [Result].
	Verdict Verdict  `json:"verdict"`
	Reason  string   `json:"reason,omitempty"`
	Message string   `json:"message"`
	Unused  []string `json:"unused_columns,omitempty"`
	// OwnDeadlines says that the set gives virtual deadlines. The verdict, the slacks and
	// the next three figures are then with those, and otherwise with ones that were searched for.
	OwnDeadlines bool `json:"own_deadlines"`
	// These are as in [Margins].
	AllBudgets Quantity `json:"all_budgets,omitzero"`
	HIBudgets  Quantity `json:"hi_budgets,omitzero"`
	LOService  Quantity `json:"lo_service,omitzero"`
	// Retuned comes with OwnDeadlines. It is AllBudgets with the deadlines tuned afresh.
	Retuned       Quantity         `json:"all_budgets_retuned,omitzero"`
	OwnPriorities *PriorityVerdict `json:"own_priorities,omitempty"`
	// SlackReason is [Responses.Reason]. With one, the set's slacks may be less than they could be.
	SlackReason string `json:"slack_reason,omitempty"`
	// Processors has the standing of each under its Name, if there are several.
	Processors []Standing `json:"processors,omitempty"`
	Name       string     `json:"name,omitempty"`
}

// TaskEdit is what happened to one task.
type TaskEdit struct {
	Name string `json:"name"`
	// Kind is "added", "removed", "renamed" or "changed". A renamed task has an OldName.
	Kind    string `json:"kind"`
	OldName string `json:"old_name,omitempty"`
	// Values has those that changed, or all that an added or a removed task gives.
	Values []ValueEdit `json:"values,omitempty"`
}

// ValueEdit is a value before and after, as text, such as "1.2 ms". It is empty where there is none.
type ValueEdit struct {
	Key string `json:"key"`
	Old string `json:"old,omitempty"`
	New string `json:"new,omitempty"`
}

// DiffError says which set of [Diff] an error is about.
type DiffError struct {
	IsNew bool
	Err   error
}

func (e *DiffError) Error() string {
	if e.IsNew {
		return fmt.Sprint("in the new set: ", e.Err)
	}
	return fmt.Sprint("in the old set: ", e.Err)
}

func (e *DiffError) Unwrap() error { return e.Err }

// Diff compares two sets. One that gives virtual deadlines is judged as by [Check], and any other as by [Analyze],
// with the default test or algorithm. Units and the order of tasks make no difference. An error that is about
// one set is a [*DiffError]. If ctx ends first, the answer is [Difference.Partial].
func Diff(ctx context.Context, old, new task.Set, options Options) (Difference, error) {
	if err := cmp.Or(options.Validate(), refusePriorities("Diff", options), refuseIncomparable(old, new)); err != nil {
		return Difference{}, err
	}
	found := edits.Between(old, new)
	if found.None() { // A search can follow the order of the tasks, and that must not show as a change.
		old.Tasks = new.Tasks
		found = edits.Between(old, new)
	}
	before, after := &diffSide{set: old}, &diffSide{set: new, isNew: true}
	if err := cmp.Or(after.judge(ctx, options), before.judge(ctx, options)); err != nil {
		return Difference{}, err
	}
	if err := after.measure(ctx, options); err != nil {
		return Difference{}, err
	}
	if found.None() {
		before.margins = after.margins
	} else if err := before.measure(ctx, options); err != nil {
		return Difference{}, err
	}

	d := Difference{FormatVersion: DiffFormatVersion, Unit: min(old.Unit(), new.Unit())}
	d.Old, d.New = before.standing(), after.standing()
	d.Partial = ctx.Err() != nil
	d.MinMargin = after.minMargin(ctx, options)
	d.Partial = d.Partial || d.MinMargin.wasInterrupted()
	d.Tasks, d.Settings = taskEdits(old, new, found.Pairs), valueEdits(found.Settings)
	d.AssumptionsAdded = edits.OnlyIn(after.result.Assumptions, before.result.Assumptions)
	d.AssumptionsRemoved = edits.OnlyIn(before.result.Assumptions, after.result.Assumptions)
	if stopped := string(model.Interrupted); d.Old.SlackReason != stopped && d.New.SlackReason != stopped {
		d.Slacks = slackEdits(before, after, found.Pairs, d.Unit)
	}
	return d, nil
}

func refuseIncomparable(old, new task.Set) error {
	if err := old.Validate(); err != nil {
		return &DiffError{Err: err}
	}
	if err := new.Validate(); err != nil {
		return &DiffError{IsNew: true, Err: err}
	}
	if (old.Unit() == task.Tick) != (new.Unit() == task.Tick) {
		return &DiffError{IsNew: new.Unit() == task.Tick, Err: errors.New(
			"its times have no unit, and those of the other set have; give theirs with ReadOptions.Unit")}
	}
	return nil
}

func taskEdits(old, new task.Set, pairs []edits.Pair) []TaskEdit {
	var list []TaskEdit
	for _, p := range pairs {
		edit := TaskEdit{Values: valueEdits(p.Values)}
		switch {
		case !p.Differs():
			continue
		case p.New == edits.Absent:
			edit.Kind, edit.Name = "removed", old.TaskName(p.Old)
		case p.Old == edits.Absent:
			edit.Kind, edit.Name = "added", new.TaskName(p.New)
		case p.Renamed:
			edit.Kind, edit.Name, edit.OldName = "renamed", new.TaskName(p.New), old.TaskName(p.Old)
		default:
			edit.Kind, edit.Name = "changed", new.TaskName(p.New)
		}
		list = append(list, edit)
	}
	return list
}

func valueEdits(values []edits.Value) []ValueEdit {
	var list []ValueEdit
	for _, value := range values {
		list = append(list, ValueEdit(value))
	}
	return list
}
