package grid

import (
	"fmt"
	"strings"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/task"
)

// overheadNames has each overhead's option and its words, in the order of [EachOverhead].
var overheadNames = [...]struct{ option, words string }{
	{"Options.Overheads.ContextSwitch", "context switch"},
	{"Options.Overheads.Release", "release cost"},
	{"Options.Overheads.TimerLatency", "timer latency"},
	{"Options.Overheads.ModeSwitch", "mode switch"},
	{"Options.Overheads.NonPreemptive", "non preemptive"},
}

// EachOverhead returns the fields in order.
func EachOverhead(o *task.Overheads) [len(overheadNames)]*task.Time {
	return [...]*task.Time{&o.ContextSwitch, &o.Release, &o.TimerLatency, &o.ModeSwitch, &o.NonPreemptive}
}

// AdoptOverheads returns the overheads as [Adopt] reads them, with a zero left out.
func AdoptOverheads(set task.Set, o task.Overheads) (task.Overheads, error) {
	if o == (task.Overheads{}) {
		return o, nil
	}
	for k, overhead := range EachOverhead(&o) {
		if overhead.Compare(task.Time{}) == 0 {
			*overhead = task.Time{}
		}
		adopted, err := Adopt(set, overheadNames[k].option, *overhead)
		if err != nil {
			return o, err
		}
		*overhead = adopted
	}
	return o, nil
}

// charge adds the overheads, rounded up, to the problem. The set as written keeps
// none: they are upper bounds, so they cannot show it infeasible.
func (g *Grid) charge(request Request) error {
	o := request.Overheads
	if o == (task.Overheads{}) {
		return nil
	}
	if err := g.checkOverheads(request); err != nil {
		return err
	}

	g.Problem = g.Problem.Charged(model.Overheads{
		ContextSwitch: g.roundedUp(o.ContextSwitch),
		Release:       g.roundedUp(o.Release),
		TimerLatency:  g.roundedUp(o.TimerLatency),
		ModeSwitch:    g.roundedUp(o.ModeSwitch),
		NonPreemptive: g.roundedUp(o.NonPreemptive),
	})

	var listed []string
	for k, overhead := range EachOverhead(&o) {
		if overhead.Given() {
			listed = append(listed, overheadNames[k].words+" "+plaintext.Time(g.Time(g.roundedUp(*overhead))))
		}
	}
	g.assume("The kernel's overheads are at most: %s.", strings.Join(listed, ", "))
	if o.TimerLatency.Given() {
		g.assume("The kernel checks a job's budget before it preempts the job.")
	}
	return nil
}

func (g *Grid) roundedUp(t task.Time) model.Time {
	_, up := g.bounds(t)
	return up
}

func (g *Grid) checkOverheads(request Request) error {
	for k, overhead := range EachOverhead(&request.Overheads) {
		if !request.Discrete {
			break
		}
		if err := g.requireOnTick(*overhead, request.Tick); err != nil {
			return fmt.Errorf("%s %w", overheadNames[k].option, err)
		}
	}
	for i := range g.Set.Tasks {
		if request.Overheads.Release.Given() && !g.Set.Tasks[i].BudgetLO.Positive() {
			cause := "it has no budget, so Options.Overheads.Release cannot be charged to it; " +
				"remove it if it is never released, or give it a budget"
			return &task.Error{Index: i, Name: g.Set.TaskName(i), Cause: cause}
		}
	}
	return nil
}
