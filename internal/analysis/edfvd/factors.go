package edfvd

import (
	"math/big"
	"slices"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// utilisationFactors is the test of ECRTS 2012. With a = Σ_LO CL/T, b = Σ_HI CL/T
// and c = Σ_HI CH/T, any x works that has
//
//	b/(1 − a) ≤ x ≤ (1 − c)/a
//
// It returns both ends and the middle, since rounding may spoil any one of them.
// It needs a + c > 1, as holds where plain EDF fails.
func utilisationFactors(tasks model.Set) []*big.Rat {
	isHI := func(t model.Task) bool { return t.HI }
	tasksLO := slices.DeleteFunc(slices.Clone(tasks), isHI)
	a := demand.InLO(tasksLO).ExactUtilisation()
	if a.Sign() == 0 || !exceeds(one(), a) {
		return nil // One mode is overloaded on its own.
	}
	b := minus(demand.InLO(tasks).ExactUtilisation(), a)
	c := demand.InHI(tasks).ExactUtilisation()

	least := over(b, minus(one(), a))
	most := over(minus(one(), c), a)
	if exceeds(least, most) {
		return nil
	}
	middle := half(plus(least, most))
	return []*big.Rat{least, middle, most}
}

// loadFactors is the test for constrained deadlines: x = 1 − loadHI/2 works if
//
//	loadLO + loadHI/2 ≤ 1  and  loadLO + loadHI − loadLO·loadHI/4 ≤ 1
func loadFactors(meter *work.Meter, tasks model.Set) []*big.Rat {
	lo, hi, ok := demand.Loads(meter, tasks)
	if !ok {
		return nil
	}
	first := plus(lo, half(hi))
	second := minus(plus(lo, hi), times(half(lo), half(hi)))
	if exceeds(first, one()) || exceeds(second, one()) {
		return nil
	}
	return []*big.Rat{minus(one(), half(hi))}
}

// These let a formula read as one. None changes its arguments.

func one() *big.Rat                { return big.NewRat(1, 1) }
func half(a *big.Rat) *big.Rat     { return times(a, big.NewRat(1, 2)) }
func plus(a, b *big.Rat) *big.Rat  { return new(big.Rat).Add(a, b) }
func minus(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func times(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func over(a, b *big.Rat) *big.Rat  { return new(big.Rat).Quo(a, b) }
func exceeds(a, b *big.Rat) bool   { return a.Cmp(b) > 0 }
