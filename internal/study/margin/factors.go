package margin

import (
	"math/big"
	"slices"

	"mcsched"
	"mcsched/internal/engine"
	"mcsched/internal/engine/grid"
	"mcsched/internal/exact"
	"mcsched/internal/model"
	"mcsched/task"
)

// Factors are counted in millionths, up to a billion.
const (
	factorPlaces = 6
	factorOne    = 1_000_000
	maxFactor    = 1e15
)

// Factors say how far some budgets may be scaled. A factor of 0 says that none was proved.
type Factors struct {
	// Proved is with the virtual deadlines tuned afresh.
	Proved mcsched.Quantity `json:"proved"`
	// Limit is a factor at which the set is infeasible, and so at every larger one.
	Limit mcsched.Quantity `json:"limit,omitzero"`
	EDF   mcsched.Quantity `json:"edf"`
	// AMC is absent if there are overheads.
	AMC mcsched.Quantity `json:"amc,omitzero"`
	// Held is with the file's virtual deadlines, if it has any.
	Held mcsched.Quantity `json:"held,omitzero"`
	// Binds says what fails just beyond Proved.
	Binds string `json:"binds"`
}

// scaling multiplies some of a task's budgets.
type scaling func(*task.Task, *big.Rat)

func (s *subject) times(t task.Time, factor *big.Rat) task.Time {
	if !t.Positive() {
		return t
	}
	product, _ := exact.Multiply(t, factor)
	if s.options.Time == mcsched.Discrete && product.Given() { // Round up to the tick.
		if whole := s.time(s.ticks(product)); whole.Compare(product) < 0 {
			return s.time(s.ticks(product) + 1)
		}
	}
	return product
}

func (s *subject) allScaled(t *task.Task, factor *big.Rat) {
	t.BudgetLO, t.BudgetHI = s.times(t.BudgetLO, factor), s.times(t.BudgetHI, factor)
}

func (s *subject) hiScaled(t *task.Task, factor *big.Rat) {
	if t.Criticality == task.HI {
		t.BudgetHI = later(s.times(t.BudgetHI, factor), t.BudgetLO)
	}
}

func factorAt(rung int64) mcsched.Quantity {
	return mcsched.Quantity{Time: task.Ticks(fourDigits.value(rung)).Shift(-factorPlaces)}
}

func scaled(set task.Set, scale scaling, factor task.Time) task.Set {
	set.Tasks = slices.Clone(set.Tasks)
	for i := range set.Tasks {
		scale(&set.Tasks[i], factor.Rat())
	}
	return set
}

func (s *subject) factors(given task.Set, scale scaling) (f Factors) {
	at := func(rung int64) trial { return s.lay(scaled(s.set, scale, factorAt(rung).Time)) }
	one, top := fourDigits.rung(factorOne), fourDigits.rung(maxFactor)
	// largest searches below bad, on the side of 1 that the set as it is lies on.
	largest := func(bad int64, holds func(int64) bool) int64 {
		switch {
		case bad > one && holds(one):
			if holds(bad - 1) {
				return bad - 1
			}
			return boundary(one, bad-1, holds)
		case min(bad, one) <= 1 || !holds(1):
			return 0
		}
		return boundary(1, min(bad, one), holds)
	}
	limit := largest(top+1, func(rung int64) bool { return at(rung).modesFit() }) + 1
	proved := largest(limit, func(rung int64) bool { return rung == one && at(rung).passes() || at(rung).quicklyPasses() })
	for proved > 0 && !at(proved).passes() {
		proved -= 1 + proved/100
	}
	// A patient search may get further: go on until it fails half a percent up.
	for bad := limit; proved > 0; {
		next := fourDigits.rung(fourDigits.value(proved) + max(1, fourDigits.value(proved)/200))
		if next == proved || next >= bad || !at(next).passes() {
			break
		}
		proved = next
		if middle := (proved + bad) / 2; middle > proved {
			if at(middle).passes() {
				proved = middle
			} else {
				bad = middle
			}
		}
	}
	edf := largest(limit, func(rung int64) bool { return at(rung).passesBy("edf", true) })
	proved = max(proved, edf)
	limit = 1 + boundary(proved, limit, func(rung int64) bool { return !at(rung).infeasible() })

	f.Proved, f.EDF = factorAt(proved), factorAt(edf)
	if !grid.Overheads(s.options.Overheads).Any() {
		f.AMC = factorAt(largest(limit, func(rung int64) bool { return at(rung).passesBy("amc-max", true) }))
	}
	if at(limit).infeasible() {
		f.Limit = factorAt(limit)
	}
	if f.Binds = "Nothing, up to the largest factor tried."; proved < top {
		_, f.Binds = at(proved + 1).obstacle(true)
	}
	if slices.ContainsFunc(given.Tasks, func(t task.Task) bool { return t.VirtualDeadline.Given() }) {
		f.Held = factorAt(largest(limit, func(rung int64) bool {
			return s.lay(scaled(given, scale, factorAt(rung).Time)).run(engine.Tests, "window", false).Verdict == model.Schedulable
		}))
	}
	return f
}

func (t trial) infeasible() bool {
	if t.Grid == nil {
		return false
	}
	t.Problem.Hurried = true
	_, found := engine.FindInfeasible(t.ctx, t.Problem)
	return found
}

// adoptRobust replaces the result's deadlines by those found at the largest
// factor, on the set's own tick if they still pass there.
func (s *subject) adoptRobust(r *Result) {
	if r.Verdict != mcsched.Schedulable || r.AllBudgets.Compare(task.Ticks(1)) <= 0 {
		return
	}
	stretched, options := scaled(s.set, s.allScaled, r.AllBudgets.Time), s.options
	for _, options.Tick = range []task.Time{s.tick, s.options.Tick} {
		found, err := mcsched.Analyze(s.ctx, stretched, options)
		if err != nil || found.Verdict != mcsched.Schedulable {
			continue
		}
		if checked, err := mcsched.Check(s.ctx, found.Apply(s.set), options); err == nil && checked.Verdict == mcsched.Schedulable {
			r.Tasks, r.Tick, r.Algorithm, r.Message, r.Robust = checked.Tasks, found.Tick, found.Algorithm, checked.Message, true
			return
		}
	}
}
