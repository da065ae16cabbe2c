package campaign

import (
	"context"
	"math/rand/v2"
	"slices"

	"mcsched/internal/engine"
	"mcsched/internal/model"
)

// This file chooses sets that a method accepts with overheads, and only just. A test costs far less
// than an exploration, so each set is squeezed before it is explored.

const (
	// edgeWalkLength is how many sets a walk tries to find, with one kernel and one number of tasks.
	edgeWalkLength = 25
	// edgePeriod is the longest period. It is below 128 for [key], and has room for four charged tasks.
	edgePeriod = 60
	// edgeBudget and edgeOverrun limit CL and CH − CL. Larger ones cost more to explore, and hide the overheads.
	edgeBudget  = 3
	edgeOverrun = 5
	// refusalsPerTask is how many changes must fail before a set counts as squeezed.
	refusalsPerTask = 4
	// longestSqueeze is the most that one change takes from a period or a deadline.
	longestSqueeze = 8
	// largestOverhead is in ticks.
	largestOverhead = 2
	// edgeRestarts is how many sets may be hopeless or known before a walk gives up.
	edgeRestarts = 4 * edgeWalkLength
)

// A shape is a number of tasks, and the most that the overheads may add up to.
type shape struct {
	tasks     int
	overheads Time
	perMille  int // of the walks
}

// shapes are weighted by their cost: a further task, or twice the overheads, costs about ten times as much.
var shapes = [...]shape{
	{tasks: 2, overheads: 4, perMille: 750},
	{tasks: 2, overheads: 10, perMille: 100},
	{tasks: 3, overheads: 2, perMille: 120},
	{tasks: 3, overheads: 4, perMille: 24},
	{tasks: 3, overheads: 10, perMille: 3},
	{tasks: 4, overheads: 2, perMille: 3},
}

func randomShape(random *rand.Rand) shape {
	left := random.IntN(1000)
	for _, s := range shapes[1:] {
		if left < s.perMille {
			return s
		}
		left -= s.perMille
	}
	return shapes[0]
}

// edgeWalker follows the boundary of what one method accepts under one charging.
type edgeWalker struct {
	ctx        context.Context
	random     *rand.Rand
	method     *engine.Method
	searches   bool    // whether the method chooses the virtual deadlines
	weaker     *weaker // nil for the product's charging
	continuous bool

	size      int
	overheads model.Overheads
}

// drawKernel chooses the number of tasks and the overheads.
func (w *edgeWalker) drawKernel() {
	shape := randomShape(w.random)
	w.size = shape.tasks
	for {
		w.overheads = randomOverheads(w.random)
		suitsCharging := w.weaker == nil || w.weaker.suits(w.overheads, w.size)
		if suitsCharging && total(w.overheads) <= shape.overheads {
			return
		}
	}
}

func total(o model.Overheads) Time {
	return o.ContextSwitch + o.Release + o.TimerLatency + o.ModeSwitch + o.NonPreemptive
}

// randomOverheads sets one overhead alone, or some, or all. Two or three are likeliest, since
// the slack of one charge can hide the fault of another.
func randomOverheads(random *rand.Rand) model.Overheads {
	var o model.Overheads
	each := []*Time{&o.ContextSwitch, &o.Release, &o.TimerLatency, &o.ModeSwitch, &o.NonPreemptive}
	counts := []int{1, 2, 2, 2, 3, 3, 3, 4, 5}
	for _, k := range random.Perm(len(each))[:counts[random.IntN(len(counts))]] {
		*each[k] = between(random, 1, largestOverhead)
	}
	return o
}

func between(random *rand.Rand, low, high Time) Time { return low + Time(random.IntN(int(high-low+1))) }

