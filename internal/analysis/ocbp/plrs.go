// Package ocbp is the offline test of PLRS (Guan, Ekberg, Stigge and Yi, RTSS
// 2011): own-criticality-based priorities for every job of a busy interval.
package ocbp

import (
	"math/big"
	"slices"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

// MaxListed is the most jobs whose priorities are listed.
const MaxListed = 10_000

// PLRS accepts if every job of the longest busy interval gets a priority.
func PLRS(meter *work.Meter, p model.Problem) model.Outcome {
	busy, ok := busyInterval(meter, p.Tasks)
	if !ok {
		return model.Outcome{Reason: model.TestFailed, Detail: "PLRS needs the load of each mode to be below 1."}
	}
	outcome := model.Outcome{Verdict: model.Schedulable, BusyInterval: busy, Jobs: make([]Time, len(p.Tasks))}
	var total Time
	for i, task := range p.Tasks {
		outcome.Jobs[i] = busy/task.Period + 1
		total += min(outcome.Jobs[i], MaxListed+1)
	}
	if stuck := newTable(p.Tasks, outcome.Jobs).assignAll(meter); len(stuck) > 0 {
		return model.Outcome{Reason: model.NoPrioritiesPass, Culprits: stuck, BusyInterval: busy}
	}
	if total <= MaxListed {
		outcome.JobPriorities = newTable(p.Tasks, outcome.Jobs).list(meter, int(total))
	}
	return outcome
}

// busyInterval is Li and Baruah's bound (RTSS 2010), rounded down:
//
//	B = Dmax·loadLO/(1 − loadLO) + Dmax·loadHI/((1 − loadLO)(1 − loadHI))
func busyInterval(meter *work.Meter, tasks model.Set) (Time, bool) {
	one := big.NewRat(1, 1)
	lo, hi, ok := demand.Loads(meter, tasks)
	if !ok || lo.Cmp(one) >= 0 || hi.Cmp(one) >= 0 {
		return 0, false
	}
	b := new(big.Rat).Quo(hi, new(big.Rat).Sub(one, hi))
	b.Quo(b.Add(b, lo), new(big.Rat).Sub(one, lo))
	b.Mul(b, big.NewRat(int64(tasks.LongestDeadline()), 1))
	if b.Cmp(big.NewRat(int64(model.MaxHorizon), 1)) > 0 {
		meter.Stop(model.HorizonOutOfReach)
	}
	return Time(new(big.Int).Quo(b.Num(), b.Denom()).Int64()), true
}

// table is the jobs without a priority. All count as released at 0.
type table struct {
	tasks model.Set
	left  []Time
	// inLO and inHI are their work as a LO job and a HI job must reckon it.
	inLO, inHI Time
}

func newTable(tasks model.Set, jobs []Time) *table {
	t := &table{tasks: tasks, left: slices.Clone(jobs)}
	for i, task := range tasks {
		t.inLO, t.inHI = t.inLO+jobs[i]*task.BudgetLO, t.inHI+jobs[i]*task.BudgetHI
	}
	return t
}

// eligible returns how many of a task's last jobs can take the lowest priorities, one after another.
func (t *table) eligible(i int) Time {
	task, all := &t.tasks[i], t.inLO
	if task.HI {
		all = t.inHI
	}
	slack := (t.left[i]-1)*task.Period + task.Deadline - all
	if slack < 0 {
		return 0
	}
	return min(t.left[i], slack/(task.Period-task.BudgetHI)+1) // A load below 1 has CH < T.
}

func (t *table) remove(i int, jobs Time) {
	t.left[i], t.inLO, t.inHI = t.left[i]-jobs, t.inLO-jobs*t.tasks[i].BudgetLO, t.inHI-jobs*t.tasks[i].BudgetHI
}

// assignAll returns the tasks with jobs that can get no priority. The order of
// choosing does not change them, so it takes many jobs at a time.
func (t *table) assignAll(meter *work.Meter) (stuck []int) {
	for before := Time(-1); t.inLO != before; {
		meter.Spend(2*len(t.tasks) + 1)
		before = t.inLO
		for i := range t.tasks {
			t.remove(i, t.eligible(i))
		}
	}
	for i, left := range t.left {
		if left > 0 {
			stuck = append(stuck, i)
		}
	}
	return stuck
}

// list returns each job's priority, 1 being the highest, always choosing the first eligible task.
func (t *table) list(meter *work.Meter, jobs int) [][]int {
	priorities := make([][]int, len(t.tasks))
	for i, left := range t.left {
		priorities[i] = make([]int, left)
	}
	for priority := jobs; priority > 0; priority-- {
		i := 0
		for t.eligible(i) == 0 {
			i++
		}
		meter.Spend(i + 1)
		t.remove(i, 1)
		priorities[i][t.left[i]] = priority
	}
	return priorities
}
