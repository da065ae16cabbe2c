// Package export writes a task table in a target's timer ticks, with the C
// dispatcher beside it. What it proves is the table as the target will have it.
// docs/export.md describes the files.
package export

import (
	"context"
	"errors"
	"slices"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/task"
)

// Table is a set in timer ticks, and its verdict. [Prove] makes one.
type Table struct {
	Set    task.Set
	Result mcsched.Result

	timer   Timer
	options mcsched.Options // in timer ticks too
}

// Prove rounds the set to the timer, the safe way, and proves it again. It rounds the
// set's virtual deadlines if it has any, and otherwise searches. Errors and ctx are as
// for [mcsched.Analyze].
func Prove(ctx context.Context, set task.Set, options mcsched.Options, timer Timer) (*Table, error) {
	timer, err := timer.settled()
	if err != nil {
		return nil, err
	}
	if (set.Unit() == task.Tick) != (timer.Hertz == 0) {
		return nil, errors.New(timer.unitMismatch())
	}
	if err := engine.Dispatcher.Admit(set, task.Overheads(options.Overheads)); err != nil {
		return nil, err
	}
	t := &Table{timer: timer}
	if t.options, err = timer.convertOptions(set, options); err != nil {
		return nil, err
	}

	if engine.GivesDeadlines(set) {
		err = t.check(ctx, set)
	} else {
		const note = "The file gives no virtual deadlines, so a search found them."
		err = t.judge(ctx, set, roundDown, mcsched.Analyze, note)
	}
	if err != nil {
		return nil, err
	}
	if t.Result.Verdict != mcsched.Schedulable {
		t.blameRounding()
	}
	return t, nil
}

// check tries both ways of rounding the virtual deadlines, since neither is the safe one.
func (t *Table) check(ctx context.Context, set task.Set) error {
	const note = "The file's virtual deadlines are used, rounded to timer ticks."
	if err := t.judge(ctx, set, roundDown, mcsched.Check, note); err != nil || t.Result.Verdict == mcsched.Schedulable {
		return err
	}
	first := t.Result
	if err := t.judge(ctx, set, roundUp, mcsched.Check, note); err != nil || t.Result.Verdict == mcsched.Schedulable {
		return err
	}
	t.Result = first
	return nil
}

type judge func(context.Context, task.Set, mcsched.Options) (mcsched.Result, error)

func (t *Table) judge(ctx context.Context, set task.Set, virtuals rounding, decide judge, note string) error {
	var err error
	if t.Set, err = t.timer.convertSet(set, virtuals); err != nil {
		return err
	}
	t.Set.Notes = append(slices.Clone(set.Notes), note, t.timer.note())
	t.Result, err = decide(ctx, t.Set, t.options)
	return err
}

// blameRounding weakens a failure, which says nothing certain about the values as written.
func (t *Table) blameRounding() {
	r := &t.Result
	if r.Verdict != mcsched.NotProven {
		r.Verdict = mcsched.NotProven
		r.Reason = string(model.RoundingNotProven)
		r.Miss = nil
		r.Scenario = nil
	}
	r.Message = "In timer ticks: " + r.Message + " If analyze or check accepts the file, use a faster --clock."
}
