package response

import "mcsched/internal/analysis/demand"

// narrowed makes the mode's class that of a box, and returns the box with the least credit in it.
func (m *mode) narrowed(b box) (narrow box, credit Time, ok bool) {
	m.meter.Spend(len(m.streams))
	lengths, credit, ok := m.take(b.length)
	if !ok {
		return b, 0, false
	}
	b.length = lengths
	return b, credit, true
}

// with returns the work of the mode's class, and some more that is there from the start.
func (m *mode) with(more Time) workBefore {
	return func(u Time) Time { return m.released(u) + more }
}

// preemptive judges a job that ends with the busy stretch of its class (Theorem 1).
func (m *mode) preemptive(blocked blocking) judge {
	released := m.with(blocked.sum())
	return func(b box, floor Time) box {
		b, credit, ok := m.narrowed(b)
		onTime := b.length.from + credit
		if !ok || m.endsBy(released, onTime+floor) {
			return b.cleared()
		}
		b.bound = m.fit(released, 1, onTime+b.bound) - onTime
		return b
	}
}

// unbroken judges a non-preemptive job of task i, which only interrupts delay once it has started (Theorem 2).
func (m *mode) unbroken(i int, blocked blocking) judge {
	own := m.streams[i]
	// A job that is released at the start goes first, so the stretch is followed one unit further. But in
	// continuous time a section has a little less than its length left, so that job comes too late.
	firstUnit := Time(1)
	if m.dense && blocked.sections > 0 {
		firstUnit = 0
	}
	return func(b box, _ Time) box {
		b, _, ok := m.narrowed(b)
		if !ok {
			return b.cleared()
		}
		ahead := (m.jobs[i]-1)*own.budget + blocked.sum()
		m.jobs[i] = 0
		limit := b.length.from + b.bound
		started := m.fit(m.with(ahead+firstUnit), 1, limit)
		if started == limit {
			return b
		}
		supply := demand.Supply{Meter: m.meter, Sources: m.above}
		if finish, sooner := supply.Finish(m.released(started)+ahead+own.budget, limit); sooner {
			b.bound = finish - b.length.from
		}
		return b
	}
}
