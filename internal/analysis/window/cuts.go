package window

import (
	"cmp"
	"slices"

	"mcsched/internal/analysis/complete"
)

// carriedJob is a carried task in a violation.
type carriedJob struct {
	hi         int // place in scan.hi
	reach, age Time
}

// carried lists the carried tasks of a violation.
func (s *scan) carried(v box) (jobs []carriedJob) {
	t := v.switched.low
	for i, task := range s.hi {
		_, m := task.Periods(t)
		job := carriedJob{i, m + s.edge - task.Gap(), task.Deadline - m}
		if job.age > 0 && job.reach > 0 && t-m+task.Gap() >= v.level.low && t+job.age <= v.start.high && !v.rulesOut(i) {
			jobs = append(jobs, job)
		}
	}
	return jobs
}

// byReach is carried, with the least reach first, and then the largest overrun.
func (s *scan) byReach(v box) []carriedJob {
	jobs := s.carried(v)
	slices.SortStableFunc(jobs, func(a, b carriedJob) int {
		return cmp.Or(cmp.Compare(a.reach, b.reach), cmp.Compare(s.hi[b.hi].Overrun(), s.hi[a.hi].Overrun()))
	})
	return jobs
}

// farthest returns a large value in [low, high] at which holds does, given that it does at low.
func farthest(low, high Time, holds func(Time) bool) Time {
	if low < high && holds(high) {
		return high
	}
	for high--; low < high; {
		if middle := high - (high-low)/2; holds(middle) {
			low = middle
		} else {
			high = middle - 1
		}
	}
	return low
}

// deepen moves a violation's switch earlier while it stays one, so that the
// reaches, and with them the cuts, are long.
func (s *scan) deepen(v box) box {
	jobs := s.carried(v)
	youngest := slices.MinFunc(jobs, func(a, b carriedJob) int { return cmp.Compare(a.age, b.age) }).age
	deepest := v
	farthest(v.switched.low, v.switched.low+youngest-1, func(t Time) bool {
		moved := v
		moved.switched = span{t, t}
		moved, violates := s.find(moved)
		if violates {
			deepest = moved
		}
		return violates
	})
	return deepest
}

// cuts lists, least reach first, the tightenings of which one is needed to
// remove a violation. If each task is tightened by less than its cut, every
// carried task stays so and the three conditions still hold.
func (s *scan) cuts(v box) []complete.Cut {
	v = s.deepen(v)
	jobs, t := s.byReach(v), v.switched.low
	whole, total, _ := s.after(&v)
	part := (total - t - s.edge + Time(len(jobs)) - 1) / Time(len(jobs))
	cuts := make([]complete.Cut, len(jobs))
	for k, job := range jobs {
		by := min(job.reach, max(1, max(0, job.reach-s.hi[job.hi].BudgetLO)+part))
		cuts[k] = complete.Cut{Task: s.index[job.hi], By: by}
	}

	// Tightening the task with the largest reach lowers the level too, and
	// tightening any makes its job block more.
	s.narrowLevels(&v)
	holds := func(level Time, job carriedJob, by Time) bool {
		lowered := v
		if lowered.level.low += level; s.refined() {
			lowered.blocker = span{t + s.edge - job.reach + by, t + job.age}
		}
		return s.total(&lowered).Excess(v.start.high, s.edge > 0) > 0 && s.most(&lowered).Excess(v.window, s.edge > 0) > 0
	}
	blockers := jobs
	if !s.refined() {
		blockers = jobs[:1]
	}
	last := len(jobs) - 1
	level := farthest(0, min(cuts[last].By-1, whole-1-v.level.low), func(by Time) bool {
		return !slices.ContainsFunc(blockers, func(job carriedJob) bool { return !holds(by, job, 0) })
	})
	cuts[last].By = 1 + level
	for k := 0; k < last && s.refined(); k++ {
		cuts[k].By = 1 + farthest(0, cuts[k].By-1, func(by Time) bool { return holds(level, jobs[k], by) })
	}
	return cuts
}

// roughCuts is a quick guess at cuts, which may lose solutions: each carried
// task's reach, held between two shares of its deadline.
func (s *scan) roughCuts(v box, steps Time) []complete.Cut {
	jobs := s.byReach(v)
	cuts := make([]complete.Cut, len(jobs))
	for k, job := range jobs {
		deadline := s.hi[job.hi].Deadline
		cuts[k] = complete.Cut{Task: s.index[job.hi], By: max(min(job.reach, deadline/steps*2), deadline/steps, 1)}
	}
	return cuts
}
