package campaign

import "mcsched/internal/model"

// charges are the three sums of docs/overheads.md, "How they are charged".
type charges struct{ perJob, perRelease, once Time }

// A weaker charging charges less than [model.Problem.Charged], to show the campaign's power.
type weaker struct {
	name string
	// cut lowers the full charges for n tasks.
	cut func(c *charges, o model.Overheads, n Time)
	// mustCatch says that a campaign which finds no fault in it is too weak.
	mustCatch bool
	// noSections keeps its walks to kernels without sections.
	noSections bool
}

var weakerChargings = []weaker{
	{name: "no section past a budget", cut: noSectionPastABudget, mustCatch: true},
	{name: "the same, on kernels without sections", cut: noSectionPastABudget, noSections: true},
	{name: "budgets: the longer of latency and section", cut: func(c *charges, o model.Overheads, _ Time) {
		c.perJob -= min(o.TimerLatency, o.NonPreemptive)
	}},
	{name: "budgets: one cs", cut: func(c *charges, o model.Overheads, _ Time) { c.perJob -= o.ContextSwitch }},
	{name: "budgets: no latency", cut: func(c *charges, o model.Overheads, _ Time) { c.perJob -= o.TimerLatency }},
	{name: "budgets: no section", cut: func(c *charges, o model.Overheads, _ Time) { c.perJob -= o.NonPreemptive }},
	{name: "no release", cut: func(c *charges, _ model.Overheads, _ Time) { c.perRelease = 0 }},
	{name: "once: no latency", cut: func(c *charges, o model.Overheads, _ Time) { c.once -= o.TimerLatency }},
	{name: "once: no section", cut: func(c *charges, o model.Overheads, _ Time) { c.once -= o.NonPreemptive }},
	{name: "once: one cs", cut: func(c *charges, o model.Overheads, _ Time) { c.once -= o.ContextSwitch }},
	{name: "once: no cs", cut: func(c *charges, o model.Overheads, _ Time) { c.once -= 2 * o.ContextSwitch }},
	{name: "once: no switch", cut: func(c *charges, o model.Overheads, _ Time) { c.once -= o.ModeSwitch }},
	{name: "once: no waiting interrupts", cut: func(c *charges, o model.Overheads, n Time) {
		c.once -= min(o.TimerLatency+o.NonPreemptive, n*o.Release)
	}},
}

// noSectionPastABudget is the charging of the first release, which assumed that no job
// uses up its budget while masked.
func noSectionPastABudget(c *charges, o model.Overheads, _ Time) {
	c.perJob = 2*o.ContextSwitch + o.TimerLatency
	c.once = max(o.NonPreemptive, o.ContextSwitch, o.TimerLatency) + o.ModeSwitch + o.ContextSwitch
}

// fullCharges reads them off the product's own charging of n tasks.
func fullCharges(o model.Overheads, n int) charges {
	probe := model.Discrete(make(model.Set, n)).Charged(o)
	return charges{perJob: probe.Tasks[0].BudgetLO, perRelease: o.Release, once: onceOf(probe)}
}

func (w *weaker) charges(o model.Overheads, n int) charges {
	c := fullCharges(o, n)
	w.cut(&c, o, Time(n))
	return c
}

// suits reports whether its walks may take these overheads. It must charge them less than in full.
func (w *weaker) suits(o model.Overheads, n int) bool {
	return w.charges(o, n) != fullCharges(o, n) && !(w.noSections && o.NonPreemptive > 0)
}

// chargedTo returns a problem that has no overheads yet with these charges for them.
func (c charges) chargedTo(p model.Problem, o model.Overheads) model.Problem {
	p.Overheads = o
	p.Lenient = p.Tasks
	p.Tasks = nil
	for _, t := range p.Lenient {
		t.BudgetLO += c.perJob
		t.BudgetHI += c.perJob
		p.Tasks = append(p.Tasks, t)
		if c.perRelease > 0 {
			p.Interference = append(p.Interference, model.Source{Period: t.Period, Cost: c.perRelease})
		}
	}
	if c.once > 0 {
		p.Interference = append(p.Interference, model.Source{Period: model.Once, Cost: c.once})
	}
	return p
}
