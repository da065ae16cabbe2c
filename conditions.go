package mcsched

import (
	"errors"
	"fmt"
	"strings"

	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/overhead"
	"mcsched/internal/study/processors"
	"mcsched/task"
)

// For returns the options as they apply to a set: a time model, tick or overhead that
// they leave out is the one in [task.Set.ProvedWith]. An overhead of zero that is
// given stays. Several processors share the whole set's tick in discrete time, and
// each has its own of [task.Set.ContextSwitches] once For is applied to its [task.Set.On].
// Every analysis does this itself, and doing it twice changes nothing.
func (o Options) For(set task.Set) Options {
	o = o.withRecord(set)
	if o.Time == Discrete && !o.Tick.Given() && processors.Several(set) {
		o.Tick = grid.DiscreteTick(set, o.request())
	}
	return o
}

func (o Options) withRecord(set task.Set) Options {
	recorded := set.ProvedWith
	isInherited := o.longestSwitch.Given() && o.Overheads.ContextSwitch == o.longestSwitch
	if isInherited && recorded.Overheads.ContextSwitch.Given() {
		o.Overheads.ContextSwitch = task.Time{}
	}
	o.longestSwitch = task.Time{}
	if len(set.ContextSwitches) > 0 && !o.Overheads.ContextSwitch.Given() {
		o.longestSwitch = recorded.Overheads.ContextSwitch
	}
	if recorded == (task.Conditions{}) {
		return o
	}
	if o.Time == "" && recorded.Discrete {
		o.Time = Discrete
	}
	if o.Time == Discrete && recorded.Discrete {
		o.Tick = o.Tick.Or(recorded.Tick)
	}
	fallbacks := overhead.Fields(&recorded.Overheads)
	for k, field := range overhead.Fields((*task.Overheads)(&o.Overheads)) {
		*field.Time = field.Time.Or(*fallbacks[k].Time)
	}
	return o
}

// Tuned is [Result.Apply] for a result that these options gave. If it is a proof, Tuned
// also records what it was proved with, so that [Write] keeps that and [Check] uses it.
// A proof's fixed priorities replace the set's own, numbered from the same end on each processor.
func (o Options) Tuned(set task.Set, result Result) task.Set {
	tuned := result.Apply(set)
	if result.Verdict != Schedulable {
		return tuned
	}
	tuned = result.applyPriorities(tuned)
	o = o.For(set)
	if !o.longestSwitch.Given() { // One context switch held for every processor.
		tuned.ContextSwitches = nil
	}
	tuned.ProvedWith = task.Conditions{Overheads: task.Overheads(o.Overheads)}
	for _, field := range overhead.Fields(&tuned.ProvedWith.Overheads) {
		*field.Time = adopted(set, *field.Time)
		if !field.Time.Positive() {
			*field.Time = task.Time{}
		}
	}
	if result.TimeModel == Discrete {
		tuned.ProvedWith.Discrete = true
		tuned.ProvedWith.Tick = result.Tick.Time
	}
	return tuned
}

// recordNotes say what is taken from the set's record, and where the options, as
// [Options.For] returns them, ask for less.
func (o Options) recordNotes(g *grid.Grid) []string {
	recorded := g.Set.ProvedWith
	if recorded == (task.Conditions{}) {
		return nil
	}
	var kept, weaker []string
	tick := g.Time(g.Problem.Tick)
	switch {
	case o.Time != Discrete && !recorded.Discrete:
		kept = append(kept, "continuous time")
	case o.Time != Discrete: // It covers every discrete time.
	case !recorded.Discrete:
		weaker = append(weaker, "discrete time in place of continuous")
	case !recorded.Tick.Given() || tick.Compare(adopted(g.Set, recorded.Tick)) == 0:
		kept = append(kept, "discrete time with a tick of "+plaintext.Time(tick))
	case !divides(tick, adopted(g.Set, recorded.Tick)):
		weaker = append(weaker, inPlaceOf("a tick of", tick, recorded.Tick))
	}

	used := overhead.Fields(&g.Overheads)
	for k, field := range overhead.Fields(&recorded.Overheads) {
		words := field.Words()
		was := adopted(g.Set, *field.Time)
		switch order := used[k].Time.Compare(was); {
		case order < 0:
			weaker = append(weaker, inPlaceOf(words, *used[k].Time, was))
		case order == 0 && was.Positive():
			kept = append(kept, words+" "+plaintext.Time(was))
		}
	}

	var notes []string
	if len(kept) > 0 {
		notes = append(notes, "As the set records: "+strings.Join(kept, ", ")+".")
	}
	if len(weaker) > 0 {
		notes = append(notes, "Less is asked than the set records: "+strings.Join(weaker, ", ")+".")
	}
	return notes
}

// adopted gives a bare time the set's unit, where it can.
func adopted(set task.Set, t task.Time) task.Time {
	withUnit, err := grid.Adopt(set, "", t)
	if err != nil {
		return t
	}
	return withUnit
}

func divides(part, whole task.Time) bool {
	quotient := whole.Rat()
	return quotient.Quo(quotient, part.Rat()).IsInt()
}

func inPlaceOf(words string, used, recorded task.Time) string {
	return fmt.Sprintf("%s %s in place of %s", words, plaintext.Time(used), plaintext.Time(recorded))
}

// blameRecord says where options that the caller may not have given come from.
func blameRecord(set task.Set, err error) error {
	_, isRefusal := errors.AsType[*engine.Refusal](err)
	hasOverheads := set.ProvedWith.Overheads != task.Overheads{}
	switch {
	case isRefusal && hasOverheads:
		return fmt.Errorf("%w (the set records overheads; give each as 0 to leave it out)", err)
	case !isRefusal && set.ProvedWith.Discrete:
		return fmt.Errorf("%w (the set records discrete time)", err)
	}
	return err
}
