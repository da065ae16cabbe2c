package certificate

// lowerStart is the rule "total". Condition (2) is base + Σ kept > W. Call a part of base and
// its kept together a total. The rule requires that
//
//	Σ total fits W₁
//
// and lowers W₁ to just below the settled sum. [bound.settled] says why every start in between
// fits too.
func (b *Box) lowerStart() bool {
	// A window is at most W − t₀. If that is what limits the largest one, it falls with W.
	moves := motion{window: b.Window == b.Start.High-b.Switch.Low, start: true}

	var sum bound
	for i := range b.workload.Rows {
		sum = sum.plus(b.total(i, moves))
	}
	for _, in := range b.workload.Interference {
		sum = sum.plus(b.interferenceTotal(in, moves))
	}

	if !sum.fits(b.Start.High, b.cell) {
		return false
	}
	b.Start.High = sum.settled() - 1
	return true
}

// total bounds row i's term of (2). A LO row has no part of base, and kept = ran.
//
// A HI row has N = n(W − D) jobs from the window's start to the miss. If it carries job j, then
// j of them are in base, and c = (N − j)·CL. So its total may also be
//
//	j·CH + c + CH − CL  =  N·CL + (j + 1)·(CH − CL)
//
// which is largest at W₁ and at the last job that can be carried.
func (b *Box) total(i int, moves motion) bound {
	r := &b.workload.Rows[i]
	ran := b.ran(r, moves)
	if !r.HI {
		return ran
	}

	all := r.jobs(b.Start.High - r.D)
	total := b.uncarriedTotal(r, ran, all)

	carried := b.carried(i)
	if carried.empty() {
		return total
	}
	return total.atLeast(add(mul(all, r.CL), mul(carried.High+1, r.overrun())))
}

// uncarriedTotal bounds the total of a HI row that is not carried. Of all its N jobs,
// k = n(t − D) are released from the switch on. The total is
//
//	ran                                      if t < D
//	min(k·CH + ran,  k·CH + (N − k)·CL)      if t ≥ D
//
// Neither side of the min falls as k or N grows, so either is a bound at W₁ and t₁. The one that
// is less there is taken. k is held to N, since t ≤ W.
func (b *Box) uncarriedTotal(r *Row, ran bound, all int64) bound {
	fresh := min(all, r.jobs(b.Switch.High-r.D))
	afterSwitch := mul(fresh, r.CH)
	beforeSwitch := mul(all-fresh, r.CL)

	// This side covers t < D as well.
	if fresh == 0 || ran.value < beforeSwitch {
		return ran.plusConstant(afterSwitch)
	}

	capped := add(afterSwitch, beforeSwitch)
	if b.Switch.Low < r.D {
		return ran.atLeast(capped) // The box has both cases.
	}
	return constant(capped)
}

// interferenceTotal bounds what interference runs from the window's start to the miss.
//
// It is at most what ran in the window and what arrives from the switch on. It is also at most
// all that arrives from the window's start on:
//
//	min(ran + n(t)·Cost,  n(W)·Cost)
//
// Either side is a bound at W₁ and t₁. The one that is less there is taken.
func (b *Box) interferenceTotal(in Interference, moves motion) bound {
	ran := b.interferenceRan(in, moves)
	afterSwitch := in.within(b.Switch.High)
	sinceStart := in.within(b.Start.High)

	if ran.value+afterSwitch < sinceStart {
		return ran.plusConstant(afterSwitch)
	}
	return constant(sinceStart)
}
