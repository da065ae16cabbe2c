package partition

import (
	"math"
	"slices"
)

const (
	// evenAllowance ends the exchanges, which gain ever less.
	evenAllowance = 12_000_000
	// leastGain is a thousandth of a core, which is less than the strain's own error.
	leastGain = fullCore / 1000
	// nobody is what is taken in exchange for a member that only moves.
	nobody = -1
)

// balanced returns a layout with about the same strain on every core. It runs no test.
func (p *placer) balanced() layout {
	loads := p.judge.loads
	cores, free := p.start()
	sums := loads.sums(p.meter, cores)
	for _, member := range loads.largestFirst(free) {
		p.meter.Spend(len(sums) * loads.width)
		core := leastAlike(sums, loads.of[member])
		cores[core] = append(cores[core], member)
		sums[core].add(loads.of[member])
	}
	p.meter.Within(p.allowance(evenAllowance), func() {
		for p.relieveWorst(cores, sums) {
		}
	})
	return cores
}

// leastAlike returns the core on which a load adds least to the sum of squares. That evens out every mode at once.
func leastAlike(sums []load, added load) int {
	best, least := 0, int64(math.MaxInt64)
	for core, sum := range sums {
		var product int64
		for k, part := range added {
			product += min(part, heaviest) * sum[k] / fullCore
		}
		if product < least {
			best, least = core, product
		}
	}
	return best
}

// exchange moves a member to a core, and takes one back, or nobody.
type exchange struct{ given, core, taken int }

// relieveWorst makes the exchange that most lowers the largest strain, and reports whether there is one.
func (p *placer) relieveWorst(cores layout, sums []load) bool {
	loads := p.judge.loads
	strains := make([]int64, len(sums))
	for core, sum := range sums {
		strains[core] = loads.strain(sum)
	}
	worst := slices.Index(strains, slices.Max(strains))

	best, least := exchange{core: worst}, strains[worst]-leastGain
	here, there := make(load, loads.width), make(load, loads.width)
	for core := range cores {
		if core == worst || strains[core] >= least {
			continue
		}
		for _, given := range cores[worst] {
			for _, taken := range with(cores[core], nobody) {
				e := exchange{given, core, taken}
				if !p.isFree(given) || taken != nobody && !p.isFree(taken) {
					continue
				}
				p.meter.Spend(loads.width)
				copy(here, sums[worst])
				copy(there, sums[core])
				e.shift(loads, here, there)
				if strain := loads.strain(here); strain < least && loads.strain(there) < least {
					best, least = e, max(strain, loads.strain(there))
				}
			}
		}
	}
	if best.core == worst {
		return false
	}

	best.shift(loads, sums[worst], sums[best.core])
	cores[worst] = without(cores[worst], best.given)
	cores[best.core] = with(without(cores[best.core], best.taken), best.given)
	if best.taken != nobody {
		cores[worst] = append(cores[worst], best.taken)
	}
	return true
}

// shift changes the loads of the core that gives, and of the other.
func (e exchange) shift(loads loads, giver, other load) {
	giver.subtract(loads.of[e.given])
	other.add(loads.of[e.given])
	if e.taken != nobody {
		giver.add(loads.of[e.taken])
		other.subtract(loads.of[e.taken])
	}
}
