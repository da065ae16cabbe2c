// Package edfvd is EDF-VD (Baruah, Bonifaci, D'Angelo, Li, Marchetti-Spaccamela,
// van der Ster and Stougie), which scales every HI deadline by one factor.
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

// The tests.
const (
	byUtilisation = "utilisation"
	byLoad        = "load"
)

// Analyze uses the utilisation test if every deadline is the period, and otherwise the load test.
func Analyze(meter *work.Meter, p model.Problem) model.Outcome {
	p.Tasks = p.Tasks.Untightened()
	test, factors := byUtilisation, utilisationFactors
	if slices.ContainsFunc(p.Tasks, func(t model.Task) bool { return t.Deadline != t.Period }) {
		test, factors = byLoad, loadFactors
	}
	candidates := []*big.Rat{one()}
	if !demand.AtLargest(p.Tasks).Fits(meter) {
		candidates = factors(meter, p.Tasks)
	}
	outcome := model.Failed(model.TestFailed, nil)
	for _, x := range candidates {
		for _, up := range []bool{true, false} {
			tasks := scaled(p, x, up)
			if outcome.Reason = model.RoundingNotProven; window.Check(meter, p.With(tasks)).Verdict == model.Schedulable {
				outcome = model.Proved(tasks)
				outcome.Test, outcome.Detail = test, "EDF-VD's "+test+" test holds, and the deadlines on the tick are proved again."
				outcome.Factor, _ = x.Float64()
				return outcome
			}
		}
	}
	outcome.Test, outcome.Detail = test, "EDF-VD's "+test+" test applies to this set."
	return outcome
}

func one() *big.Rat                { return big.NewRat(1, 1) }
func sum(a, b *big.Rat) *big.Rat   { return new(big.Rat).Add(a, b) }
func less(a, b *big.Rat) *big.Rat  { return new(big.Rat).Sub(a, b) }
func times(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func over(a, b *big.Rat) *big.Rat  { return new(big.Rat).Quo(a, b) }

// utilisationFactors is the test of ECRTS 2012. With a = Σ_LO CL/T, b = Σ_HI CL/T
// and c = Σ_HI CH/T, any x from b/(1 − a) to (1 − c)/a works. It needs a + c > 1.
func utilisationFactors(_ *work.Meter, tasks model.Set) []*big.Rat {
	los := slices.DeleteFunc(slices.Clone(tasks), func(t model.Task) bool { return t.HI })
	a, c := demand.InLO(los).ExactUtilisation(), demand.InHI(tasks).ExactUtilisation()
	if a.Sign() == 0 || a.Cmp(one()) >= 0 {
		return nil
	}
	b := less(demand.InLO(tasks).ExactUtilisation(), a)
	least, most := over(b, less(one(), a)), over(less(one(), c), a)
	if least.Cmp(most) > 0 {
		return nil
	}
	return []*big.Rat{least, times(sum(least, most), big.NewRat(1, 2)), most}
}

// loadFactors is the test for constrained deadlines: x = 1 − loadHI/2 if
//
//	loadLO + loadHI/2 ≤ 1  and  loadLO + loadHI − loadLO·loadHI/4 ≤ 1
func loadFactors(meter *work.Meter, tasks model.Set) []*big.Rat {
	lo, hi, ok := demand.Loads(meter, tasks)
	if !ok {
		return nil
	}
	x := less(one(), times(hi, big.NewRat(1, 2)))
	if lo.Cmp(x) > 0 || less(sum(lo, hi), times(times(lo, hi), big.NewRat(1, 4))).Cmp(one()) > 0 {
		return nil
	}
	return []*big.Rat{x}
}

// scaled returns the tasks with V = x·D, for 0 < x ≤ 1, rounded to the tick.
func scaled(p model.Problem, x *big.Rat, up bool) model.Set {
	tasks := slices.Clone(p.Tasks)
	for i := range tasks {
		task := &tasks[i]
		whole, rest := new(big.Int).QuoRem(new(big.Int).Mul(x.Num(), big.NewInt(int64(task.Deadline))), x.Denom(), new(big.Int))
		switch virtual := model.Time(whole.Int64()); {
		case !task.HI:
		case up:
			task.Virtual = min(task.Deadline, p.CeilToTick(virtual+model.Time(rest.Sign())))
		default:
			task.Virtual = p.FloorToTick(virtual)
		}
	}
	return tasks
}
