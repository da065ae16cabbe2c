package certificate

// sumAfterSwitch is the left side of (3a) or (3b), given the term of a row that is carried.
//
// It is taken at t₁, where a row has k fresh jobs and is carried only if job k is. At a lower t,
// the row's pending jobs are either among those k, which count in full, or include job k.
func (b *Box) sumAfterSwitch(ifCarried func(r *Row, fresh, last int64) term) term {
	w := b.workload
	sum := w.newTally()
	for i := range w.Rows {
		r := &w.Rows[i]
		fresh := r.fresh(b.Switch.High)
		if carried := b.carried(i); carried.contains(fresh) {
			sum.count(i, r, ifCarried(r, fresh, carried.High), true)
		} else {
			sum.count(i, r, fixed(mul(fresh, r.CH)), fresh > 0)
		}
	}
	return sum.total(w.holdersAfterSwitch(sum))
}

// whole is a carried row's term of (3a):
//
//	k·CH + (last + 1 − k)·(CH − CL)
func (b *Box) whole(r *Row, fresh, last int64) term {
	return fixed(add(mul(fresh, r.CH), mul(last+1-fresh, r.overrun())))
}

// after is a carried row's term of (3b):
//
//	last·CH + CH − CL + min(CL, t − last·T − g + Δ)
//
// Once that time has fallen to nothing the job is not pending, and at most last·CH remains.
func (b *Box) after(r *Row, _, last int64) term {
	reach := b.Switch.High - r.job(last).virtuallyDue + r.Tardiness
	if reach > r.CL {
		return fixed(mul(last+1, r.CH))
	}
	oldest := term{start: r.overrun() + reach, end: r.overrun() + min(r.CL, reach+b.cell), foot: 0}
	return fixed(mul(last, r.CH)).plus(oldest)
}
