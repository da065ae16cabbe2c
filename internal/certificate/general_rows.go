package certificate

import "slices"

// general is what a workload has under the methods of docs/general.md.
type general struct {
	sections  []section // by span
	resources int       // how many there are, the processor included

	cell int64 // e. With overheads, time is taken as continuous.

	// runsByDeadline says that no job runs while one that is due earlier is pending.
	runsByDeadline bool

	// overrunSpan is the least LO-mode span of a task that can overrun, and otherwise limit.
	overrunSpan int64
	// allowedWait is the least D − J of an interrupt that has a deadline, and otherwise limit.
	allowedWait int64
}

// generalWorkload is [Certificate.Workload] with nothing cut, and every feature.
func (c *Certificate) generalWorkload() *Workload {
	require(!c.HasSections() || c.LockingRule == SpanCeilings, "locking_rule must be %q", SpanCeilings)
	require(!c.HasBlocking() || c.GivenBlocking == PerBusyStretch, "given_blocking must be %q", PerBusyStretch)

	s := c.scale()
	k := c.kernel(s)
	g := &general{overrunSpan: limit, allowedWait: limit}
	if !s.discrete || k != (kernel{}) {
		g.cell = 1
	}
	w := &Workload{general: g}

	var owners []Task // the task of each row
	for _, t := range c.Tasks {
		t.requireWellFormed()
		require(s.down(t.Period) > 0, "%q has a period of less than a quantum", t.Name)
		switch {
		case !t.BudgetHI.Positive():
			require(k.release == 0, "%q has no budget, so its release interrupts are not counted", t.Name)
		case t.Interrupt:
			w.addInterrupt(t, s)
		default:
			owners = append(owners, t)
		}
	}

	perJob := k.perJob(owners)
	for _, t := range owners {
		r := t.row(s, perJob)
		require(r.spanInLO() >= 0, "%q has a jitter beyond its virtual deadline", t.Name)
		w.Rows = append(w.Rows, r)
		w.addInterference(Interference{Period: r.T, Cost: k.release, Jitter: r.J})
		if t.canOverrun() {
			g.overrunSpan = min(g.overrunSpan, r.spanInLO())
		}
	}

	w.setTardiness(c.Evidence.Tardiness)
	w.addSections(owners, s)
	canBeOpen := slices.ContainsFunc(g.sections, func(s section) bool { return s.left > 0 })
	g.runsByDeadline = !canBeOpen && w.givenBlocking(limit) == 0 && k == kernel{}
	w.addInterference(Interference{Period: maxTime, Cost: k.once(g.resources)})
	return w
}

// canOverrun goes by the budgets as written, which the kernel may keep. Rounding can make them equal.
func (t *Task) canOverrun() bool { return t.BudgetHI.Compare(t.BudgetLO.Time) > 0 }

// CanOverrun reports whether there can be a switch.
func (w *Workload) CanOverrun() bool { return w.general.overrunSpan < limit }

// setTardiness gives each row the Δ that the evidence claims. Premise 1 then has to bear it out.
func (w *Workload) setTardiness(claimed []int64) {
	require(len(claimed) == 0 || len(claimed) == len(w.Rows), "tardiness must have a number for each row")
	for i, tardiness := range claimed {
		r := &w.Rows[i]
		require(0 <= tardiness && tardiness <= r.gap(), "a tardiness is negative, or passes the deadline")
		r.Tardiness = tardiness
	}
}

// addInterrupt adds a handler. It causes no switch, so its largest budget counts.
func (w *Workload) addInterrupt(t Task, s scale) {
	require(len(t.Sections) == 0 && !t.Blocking.Given() && !t.Virtual.Given(),
		"the interrupt %q has sections, blocking or a virtual deadline", t.Name)

	jitter := s.up(t.Jitter)
	w.addInterference(Interference{Period: s.down(t.Period), Cost: s.up(t.BudgetHI), Jitter: jitter})
	if t.Deadline.Given() {
		w.general.allowedWait = min(w.general.allowedWait, s.down(t.Deadline)-jitter)
	}
}

func (w *Workload) addInterference(in Interference) {
	if in.Cost > 0 {
		w.Interference = append(w.Interference, in)
	}
}

// AllowedWait returns the least D − J of an interrupt, if any has a deadline.
func (w *Workload) AllowedWait() (wait int64, limited bool) {
	return w.general.allowedWait, w.general.allowedWait < limit
}

// requireInterruptsOnTime is docs/general.md, "An interrupt's own deadline". A handler is done
// within the least L > 0 with R(L) ≤ L of being raised, so any such L bounds that.
func (w *Workload) requireInterruptsOnTime(busyPeriod int64) {
	if wait, limited := w.AllowedWait(); limited {
		inRange := 0 < busyPeriod && busyPeriod <= wait
		require(inRange && w.Raised(busyPeriod) <= busyPeriod, "an interrupt is not shown to meet its deadline")
	}
}

// kernel is the overheads in quanta. They are charged as in docs/general.md, "With overheads".
type kernel struct {
	contextSwitch, release, modeSwitch int64
	pastBudget                         int64 // δ
}

func (c *Certificate) kernel(s scale) kernel {
	o := c.Overheads
	return kernel{
		contextSwitch: s.up(o.ContextSwitch),
		release:       s.up(o.Release),
		modeSwitch:    s.up(o.ModeSwitch),
		pastBudget:    s.up(o.TimerLatency) + s.up(o.NonPreemptive),
	}
}

// perJob is 2·cs + δ. Where a job can be blocked, it also pays for the switch that ends that.
func (k kernel) perJob(tasks []Task) int64 {
	cost := 2*k.contextSwitch + k.pastBudget
	for _, t := range tasks {
		if t.HasSections() || t.Blocking.Positive() {
			return cost + k.contextSwitch
		}
	}
	return cost
}

// once is an interval's first turn, the turn that ends in the mode switch, and the unlocks of
// the sections that are open at either.
func (k kernel) once(resources int) int64 {
	turn := k.pastBudget + k.contextSwitch
	unlocks := mul(2*int64(resources), k.contextSwitch)
	return add(2*turn+k.modeSwitch, unlocks)
}
