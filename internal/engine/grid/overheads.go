package grid

import (
	"fmt"
	"strings"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/task"
)

// Overheads is mcsched.Overheads.
type Overheads struct {
	ContextSwitch, Release, TimerLatency, ModeSwitch, NonPreemptive task.Time
}

// OverheadFlags names the fields of Overheads, in order.
var OverheadFlags = [...]string{"context-switch", "release-cost", "timer-latency", "mode-switch", "non-preemptive"}

// Fields returns the fields in order.
func (o *Overheads) Fields() [len(OverheadFlags)]*task.Time {
	return [...]*task.Time{&o.ContextSwitch, &o.Release, &o.TimerLatency, &o.ModeSwitch, &o.NonPreemptive}
}

// Any reports whether some overhead is given and is not zero.
func (o Overheads) Any() bool {
	for _, t := range o.Fields() {
		if t.Compare(task.Time{}) != 0 {
			return true
		}
	}
	return false
}

// Adopted returns the overheads as [Adopt] reads them, with a zero left out.
func (o Overheads) Adopted(set task.Set) (_ Overheads, err error) {
	for k, t := range o.Fields() {
		if t.Compare(task.Time{}) == 0 {
			*t = task.Time{}
		}
		if *t, err = Adopt(set, "--"+OverheadFlags[k], *t); err != nil {
			break
		}
	}
	return o, err
}

// charge adds the overheads, rounded up, to the problem. The set as written keeps
// none: they are upper bounds, so they cannot show it infeasible.
func (g *Grid) charge(options Options) error {
	var quanta [len(OverheadFlags)]model.Time
	var listed []string
	for k, t := range options.Overheads.Fields() {
		low, high := g.bounds(*t)
		if options.Discrete && (low != high || low%g.Problem.Tick != 0) {
			return fmt.Errorf("--%s %s is not a multiple of the tick, %s; use a finer --tick, or --time continuous", OverheadFlags[k], t, options.Tick)
		}
		if quanta[k] = high; high > 0 {
			listed = append(listed, strings.ReplaceAll(OverheadFlags[k], "-", " ")+" "+plaintext.Time(g.Time(high)))
		}
	}
	for i, t := range g.Set.Tasks {
		if options.Overheads.Release.Positive() && !t.BudgetLO.Positive() {
			return &task.Error{Index: i, Name: g.Set.TaskName(i), Cause: "it has no budget, so --release-cost cannot be charged to it; " +
				"remove it if it is never released, or give it a budget"}
		}
	}
	if listed != nil {
		g.Problem.Overheads = model.Overheads{ContextSwitch: quanta[0], Release: quanta[1], TimerLatency: quanta[2], ModeSwitch: quanta[3], NonPreemptive: quanta[4]}
		g.Problem.Tasks = g.Problem.Overheads.Charged(g.Plain)
		g.assume("The kernel's overheads are at most: %s.", strings.Join(listed, ", "))
	}
	if g.Problem.Overheads.NonPreemptive > 0 {
		g.assume("No job uses up its LO budget inside a section that masks interrupts.")
	}
	return nil
}
