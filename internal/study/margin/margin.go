// Package margin finds how far a set's values may move. Every figure is a value
// at which the changed set was proved, just as analyze would prove it.
package margin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/exact"
	"mcsched/internal/format/plaintext"
	"mcsched/internal/model"
	"mcsched/internal/work"
	"mcsched/internal/work/batch"
	"mcsched/task"
)

// MaxDetailed is the most tasks for which each gets figures of its own.
const MaxDetailed = 200

// Result is what margin --json prints: the analysis of the set as it is, and its margins.
type Result struct {
	mcsched.Result
	// AllBudgets and HIBudgets repeat the proved factors.
	AllBudgets mcsched.Quantity `json:"all_budgets"`
	HIBudgets  mcsched.Quantity `json:"hi_budgets,omitzero"`
	All        Factors          `json:"all_budgets_detail"`
	HI         *Factors         `json:"hi_budgets_detail,omitempty"`
	// Limits is for a set that passes, and Changes for one that does not.
	Limits  []Limits `json:"limits,omitempty"`
	Changes []Change `json:"changes,omitempty"`
	// Robust says that Tasks has the deadlines found at AllBudgets.
	Robust bool `json:"robust_deadlines"`
}

// Find analyses the set and measures its margins. It uses the given number of cores.
func Find(ctx context.Context, set task.Set, options mcsched.Options, workers int) (Result, error) {
	given := set
	set.Tasks = slices.Clone(set.Tasks)
	for i := range set.Tasks {
		set.Tasks[i].VirtualDeadline = task.Time{}
	}
	analysis, err := mcsched.Analyze(ctx, set, options)
	if err != nil {
		return Result{}, err
	}
	s := &subject{ctx: ctx, set: set, options: options, tick: analysis.Tick.Time}
	if options.Time == mcsched.Discrete {
		s.options.Tick = s.tick
	}
	r := Result{Result: analysis}
	jobs := []func(){func() { r.All = s.factors(given, s.allScaled) }}
	if slices.ContainsFunc(set.Tasks, func(t task.Task) bool { return t.Criticality == task.HI && t.BudgetLO.Positive() }) {
		jobs = append(jobs, func() { r.HI = new(s.factors(given, s.hiScaled)) })
	}
	changes := make([][]Change, len(set.Tasks))
	if len(set.Tasks) > MaxDetailed {
		r.Assumptions = append(r.Assumptions, fmt.Sprintf("With more than %d tasks, only the overall factors are given.", MaxDetailed))
	} else if r.Verdict == mcsched.Schedulable {
		r.Limits = make([]Limits, len(set.Tasks))
		for i := range set.Tasks {
			jobs = append(jobs, func() { r.Limits[i] = s.limits(i) })
		}
	} else {
		for i := range set.Tasks {
			jobs = append(jobs, func() { changes[i] = s.changes(i) })
		}
	}
	if batch.Map(ctx, workers, slices.Values(jobs), func(_ context.Context, job func()) bool { job(); return true }, func(bool) error { return nil }) != nil {
		return Result{}, errors.New("the search for margins was stopped before its end; use a longer --timeout")
	}
	r.Changes = slices.Concat(changes...)
	slices.SortStableFunc(r.Changes, func(a, b Change) int { return cmp.Compare(a.Size, b.Size) })
	if r.AllBudgets = r.All.Proved; r.HI != nil {
		r.HIBudgets = r.HI.Proved
	}
	s.adoptRobust(&r)
	return r, nil
}

// subject is the set under study, without virtual deadlines.
type subject struct {
	ctx     context.Context
	set     task.Set
	options mcsched.Options
	tick    task.Time
}

// trial is a changed set on its grid. A set that cannot be held has no grid, and proves nothing.
type trial struct {
	ctx context.Context
	*grid.Grid
}

func (s *subject) lay(set task.Set) trial {
	g, _ := grid.New(set, grid.Options{
		Discrete: s.options.Time == mcsched.Discrete, Tick: s.options.Tick, Effort: s.options.Effort,
		Overheads: grid.Overheads(s.options.Overheads),
	})
	return trial{s.ctx, g}
}

func (t trial) run(table engine.Table, name string, hurried bool) model.Outcome {
	method, err := table.Find(name)
	if t.Grid == nil || err != nil {
		return model.Outcome{}
	}
	t.Problem.Hurried = hurried
	return method.Alone(t.ctx, t.Problem)
}

// passes is what analyze says. quicklyPasses may miss a proof that analyze finds.
func (t trial) passes() bool        { return t.passesBy("auto", false) }
func (t trial) quicklyPasses() bool { return t.passesBy("auto", true) }

func (t trial) passesBy(algorithm string, hurried bool) bool {
	return t.run(engine.Algorithms, algorithm, hurried).Verdict == model.Schedulable
}

// modesFit reports whether no overload of a mode on its own is found.
func (t trial) modesFit() bool {
	if t.Grid == nil {
		return false
	}
	t.Problem.Hurried = true
	_, found := engine.FindOverload(work.NewMeter(t.ctx), t.Problem)
	return !found
}

// obstacle says in a word, and in a sentence, why the set fails. If patient it
// finds the interval even where nothing is infeasible.
func (t trial) obstacle(patient bool) (kind, sentence string) {
	if t.Grid == nil {
		return "size", "The times would be too large to hold."
	}
	t.Problem.Hurried = true
	outcome, found := engine.FindInfeasible(t.ctx, t.Problem)
	kind, sentence = map[model.Reason]string{model.OverloadLO: "LO mode", model.OverloadHI: "HI mode"}[outcome.Reason], " is overloaded"
	switch {
	case !found:
		if kind, sentence = "the switch", "No virtual deadlines were found that cover the switch"; patient {
			outcome = t.run(engine.Algorithms, "auto", false)
		}
	case kind == "":
		kind, sentence = "the switch", "No scheduler can cover the switch"
	default:
		sentence = kind + sentence
	}
	if outcome.Overload == nil {
		return kind, sentence + "."
	}
	shares := outcome.Overload.Shares
	order := make([]int, len(shares))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(shares[b], shares[a]) })
	var names []string
	for _, i := range order[:min(3, len(order))] {
		if shares[i] > 0 && !slices.Contains(names, t.Name(i)) {
			names = append(names, t.Name(i))
		}
	}
	return kind, fmt.Sprintf("%s in an interval of %s. Most of the demand is from %s.", sentence, plaintext.Time(t.Time(outcome.Overload.Length)), strings.Join(names, ", "))
}

// ticks returns how many whole ticks fit in t, up to a limit.
func (s *subject) ticks(t task.Time) int64 {
	ratio := new(big.Rat).Quo(t.Rat(), s.tick.Rat())
	if count := new(big.Int).Quo(ratio.Num(), ratio.Denom()); count.Cmp(big.NewInt(int64(model.MaxTime))) < 0 {
		return count.Int64()
	}
	return int64(model.MaxTime)
}

func (s *subject) time(ticks int64) task.Time {
	t, _ := exact.Multiply(s.tick, big.NewRat(ticks, 1)) // One out of range is not given, and fails validation.
	return t
}

func later(a, b task.Time) task.Time {
	if a.Compare(b) < 0 {
		return b
	}
	return a
}
