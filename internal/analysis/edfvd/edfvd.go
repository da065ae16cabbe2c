// Package edfvd is EDF-VD (Baruah, Bonifaci, D'Angelo, Li, Marchetti-Spaccamela,
// van der Ster and Stougie), which scales every HI deadline by one factor x.
// See docs/algorithms.md, "EDF-VD".
//
// Its proofs are for unrounded deadlines, so those on the tick must pass the
// busy-window test as well.
package edfvd

import (
	"math/big"
	"slices"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/window"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// The tests, by the names that results give them.
const (
	byUtilisation = "utilisation"
	byLoad        = "load"
)

// rounding is the way in which x·D is moved to the tick.
type rounding int

const (
	roundUp rounding = iota
	roundDown
)

// Analyze uses the utilisation test if every deadline is the period, and otherwise the load test.
func Analyze(meter *work.Meter, p model.Problem) model.Outcome {
	p.Tasks = p.Tasks.Untightened()
	test := testFor(p.Tasks)
	factors := factorsBy(meter, test, p.Tasks)

	for _, x := range factors {
		for _, way := range []rounding{roundUp, roundDown} {
			tasks := scaled(p, x, way)
			if window.Check(meter, p.With(tasks)).Verdict == model.Schedulable {
				return proved(test, tasks, x)
			}
		}
	}
	if len(factors) == 0 {
		return failed(test, model.TestFailed)
	}
	return failed(test, model.RoundingNotProven)
}

// testFor returns the test that applies to the tasks.
func testFor(tasks model.Set) string {
	for i := range tasks {
		if tasks[i].Deadline != tasks[i].Period {
			return byLoad
		}
	}
	return byUtilisation
}

// factorsBy returns the factors to try, or none if the test fails.
// Where plain EDF passes, nothing needs tightening.
func factorsBy(meter *work.Meter, test string, tasks model.Set) []*big.Rat {
	switch {
	case demand.AtLargest(tasks).Fits(meter):
		return []*big.Rat{one()}
	case test == byUtilisation:
		return utilisationFactors(tasks)
	}
	return loadFactors(meter, tasks)
}

// scaled returns the tasks with V = x·D for each HI one, rounded to the tick. It needs 0 < x ≤ 1.
func scaled(p model.Problem, x *big.Rat, way rounding) model.Set {
	tasks := slices.Clone(p.Tasks)
	for i := range tasks {
		task := &tasks[i]
		if !task.HI {
			continue
		}
		floor, ceil := wholeBounds(x, task.Deadline)
		if way == roundUp {
			task.Virtual = min(task.Deadline, p.CeilToTick(ceil))
		} else {
			task.Virtual = p.FloorToTick(floor)
		}
	}
	return tasks
}

// wholeBounds returns ⌊x·t⌋ and ⌈x·t⌉, for 0 < x ≤ 1.
func wholeBounds(x *big.Rat, t model.Time) (floor, ceil model.Time) {
	var numerator, quotient, remainder big.Int
	numerator.Mul(x.Num(), big.NewInt(int64(t)))
	quotient.QuoRem(&numerator, x.Denom(), &remainder)

	floor = model.Time(quotient.Int64())
	if remainder.Sign() == 0 {
		return floor, floor
	}
	return floor, floor + 1
}

func proved(test string, tasks model.Set, x *big.Rat) model.Outcome {
	outcome := model.Proved(tasks)
	outcome.Test = test
	outcome.Detail = "EDF-VD's " + test + " test holds, and the deadlines on the tick are proved again."
	outcome.Factor, _ = x.Float64()
	return outcome
}

func failed(test string, reason model.Reason) model.Outcome {
	outcome := model.Failed(reason, nil)
	outcome.Test = test
	outcome.Detail = "EDF-VD's " + test + " test applies to this set."
	return outcome
}
