package certificate

// lowerWindow is the rule "most". Condition (1) is Σ most > w. The rule requires that
//
//	Σ most fits w
//
// at the largest w, and lowers w to just below the settled sum. [bound.settled] says why every
// window in between fits too.
func (b *Box) lowerWindow() bool {
	moves := motion{window: true, start: false}

	var sum bound
	for i := range b.workload.Rows {
		sum = sum.plus(b.most(i, moves))
	}
	for _, in := range b.workload.Interference {
		sum = sum.plus(b.interferenceRan(in, moves)) // It is never carried, so most = ran.
	}

	if !sum.fits(b.Window, b.cell) {
		return false
	}
	b.Window = sum.settled() - 1
	return true
}

// most bounds row i's term of (1): ran, or if the row is carried, max(ran, c).
//
// c is CL for each job that is released in the window, up to and including the carried job j.
// Those are jobs j to n(W − D) − 1, and no more than n(w) fit in the window. So
//
//	c ≤ min(n(W₁ − D) − first, n(w))·CL
func (b *Box) most(i int, moves motion) bound {
	r := &b.workload.Rows[i]
	ran := b.ran(r, moves)

	carried := b.carried(i)
	if carried.empty() {
		return ran
	}
	sinceStart := r.jobs(b.Start.High - r.D)
	inWindow := min(sinceStart-carried.Low, r.jobs(b.Window))
	return ran.atLeast(mul(inWindow, r.CL))
}
