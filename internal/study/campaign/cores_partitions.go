package campaign

import (
	"context"
	"fmt"
	"math/bits"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/study/partition"
)

// This file tries every partition. It shares no code with the package partition, and
// does not assume that what fails stays failed when more is added.

// multicore is a system that is to be placed. Its items are its tasks, and then its interrupts.
type multicore struct {
	scheduled
	cores int
	// pins has each item's core, or [partition.Free].
	pins       []int
	continuous bool
	test       *engine.Method
}

// subset has a bit for each item.
type subset uint32

func (s subset) has(item int) bool { return s>>item&1 == 1 }

func (m multicore) String() string {
	return fmt.Sprintf("%v; %d cores, pins %v, by %s", m.scheduled, m.cores, m.pins, m.test.Name)
}

func (m multicore) all() subset { return 1<<len(m.pins) - 1 }

func (m multicore) problemOf(s scheduled) model.Problem {
	return model.Problem{Tick: 1, Continuous: m.continuous}.WithSystem(s.System).Charged(s.overheads)
}

// part returns the system of one core.
func (m multicore) part(items subset) scheduled {
	s := scheduled{overheads: m.overheads}
	for i, t := range m.Tasks {
		if items.has(i) {
			s.Tasks = append(s.Tasks, t)
		}
	}
	s.Tasks.ForgetUnusedService()
	for i, interrupt := range m.Interrupts {
		if items.has(len(m.Tasks) + i) {
			s.Interrupts = append(s.Interrupts, interrupt)
		}
	}
	for _, section := range m.Sections {
		if items.has(section.Task) {
			section.Task = bits.OnesCount32(uint32(items) & (1<<section.Task - 1))
			s.Sections = append(s.Sections, section)
		}
	}
	return s
}

// splitsResource reports whether one has users both among the items and elsewhere.
func (m multicore) splitsResource(items subset) bool {
	for _, a := range m.Sections {
		for _, b := range m.Sections {
			if a.Resource == b.Resource && a.Resource != model.Processor && items.has(a.Task) != items.has(b.Task) {
				return true
			}
		}
	}
	return false
}

// keepsPins reports whether some core can have just these items.
func (m multicore) keepsPins(items subset) bool {
	for a, pin := range m.pins {
		if pin == partition.Free || !items.has(a) {
			continue
		}
		for b, other := range m.pins {
			if other != partition.Free && items.has(b) != (other == pin) {
				return false
			}
		}
	}
	return true
}

// mayFit is false only if the pins or the resources forbid a core of these items, or it is clearly overloaded.
func (m multicore) mayFit(items subset) bool {
	const clearlyOver = 1.000001
	if m.splitsResource(items) || !m.keepsPins(items) {
		return false
	}
	for mode := range m.Tasks.Modes() {
		var utilisation float64
		for i := range m.Tasks {
			if t := &m.Tasks[i]; items.has(i) {
				utilisation += float64(t.BudgetIn(mode)) / float64(t.PeriodIn(mode))
			}
		}
		if utilisation > clearlyOver {
			return false
		}
	}
	return true
}

// partitions decides whether items can be split among cores so that each passes.
type partitions struct {
	passes func(subset) bool
	// looser, if not nil, is cheaper and is asked first. What it refuses counts as refused.
	looser *partitions
	known  map[split]bool
}

type split struct {
	items subset
	cores int
}

// stricter returns the partitions whose cores pass a further test too. The receiver may be nil.
func (p *partitions) stricter(passes func(subset) bool) *partitions {
	return &partitions{passes: passes, looser: p, known: map[split]bool{}}
}

func (p *partitions) exist(items subset, cores int) bool {
	if p == nil || items == 0 {
		return true
	}
	exists, known := p.known[split{items, cores}]
	if !known {
		exists = cores > 0 && p.looser.exist(items, cores) && p.search(items, cores)
		p.known[split{items, cores}] = exists
	}
	return exists
}

// search tries every company for the first item.
func (p *partitions) search(items subset, cores int) bool {
	if cores == 1 {
		return p.passes(items)
	}
	others := items & (items - 1)
	for rest := others; ; rest = (rest - 1) & others {
		own := items &^ rest
		worthTrying := p.looser.exist(own, 1) && p.looser.exist(rest, cores-1)
		if worthTrying && p.exist(own, 1) && p.exist(rest, cores-1) {
			return true
		}
		if rest == 0 {
			return false
		}
	}
}

// allowed returns the partitions that [multicore.mayFit] leaves.
func (m multicore) allowed() *partitions { return (*partitions)(nil).stricter(m.mayFit) }

// passing returns those in which every core passes the test.
func (m multicore) passing(ctx context.Context) *partitions {
	return m.allowed().stricter(func(items subset) bool {
		return m.test.Alone(ctx, m.problemOf(m.part(items))).Verdict == model.Schedulable
	})
}

// exactStates limits each exploration of the search for the best deadlines.
const exactStates = 200_000

// safe returns those in which every core has virtual deadlines that cannot miss, without overheads. A core
// that is too large to explore counts as ifUndecided. It is for discrete time, and no given blocking.
func (m multicore) safe(ctx context.Context, ifUndecided bool) *partitions {
	m.overheads = model.Overheads{}
	answers := map[subset]model.Verdict{}
	notInfeasible := m.allowed().stricter(func(items subset) bool {
		answers[items] = engine.Auto.Answer(ctx, m.problemOf(m.part(items))).Verdict
		return answers[items] != model.Infeasible
	})
	return notInfeasible.stricter(func(items subset) bool {
		if answers[items] == model.Schedulable {
			return true
		}
		p := m.problemOf(m.part(items))
		p.MaxStates = exactStates
		outcome := exhaustiveExact.Alone(ctx, p)
		return outcome.Verdict == model.Schedulable || ifUndecided && outcome.Reason != model.NoDeadlinesSafe
	})
}
