package partition

import (
	"math/big"

	"mcsched/internal/model"
)

// usage is what the baselines know of a group. It leaves out the kernel's overheads, which only the test sees.
type usage struct {
	// own is its utilisation with every task at the budget of its own level. An interrupt counts as a LO task.
	own *fraction
	// overrun is the sum of (CH − CL)/T over its HI tasks. It is nil if there are none.
	overrun *fraction
}

func usagesOf(p model.Problem, groups []group) []usage {
	usages := make([]usage, len(groups))
	for member, g := range groups {
		u := &usages[member]
		for _, item := range g.items {
			if item >= len(p.Tasks) {
				interrupt := p.Interrupts[item-len(p.Tasks)]
				u.own = newFraction(interrupt.Cost, interrupt.Period).plus(u.own)
				continue
			}
			t := &p.Tasks[item]
			u.own = newFraction(t.BudgetHI, t.Period).plus(u.own)
			if t.HI {
				u.overrun = newFraction(t.Overrun(), t.Period).plus(u.overrun)
			}
		}
	}
	return usages
}

// fraction is exact, so that a tie is a tie on any machine. Unlike a [big.Rat] it is never
// reduced, which for thousands of unrelated periods would cost more than the tests.
type fraction struct{ numerator, denominator *big.Int }

func newFraction(numerator, denominator model.Time) *fraction {
	return &fraction{big.NewInt(int64(numerator)), big.NewInt(int64(denominator))}
}

func product(a, b *big.Int) *big.Int { return new(big.Int).Mul(a, b) }

// plus returns the sum, in which a nil b counts as zero.
func (a *fraction) plus(b *fraction) *fraction {
	if b == nil {
		return a
	}
	numerator := product(a.numerator, b.denominator)
	numerator.Add(numerator, product(b.numerator, a.denominator))
	return &fraction{numerator, product(a.denominator, b.denominator)}
}

func (a *fraction) compare(b *fraction) int {
	return product(a.numerator, b.denominator).Cmp(product(b.numerator, a.denominator))
}
