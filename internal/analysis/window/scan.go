package window

import (
	"mcsched/internal/analysis/demand"
	"mcsched/internal/analysis/ekbergyi"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// MaxRefined is the most HI tasks for which gainers are ruled out. With more, that
// costs much and gains next to nothing.
const MaxRefined = 12

// scan looks for a violation by branch and bound.
type scan struct {
	meter  *work.Meter
	tasks  model.Set // read afresh by every look, so a search may change it
	lo, hi []*model.Task
	own    int        // how many of hi, which come first, are not the kernel's
	index  []int      // of each of hi in tasks
	jobs   []jobRange // of each of hi, in the box last narrowed
	// edge is 1 in continuous time and 0 in discrete time.
	edge Time
	// margin makes a violation need that much more in conditions (2) and (3).
	margin Time

	// suspects has a bit for each of hi that has been ruled out somewhere.
	suspects uint64

	lengths, busy demand.Horizon // bounds on t and on w
}

// newScan needs both utilisations to be at most 1. Its horizons hold for any
// lower virtual deadlines too.
func newScan(meter *work.Meter, p model.Problem) *scan {
	inLO := demand.InLO(p.Tasks)
	s := &scan{meter: meter, tasks: p.Tasks, lengths: ekbergyi.Horizon(p.Tasks), busy: inLO.BusyPeriod(meter, inLO.Utilisation())}
	for i := range p.Tasks {
		if task := &p.Tasks[i]; task.HI {
			if s.hi, s.index = append(s.hi, task), append(s.index, i); !task.Kernel {
				s.own++
			}
		} else {
			s.lo = append(s.lo, task)
		}
	}
	s.jobs = make([]jobRange, len(s.hi))
	if p.Continuous {
		s.edge = 1
	}
	return s
}

// refined reports whether blocking is used. It is not proved beside kernel tasks.
func (s *scan) refined() bool { return s.own <= MaxRefined && s.own == len(s.hi) }

// between returns the box of every candidate with t in a span.
func (s *scan) between(low, high Time) box {
	return box{switched: span{low, high}, level: span{0, high}, start: span{0, high + s.busy.End + 1}, window: s.busy.End}
}

// confirm must be called before concluding that there is no violation.
func (s *scan) confirm() {
	s.lengths.Confirm(s.meter)
	all := s.between(0, s.lengths.End)
	if all.start.high = 2 * model.MaxHorizon; s.busy.Partial && s.narrowSwitch(&all) { // Otherwise no window matters.
		s.busy.Confirm(s.meter)
	}
}

// narrow shrinks a box without losing a violation, and reports whether anything
// is left. If one t and one level are left, they are a violation at the last W.
func (s *scan) narrow(b *box) bool {
	for {
		b.switched.high = min(b.switched.high, b.start.high-1)
		if !s.narrowSwitch(b) || !s.narrowLevels(b) {
			return false
		}
		before := b.start.high
		if !s.narrowStart(b) {
			return false
		}
		if b.start.high < before {
			continue
		}
		window := min(b.window, b.start.high-b.switched.low)
		if !s.narrowWindow(b) {
			return false
		}
		if b.window == window && (b.switched.width() > 0 || b.level.width() > 0 || s.settled(*b)) {
			return true
		}
	}
}

// settled reports whether another round would leave a box of one t and one level as it is.
func (s *scan) settled(b box) bool {
	again := b
	return s.narrowSwitch(&again) && s.narrowLevels(&again) && s.narrowStart(&again) && s.narrowWindow(&again) && again == b
}

// find returns a violation in the box, as a narrowed box of one t and one level.
func (s *scan) find(b box) (box, bool) {
	before := b.start.high
	if !s.narrow(&b) {
		return box{}, false
	}
	single := b.switched.width() == 0 && b.level.width() == 0
	if lower, upper, split := s.ruleOut(b, single); split {
		return s.findInEither(upper, lower)
	}
	if single {
		return b, true
	}
	if b.start.high == before { // Splitting did not help, so the corner may well be real.
		corner := b
		t := min(b.switched.high, b.start.high-b.window)
		corner.switched, corner.level.high, corner.start.low = span{t, t}, b.level.low, b.start.high
		if violation, found := s.find(corner); found {
			return violation, true
		}
	}
	lower, upper := b, b
	if b.level.width() > b.switched.width() {
		lower.level.high = b.level.low + b.level.width()/2
		upper.level.low = lower.level.high + 1
	} else {
		lower.switched.high = b.switched.low + b.switched.width()/2
		upper.switched.low = lower.switched.high + 1
	}
	return s.findInEither(lower, upper)
}

func (s *scan) findInEither(first, second box) (box, bool) {
	if violation, found := s.find(first); found {
		return violation, true
	}
	return s.find(second)
}

// ruleOut looks for a task that cannot be a gainer at the last W of a narrowed
// box, because of what its job would block. It splits the box where that ends.
// It tries every task in a single point, and elsewhere those that worked before.
func (s *scan) ruleOut(b box, single bool) (lower, upper box, split bool) {
	if !s.refined() || !single && s.suspects == 0 {
		return b, b, false
	}
	var ranges [MaxRefined]jobRange
	copy(ranges[:], s.jobs)
	for i, task := range s.hi[:s.own] {
		job := ranges[i].first * task.Period
		life := span{job + task.Gap(), job + task.Deadline}
		if ranges[i].first != ranges[i].last || life.low <= b.level.low || life.high > b.start.high || !single && s.suspects>>i&1 == 0 {
			continue
		}
		lower, upper = b, b
		if lower.start.high = s.lastStartAsGainer(b, life); lower.start.high < b.start.high {
			s.suspects |= 1 << i
			upper.start.low, upper.ruledOut = max(b.start.low, lower.start.high+1), b.ruledOut|1<<i
			return lower, upper, true
		}
	}
	return b, b, false
}

// lastStartAsGainer bounds W over the violations in which a job is a gainer's.
func (s *scan) lastStartAsGainer(b box, life span) Time {
	b.blocker, b.start.low, b.level.high = life, max(b.start.low, life.high), min(b.level.high, life.low)
	b.switched = span{max(b.switched.low, life.low+1-s.edge), min(b.switched.high, life.high-1)}
	if !s.narrow(&b) {
		return -1
	}
	return b.start.high
}

// violation looks at the lengths from a given one on, then at those before it.
func (s *scan) violation(from Time) (box, bool) {
	if violation, found := s.find(s.between(from, s.lengths.End)); found || from == 0 {
		return violation, found
	}
	return s.find(s.between(0, from-1))
}
