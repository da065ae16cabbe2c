package certificate

import "slices"

// Premise says that a demand is at most the supply, at every length at which a job is due.
// See docs/general.md, "Each mode on its own".
type Premise struct {
	workload   *Workload
	mode       Mode // the tasks that count, each with its span as its deadline
	demand     func(length int64) int64
	tardy      bool  // whether the supply is that of the length and Δ
	busyPeriod int64 // 0 if none is known
}

// FirstPremise is Premise 1:
//
//	Σ n(l + J − V)·CL + early(l) + B(l)  ≤  supply(l + Δ)
//
// for the Δ of every task that is near. No busy stretch is as long as a busy period, so if one is
// given, that is needed only where l + Δ is shorter.
func (w *Workload) FirstPremise(busyPeriod int64) Premise {
	p := w.premiseInLO(1)
	p.tardy = true
	if w.isBusyPeriod(busyPeriod) {
		p.busyPeriod = busyPeriod
	}
	return p
}

// premiseInLO is Premise 1 with Δ = 0, and with B(l) counted so many times.
func (w *Workload) premiseInLO(blockings int64) Premise {
	p := Premise{workload: w, mode: Mode{interference: w.Interference}}
	for _, r := range w.Rows {
		p.mode.tasks = append(p.mode.tasks, sporadic{period: r.T, deadline: r.spanInLO(), budget: r.CL})
	}
	p.demand = func(l int64) int64 {
		return add(p.mode.due(l), w.early(l)+blockings*w.givenBlocking(l))
	}
	return p
}

// SecondPremise is Premise 2: with any holders, or else with one section that was entered in HI mode,
//
//	Σ k·CH + B'  ≤  supply(t),   where k = n(t + J − D)
func (w *Workload) SecondPremise() Premise {
	p := Premise{workload: w, mode: Mode{interference: w.Interference}}
	for _, r := range w.Rows {
		if r.HI {
			p.mode.tasks = append(p.mode.tasks, sporadic{period: r.T, deadline: r.spanInHI(), budget: r.CH})
		}
	}
	p.demand = func(t int64) int64 {
		sum := w.newTally()
		for i := range w.Rows {
			r := &w.Rows[i]
			fresh := r.fresh(t)
			sum.count(i, r, fixed(mul(fresh, r.CH)), fresh > 0)
		}
		open := w.holdersAfterSwitch(sum)
		for i := range w.general.sections {
			s := &w.general.sections[i]
			if r := &w.Rows[s.row]; r.HI && r.fresh(t) == 0 && sum.isLive(s) {
				open = open.larger(fixed(s.left))
			}
		}
		return sum.total(open).end
	}
	return p
}

// fresh is k = n(t + J − D), the jobs that can be released in the last t before the miss and be
// due by it. A LO row has none.
func (r *Row) fresh(t int64) int64 {
	if !r.HI {
		return 0
	}
	return r.jobs(t - r.spanInHI())
}

// PlainEDF is Premise 1 with Δ = 0 and CH for CL, which is enough on its own: docs/general.md, "Shortcuts".
// If a task can overrun, there is given blocking in both modes, and no span may change at the
// switch while a section is open.
func (w *Workload) PlainEDF() Premise {
	g := *w.general
	largest := &Workload{Rows: slices.Clone(w.Rows), Interference: w.Interference, general: &g}
	for i := range largest.Rows {
		r := &largest.Rows[i]
		r.CL = r.CH
		require(r.V == r.D || !w.CanOverrun() || len(g.sections) == 0,
			"with sections, plain EDF needs every virtual deadline to be the deadline")
	}
	g.sections = slices.Clone(g.sections)
	for i := range g.sections {
		g.sections[i].leftInLO = g.sections[i].left
	}

	if w.CanOverrun() {
		return largest.premiseInLO(2)
	}
	return largest.premiseInLO(1)
}

// Terms implements [Scan].
func (p Premise) Terms() int { return p.workload.Terms() }

// Demand is the premise's left side. It also bounds that side at every shorter length: a section
// that is no longer counted apart belongs to a task that has gained a job, which pays for it.
func (p Premise) Demand(length int64) int64 { return p.demand(length) }

// Lengths runs from the shortest span to the horizon.
//
// From the longest span on, the blocking is constant and every task's demand repeats.
// So the arguments of [Mode.horizon] hold from there.
func (p Premise) Lengths() Span {
	spans := Span{Low: limit, High: 0}
	for _, s := range p.mode.tasks {
		spans.cover(s.deadline, s.deadline)
	}
	if spans.empty() {
		return spans
	}
	settled := spans.High
	spans.High = max(settled, p.mode.cappedHorizon(settled, p.blockingAt(settled)))
	if p.busyPeriod > 0 {
		spans.lowerTo(p.busyPeriod - 1)
	}
	require(spans.High <= maxLength, "a horizon is too long")
	return spans
}

// blockingAt is the demand beyond that of the jobs.
func (p Premise) blockingAt(length int64) int64 { return p.demand(length) - p.mode.due(length) }

// LowerByDemand is the rule "demand". The left side rises only at whole lengths, and the supply
// never falls, so continuous time needs nothing more. No shorter length has a lower Δ.
func (p Premise) LowerByDemand(length, at int64) (next int64, ok bool) {
	tardiness := p.leastTardiness(length)
	if p.busyPeriod > 0 && length+tardiness >= p.busyPeriod {
		return p.busyPeriod - 1 - tardiness, true
	}
	next, ok = p.workload.fit(fixed(p.demand(length)), length+tardiness, 0, at)
	return next - tardiness, ok
}

// leastTardiness is the least Δ of a task that is near. Call it only where some task is.
func (p Premise) leastTardiness(length int64) int64 {
	if !p.tardy {
		return 0
	}
	least := int64(maxTime)
	for i := range p.workload.Rows {
		if r := &p.workload.Rows[i]; r.spanInLO() <= length {
			least = min(least, r.Tardiness)
		}
	}
	return least
}
