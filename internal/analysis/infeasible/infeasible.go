// Package infeasible shows that no scheduler can meet the deadlines, because none
// can see an overrun coming. docs/algorithms.md gives the argument.
package infeasible

import (
	"slices"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// Time is short for [model.Time].
type Time = model.Time

const (
	// maxEnds is how many of each task's deadlines are tried as the end.
	maxEnds = 64
	// edgeReleases is how many of each task's first and last releases are tried as the first overrun.
	edgeReleases = 16
)

// trial releases every task at 0 and then periodically. It counts the HI jobs due
// by end; those released from a given instant on take their HI budget.
type trial struct {
	meter      *work.Meter
	tasks      model.Set
	continuous bool
	end, from  Time
	jobs       []Time // of each HI task
	need       Time   // of those jobs
}

// Find returns a witness, or nil. It is for sets in which neither mode is
// overloaded on its own. Deadlines may exceed periods, and budgets may be zero.
func Find(meter *work.Meter, tasks model.Set, continuous bool) *model.Overload {
	t := &trial{meter: meter, tasks: tasks, continuous: continuous, jobs: make([]Time, len(tasks))}
	// Beyond these lengths the spare capacity outweighs every budget.
	inLO, inHI := demand.InLO(tasks), demand.InHI(tasks)
	if inLO.Utilisation().Overloaded() || inHI.Utilisation().Overloaded() ||
		slices.ContainsFunc(tasks, func(t model.Task) bool { return t.BudgetHI > t.Deadline }) {
		return nil
	}
	surplus := 2 * (inLO.Budgets() + inHI.Budgets())
	horizon := inLO.Horizon(inLO.Utilisation(), surplus).End + inHI.Horizon(inHI.Utilisation(), surplus).End
	for k := range Time(maxEnds) {
		for _, task := range tasks {
			if t.end = k*task.Period + task.Deadline; task.HI && t.end <= horizon {
				if witness := t.tryReleases(); witness != nil {
					return witness
				}
			}
		}
	}
	return nil
}

func (t *trial) tryReleases() *model.Overload {
	for i, task := range t.tasks {
		if t.jobs[i] = 0; task.HI && t.end >= task.Deadline {
			t.jobs[i] = (t.end-task.Deadline)/task.Period + 1
		}
	}
	triedZero := false
	for i, task := range t.tasks {
		for j := Time(0); j < t.jobs[i] && task.Overrun() > 0; j++ {
			if j == edgeReleases {
				j = max(j, t.jobs[i]-edgeReleases)
			}
			if t.from = j * task.Period; j > 0 || !triedZero {
				if witness := t.try(); witness != nil {
					return witness
				}
			}
			triedZero = true
		}
	}
	return nil
}

// firstOverrun returns the number of a task's first job that overruns, and how many do.
func (t *trial) firstOverrun(i int) (first, count Time) {
	task := &t.tasks[i]
	if first = (t.from + task.Period - 1) / task.Period; task.Overrun() > 0 {
		count = max(0, t.jobs[i]-first)
	}
	return first, count
}

// try reports a witness if no instant is left for the switch.
func (t *trial) try() *model.Overload {
	t.meter.Spend(2 * len(t.tasks))
	earliest, latest := t.end, t.end
	t.need = 0
	for i := range t.tasks {
		task := &t.tasks[i]
		first, count := t.firstOverrun(i)
		if t.need += t.jobs[i]*task.BudgetLO + count*task.Overrun(); count > 0 {
			earliest, latest = min(earliest, first*task.Period+task.BudgetLO), min(latest, first*task.Period+task.Deadline-task.Overrun())
		}
	}
	// The LO work owed never falls, so it leaves room up to some last instant.
	last := latest
	if t.owed(last)+t.need > t.end {
		low := earliest - 1
		for high := last; low+1 < high; {
			if middle := (low + high) / 2; t.owed(middle)+t.need > t.end {
				high = middle
			} else {
				low = middle
			}
		}
		if last = low; t.continuous && low >= earliest && t.owed(low)+t.need < t.end {
			last++ // There is room for a part of the next tick.
		}
	}
	if _, fits := demand.Probe(t.fitsAfter).Last(earliest, last); fits {
		return nil
	}
	return t.witness(min(last+1, latest), earliest, latest)
}

// rising returns the work of jobs that each run for CL without a break, a period apart.
func rising(task *model.Task, elapsed Time) (done, partial Time) {
	whole, rest := task.Periods(max(0, elapsed))
	if rest < task.BudgetLO {
		partial = rest
	}
	return whole*task.BudgetLO + min(rest, task.BudgetLO), partial
}

// owedBy returns the least that a LO task must have run by s, to meet its deadlines if no job overruns.
func owedBy(task *model.Task, s Time) Time {
	done, _ := rising(task, s-(task.Deadline-task.BudgetLO))
	return done
}

func (t *trial) owed(s Time) (sum Time) {
	t.meter.Spend(len(t.tasks))
	for i := range t.tasks {
		if task := &t.tasks[i]; !task.HI {
			sum += owedBy(task, s)
		}
	}
	return sum
}

// done returns the most that the HI jobs can have run by a switch at s, and the part of that on ramps.
func (t *trial) done(s Time) (sum, partial Time) {
	t.meter.Spend(len(t.tasks))
	for i := range t.tasks {
		all := t.jobs[i] * t.tasks[i].BudgetLO
		done, rise := rising(&t.tasks[i], s)
		if sum += min(done, all); done < all {
			partial += rise
		}
	}
	return sum, partial
}

// fitsAfter is a probe that stops where the HI work left at s fits before the end.
func (t *trial) fitsAfter(s Time) Time {
	done, partial := t.done(s)
	if room := t.end - t.need + done; room < s {
		return room - partial
	}
	return s
}

func (t *trial) witness(s, earliest, latest Time) *model.Overload {
	done, _ := t.done(s)
	w := &model.Overload{
		Mode: model.ModeForced, Length: t.end, Switch: s, Demand: t.need + max(t.owed(s), s-done), Shares: make([]Time, len(t.tasks)),
		Forced: &model.Forced{From: t.from, Earliest: earliest, Latest: latest},
	}
	for i := range t.tasks {
		task := &t.tasks[i]
		_, count := t.firstOverrun(i)
		if w.Shares[i] = t.jobs[i]*task.BudgetLO + count*task.Overrun(); !task.HI {
			w.Shares[i] = owedBy(task, s)
		}
	}
	return w
}
