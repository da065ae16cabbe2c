package general

import (
	"slices"

	"mcsched/internal/analysis/boxes"
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
)

// scan looks for a violation by branch and bound.
type scan struct {
	*system
	// conditions are the scan's own, or those of a later step.
	conditions boxes.Conditions
	work       stepWork
	running    []int       // the tasks that run on after the switch
	placeOf    []int       // by task, among those
	hasSection []bool      // by task
	usual      []usualTask // by task
	// pendsOnce says that no deadline is beyond its period.
	pendsOnce bool

	lengths demand.Horizon // bounds t
	busy    demand.Horizon // bounds w
	// busyEnds says that the busy period is that bound.
	busyEnds bool

	// jobs has a range for each task, in the box last given to narrowThresholds.
	jobs  []jobRange
	noted boxes.Noted
	// shares and afters have each task's part of the sum that was last worked out.
	shares []share
	afters []afterSwitch

	// leastExcess makes a violation need that much more in conditions (2) and (3).
	// It is positive while a failure is explained, and negative while a slack is asked for.
	leastExcess Time
	// ruledOutBefore has a bit for each of running that has been ruled out somewhere.
	ruledOutBefore uint64
	// splitBefore says that some box has been split by a state.
	splitBefore bool

	// settled are the deadlines that a search last had the system set for, and fitsLO what came of that.
	settled []Time
	fitsLO  bool
}

// stepWork is what each step of a scan spends: about a unit for each division.
type stepWork struct{ after, thresholds, sum int }

// newScan needs both utilisations to be at most 1. Its horizons hold for any lower virtual deadlines too.
func newScan(of *system) *scan {
	s := scanOf(of)
	if s.canSwitch {
		s.lengths = s.longestLength(0, 0)
		s.busy = s.repeatingWindow()
		s.endBusyPeriod(s.busy.End)
	}
	return s
}

// scanOf leaves out the horizons.
func scanOf(of *system) *scan {
	n := len(of.tasks)
	s := &scan{
		system:     of,
		placeOf:    make([]int, n),
		hasSection: make([]bool, n),
		jobs:       make([]jobRange, n),
		shares:     make([]share, n),
		afters:     make([]afterSwitch, n),
	}
	reduced := 0
	for i := range s.tasks {
		if s.onward[i].reduced {
			reduced++
		}
		if s.onward[i].runs() {
			s.placeOf[i] = len(s.running)
			s.running = append(s.running, i)
		}
	}
	for _, open := range s.Sections {
		s.hasSection[open.Task] = true
	}
	s.usual = s.usualTasks()
	s.pendsOnce = !slices.ContainsFunc(s.tasks, func(t model.Task) bool { return t.Deadline > t.Period })
	const perCall = 2
	s.work = stepWork{
		after:      2*len(s.running) + len(s.blocked) + len(s.held.sections) + perCall,
		thresholds: 3*len(s.running) + perCall,
		sum:        n + len(s.earlier.tasks) + len(s.running) + reduced + s.blockingWork() + perCall,
	}
	s.conditions = s
	s.lengths = demand.Horizon{End: -1}
	return s
}

// between returns the box of every candidate with t from low to high.
func (s *scan) between(low, high Time) box {
	b := boxes.Between(low, high, s.busy.End)
	b.Tardy = s.mostTardy
	b.Threshold.High += s.mostTardy
	return b
}

// violation looks at every t: from a given one on, then before it.
func (s *scan) violation(from Time) (box, bool) {
	if violation, found := s.find(s.between(from, s.lengths.End)); found || from == 0 {
		return violation, found
	}
	return s.find(s.between(0, from-1))
}

// Confirm must be called before concluding that there is no violation.
// It stops the analysis if a horizon that matters was out of reach.
func (s *scan) Confirm() {
	s.lengths.Confirm(s.meter)
	if !s.busy.Partial {
		return
	}
	// No window matters if condition (3) fails however long it is.
	all := s.between(0, s.lengths.End)
	all.Start.High = 2 * model.MaxHorizon
	if s.narrowSwitch(&all) {
		s.busy.Confirm(s.meter)
	}
}

func (s *scan) find(b box) (box, bool) { return boxes.Find(s.conditions, b) }

// Narrow and RuleOut make the scan [boxes.Conditions].
func (s *scan) Narrow(b box) (box, bool) {
	left := s.narrow(&b)
	return b, left
}

// narrow shrinks a box without losing a violation, and reports whether anything is
// left. If one t and one threshold are left, it goes on until nothing changes.
//
// A step that is known to change nothing is left out. It is counted all the same, so no result depends on that.
func (s *scan) narrow(b *box) bool {
	carrying := s.work.after + s.work.thresholds
	carriesTheSame := b.HasSuspect() && s.carriesAsNoted(b) // A suspect is tried just after its box was narrowed.
	for {
		before := *b
		b.Switch.High = min(b.Switch.High, b.Start.High-1) // A carried job is released before the switch.
		if carriesTheSame {
			s.meter.Spend(carrying)
		} else if !s.narrowSwitch(b) || !s.narrowThresholds(b) {
			return false
		}

		if !s.narrowStart(b) {
			return false
		}
		carriesTheSame = s.carriesAsNoted(b)
		if b.Start.High < before.Start.High {
			if !carriesTheSame {
				continue
			}
			s.meter.Spend(carrying + s.work.sum)
			before = *b
		}

		longestWindow, _ := b.LongestWindow()
		if !s.narrowWindow(b) {
			return false
		}
		if b.Window == longestWindow && (!b.Single() || *b == before) {
			return true
		}
	}
}

// carriesAsNoted reports whether narrowSwitch and narrowThresholds would change nothing. With
// anything that blocks, interferes or is tardy, they can go further in a second round.
func (s *scan) carriesAsNoted(b *box) bool {
	return s.blockingWork()+len(s.supply.Sources) == 0 && s.mostTardy == 0 && s.noted.StaysIn(b)
}
