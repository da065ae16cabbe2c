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
	lo, hi       []*model.Task
	index        []int // of each of hi in tasks
	interference model.Interference
	// cell is how far beyond a whole number the values that it stands for reach:
	// 1 in continuous time and 0 in discrete time.
	cell Time

	lengths demand.Horizon // bounds t
	busy    demand.Horizon // bounds w

	// jobs has a range for each of hi, in the box last given to narrowThresholds.
	// jobsAt is the last t that the box had then.
	jobs   []jobRange
	jobsAt Time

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
	for i := range p.Tasks {
		if task := &p.Tasks[i]; task.HI {
			s.hi = append(s.hi, task)
			s.index = append(s.index, i)
		} else {
			s.lo = append(s.lo, task)
		}
	}
	if p.Continuous {
		s.cell = 1
	}
	s.jobs = make([]jobRange, len(s.hi))
	s.work = workOf(len(s.lo), len(s.hi)+len(s.interference))

	inLO := s.inLO()
	s.lengths = ekbergyi.Horizon(p.Tasks, p.Interference)
	s.busy = inLO.BusyPeriod(meter, inLO.Utilisation())
	return s
}

// inLO returns the workload of Proposition 1, with the current deadlines.
func (s *scan) inLO() demand.Workload { return demand.InLO(s.tasks).Under(s.interference) }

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
func (s *scan) narrow(b *box) bool {
	for {
		b.Switch.High = min(b.Switch.High, b.Start.High-1) // A carried job is released before the switch.
		if !s.narrowSwitch(b) || !s.narrowThresholds(b) {
			return false
		}

		lastStart := b.Start.High
		if !s.narrowStart(b) {
			return false
		}
		if b.Start.High < lastStart {
			continue // Fewer jobs may be carried now.
		}

		longestWindow, _ := b.LongestWindow()
		if !s.narrowWindow(b) {
			return false
		}
		if b.Window < longestWindow {
			continue
		}

		if !b.Single() || s.stable(*b) {
			return true
		}
	}
}

// stable reports whether another round would leave the box as it is.
func (s *scan) stable(b box) bool {
	again := b
	left := s.narrowSwitch(&again) && s.narrowThresholds(&again) && s.narrowStart(&again) && s.narrowWindow(&again)
	return left && again == b
}
