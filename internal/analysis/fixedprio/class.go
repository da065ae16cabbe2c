package fixedprio

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// class is the tasks of some priority or a higher one, with all that runs above the jobs.
type class struct {
	meter *work.Meter
	test  Test
	tasks model.Set
	// largest is what each task may run for when jobs overrun.
	largest []Time
	// mayOverrun is false for a set with one level.
	mayOverrun bool
	// kernelShare is the part of each budget that is the kernel's.
	kernelShare Time
	// modes is nil for two levels without degraded service.
	modes *modes
	// tied says that several tasks have its lowest priority.
	tied bool
	// roughly says that any bound on a response will do that is within the deadline.
	roughly bool

	lo, hi, interrupts streams
	blockers           blockers
	// ledger, if not nil, has the first tasks of lo and of hi.
	ledger *ledger
	// loads remembers the utilisation of each workload, for as long as it holds.
	loads [model.MaxModes]load
}

// workload is what a class has to run in the long term. With [modes], it is the number of a mode.
type workload uint8

const (
	normalWork  workload = iota // every task at CL
	overrunWork                 // those that the scheduler keeps running, at their largest budgets
)

// load is a utilisation, compared with 1.
type load uint8

const (
	unknown load = iota
	spare
	full
	overloaded
)

// newClass returns one that has no task yet.
func newClass(meter *work.Meter, p model.Problem, test Test) *class {
	c := &class{meter: meter, test: test, tasks: p.Tasks, largest: make([]Time, len(p.Tasks))}
	c.roughly = p.Glance > 0
	if p.Overheads.Any() {
		c.kernelShare = p.Overheads.PerJob(p.System())
	}
	for i := range p.Tasks {
		task := &p.Tasks[i]
		c.largest[i] = task.BudgetHI
		if test == Vestal && p.Estimates != nil {
			c.largest[i] = max(task.BudgetHI, p.Estimates[i]+c.kernelShare)
		}
		roundedAlike := p.Rounded && task.HI // Its budgets may differ as written.
		c.mayOverrun = c.mayOverrun || c.largest[i] > task.BudgetLO || roundedAlike
	}

	if p.Features().HasAny(model.ModeModel) {
		c.modes = newModes(p)
	}

	room := make(streams, len(p.Tasks))
	countHI := p.Tasks.CountHI()
	c.hi, c.lo = room[:0:countHI], room[countHI:countHI]
	for _, source := range p.Above() {
		c.interrupts = append(c.interrupts, newStream(source.Period, source.Jitter, source.Cost, source.Cost))
	}
	c.blockers = newBlockers(p, c.largest)
	return c
}

// listOf returns the list that holds task i.
func (c *class) listOf(i int) *streams {
	if c.tasks[i].HI {
		return &c.hi
	}
	return &c.lo
}

func (c *class) add(members []int) {
	for _, i := range members {
		task := &c.tasks[i]
		s := newStream(task.Period, task.Jitter, task.BudgetLO, c.largest[i])
		s.task = i
		s.reach = task.Deadline
		list := c.listOf(i)
		*list = append(*list, s)
	}
	c.blockers.update(c.meter, members, true)
	c.forgetLoads(overloaded)
}

func (c *class) remove(i int) {
	list := c.listOf(i)
	*list = c.others(i)
	c.blockers.update(c.meter, []int{i}, false)
	c.forgetLoads(spare)
}

// others moves task i to the end of its list, and returns the rest of the list.
func (c *class) others(i int) streams {
	list := *c.listOf(i)
	last := len(list) - 1
	at := last
	for list[at].task != i {
		at--
	}
	list[at], list[last] = list[last], list[at]
	return list[:last]
}

// noteResponse takes a member's response without an overrun, which may be beyond its deadline.
func (c *class) noteResponse(i int, response Time) {
	at := len(c.others(i))
	s := &(*c.listOf(i))[at]
	s.reach = min(max(s.reach, response), farthest)
}

// forgetLoads keeps only those that a change of members cannot have changed.
func (c *class) forgetLoads(lasting load) {
	for w, known := range c.loads {
		if known != lasting {
			c.loads[w] = unknown
		}
	}
}

// load compares a workload's utilisation with 1, exactly.
func (c *class) load(w workload) load {
	if c.loads[w] != unknown {
		return c.loads[w]
	}
	c.loads[w] = spare
	switch utilisation := c.workload(w).Utilisation(); {
	case utilisation.Overloaded():
		c.loads[w] = overloaded
	case utilisation.Full():
		c.loads[w] = full
	}
	return c.loads[w]
}

// hyperperiod returns that of a workload. It stops the analysis if that is out of reach.
func (c *class) hyperperiod(w workload) Time {
	hyperperiod, ok := c.workload(w).Hyperperiod(farthest / 4)
	if !ok {
		c.meter.Stop(model.HorizonOutOfReach)
	}
	return hyperperiod
}

func (c *class) workload(w workload) demand.Workload {
	lo := c.lo
	if w == overrunWork && c.test.switches() && c.modes == nil {
		lo = nil
	}
	all := make([]demand.Stream, 0, len(c.hi)+len(lo)+len(c.interrupts))
	c.meter.Spend(cap(all))
	for _, members := range []streams{c.hi, lo} {
		for i := range members {
			s := &members[i]
			task := &c.tasks[s.task]
			budget := task.BudgetIn(int(w))
			if w == overrunWork && c.modes == nil {
				budget = c.largest[s.task]
			}
			all = append(all, demand.Stream{Period: task.PeriodIn(int(w)), Budget: budget})
		}
	}
	for _, s := range c.interrupts {
		all = append(all, demand.Stream{Period: s.period, Budget: s.budget})
	}
	return demand.Workload{Streams: all}
}
