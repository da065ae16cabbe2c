package mcsched

import (
	"context"
	"fmt"
	"strings"

	"mcsched/internal/engine"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/study/margin"
	"mcsched/task"
)

// Margins is the analysis of a set as it is, and how far its values may move. Every
// figure is a value at which the changed set was proved. A factor leaves the overheads as they
// are. Its JSON form is what "mcsched margin --json" prints; docs/margins.md describes it.
type Margins struct {
	Result
	// AllBudgets is the largest factor found for every budget: below 1 if they must
	// shrink, and 0 if none helps. HIBudgets is the same for the HI budgets alone.
	AllBudgets Quantity `json:"all_budgets"`
	HIBudgets  Quantity `json:"hi_budgets,omitzero"`
	// All and HI say more about each. HI is nil if there is no HI budget.
	All Factors  `json:"all_budgets_detail"`
	HI  *Factors `json:"hi_budgets_detail,omitempty"`
	// Limits is for a set that passes. Changes is for one that does not, smallest
	// first. Both are left out with more than 200 tasks.
	Limits  []TaskLimits `json:"limits,omitempty"`
	Changes []Change     `json:"changes,omitempty"`
	// Robust says that Tasks has the virtual deadlines found at AllBudgets.
	Robust bool `json:"robust_deadlines"`
}

// Factors say how far some budgets may be scaled. A factor of 0 says that none was proved.
type Factors struct {
	// Proved is with the virtual deadlines tuned afresh, or the set's own if those reach further.
	Proved Quantity `json:"proved"`
	// Limit is a factor at which the set is infeasible, and so at every larger one.
	// It is absent if none was found, or if the set is infeasible however small the factor.
	Limit Quantity `json:"limit,omitzero"`
	// EDF and AMC are what those schedulers reach. AMC is absent if there are overheads.
	EDF Quantity `json:"edf"`
	AMC Quantity `json:"amc,omitzero"`
	// Held is with the set's own virtual deadlines, if it has any.
	Held Quantity `json:"held,omitzero"`
	// Binds says, for people, what fails just beyond Proved.
	Binds string `json:"binds"`
}

// TaskLimits say how far each value of a task may move while all others stay.
type TaskLimits struct {
	Name string `json:"name"`
	// BudgetLO is the largest. A HI task's HI budget rises with it where it must.
	BudgetLO Limit `json:"max_wcet_lo,omitzero"`
	// BudgetHI is the largest, for a HI task.
	BudgetHI Limit `json:"max_wcet_hi,omitzero"`
	// Period is the shortest. The deadline falls with it where it must.
	Period Limit `json:"min_period,omitzero"`
}

// Limit is a proved value, and what fails just beyond it.
type Limit struct {
	Value Quantity `json:"value"`
	// Binds is "LO mode", "HI mode", "the switch", or "size" if larger times cannot be held.
	Binds string `json:"binds"`
}

// Change is one change to one task that makes the set pass.
type Change struct {
	Task string `json:"task"`
	// Key is "wcet_lo", "wcet_hi", "wcet" for both, "deadline", "period", or "remove".
	Key  string   `json:"key"`
	From Quantity `json:"from,omitzero"`
	To   Quantity `json:"to,omitzero"`
	// Size is the change as a share of the larger value; a removal counts as 1.
	Size float64 `json:"size"`
}

// Margin analyses the set and measures its margins. It always uses the default
// algorithm and test. It is an error if ctx ends first; other errors are as for [Analyze].
func Margin(ctx context.Context, set task.Set, options Options) (Margins, error) {
	if err := refusePriorities("Margin", options); err != nil {
		return Margins{}, err
	}
	options = options.For(set)
	untuned := engine.WithoutDeadlines(set)
	result, err := analyzeBy(ctx, untuned, options, engine.Auto)
	if err != nil {
		return Margins{}, err
	}
	study := margin.New(set, options.request(), result.Tick.Time)
	found, err := study.Find(ctx, result.Verdict == Schedulable, options.Workers)
	if err != nil {
		return Margins{}, err
	}

	m := newMargins(set, result, found)
	m.noteLimits(set, options, study)
	if m.Verdict == Schedulable && m.AllBudgets.Compare(task.Ticks(1)) > 0 {
		m.adoptRobust(ctx, untuned, study.Scaled(m.AllBudgets.Time), options)
		if !m.Robust && m.All.Held.Compare(m.AllBudgets.Time) == 0 {
			m.adoptIfProved(ctx, set, options)
		}
	}
	return m, nil
}

