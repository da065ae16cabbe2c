// Package export writes a task table in a target's timer ticks, with the C
// dispatcher beside it. What it proves is the table as the target will have it.
// docs/export.md describes the files.
package export

import (
	"context"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/study/ticks"
	"mcsched/task"
)

// Table is a set and its verdict. [Prove] makes one.
type Table struct {
	// Set is in timer ticks, unless it fails as written too.
	Set    task.Set
	Result mcsched.Result

	target  target
	retuned bool // the source's virtual deadlines were replaced
}

// Prove rounds the set to the timer the safe way, adds the dispatcher's slack, and proves
// that. It uses the set's virtual deadlines if it has any and they leave room for the
// slack, and otherwise searches. Errors and ctx are as for [mcsched.Analyze].
func Prove(ctx context.Context, set task.Set, options mcsched.Options, timer Timer) (*Table, error) {
	options = options.For(set)
	target, err := newTarget(set, options, timer)
	if err != nil {
		return nil, err
	}
	table, err := target.judge(ctx, set)
	if err != nil {
		return nil, err
	}
	if !table.proved() {
		return target.explain(ctx, set, options, table)
	}
	return table, nil
}

func (t *Table) proved() bool { return t.Result.Verdict == mcsched.Schedulable }

// explain finds the first step at which a set fails: as written, on the timer, or with the
// slack. A set whose own deadlines only lack room for the slack gets new ones.
func (t target) explain(ctx context.Context, set task.Set, options mcsched.Options, failed *Table) (*Table, error) {
	decide := mcsched.Analyze
	if engine.GivesDeadlines(set) {
		decide = mcsched.Check
	}
	// An error here is passed over: in discrete time only the timer's values need be on the tick.
	asWritten, err := decide(ctx, set, options)
	if err == nil && asWritten.Verdict != mcsched.Schedulable {
		return &Table{Set: set, Result: asWritten, target: t}, nil
	}

	rounded := failed
	if t.kernel.Slack.Positive() {
		if rounded, err = t.withoutSlack().judge(ctx, set); err != nil {
			return nil, err
		}
	}
	if !rounded.proved() {
		failed.blame(t.timerAdvice())
		return failed, nil
	}

	if engine.GivesDeadlines(set) {
		const note = "The file's virtual deadlines leave no room for the dispatcher's slack, " +
			"so a search found new ones."
		retuned, err := t.decide(ctx, engine.WithoutDeadlines(set), t.clock.Down, mcsched.Analyze, note)
		if err != nil {
			return nil, err
		}
		retuned.retuned = true
		if retuned.proved() {
			return retuned, nil
		}
		failed = retuned
	}
	failed.blame("The set passes with the overheads as declared, but not with the dispatcher's slack and deferred " +
		"releases. A smaller --unaccounted, which the demo measures, needs less slack.")
	return failed, nil
}

func (t target) timerAdvice() string {
	if t.timer.TolerancePPM > 0 {
		return "Rounding or the tolerance lost the set; use a faster --clock, or a smaller --clock-tolerance."
	}
	return "Rounding lost the set; use a faster --clock."
}

// judge decides on the set in ticks. It tries both ways of rounding given virtual
// deadlines, since neither is the safe one.
func (t target) judge(ctx context.Context, set task.Set) (*Table, error) {
	if !engine.GivesDeadlines(set) {
		const note = "The file gives no virtual deadlines, so a search found them."
		return t.decide(ctx, set, t.clock.Down, mcsched.Analyze, note)
	}
	const note = "The file's virtual deadlines are used, rounded to timer ticks."
	down, err := t.decide(ctx, set, t.clock.Down, mcsched.Check, note)
	if err != nil || down.proved() {
		return down, err
	}
	up, err := t.decide(ctx, set, t.clock.Up, mcsched.Check, note)
	if err != nil || up.proved() {
		return up, err
	}
	return down, nil
}

type decider func(context.Context, task.Set, mcsched.Options) (mcsched.Result, error)

func (t target) decide(
	ctx context.Context, set task.Set, virtuals ticks.Rounding, decide decider, note string,
) (*Table, error) {
	table := &Table{Set: t.clock.Set(set, t.kernel.Slack, virtuals), target: t}
	table.Set.Notes = append(table.Set.Notes, set.Notes...)
	table.Set.Notes = append(table.Set.Notes, note, t.timer.note())
	table.Set.Notes = append(table.Set.Notes, t.kernelNotes()...)

	var err error
	table.Result, err = decide(ctx, table.Set, t.options)
	if err != nil || !table.proved() {
		return table, err
	}
	if warning := t.warning(); warning != "" {
		table.Result.Message += " " + warning
	}

	// Some proofs need what the dispatcher lacks, such as several pending jobs of a task.
	request := engine.Request{Discrete: t.options.Time == mcsched.Discrete, Overheads: t.kernel.Proved}
	_, err = engine.Prepare(table.Result.Apply(table.Set), request, engine.Dispatcher)
	return table, err
}

// blame weakens a failure in ticks, which says nothing certain about the values as written.
func (t *Table) blame(advice string) {
	r := &t.Result
	if r.Verdict != mcsched.NotProven {
		r.Verdict = mcsched.NotProven
		r.Reason = string(model.RoundingNotProven)
		r.Miss = nil
		r.Scenario = nil
	}
	r.Message = "In timer ticks: " + r.Message + " " + advice
}
