package general

import (
	"cmp"
	"slices"

	"mcsched/internal/analysis/boxes"
	"mcsched/internal/analysis/complete"
	"mcsched/internal/analysis/search"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

var theory = search.Theory[box]{
	FitsAtLargest: FitsAtLargest,
	CheckEachMode: func(meter *work.Meter, p model.Problem) (model.Outcome, bool) {
		return newSystem(meter, p).checkPremises(true)
	},
	New: func(meter *work.Meter, p model.Problem) search.Test[box] { return newScan(newSystem(meter, p)) },
}

// Search finds virtual deadlines that pass the test.
func Search(meter *work.Meter, p model.Problem) model.Outcome { return theory.Search(meter, p) }

// settle sets the system for the deadlines that are loaded, and reports whether the LO tasks meet
// Premise 1. No tightening can mend that. A HI task's tardiness is left to [scan.PremisesHold].
func (s *scan) settle() bool {
	isSettled := func(task model.Task, virtual Time) bool { return task.Virtual == virtual }
	if !slices.EqualFunc(s.tasks, s.settled, isSettled) {
		s.settled = nil // The work may run out.
		s.refresh()
		s.fitsLO = s.findTardiness()
		s.settled = s.tasks.Virtuals()
	}
	return s.fitsLO
}

// The rest completes [search.Test].

func (s *scan) FitsLO() bool { return s.settle() && !s.overdue }

func (s *scan) PremiseLO() complete.Premise { return s }

func (s *scan) Moved(int, Time) {}

func (s *scan) Holds(Time) bool { return s.settle() }

func (s *scan) Floor(task *model.Task) Time {
	if s.mayBeTardy() {
		return max(1, task.Jitter)
	}
	return task.Jitter + task.BudgetLO
}

func (s *scan) PremisesHold() bool {
	if !s.mayBeTardy() {
		return true // They have been tested, and depend on the deadlines no further.
	}
	return s.FitsLO() && (!s.canSwitch || s.mode(model.ModeHI).fits())
}

func (s *scan) Violation(from Time) (box, bool) {
	s.settle()
	return s.violation(from)
}

func (s *scan) ViolationAt(t Time) (box, bool) {
	s.settle()
	return s.find(s.between(t, t))
}

func (s *scan) Length(v box) Time { return v.Switch.Low }

// CutsSuffice is false where tightening a task that is not carried may remove a violation,
// by changing a ceiling or a tardiness.
func (s *scan) CutsSuffice() bool { return !s.mayBeTardy() }

// carriedTask is a carried task in a violation.
type carriedTask struct {
	task int
	// reach is that of its oldest pending job. Job k is virtually due at due, and released at released.
	reach, due, released Time
	// hasCompany says that another task is carried too.
	hasCompany bool
}

// carried lists the carried tasks of a violation, with the least reach first, and then the largest overrun.
func (s *scan) carried(v box) []carriedTask {
	var tasks []carriedTask
	for place, i := range s.running {
		task := &s.tasks[i]
		fresh := s.fresh(i, v.Switch.Low)
		if _, reach, carried := s.carriedAt(i, fresh, &v); carried && !v.RulesOut(place) {
			due := s.due(i, fresh)
			tasks = append(tasks, carriedTask{task: i, reach: reach + s.cell, due: due, released: due + spanLO(task)})
		}
	}
	for k := range tasks {
		tasks[k].hasCompany = len(tasks) > 1
	}
	slices.SortStableFunc(tasks, func(a, b carriedTask) int {
		return cmp.Or(cmp.Compare(a.reach, b.reach), cmp.Compare(s.tasks[b.task].Overrun(), s.tasks[a.task].Overrun()))
	})
	return tasks
}

func (s *scan) Carried(v box) []complete.Cut {
	var cuts []complete.Cut
	for _, carried := range s.carried(v) {
		cuts = append(cuts, complete.Cut{Task: carried.task, By: carried.reach})
	}
	return cuts
}

// cutsAfter returns the cuts that condition (3b) needs, and the place among them of the threshold's setter.
// It stays unless some job stops being pending, or gives up its part of the excess.
func (s *scan) cutsAfter(v box, carried []carriedTask) (cuts []complete.Cut, setter int) {
	tasks := Time(len(carried))
	excess := s.after(&v).after.end - s.supplied(v.Switch.Low+s.cell)
	part := (excess + tasks - 1) / tasks
	cuts = make([]complete.Cut, len(carried))
	for k, c := range carried {
		beforeItCounts := max(0, c.reach-s.onward[c.task].carriedOver())
		cuts[k] = complete.Cut{Task: c.task, By: min(c.reach, max(1, beforeItCounts+part))}
		if excess <= 0 { // It holds only at the cell's start.
			cuts[k].By = min(c.reach, max(1, beforeItCounts))
		}
		if c.due <= carried[setter].due {
			setter = k
		}
	}
	return cuts, setter
}

// Cuts are such that if each task is tightened by less, every pending job
// stays so and the conditions still hold.
func (s *scan) Cuts(v box) []complete.Cut {
	cuts, _ := s.cutsWithWindow(s.deepen(v, search.EveryStep))
	return cuts
}

// cutsWithWindow is cutsAfter, with the other conditions too.
func (s *scan) cutsWithWindow(v box) (cuts []complete.Cut, setter int) {
	carried := s.carried(v)
	cuts, setter = s.cutsAfter(v, carried)
	after := s.after(&v)

	// Tightening the task that sets the threshold moves that too, and so lowers ran.
	s.narrowThresholds(&v)
	suspects := carried[setter : setter+1] // Without ruling out, any one serves.
	if s.rulesTasksOut() {
		suspects = carried
	}
	shortening := search.Farthest(0, cuts[setter].By-1, func(by Time) bool {
		removed := func(suspect carriedTask) bool { return !s.survives(v, by, suspect, 0) }
		return s.exceeds(after.whole, v.Threshold.Low+by-v.Tardy) && !slices.ContainsFunc(suspects, removed)
	})
	cuts[setter].By = 1 + shortening

	// Tightening any other makes its job hold more jobs up, which may rule it out.
	for k, suspect := range carried {
		if k != setter && s.rulesTasksOut() {
			survives := func(by Time) bool { return s.survives(v, shortening, suspect, by) }
			cuts[k].By = 1 + search.Farthest(0, cuts[k].By-1, survives)
		}
	}
	return cuts, setter
}

// survives reports whether conditions (1) and (2) still hold with the threshold
// moved, and with a task that is tightened by some amount as the suspect.
func (s *scan) survives(v box, shortening Time, suspect carriedTask, tightening Time) bool {
	v.Threshold = boxes.Point(v.Threshold.Low + shortening)
	if s.rulesTasksOut() {
		v.Suspect = boxes.Job{VirtuallyDue: max(v.Threshold.Low, suspect.due+tightening), Released: suspect.released}
	}
	most := s.most(&v)
	if suspect.hasCompany && shortening > 0 && v.Suspect.VirtuallyDue == v.Threshold.Low {
		most = most.raised(s.cell - 1) // With the threshold moved by less, there can be a second gainer.
	}
	return s.exceeds(s.total(&v), v.Start.High) && s.exceeds(most, v.Window)
}

func (s *scan) exceeds(sum term, length Time) bool {
	_, fits := s.fits(sum, length)
	return !fits
}

// deepen moves a violation's switch earlier while it stays one, so that the reaches,
// and with them the cuts, are long. It cuts the way into at most so many steps.
func (s *scan) deepen(v box, steps Time) box {
	youngest := slices.MinFunc(s.carried(v), func(a, b carriedTask) int { return cmp.Compare(a.released, b.released) })
	return search.Deepest(v, youngest.released-1, steps, s.find)
}
