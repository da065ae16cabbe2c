package mcsched

import (
	"fmt"

	"mcsched/internal/engine/grid"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
)

// obstacle names the section or the jitter that makes a set infeasible, if one does.
func obstacle(g *grid.Grid, outcome model.Outcome) string {
	switch {
	case outcome.Overload != nil && outcome.Overload.Holder != nil:
		return describeHolder(g, outcome.Overload)
	case outcome.Verdict == model.Infeasible:
		return describeJitter(g, outcome)
	}
	return ""
}

func describeHolder(g *grid.Grid, overload *model.Overload) string {
	state := "cannot be preempted"
	if resource := overload.Holder.Resource; resource != model.Processor {
		state = "holds " + g.Resources[resource]
	}
	return fmt.Sprintf("Urgent jobs can be released just when %s %s for %s more.",
		g.Name(overload.Holder.Task), state, plaintext.Time(g.Time(overload.Blocking)))
}

// describeJitter is for a job that cannot fit even alone.
func describeJitter(g *grid.Grid, outcome model.Outcome) string {
	show := func(quanta model.Time) string { return plaintext.Time(g.Time(quanta)) }
	for i, t := range g.Problem.AsWritten() {
		budget := t.BudgetLO
		if outcome.Reason == model.OverloadHI {
			budget = t.BudgetHI
		}
		if t.Jitter > 0 && t.Jitter+budget > t.Deadline {
			return fmt.Sprintf("The jitter of %s, %s, leaves no time for its budget of %s before its deadline of %s.",
				g.Name(i), show(t.Jitter), show(budget), show(t.Deadline))
		}
	}
	return ""
}
