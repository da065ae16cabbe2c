package general

import (
	"cmp"

	"mcsched/internal/analysis/complete"
	"mcsched/internal/analysis/search"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// A later step adds a condition, which asks the step below for slack:
//
//	(4)  Σ rest + blocking − unborn − supply(v)  >  the slack from x = t − v

// Later is what a step from a mode above 0 needs, beside its problem.
type Later struct {
	Below *Step
	// Sections has those of one resource together. Once is the kernel's.
	Sections []Held
	Once     Time
	// Earlier has each task's period and deadline of mode 0, and its largest budget in the modes below.
	Earlier model.Set
	// LessenedBy has the step below that dropped or reduced each task, or nil.
	LessenedBy []*Step
}

// later has conditions (1) and (2) only if its busy period ends.
type later struct {
	*scan
	below *Step
}

// LaterStep is from a mode above 0. The problem has no sections, and the kernel's once is not in its
// interference. A task that was dropped before has no budget.
func LaterStep(meter *work.Meter, p model.Problem, more Later) *Step {
	of := newSystem(meter, p)
	of.held = heldOver{sections: more.Sections, once: more.Once}
	of.earlier = earlierModes{tasks: more.Earlier}
	for _, lessenedBy := range more.LessenedBy {
		of.earlier.isLessened = append(of.earlier.isLessened, lessenedBy != nil)
		of.earlier.longest = append(of.earlier.longest, cmp.Or(lessenedBy, more.Below).scan.busy.End)
	}

	s := &later{scan: scanOf(of), below: more.Below}
	s.conditions = s
	s.lengths = s.longestLength(0, 0)
	s.busy.End = model.MaxHorizon
	if s.blockingWork() == 0 && !s.overheads && more.Below.scan.busyEnds {
		s.endBusyPeriod(longestWindow)
	}
	return &Step{scan: s.scan, later: s}
}

// longestWindow leaves room to add a budget, for every mode, to each sum.
const longestWindow = model.MaxHorizon / model.MaxModes

// Narrow and RuleOut make it the scan's conditions.
func (s *later) Narrow(b box) (box, bool) {
	for {
		if !s.narrowOthers(&b) {
			return b, false
		}
		lastThreshold := b.Threshold.High
		if !s.narrowRest(&b) {
			return b, false
		}
		if b.Threshold.High == lastThreshold {
			return b, b.Threshold.Low < b.Threshold.High || s.lacksSlack(&b)
		}
	}
}

// narrowOthers narrows by every condition but (4). Without a window (3a) adds nothing to that, but is quick.
func (s *later) narrowOthers(b *box) bool {
	if s.busyEnds {
		return s.narrow(b)
	}
	for {
		before := *b
		if !s.narrowSwitch(b) || !s.narrowThresholds(b) {
			return false
		}
		if *b == before {
			return true
		}
	}
}

func (s *later) RuleOut(b box) (lower, upper box, split bool) {
	if !s.busyEnds {
		return lower, upper, false
	}
	return s.scan.RuleOut(b)
}

// shortest returns the least x in a box.
func shortest(b *box) Time { return max(0, b.Switch.Low-b.Threshold.High) }

// rest bounds Σ rest + blocking − unborn, at the box's last t and last threshold.
func (s *later) rest(b *box) Time {
	stateless := b.WithoutStates()
	sums, _ := s.afterOfTasks(&stateless)
	s.meter.Spend(s.work.sum)
	sum := sums.whole.value
	for i := range s.tasks {
		task := &s.tasks[i]
		onward := &s.onward[i]
		if !onward.runs() {
			sum -= count(task, shortest(b)-task.Period-task.Virtual) * task.BudgetLO
			continue
		}
		beyond := onward.count(b.Threshold.High - 1 - task.Gap())
		sum -= max(0, s.fresh(i, b.Switch.High)-beyond) * onward.carriedOver()
	}
	return sum
}

// narrowRest lowers the last threshold until condition (4) can hold with the slack that is
// known already. It reports whether any is left.
func (s *later) narrowRest(b *box) bool {
	for !b.Threshold.Empty() {
		needed := s.rest(b) - s.below.knownFor(anyTask).shownAt(shortest(b))
		next, fits := s.fits(constant(needed), b.Threshold.High)
		if !fits {
			return true
		}
		b.Threshold.High = next
	}
	return false
}

// needed returns the slack with which condition (4) fails, in a box of one threshold.
func (s *later) needed(b *box) Time { return s.rest(b) - s.supplied(b.Threshold.Low) }

func (s *later) lacksSlack(b *box) bool {
	_, lacks := s.lackBelow(s.needed(b), b)
	return lacks
}

// lackBelow asks for a slack, for each task that can set the threshold of a box that has one.
func (s *later) lackBelow(slack Time, b *box) (Lack, bool) {
	for place, i := range s.running {
		job := s.onward[i].count(b.Threshold.Low - 1 - s.tasks[i].Gap())
		lastJob := min(s.fresh(i, b.Switch.High), s.lastPending(i, b.Switch.High))
		inRange := s.fresh(i, b.Switch.Low) <= job && job <= lastJob
		inWindow := job < s.urgent(i, b)
		if !inRange || !inWindow || b.RulesOut(place) || s.due(i, job) != b.Threshold.Low {
			continue
		}
		if lack, lacks := s.below.lacksFor(slack, shortest(b), i); lacks {
			return lack, true
		}
	}
	return Lack{}, false
}

// cuts are those of the other conditions, the setter's shift that condition (4) needs, and those that give more slack.
func (s *later) cuts(v box) [][]complete.Cut {
	v = s.deepen(v, search.EveryStep)
	cuts, setter := s.cutsAfter(v, s.carried(v))
	if s.busyEnds {
		cuts, setter = s.cutsWithWindow(v)
	}
	needed := s.needed(&v)
	stillLacks := func(by Time) bool {
		_, lacks := s.lackBelow(needed-by, &v)
		return lacks
	}
	cuts[setter].By = 1 + search.Farthest(0, min(cuts[setter].By, needed)-1, stillLacks)

	lack, _ := s.lackBelow(needed, &v)
	return append([][]complete.Cut{cuts}, s.below.Cuts(lack)...)
}

// explain describes a violation by condition (3b), as an interval that starts with the switch.
func (s *later) explain(v box) *model.Overload {
	t := v.Switch.Low
	after := s.after(&v).after
	overload := &model.Overload{
		Mode:         model.ModeSwitch,
		Length:       t,
		Demand:       t + s.excess(after, t),
		Shares:       make([]Time, len(s.tasks)),
		Interference: s.sharesAbove(t),
		Blocking:     after.value,
	}
	for _, i := range s.running {
		overload.Shares[i] = s.afters[i].after.value
		overload.Blocking -= overload.Shares[i]
	}
	return overload
}