// accepts returns the set with the virtual deadlines that the method accepts, or nil.
func (w *edgeWalker) accepts(tasks model.Set) model.Set {
	p := model.Problem{Tasks: tasks, Tick: 1, Continuous: w.continuous}
	if w.searches {
		p.Tasks = tasks.Untightened()
	}
	if w.weaker == nil {
		p = p.Charged(w.overheads)
	} else {
		p = w.weaker.charges(w.overheads, w.size).chargedTo(p, w.overheads)
	}
	outcome := w.method.Alone(w.ctx, p)
	if outcome.Verdict != model.Schedulable {
		return nil
	}
	return tasks.WithVirtuals(outcome.Virtuals)
}

// next returns a squeezed set near the last one, or anywhere if that is nil. It may fail, and return nil.
func (w *edgeWalker) next(last model.Set) model.Set {
	var tasks model.Set
	if last == nil {
		tasks = w.randomSet()
	} else {
		tasks = nudged(w.random, last, edgePeriod)
	}
	if tasks = w.relaxed(tasks); tasks == nil {
		return nil
	}
	return w.squeezed(tasks)
}

func (w *edgeWalker) randomSet() model.Set {
	tasks := make(model.Set, w.size)
	for i := range tasks {
		t := &tasks[i]
		t.HI = i == 0 || w.random.IntN(2) == 0
		t.BudgetLO = between(w.random, 1, between(w.random, 1, edgeBudget))
		t.BudgetHI = t.BudgetLO + between(w.random, 0, edgeOverrun)
		t.Period = between(w.random, 1, edgePeriod)
		t.Deadline = between(w.random, t.Period/2, t.Period)
		t.Virtual = t.Deadline - between(w.random, 0, t.Overrun())
		repair(t, edgePeriod)
	}
	return tasks
}

// relaxed lengthens periods and deadlines, by growing steps, until the set is accepted. Otherwise it returns nil.
func (w *edgeWalker) relaxed(tasks model.Set) model.Set {
	for step := Time(1); step < edgePeriod/2; step++ {
		if accepted := w.accepts(tasks); accepted != nil {
			return accepted
		}
		t := &tasks[w.random.IntN(len(tasks))]
		by := between(w.random, 1, step)
		t.Deadline += by
		t.Virtual += between(w.random, 0, by)
		t.Period = max(t.Period+between(w.random, 0, by), t.Deadline)
		repair(t, edgePeriod)
	}
	return nil
}

// squeezed makes an accepted set harder, until some changes of one tick have been refused.
func (w *edgeWalker) squeezed(tasks model.Set) model.Set {
	for refusals := 0; refusals < refusalsPerTask*len(tasks); {
		i := w.random.IntN(len(tasks))
		squeeze := squeezes[w.random.IntN(len(squeezes))]
		step := Time(1)
		for ; ; step = min(2*step, longestSqueeze) {
			harder := slices.Clone(tasks)
			squeeze(&harder[i], step)
			if !withinEdgeLimits(&harder[i]) || harder[i] == tasks[i] {
				break
			}
			if harder = w.accepts(harder); harder == nil {
				break
			}
			tasks = harder
		}
		if step == 1 {
			refusals++
		}
	}
	return tasks
}

// squeezes each make a task harder to schedule.
var squeezes = []nudge{
	func(t *model.Task, by Time) { t.Period -= by },
	func(t *model.Task, by Time) { movePeriodAndDeadlines(t, -by) },
	func(t *model.Task, by Time) { t.Deadline, t.Virtual = t.Deadline-by, t.Virtual-by },
	func(t *model.Task, by Time) { t.Deadline, t.Virtual = t.Deadline-by, min(t.Virtual, t.Deadline-by) },
	func(t *model.Task, by Time) {
		if t.HI {
			t.BudgetHI += by
		} else {
			moveBothBudgets(t, by)
		}
	},
}

func withinEdgeLimits(t *model.Task) bool {
	valid := t.BudgetLO <= t.Virtual && t.BudgetHI <= t.Deadline && t.Deadline <= t.Period
	return valid && t.BudgetLO <= edgeBudget && t.Overrun() <= edgeOverrun
}
