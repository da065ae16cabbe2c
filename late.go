package mcsched

import (
	"fmt"
	"strings"

	"mcsched/internal/engine/grid"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
)

// namedLate is how many late tasks a message describes. The result lists them all.
const namedLate = 4

// judgedPriorities reports whether the outcome is that of a failed test of fixed priorities.
func judgedPriorities(outcome model.Outcome) bool {
	return outcome.Priorities != nil && outcome.Culprits != nil
}

// describeLate names the tasks that fail such a test, each with its response and its deadline.
func describeLate(g *grid.Grid, outcome model.Outcome) string {
	return "With these priorities, " + listLate(g, outcome, namedLate) + "."
}

func listLate(g *grid.Grid, outcome model.Outcome, named int) string {
	var clauses []string
	for _, i := range outcome.Culprits[:min(len(outcome.Culprits), named)] {
		deadline := g.Problem.Tasks[i].Deadline
		clauses = append(clauses, fmt.Sprintf("%s %s, and is due in %s",
			g.Name(i), describeLateness(g, outcome, i), plaintext.Time(g.Time(deadline))))
	}
	if more := len(outcome.Culprits) - len(clauses); more > 0 {
		clauses = append(clauses, fmt.Sprintf("and %d more may be late", more))
	}
	return strings.Join(clauses, "; ")
}

func describeLateness(g *grid.Grid, outcome model.Outcome, i int) string {
	if outcome.Responses == nil {
		return "may be late"
	}
	response, when := outcome.Responses[i].LO, ""
	if response <= g.Problem.Tasks[i].Deadline {
		response, when = outcome.Responses[i].HI, " after an overrun"
	}
	if response == model.Unbounded {
		return "has an unbounded response" + when
	}
	return "may take " + plaintext.Time(g.Time(response)) + when
}