// noteLimits says what the figures do not claim.
func (m *Margins) noteLimits(set task.Set, options Options, study *margin.Study) {
	note := func(sentence string) { m.Assumptions = append(m.Assumptions, sentence) }
	if engine.GivesDeadlines(set) {
		note("The verdict is with the virtual deadlines tuned afresh; check judges those in the input.")
	}
	if study.HasOverheads() {
		note("The factors are on the budgets alone. The overheads stay as declared, so no factor is a change of speed.")
	}
	if m.TimeModel == Discrete {
		note("A budget that is multiplied is then rounded up to the tick.")
	}
	if len(set.Tasks) > margin.MaxDetailed {
		note(fmt.Sprintf("With more than %d tasks, only the overall factors are given.", margin.MaxDetailed))
	}
	if options.Algorithm != "" && options.Algorithm != engine.Auto.Name {
		m.noteIgnored("Options.Algorithm", "Margin uses the default algorithm")
	}
	if options.Test != "" && options.Test != engine.WindowTest.Name {
		m.noteIgnored("Options.Test", "Margin uses the default test")
	}
}

// adoptRobust replaces the deadlines by those found for the set at its largest
// factor. It prefers the set's own tick to the finer one that scaling can bring.
func (m *Margins) adoptRobust(ctx context.Context, set, scaled task.Set, options Options) {
	ticks := []task.Time{m.Tick.Time}
	if options.Time != Discrete && !options.Tick.Given() {
		ticks = append(ticks, task.Time{})
	}
	for _, tick := range ticks {
		options.Tick = tick
		found, err := analyzeBy(ctx, scaled, options, engine.Auto)
		if err != nil || found.Verdict != Schedulable {
			continue
		}
		if m.adoptIfProved(ctx, found.Apply(set), options) {
			m.Algorithm = found.Algorithm
			m.Tick = found.Tick
			return
		}
	}
}

// adoptIfProved takes deadlines that hold at the largest factor, if they hold for the set as it is too.
func (m *Margins) adoptIfProved(ctx context.Context, tuned task.Set, options Options) bool {
	checked, err := checkBy(ctx, tuned, options, engine.WindowTest)
	if err != nil || checked.Verdict != Schedulable {
		return false
	}
	m.Algorithm = checked.Algorithm
	m.Tick = checked.Tick
	m.Tasks = checked.Tasks
	m.Message = checked.Message
	m.Robust = true
	return true
}

func newMargins(set task.Set, result Result, found margin.Found) Margins {
	m := Margins{Result: result, All: *newFactors(set, found.All)}
	m.AllBudgets = m.All.Proved
	if found.HI != nil {
		m.HI = newFactors(set, found.HI)
		m.HIBudgets = m.HI.Proved
	}
	for i, limits := range found.Limits {
		m.Limits = append(m.Limits, TaskLimits{
			Name:     set.TaskName(i),
			BudgetLO: newLimit(limits.BudgetLO),
			BudgetHI: newLimit(limits.BudgetHI),
			Period:   newLimit(limits.Period),
		})
	}
	for _, change := range found.Changes {
		m.Changes = append(m.Changes, Change{
			Task: set.TaskName(change.Task),
			Key:  change.Key,
			From: Quantity{change.From},
			To:   Quantity{change.To},
			Size: change.Size,
		})
	}
	return m
}

// causes words each cause briefly, and in a clause.
var causes = map[margin.Cause]struct{ brief, clause string }{
	margin.NoCause:          {"", "Nothing, up to the largest factor tried"},
	margin.TooLargeToHold:   {"size", "The times would be too large to hold"},
	margin.LOModeOverloaded: {"LO mode", "LO mode is overloaded"},
	margin.HIModeOverloaded: {"HI mode", "HI mode is overloaded"},
	margin.SwitchInfeasible: {"the switch", "No scheduler can cover the switch"},
	margin.LOModeNotProved:  {"LO mode", "LO mode fails the test on its own"},
	margin.HIModeNotProved:  {"HI mode", "HI mode fails the test on its own"},
	margin.SwitchNotProved:  {"the switch", "No virtual deadlines were found that cover the switch"},
}

func newLimit(limit margin.Limit) Limit {
	return Limit{Value: Quantity{limit.Value}, Binds: causes[limit.Cause].brief}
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
	clause := causes[obstacle.Cause].clause
	if !obstacle.Length.Given() {
		return clause + "."
	}
	names := make([]string, len(obstacle.Largest))
	for k, place := range obstacle.Largest {
		names[k] = kernelName
		if place != margin.Interference {
			names[k] = set.TaskName(place)
		}
	}
	return fmt.Sprintf("%s in an interval of %s. Most of the demand is from %s.",
		clause, plaintext.Time(obstacle.Length), strings.Join(names, ", "))
}
