package window

import (
	"cmp"
	"slices"

	"mcsched/internal/analysis/complete"
	"mcsched/internal/analysis/search"
)

// carriedTask is a carried task in a violation.
type carriedTask struct {
	hi         int // place in scan.hi
	reach, age Time
}

// carried lists the carried tasks of a violation.
func (s *scan) carried(v box) []carriedTask {
	var tasks []carriedTask
	t := v.Switch.Low
	for i, task := range s.hi {
		fresh, m := task.Periods(t)
		reach := m + s.cell - task.Gap()
		age := task.Deadline - m
		if reach > 0 && age > 0 && canCarry(&v, i, jobOf(task, fresh)) {
			tasks = append(tasks, carriedTask{hi: i, reach: reach, age: age})
		}
	}
	return tasks
}

// byReach is carried, with the least reach first, and then the largest overrun.
func (s *scan) byReach(v box) []carriedTask {
	tasks := s.carried(v)
	slices.SortStableFunc(tasks, func(a, b carriedTask) int {
		return cmp.Or(cmp.Compare(a.reach, b.reach), cmp.Compare(s.hi[b.hi].Overrun(), s.hi[a.hi].Overrun()))
	})
	return tasks
}

// Cuts lists, least reach first, the tightenings of which one is needed to
// remove a violation. If each task is tightened by less than its cut, every
// carried task stays so and the three conditions still hold.
func (s *scan) Cuts(v box) []complete.Cut {
	v = s.deepen(v, search.EveryStep)
	carried := s.byReach(v)
	after := s.after(&v)

	// Condition (3) stays unless some task stops being carried, or gives up its part of the excess.
	count := Time(len(carried))
	excess := after.total - v.Switch.Low - s.cell
	part := (excess + count - 1) / count
	cuts := make([]complete.Cut, len(carried))
	for k, task := range carried {
		beforeItCounts := max(0, task.reach-s.hi[task.hi].BudgetLO)
		cuts[k] = complete.Cut{Task: s.index[task.hi], By: min(task.reach, max(1, beforeItCounts+part))}
	}

	// Tightening the task with the largest reach shortens x too, and so lowers ran.
	s.narrowThresholds(&v)
	suspects := carried[:1] // Without ruling out, any one serves.
	if s.rulesTasksOut() {
		suspects = carried
	}
	last := len(carried) - 1
	mostShortening := min(cuts[last].By-1, after.whole-1-v.Threshold.Low)
	shortening := search.Farthest(0, mostShortening, func(by Time) bool {
		for _, suspect := range suspects {
			if !s.survives(v, by, suspect, 0) {
				return false
			}
		}
		return true
	})
	cuts[last].By = 1 + shortening

	// Tightening any other makes its job hold more jobs up, which may rule it out.
	if s.rulesTasksOut() {
		for k, suspect := range carried[:last] {
			cuts[k].By = 1 + search.Farthest(0, cuts[k].By-1, func(by Time) bool {
				return s.survives(v, shortening, suspect, by)
			})
		}
	}
	return cuts
}

// survives reports whether conditions (1) and (2) still hold with x shortened, and
// with a task that is tightened by some amount as the suspect.
func (s *scan) survives(v box, shortening Time, suspect carriedTask, tightening Time) bool {
	t := v.Switch.Low
	v.Threshold.Low += shortening
	if s.rulesTasksOut() {
		v.Suspect = job{VirtuallyDue: t + s.cell - suspect.reach + tightening, Released: t + suspect.age}
	}
	return s.exceeds(s.total(&v), v.Start.High) && s.exceeds(s.most(&v), v.Window)
}

// deepen moves a violation's switch earlier while it stays one, so that the reaches,
// and with them the cuts, are long. It cuts the way into at most so many steps.
func (s *scan) deepen(v box, steps Time) box {
	youngest := slices.MinFunc(s.carried(v), func(a, b carriedTask) int { return cmp.Compare(a.age, b.age) })
	return search.Deepest(v, v.Switch.Low+youngest.age-1, steps, s.find)
}
