package campaign

import (
	"math/rand/v2"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/model"
)

// This file shares the walks of the campaign for the general model among rows, sizes and methods.

// walkPlan is what one walk does.
type walkPlan struct {
	row     *row
	shape   systemShape
	subject subject
	// atSwitch keeps the walk to where the test for EDF fails across the switch. Most
	// of the boundary is that of one mode, and tries little of the theorem.
	atSwitch bool
	// weakening is nil unless the walk is to show the campaign's power.
	weakening *weakening
	overheads model.Overheads
}

// systemShape is a number of tasks, without the interrupts, and their longest period.
type systemShape struct {
	tasks     int
	maxPeriod Time
	// overheads is the most that those may add up to.
	overheads Time
	// singleJobs gives every task the longest period.
	singleJobs bool
}

// weighted is a choice that is made so many times as often as one of weight 1.
type weighted[T any] struct {
	choice T
	weight int
}

func pick[T any](random *rand.Rand, choices []weighted[T]) T {
	total := 0
	for _, c := range choices {
		total += c.weight
	}
	left := random.IntN(total)
	for left >= choices[0].weight {
		left -= choices[0].weight
		choices = choices[1:]
	}
	return choices[0].choice
}

// The shapes are weighted by their cost. On the finer grids, mixed features cost ten to fifty times as much as one.
var (
	discreteShapes = []weighted[systemShape]{
		{systemShape{tasks: 2, maxPeriod: 12}, 25},
		{systemShape{tasks: 3, maxPeriod: 8}, 25},
		{systemShape{tasks: 3, maxPeriod: 12}, 35},
		{systemShape{tasks: 4, maxPeriod: 9}, 15},
	}
	continuousShapes = []weighted[systemShape]{
		{systemShape{tasks: 2, maxPeriod: 10}, 40},
		{systemShape{tasks: 3, maxPeriod: 7}, 55},
		{systemShape{tasks: 4, maxPeriod: 6}, 5},
	}
	continuousMixedShapes = []weighted[systemShape]{
		{systemShape{tasks: 2, maxPeriod: 7}, 90},
		{systemShape{tasks: 3, maxPeriod: 5}, 10},
	}
)

const (
	// mixedOdds is one chance in so many that a walk mixes features. Otherwise its row is any.
	mixedOdds = 3
	// switchOdds is one chance in so many that a walk of the test for EDF stays at the switch.
	switchOdds = 2
	// weakenedEvery says how often a walk is on weakened problems.
	weakenedEvery = 16

	// The test for EDF has the longest proof. A search costs more, and ends in the same test.
	edfTestWeight      = 30
	priorityTestWeight = 3
	searchWeight       = 1
)

// planner chooses each walk's plan.
type planner struct {
	continuous bool
	subjects   []weighted[subject]
	rows       []*row

	weakenings    []weakening
	weakenedEvery uint64
	hasOverheads  bool
}

// newPlanner takes every method that proves the whole general model without the explorer.
func newPlanner(continuous bool) planner {
	p := planner{continuous: continuous, rows: rows, weakenings: weakenings, weakenedEvery: weakenedEvery}
	provesAll := func(m *engine.Method) bool { return m.Evidence == engine.Theorem && m.Covers.Has(model.GeneralModel) }
	for _, test := range engine.Tests.Where(provesAll) {
		weight := edfTestWeight
		if test.JudgesPriorities {
			weight = priorityTestWeight
		}
		p.subjects = append(p.subjects, weighted[subject]{subject{Method: test}, weight})
	}
	for _, algorithm := range engine.Algorithms.Where(provesAll) {
		p.subjects = append(p.subjects, weighted[subject]{subject{Method: algorithm, searches: true}, searchWeight})
	}
	return p
}

// withOverheads returns the planner for kernels with overheads.
func (p planner) withOverheads() planner {
	p.hasOverheads = true
	p.rows = kernelRows
	p.weakenings, p.weakenedEvery = weakerGeneralChargings, kernelWeakenedEvery
	p.subjects = slices.DeleteFunc(slices.Clone(p.subjects), func(s weighted[subject]) bool {
		return !s.choice.Covers.Has(model.KernelOverheads)
	})
	return p
}

func (p planner) plan(random *rand.Rand, number uint64) walkPlan {
	plan := walkPlan{row: mixedRow, subject: pick(random, p.subjects)}
	if random.IntN(mixedOdds) != 0 {
		plan.row = p.rows[random.IntN(len(p.rows))]
	}
	if number%p.weakenedEvery == 0 {
		turn := int(number / p.weakenedEvery)
		plan.weakening = &p.weakenings[turn%len(p.weakenings)]
		plan.row = plan.weakening.row
		tests := p.weakenedTests()
		plan.subject = tests[turn/len(p.weakenings)%len(tests)]
	}
	plan.atSwitch = plan.weakening == nil && plan.subject.Method == engine.WindowTest && random.IntN(switchOdds) == 0
	plan.shape = pick(random, p.shapes(random, plan.row))
	if p.hasOverheads {
		plan.overheads = drawOverheads(random, plan.shape.overheads, plan.weakening)
	}
	return plan
}

func (p planner) shapes(random *rand.Rand, row *row) []weighted[systemShape] {
	switch {
	case p.hasOverheads && p.continuous:
		return continuousKernelShapes
	case p.hasOverheads && row != longRow && random.IntN(singleJobOdds) == 0:
		return singleJobShapes
	case p.hasOverheads:
		return kernelShapes
	case !p.continuous:
		return discreteShapes
	case row == mixedRow:
		return continuousMixedShapes
	}
	return continuousShapes
}

// weakenedTests returns the default test, and the first of fixed priorities.
func (p planner) weakenedTests() []subject {
	at := slices.IndexFunc(p.subjects, func(s weighted[subject]) bool { return s.choice.JudgesPriorities })
	return []subject{p.subjects[0].choice, p.subjects[at].choice}
}
