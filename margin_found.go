package mcsched

import (
	"fmt"
	"strings"

	"mcsched/internal/format/plaintext"
	"mcsched/internal/study/margin"
	"mcsched/internal/work/progress"
	"mcsched/task"
)

// This file puts what a study of the margins found in the user's names and words.

func (m *Margins) setFactors(set task.Set, all, hi *margin.Reach) {
	m.All = *newFactors(set, all)
	m.AllBudgets = m.All.Proved
	if hi != nil {
		m.HI = newFactors(set, hi)
		m.HIBudgets = m.HI.Proved
	}
	if all.Partial {
		m.Partial = m.Partial.lacking(progress.AllBudgets)
	}
	if hi != nil && hi.Partial {
		m.Partial = m.Partial.lacking(progress.HIBudgets)
	}
}

func (m *Margins) setService(set task.Set, found *margin.Service) {
	if found != nil {
		m.LOService = Quantity{found.Share}
		m.Service = newService(set, found)
	}
}

func (m *Margins) setLimits(set task.Set, found []margin.TaskLimits) {
	newLimit := func(limit margin.Limit) Limit {
		brief, _ := wordFailure(set, limit.Failure)
		return Limit{Value: Quantity{limit.Value}, Binds: brief}
	}
	for i, limits := range found {
		if !limits.BudgetLO.Value.Given() {
			continue // The search was stopped before it finished this task.
		}
		m.Limits = append(m.Limits, TaskLimits{
			Name:     set.TaskName(i),
			BudgetLO: newLimit(limits.BudgetLO),
			BudgetHI: newLimit(limits.BudgetHI),
			Period:   newLimit(limits.Period),
			Jitter:   newLimit(limits.Jitter),
			Blocking: newLimit(limits.Blocking),

			NonPreemptiveStretch: newLimit(limits.Stretch),
			DegradedBudget:       newLimit(limits.DegradedBudget),
			DegradedPeriod:       newLimit(limits.DegradedPeriod),
		})
		for k, limit := range limits.Middle {
			m.MiddleLimits = append(m.MiddleLimits,
				MiddleLimit{Task: set.TaskName(i), Mode: set.LevelName(1 + k), Budget: newLimit(limit)})
		}
		for _, section := range limits.Sections {
			m.SectionLimits = append(m.SectionLimits,
				SectionLimit{Task: set.TaskName(i), Resource: section.Resource, Length: newLimit(section.Limit)})
		}
	}
}

func (m *Margins) setChanges(set task.Set, found []margin.Change) {
	for _, change := range found {
		var mode string
		if change.Key == margin.CutMiddleBudget {
			mode = set.LevelName(change.Mode)
		}
		m.Changes = append(m.Changes, Change{
			Task:     set.TaskName(change.Task),
			Key:      change.Key,
			Resource: change.Resource,
			Mode:     mode,
			From:     Quantity{change.From},
			To:       Quantity{change.To},
			Size:     change.Size,
		})
	}
}

// causes words each cause briefly, and in a clause.
var causes = map[margin.Cause]struct{ brief, clause string }{
	margin.NoCause:          {"", "Nothing, up to the largest factor tried"},
	margin.Stopped:          {"", "The search was stopped before it found what binds"},
	margin.TooLargeToHold:   {"size", "The times would be too large to hold"},
	margin.WholeBudget:      {"the budget", "A section is no longer than its budget"},
	margin.WholeRate:        {"the period", "A degraded period is no shorter than the period"},
	margin.LOModeOverloaded: {"LO mode", "LO mode is overloaded"},
	margin.HIModeOverloaded: {"HI mode", "HI mode is overloaded"},
	margin.SwitchInfeasible: {"the switch", "No scheduler can cover the switch"},
	margin.InterruptLate:    {"an interrupt", "An interrupt is not shown to meet its own deadline"},
	margin.LOModeNotProved:  {"LO mode", "LO mode fails the test on its own"},
	margin.HIModeNotProved:  {"HI mode", "HI mode fails the test on its own"},
	margin.SwitchNotProved:  {"the switch", "No virtual deadlines were found that cover the switch"},
}

// wordFailure names the mode, if the set has more than two.
func wordFailure(set task.Set, failure margin.Failure) (brief, clause string) {
	words := causes[failure.Cause]
	if set.Modes() == 2 {
		return words.brief, words.clause
	}
	higher, entry := "a higher mode", "a switch"
	if failure.Mode > 0 {
		higher = "mode " + set.LevelName(failure.Mode)
		entry = "the switch to " + higher
	}
	named := strings.NewReplacer("LO mode", "mode "+set.LevelName(0), "HI mode", higher, "the switch", entry)
	clause = named.Replace(words.clause)
	return named.Replace(words.brief), strings.ToUpper(clause[:1]) + clause[1:]
}

func newFactors(set task.Set, reach *margin.Reach) *Factors {
	return &Factors{
		Proved: Quantity{reach.Retuned},
		Limit:  Quantity{reach.Infeasible},
		EDF:    Quantity{reach.EDF},
		AMC:    Quantity{reach.AMC},
		Held:   Quantity{reach.Held},
		Binds:  describeObstacle(set, reach.Obstacle),
	}
}

func describeObstacle(set task.Set, obstacle margin.Obstacle) string {
	_, clause := wordFailure(set, obstacle.Failure)
	switch {
	case obstacle.Cause == margin.InterruptLate:
		return clause + ": " + set.TaskName(obstacle.Largest[0]) + "."
	case !obstacle.Length.Given():
		return clause + "."
	}
	names := make([]string, len(obstacle.Largest))
	for k, place := range obstacle.Largest {
		switch place {
		case margin.Kernel:
			names[k] = kernelName
		case margin.Blocking:
			names[k] = blockingName
		default:
			names[k] = set.TaskName(place)
		}
	}
	return fmt.Sprintf("%s in an interval of %s. Most of the demand is from %s.",
		clause, plaintext.Time(obstacle.Length), strings.Join(names, ", "))
}
