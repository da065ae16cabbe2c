package mcsched

import (
	"context"

	"mcsched/internal/study/margin"
	"mcsched/task"
)

// Margins is the analysis of a set as it is, and how far its values may move. Every
// figure is a value at which the changed set was proved. A factor leaves the overheads and the
// jitter as they are. Its JSON form is what "mcsched margin --json" prints; see docs/margins.md.
//
// With several processors, each factor and share is the least of theirs, and every processor is proved at it.
// Limits come if all pass, and Changes if exactly one fails. Processors has them in any case.
//
// With [Result.Partial], a figure may fall short or be absent, and Limits has only the tasks that were finished.
type Margins struct {
	Result
	// Processors has the margins of each that the set's tasks name. Those of the embedded Result are their results.
	Processors []Margins `json:"processors,omitempty"`
	// AllBudgets is the largest factor found for every budget, with the interrupts, sections,
	// stretches and given blocking: below 1 if they must shrink, and 0 if none helps. HIBudgets
	// is the same for the HI budgets alone.
	AllBudgets Quantity `json:"all_budgets,omitzero"`
	HIBudgets  Quantity `json:"hi_budgets,omitzero"`
	// All and HI say more about each. HI is nil if there is no HI budget.
	All Factors  `json:"all_budgets_detail"`
	HI  *Factors `json:"hi_budgets_detail,omitempty"`
	// LOService is the largest share found, from 0 to 1, of every LO budget that can be kept after the switch,
	// in place of any degraded service that the set has. With more levels it is of every task below the highest.
	// It is absent if the set is not proved even with those tasks dropped. Service is then nil.
	LOService Quantity `json:"lo_service,omitzero"`
	Service   *Service `json:"lo_service_detail,omitempty"`
	// Limits is for a set that passes. Changes is for one that does not, smallest
	// first. They are left out with more than 1,000 and 200 tasks.
	Limits  []TaskLimits `json:"limits,omitempty"`
	Changes []Change     `json:"changes,omitempty"`
	// SectionLimits goes with Limits. It is left out with more than 200 sections.
	SectionLimits []SectionLimit `json:"section_limits,omitempty"`
	// MiddleLimits goes with Limits, in a set with more than two levels.
	MiddleLimits []MiddleLimit `json:"middle_limits,omitempty"`
	// Robust says that Tasks has the virtual deadlines found at AllBudgets.
	Robust bool `json:"robust_deadlines"`
}

// Factors say how far some budgets may be scaled. A factor of 0 says that none was proved.
type Factors struct {
	// Proved is with the virtual deadlines tuned afresh, or the set's own if those reach further.
	Proved Quantity `json:"proved,omitzero"`
	// Limit is a factor at which the set is infeasible, and so at every larger one.
	// It is absent if none was found, or if the set is infeasible however small the factor.
	Limit Quantity `json:"limit,omitzero"`
	// EDF and AMC are what those schedulers reach. AMC is by the test of a [PriorityVerdict].
	EDF Quantity `json:"edf,omitzero"`
	AMC Quantity `json:"amc,omitzero"`
	// Held is with the set's own virtual deadlines, if it has any.
	Held Quantity `json:"held,omitzero"`
	// Binds says, for people, what fails just beyond Proved. Processor is where, if there are several.
	Binds     string `json:"binds"`
	Processor string `json:"processor,omitempty"`
}

// TaskLimits say how far each value of a task may move while all others stay.
type TaskLimits struct {
	Name string `json:"name"`
	// BudgetLO is the largest. The budgets of higher modes rise with it where they must.
	BudgetLO Limit `json:"max_wcet_lo,omitzero"`
	// BudgetHI is the largest, for a HI task. With more levels it is that of the task's own.
	BudgetHI Limit `json:"max_wcet_hi,omitzero"`
	// Period is the shortest. A deadline within the period stays within it.
	Period Limit `json:"min_period,omitzero"`
	// Jitter is the largest, if some task of the set has jitter.
	Jitter Limit `json:"max_jitter,omitzero"`
	// NonPreemptiveStretch and Blocking are the longest, for a task that has one.
	NonPreemptiveStretch Limit `json:"max_non_preemptive,omitzero"`
	Blocking             Limit `json:"max_blocking,omitzero"`
	// DegradedBudget is the largest, for a task that gives either value of degraded service.
	// DegradedPeriod is the shortest, for one that runs on at a given one.
	DegradedBudget Limit `json:"max_wcet_degraded,omitzero"`
	DegradedPeriod Limit `json:"min_period_degraded,omitzero"`
}

// MiddleLimit is the largest budget of a task in a mode between the lowest and its own.
// Its budgets in higher modes rise with it where they must.
type MiddleLimit struct {
	Task   string `json:"task"`
	Mode   string `json:"mode"`
	Budget Limit  `json:"max_wcet"`
}

// SectionLimit is the longest that a task may hold a resource, while all other values stay.
type SectionLimit struct {
	Task     string `json:"task"`
	Resource string `json:"resource"`
	Length   Limit  `json:"max_length"`
}

// Limit is a proved value, and what fails just beyond it.
type Limit struct {
	Value Quantity `json:"value"`
	// Binds is "LO mode", "HI mode", "the switch", "an interrupt" for its own deadline, "the budget" for
	// a section or a degraded budget that fills it, "the period" for a degraded one that equals it, or "size" if
	// larger times cannot be held. It is empty if none was tried. With more levels a mode is "mode" and its name.
	Binds string `json:"binds"`
}

// Change is one change to one task that makes the set pass.
type Change struct {
	Task string `json:"task"`
	// Key is "wcet_lo", "wcet_hi", "wcet" for all budgets, "wcet_middle", "wcet_degraded", "jitter", "sections",
	// "non_preemptive" for the longest stretch, "blocking", "deadline", "period", "period_degraded", or "remove".
	Key string `json:"key"`
	// Resource goes with "sections", and Mode with "wcet_middle".
	Resource string   `json:"resource,omitempty"`
	Mode     string   `json:"mode,omitempty"`
	From     Quantity `json:"from,omitzero"`
	To       Quantity `json:"to,omitzero"`
	// Size is the change as a share of the larger value; a removal counts as 1.
	Size float64 `json:"size"`
}

// Margin analyses the set and measures its margins. It always uses the default algorithm and test.
// It finds the verdict first, then the factors, then the LO service, and then the limits or the changes.
//
// It is an error if ctx ends first. What was proved by then comes beside it, with [Result.Partial].
// Other errors are as for [Analyze], and come with no margins.
func Margin(ctx context.Context, set task.Set, options Options) (Margins, error) {
	if err := refusePriorities("Margin", options); err != nil {
		return Margins{}, err
	}
	options = options.For(set)
	options.Responses = false
	survey, err := startSurvey(ctx, set, options)
	if err != nil {
		return Margins{}, err
	}
	margins := survey.measure(ctx)
	if margins.Partial != nil {
		return margins, margin.ErrStopped
	}
	return margins, nil
}
