package general

import (
	"mcsched/internal/analysis/boxes"
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
)

// This file is a short way to the usual task's terms in conditions (1) and (2): docs/general.md, "Short terms".
// Where all its jobs in the window are whole, each term is a constant. A short loop adds up those,
// and stops at any other task. It calls nothing that is not inlined, so its values stay in registers.

// usualTask is what those loops need of a task.
type usualTask struct {
	*model.Task
	demand.Divisor // by T
	jobs           *jobRange
	// budget and shortfall are as in [onward], and place is among the tasks that run on.
	budget, shortfall Time
	place             int
	reduced           bool
	// isUsual is false if it has a longer period or a section, or jobs of an earlier mode.
	isUsual bool
}

func (s *scan) usualTasks() []usualTask {
	usual := make([]usualTask, len(s.tasks))
	for i := range s.tasks {
		task, onward := &s.tasks[i], &s.onward[i]
		hasLessBudget := onward.period == task.Period && onward.budget <= task.BudgetLO && !s.hasSection[i]
		usual[i] = usualTask{
			Task:      task,
			Divisor:   demand.DivisorOf(task.Period),
			jobs:      &s.jobs[i],
			budget:    onward.budget,
			shortfall: onward.shortfall,
			place:     s.placeOf[i],
			reduced:   onward.reduced,
			isUsual:   s.earlier.tasks == nil && (!onward.reduced || hasLessBudget),
		}
	}
	return usual
}

// opening is what a window of w leaves to a job, at a box's last W. Its times count from the window's start.
type opening struct {
	w, lastRelease Time
	// A job runs only if it is virtually due by dueWithin, and freely only if by suspectDue.
	dueWithin, suspectDue Time
}

func (s *scan) openingOf(b *box, w Time) opening {
	o := opening{w: w, lastRelease: w - 1 + s.cell, dueWithin: b.DueWithin(), suspectDue: b.DueWithin()}
	if b.HasSuspect() {
		o.suspectDue = b.Start.High - b.Suspect.VirtuallyDue
	}
	if o.suspectDue > o.dueWithin { // Only a cut asks about so late a suspect. No job then counts as whole.
		o.dueWithin, o.suspectDue = o.suspectDue, -infinite
	}
	return o
}

// jobs returns m.
func (o *opening) jobs(task *usualTask) Time {
	return task.Count(min(o.lastRelease, o.dueWithin-task.Virtual) + task.Jitter)
}

// areWhole reports whether the last of them has time for its LO budget, and is not held up. Then ran is m·CL.
func (o *opening) areWhole(task *usualTask, m Time) bool {
	arrival := (m-1)*task.Period - task.Jitter
	return m == 0 || max(0, arrival)+task.BudgetLO <= o.w && arrival+task.Virtual <= o.suspectDue
}

// totalUnblocked is total where nothing blocks. It leaves s.shares incomplete.
func (s *scan) totalUnblocked(b *box) term {
	s.meter.Spend(s.work.sum)
	w, _ := b.LongestWindow()
	o := s.openingOf(b, w)
	sum := constant(-s.leastExcess)
	for i := 0; ; i++ {
		var whole Time
		whole, i = s.totalWhileWhole(i, b, &o)
		if sum = sum.raised(whole); i == len(s.tasks) {
			return sum
		}
		s.noteShare(i, b)
		sum = sum.plus(s.shares[i].total)
	}
}

// totalWhileWhole adds up what noteShare gives, from one task on. It returns the task at which it stopped.
func (s *scan) totalWhileWhole(from int, b *box, o *opening) (sum Time, stop int) {
	tasks := s.usual
	for i := from; i < len(tasks); i++ {
		task := &tasks[i]
		m := o.jobs(task)
		if !task.isUsual || !o.areWhole(task, m) {
			return sum, i
		}
		total := m * task.BudgetLO
		sinceFirst := b.Start.High - spanHI(task.Task)
		if task.budget == 0 || sinceFirst < 0 {
			sum += total
			continue
		}

		jobs, urgent := task.jobs, task.Whole(sinceFirst)+1
		fresh := min(jobs.fresh, urgent)
		if !task.reduced {
			total = max(total, min(m, urgent-fresh)*task.BudgetLO+fresh*task.BudgetHI)
			if jobs.canCarry(urgent) {
				total = max(total, urgent*task.BudgetLO+min(jobs.last+1, urgent)*task.Overrun())
			}
			sum += total
			continue
		}

		// own(q) rises up to q = N − m, and then does not.
		switch state := b.State(task.place); {
		case state == boxes.Gainer:
			total = 0
		case state == boxes.Full && fresh > 0:
			total = min(m, urgent-fresh)*task.BudgetLO + fresh*task.budget
		case state == boxes.Short:
			total += max(0, min(fresh-1, urgent-m)) * task.budget
		default:
			total += max(0, min(fresh, urgent-m)) * task.budget
		}
		if jobs.canCarry(urgent) {
			inWindow := urgent - jobs.first
			gainer := inWindow*task.BudgetLO + jobs.first*task.budget
			if (inWindow-1)*task.Period > o.w {
				gainer = min(gainer, task.Count(o.w)*task.BudgetLO+min(jobs.last, fresh)*task.budget)
			}
			total = max(total, gainer-task.shortfall)
		}
		sum += total
	}
	return sum, len(tasks)
}

// mostWhileWhole does the same for mostOf. It also stops at a task that is full.
func (s *scan) mostWhileWhole(from int, b *box, o *opening) (sum Time, stop int) {
	tasks := s.usual
	for i := from; i < len(tasks); i++ {
		task := &tasks[i]
		m := o.jobs(task)
		state := boxes.Open
		if task.reduced {
			state = b.State(task.place)
		}
		if !task.isUsual || !o.areWhole(task, m) || state == boxes.Full && task.jobs.fresh > 0 {
			return sum, i
		}

		most := m * task.BudgetLO
		if jobs := task.jobs; task.budget > 0 && jobs.first <= jobs.last {
			if urgent := task.Count(b.Start.High - spanHI(task.Task)); jobs.canCarry(urgent) {
				if state == boxes.Gainer {
					most = 0
				}
				most = max(most, min(urgent-jobs.first, task.Count(o.w))*task.BudgetLO-task.shortfall)
			}
		}
		sum += most
	}
	return sum, len(tasks)
}
