package window

import (
	"mcsched/internal/analysis/boxes"
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// scan looks for a violation by branch and bound.
type scan struct {
	meter   *work.Meter
	problem model.Problem
	work    stepWork

	tasks        model.Set // read afresh by every look, so a search may change it
	lo, hi       []*scanned
	index        []int // of each of hi in tasks
	interference model.Interference
	modeLO       demand.Workload
	// cell is how far beyond a whole number the values that it stands for reach:
	// 1 in continuous time and 0 in discrete time.
	cell Time

	lengths demand.Horizon // bounds t
	busy    demand.Horizon // bounds w

	noted noted

	// leastExcess makes a violation need that much more in conditions (2) and (3).
	// It is 0 except while a failure is explained.
	leastExcess Time
	// ruledOutBefore has a bit for each of hi that has been ruled out somewhere.
	ruledOutBefore uint64
}

// stepWork is what each step of a scan spends.
type stepWork struct{ after, thresholds, sum int }

// workOf counts about a unit for each division. Interference counts as a HI task does.
func workOf(lo, hi int) stepWork {
	const perCall = 2
	return stepWork{
		after:      hi + perCall,
		thresholds: 3*hi + perCall,
		sum:        lo + 2*hi + perCall,
	}
}

// newScan needs both utilisations to be at most 1. Its horizons hold for any
// lower virtual deadlines too.
func newScan(meter *work.Meter, p model.Problem) *scan {
	s := &scan{meter: meter, problem: p, tasks: p.Tasks, interference: p.Interference}
	hi := p.Tasks.CountHI()
	all := make([]scanned, len(p.Tasks))
	n := len(all)
	lists := make([]*scanned, n+3*hi)
	s.lo = lists[:0:n] // It has room for every task, since noted.plain extends it.
	s.hi, s.noted.gainers, s.noted.others = lists[n:n:n+hi], lists[n+hi:n+hi:n+2*hi], lists[n+2*hi:n+2*hi]
	s.index = make([]int, 0, hi)
	for i := range p.Tasks {
		task := &all[i]
		*task = scannedOf(&p.Tasks[i])
		if task.HI {
			s.hi = append(s.hi, task)
			s.index = append(s.index, i)
		} else {
			s.lo = append(s.lo, task)
		}
	}
	if p.Continuous {
		s.cell = 1
	}
	s.work = workOf(len(s.lo), len(s.hi)+len(s.interference))

	s.modeLO = demand.InLO(p.Tasks).Under(p.Interference).WithDivisors()
	s.lengths = ekbergyi.Horizon(p.Tasks, p.Interference)
	s.busy = s.modeLO.BusyPeriod(meter, s.modeLO.Utilisation())
	return s
}

// inLO returns the workload of Proposition 1, with the current deadlines. The next call overwrites it.
func (s *scan) inLO() demand.Workload {
	for i := range s.tasks {
		s.modeLO.Streams[i].Deadline = s.tasks[i].Virtual
	}
	return s.modeLO
}

// exceeds reports whether a sum exceeds its length, anywhere in that length's cell.
func (s *scan) exceeds(sum demand.Ramp, length Time) bool { return sum.Excess(length, s.cell > 0) > 0 }

// between returns the box of every candidate with t from low to high.
func (s *scan) between(low, high Time) box {
	return boxes.Between(low, high, s.busy.End)
}

// Violation looks at every t: from a given one on, then before it.
func (s *scan) Violation(from Time) (box, bool) {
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

func (s *scan) find(b box) (box, bool) { return boxes.Find(s, b) }

// Narrow and RuleOut make the scan [boxes.Conditions].
func (s *scan) Narrow(b box) (box, bool) {
	left := s.narrow(&b)
	return b, left
}

// narrow shrinks a box without losing a violation, and reports whether anything is
// left. If one t and one threshold are left, they are a violation at the last W.
//
// A step that is known to change nothing is left out. It is counted all the same, so no result depends on that.
func (s *scan) narrow(b *box) bool {
	carrying := s.work.after + s.work.thresholds
	carriesTheSame := b.HasSuspect() && s.noted.StaysIn(b) // A suspect is tried just after its box was narrowed.
	for {
		b.Switch.High = min(b.Switch.High, b.Start.High-1) // A carried job is released before the switch.
		if carriesTheSame {
			s.meter.Spend(carrying)
		} else if !s.narrowSwitch(b) || !s.narrowThresholds(b) {
			return false
		}

		lastStart := b.Start.High
		if !s.narrowStart(b) {
			return false
		}
		carriesTheSame = s.noted.StaysIn(b)
		if b.Start.High < lastStart {
			if !carriesTheSame {
				continue
			}
			s.meter.Spend(carrying + s.work.sum)
		}

		longestWindow, _ := b.LongestWindow()
		if !s.narrowWindow(b) {
			return false
		}
		switch {
		case b.Window < longestWindow:
		case !b.Single():
			return true
		case carriesTheSame: // Another round would leave the box as it is.
			s.meter.Spend(carrying + 2*s.work.sum)
			return true
		}
	}
}
