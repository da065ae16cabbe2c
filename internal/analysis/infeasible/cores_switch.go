package infeasible

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// FindOnCores is [Overrun.FindIn] for two or more cores. It is for a system without a [Misfit],
// in which no mode's utilisation exceeds the cores. Interrupts count only if they have deadlines.
func (o Overrun) FindOnCores(meter *work.Meter, s model.System, cores int, continuous bool) *model.Overload {
	parts, owners := o.twoLevels(s.Tasks)
	for _, handler := range handlersDue(s) {
		parts = append(parts, model.HI(handler.Period, fromLatestRelease(&handler), handler.BudgetLO, handler.BudgetLO))
	}
	meter.Spend(workPerTask * len(parts))
	t := newTrial(meter, parts, Time(cores), continuous)
	return o.inSystem(tryEnds(t, lastEndOnCores(parts, t.cores)), s, owners)
}

// lastEndOnCores is like [lastEnd]. It takes the longer of the two modes' lengths, so that no sum overflows.
func lastEndOnCores(tasks model.Set, cores Time) Time {
	var surplus Time // for each core
	for i := range tasks {
		surplus += divideUp(2*(tasks[i].BudgetLO+tasks[i].BudgetHI), cores)
	}
	return max(
		stretchOnCores(demand.InLO(tasks), cores, 2*surplus),
		stretchOnCores(demand.InHI(tasks), cores, 2*surplus),
	)
}

// fitsAfterOnCores is a probe that stops at an s with P(s) ≤ N·(e − s).
func (t *trial) fitsAfterOnCores(s Time) Time {
	done, _ := t.done(s)
	mustStartBy := t.end - divideUp(t.need-done, t.cores)
	if mustStartBy >= s {
		return s
	}
	return min(mustStartBy, s-t.allCoresBusyFor(s))
}

// allCoresBusyFor returns a length before s in which P falls at least as fast as N·(e − s), which may be 0.
func (t *trial) allCoresBusyFor(s Time) Time {
	t.meter.Spend(len(t.tasks))
	running, shortest := Time(0), s
	for i := range t.tasks {
		task := &t.tasks[i]
		ran, unfinished := ranUnbroken(task, s)
		if unfinished > 0 && ran < t.jobs[i]*task.BudgetLO {
			running++
			shortest = min(shortest, unfinished)
		}
	}
	if running < t.cores {
		return 0
	}
	return shortest
}
