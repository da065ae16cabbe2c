package window

import "mcsched/internal/analysis/demand"

// This file adds up ran, totalOfHI and mostOfHI, which is where a scan spends its time. For all but a
// few tasks every job in the window is whole, and the term is a constant. A short loop adds up those,
// and stops at any other. It calls nothing that is not inlined, so its values stay in registers.

// sumOf alternates between such a loop and the full term of the task at which that stopped.
func sumOf(tasks []*scanned, whileWhole func([]*scanned) (Time, int), term func(*scanned) demand.Ramp) demand.Ramp {
	var sum demand.Ramp
	for {
		whole, stop := whileWhole(tasks)
		sum.Value += whole
		if stop == len(tasks) {
			return sum
		}
		sum.Add(term(tasks[stop]))
		tasks = tasks[stop+1:]
	}
}

func (s *scan) sumOfRan(tasks []*scanned, o *opening) demand.Ramp {
	return sumOf(tasks, o.ranWhileWhole, func(task *scanned) demand.Ramp { return s.ran(task, o) })
}

func (s *scan) sumOfTotal(tasks []*scanned, b *box, o *opening) demand.Ramp {
	return sumOf(tasks,
		func(tasks []*scanned) (Time, int) { return o.totalWhileWhole(tasks, b) },
		func(task *scanned) demand.Ramp { return s.totalOfHI(task, b, o) })
}

// sumOfGainers is sumOfTotal for those. While they can carry their last jobs, each is at its worst as a gainer:
// the cap allows CL for no more jobs than the urgent ones, and an overrun only for the fresh ones.
func (s *scan) sumOfGainers(b *box, o *opening) demand.Ramp {
	if b.Start.High < s.noted.LastRelease {
		return s.sumOfTotal(s.noted.gainers, b, o)
	}
	sum := s.noted.overruns
	for _, task := range s.noted.gainers {
		sum += task.urgent(b) * task.BudgetLO
	}
	return demand.Ramp{Value: sum}
}

func (s *scan) sumOfMost(tasks []*scanned, b *box, o *opening) demand.Ramp {
	return sumOf(tasks,
		func(tasks []*scanned) (Time, int) { return o.mostWhileWhole(tasks, b) },
		func(task *scanned) demand.Ramp { return s.mostOfHI(task, b, o) })
}

func (o *opening) ranWhileWhole(tasks []*scanned) (sum Time, stop int) {
	for i, task := range tasks {
		latest := o.latest(task)
		if latest < 0 {
			continue
		}
		earlier := task.Whole(latest)
		if !o.isWhole(task, earlier*task.Period) {
			return sum, i
		}
		sum += (earlier + 1) * task.BudgetLO
	}
	return sum, len(tasks)
}

func (o *opening) totalWhileWhole(tasks []*scanned, b *box) (sum Time, stop int) {
	for i, task := range tasks {
		jobs := task.Count(o.latest(task))
		if !o.isWhole(task, (jobs-1)*task.Period) {
			return sum, i
		}
		urgent := task.urgent(b)
		fresh := min(task.jobs.fresh, urgent)
		total := max(task.totalAsGainer(urgent), fresh*task.BudgetHI+min(jobs, urgent-fresh)*task.BudgetLO)
		if b.Switch.Low < task.Deadline {
			total = max(total, jobs*task.BudgetLO)
		}
		sum += total
	}
	return sum, len(tasks)
}

func (o *opening) mostWhileWhole(tasks []*scanned, b *box) (sum Time, stop int) {
	for i, task := range tasks {
		jobs := task.Count(o.latest(task))
		if !o.isWhole(task, (jobs-1)*task.Period) {
			return sum, i
		}
		most := jobs * task.BudgetLO
		if jobs*task.Period <= o.w { // Otherwise these are all that the window holds.
			most = max(most, task.mostAsGainer(task.urgent(b), task.Count(o.w)))
		}
		sum += most
	}
	return sum, len(tasks)
}
