package campaign

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/model"
	"mcsched/internal/study/partition"
)

// This file follows the boundary of what some partition passes, on systems small enough to explore.

const (
	// coresWalkLength is how many systems a walk asks about.
	coresWalkLength = 20
	// mostItems bounds a system's tasks and interrupts, since every subset is tried.
	mostItems = 8
	// changesAtFirst is how many changes a step makes until the walk has crossed the boundary.
	changesAtFirst = 4
	// pinOdds is one chance in so many that a walk has pins, and then that an item is pinned.
	pinOdds = 3
	// coresWeakenedEvery says how often a walk asks a weakened question. It shares no factor with the rows' number.
	coresWeakenedEvery = 7
)

// coresRow is a kind of system.
type coresRow struct {
	name string
	// from are the rows of one processor that its parts come from.
	from      []*row
	overheads bool
}

var (
	paperCores   = &coresRow{name: "the paper's model", from: []*row{plainRow}}
	realCores    = &coresRow{name: "real systems", from: []*row{mixedRow, jitterRow, interruptRow, longRow}}
	lockCores    = &coresRow{name: "locks", from: []*row{lockRow}}
	serviceCores = &coresRow{name: "degraded service", from: []*row{budgetRow, periodRow, realServiceRow}}
	levelCores   = &coresRow{name: "more levels", from: []*row{threeLevelsRow, togetherRow, realLevelsRow}}
	kernelCores  = &coresRow{
		name: "overheads", from: []*row{plainRow, lockRow, interruptRow, budgetRow, threeLevelsRow}, overheads: true,
	}

	coresRows = []*coresRow{paperCores, realCores, lockCores, serviceCores, levelCores, kernelCores}
)

// coresWeakening changes the question that is asked, so that the answers must show one kind of fault.
type coresWeakening struct {
	name   string
	row    *coresRow
	shows  wrong
	weaken func(*multicore)
}

var coresWeakenings = []*coresWeakening{
	{"no pins", paperCores, pinIgnored, func(m *multicore) { m.pins = unpinned(len(m.pins)) }},
	{"no sections", lockCores, resourceSplit, func(m *multicore) { m.Sections = nil }},
	{"no overheads", kernelCores, coreCanMiss, func(m *multicore) { m.overheads = model.Overheads{} }},
	{"HI budgets a tick less", paperCores, coreCanMiss, func(m *multicore) {
		everyTask(func(t *model.Task) { t.BudgetHI = max(t.BudgetLO, t.BudgetHI-1) })(&m.System)
	}},
	{"deadlines a tick sooner", paperCores, wronglyNonePass, func(m *multicore) {
		everyTask(func(t *model.Task) { t.Deadline = max(t.BudgetHI, t.Deadline-1) })(&m.System)
		m.Tasks = m.Tasks.Untightened()
	}},
	{"one core less", paperCores, wronglyTooFew, func(m *multicore) {
		m.cores--
		m.pins = unpinned(len(m.pins))
	}},
}

// coresWalk is what one walk found.
type coresWalk struct {
	row       *coresRow
	weakening *coresWeakening
	coresTally
}

func planCoresWalk(rows []*coresRow, number uint64) coresWalk {
	if number%coresWeakenedEvery == 0 {
		weakening := coresWeakenings[number/coresWeakenedEvery%uint64(len(coresWeakenings))]
		return coresWalk{row: weakening.row, weakening: weakening}
	}
	return coresWalk{row: rows[number%uint64(len(rows))]}
}

func (w coresWalk) walk(ctx context.Context, config Config, random *rand.Rand) coresWalk {
	explorer := newSystemExplorer(ctx, cmp.Or(config.MaxStates, generalStates))
	defer explorer.close()
	c := coresChecker{ctx: ctx, explorer: &explorer, seen: map[uint64]finding{}}

	m, within := w.draw(random, config.Continuous)
	changes := changesFor(within.features, squeezes)
	for step := range coresWalkLength {
		asked := m
		if w.weakening != nil {
			asked.scheduled = m.clone()
			w.weakening.weaken(&asked)
		}
		by := Time(-1)
		if c.begin(m, asked) {
			by = 1
		}
		c.checkInfeasible()
		for _, strategy := range partition.Strategies {
			c.place(strategy, step%2 == 0)
		}
		c.placeOnFewest(partition.Strategies[step%len(partition.Strategies)])

		count := 1
		if c.placeable == 0 || c.placeable == c.questions {
			count = changesAtFirst
		}
		m.scheduled = changed(random, m.scheduled, changes, by, count, within)
	}
	w.coresTally = c.coresTally
	return w
}

// changed returns the system after so many changes that do change it, or as many as were found.
func changed(random *rand.Rand, s scheduled, changes []change, by Time, count int, within limits) scheduled {
	for tries := 0; count > 0 && tries < maxSqueezes; tries++ {
		next := s.clone()
		changes[random.IntN(len(changes))](&next, random, by)
		within.repair(&next)
		next.Tasks = next.Tasks.Untightened()
		if !next.equals(s) {
			s = next
			count--
		}
	}
	return s
}

// draw returns two or three small systems as one, for as many cores.
func (w coresWalk) draw(random *rand.Rand, continuous bool) (multicore, limits) {
	m := multicore{continuous: continuous}
	parts := systemWalker{random: random}
	parts.subject.Method = engine.Auto
	parts.shape = systemShape{maxPeriod: 10}
	if w.row.overheads {
		parts.shape = systemShape{maxPeriod: 24, overheads: 1}
		parts.overheads = drawOverheads(random, parts.shape.overheads, nil)
	}
	for len(m.pins) == 0 || len(m.pins) > mostItems {
		m.scheduled, m.cores = scheduled{overheads: parts.overheads}, 2+random.IntN(2)
		parts.row = w.row.from[random.IntN(len(w.row.from))]
		for range m.cores {
			parts.shape.tasks = minTasks + int(oneIf(!w.row.overheads))*random.IntN(2)
			m.join(parts.draw())
		}
		m.pins = unpinned(len(m.Tasks) + len(m.Interrupts))
	}
	within := limits{features: generalFeatures(m.System), size: parts.shape}
	within.repair(&m.scheduled)
	m.Tasks = m.Tasks.Untightened()

	if w.weakening != nil || random.IntN(pinOdds) == 0 {
		m.pinSome(random)
	}
	m.test = drawCoreTest(random, m.problemOf(m.scheduled))
	return m, within
}

// join adds a system with resources of its own.
func (m *multicore) join(s model.System) {
	resources := m.Resources() - 1
	for _, section := range s.Sections {
		section.Task += len(m.Tasks)
		if section.Resource != model.Processor {
			section.Resource += resources
		}
		m.Sections = append(m.Sections, section)
	}
	m.Tasks = slices.Concat(m.Tasks, s.Tasks)
	m.Interrupts = slices.Concat(m.Interrupts, s.Interrupts)
}

func (m *multicore) pinSome(random *rand.Rand) {
	for item := range m.pins {
		if random.IntN(pinOdds) == 0 {
			m.pins[item] = random.IntN(m.cores)
		}
	}
}

// drawCoreTest returns the default half the time, and otherwise any algorithm that proves what can be explored.
func drawCoreTest(random *rand.Rand, p model.Problem) *engine.Method {
	if random.IntN(2) == 0 {
		return engine.Auto
	}
	tests := engine.Algorithms.Where(func(m *engine.Method) bool {
		proves := m.Evidence == engine.Theorem && m.Pace != engine.Exhaustive
		return proves && m.Needs().Explorable && m.Covers.Has(p.Features())
	})
	return tests[random.IntN(len(tests))]
}
