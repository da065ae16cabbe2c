package grid

import (
	"fmt"
	"strings"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/internal/overhead"
	"mcsched/task"
)

// AdoptOverheads returns the overheads as [Adopt] reads them, with a zero left out.
func AdoptOverheads(set task.Set, o task.Overheads) (task.Overheads, error) {
	if o == (task.Overheads{}) {
		return o, nil
	}
	for _, field := range overhead.Fields(&o) {
		if field.Time.Compare(task.Time{}) == 0 {
			*field.Time = task.Time{}
		}
		adopted, err := Adopt(set, field.Option, *field.Time)
		if err != nil {
			return o, err
		}
		*field.Time = adopted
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
	for _, field := range overhead.Fields(&o) {
		if field.Time.Given() {
			listed = append(listed, field.Words()+" "+plaintext.Time(g.Time(g.roundedUp(*field.Time))))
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
	if request.Discrete {
		for _, field := range overhead.Fields(&request.Overheads) {
			if err := g.requireOnTick(*field.Time, request.Tick); err != nil {
				return fmt.Errorf("%s %w", field.Option, err)
			}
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
