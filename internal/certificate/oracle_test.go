package certificate

import "slices"

// The oracle evaluates docs/window.md and docs/overheads.md at one point at a time. It counts
// forwards from the window's start, job by job, and shares no arithmetic with the rules.

// pointsPerCell is how many instants of each cell the oracle looks at in continuous time.
// With three, the fractions of t and w can add up to less than 1, to 1, and to more.
const pointsPerCell = 3

// point is a candidate (t, x, w), in the oracle's unit.
type point struct{ t, x, w int64 }

// oracle holds a workload in a unit that is finer than the quantum by a factor.
type oracle struct {
	fine         int64
	rows         []Row
	interference []Interference
	ruledOut     []int
}

func newOracle(b Box) oracle {
	o := oracle{fine: 1, ruledOut: b.ruledOut}
	if b.cell == 1 {
		o.fine = pointsPerCell
	}
	for _, r := range b.workload.Rows {
		for _, time := range []*int64{&r.T, &r.D, &r.V, &r.CL, &r.CH} {
			*time *= o.fine
		}
		o.rows = append(o.rows, r)
	}
	for _, in := range b.workload.Interference {
		o.interference = append(o.interference, Interference{Period: in.Period * o.fine, Cost: in.Cost * o.fine})
	}
	return o
}

// count returns how many of first, first + period, ... are at most last.
func count(first, period, last int64) (n int64) {
	for at := first; at <= last; at += period {
		n++
	}
	return n
}

// reachAndAge returns those of row i at t, if it has any.
func (o oracle) reachAndAge(i int, t int64) (reach, age int64, ok bool) {
	r := o.rows[i]
	m := t % r.T
	g := r.D - r.V
	mayGain := r.HI && !slices.Contains(o.ruledOut, i)
	return m - g, r.D - m, mayGain && g < m && m < r.D
}

func (o oracle) carries(i int, p point) bool {
	reach, age, ok := o.reachAndAge(i, p.t)
	return ok && reach <= p.x && age <= p.w
}

// inBox reports whether the cells of a point are in a box's ranges.
func (o oracle) inBox(p point, b Box) bool {
	return b.Switch.contains(p.t/o.fine) &&
		b.Threshold.contains((p.t-p.x)/o.fine) &&
		b.Start.contains((p.t+p.w)/o.fine) &&
		p.w/o.fine <= b.Window
}

// candidates returns those in a box's ranges: x is a task's reach, and w at least its age.
func (o oracle) candidates(b Box) (points []point) {
	for t := b.Switch.Low * o.fine; t < (b.Switch.High+1)*o.fine; t++ {
		for i := range o.rows {
			reach, age, ok := o.reachAndAge(i, t)
			if !ok {
				continue
			}
			for w := age; w < (b.Window+1)*o.fine; w++ {
				p := point{t: t, x: reach, w: w}
				if o.inBox(p, b) {
					points = append(points, p)
				}
			}
		}
	}
	return points
}

// ran is a row's, given the job that is supposed to be a gainer's, if any.
func (o oracle) ran(r Row, p point, suspect job) (sum int64) {
	reach := p.t - suspect.virtuallyDue*o.fine
	age := suspect.released*o.fine - p.t

	for released := int64(0); released+r.V <= p.w+p.x; released += r.T {
		until := p.w
		if suspect != noJob && released+r.V > p.w+reach {
			until = p.w - age
		}
		sum += min(r.CL, max(0, until-released))
	}
	return sum
}

// sums are the parts of the three conditions.
type sums struct{ base, most, kept, overruns, pending int64 }

func (o oracle) sumsAt(p point, suspect job) (s sums) {
	for i, r := range o.rows {
		ran := o.ran(r, p, suspect)
		most, kept := ran, ran
		if r.HI {
			fresh := count(r.D, r.T, p.t)
			s.base += fresh * r.CH
			if p.t >= r.D {
				kept = min(ran, (count(r.D, r.T, p.t+p.w)-fresh)*r.CL)
			}
		}
		if o.carries(i, p) {
			reach, age, _ := o.reachAndAge(i, p.t)
			c := count(age, r.T, p.w) * r.CL
			most = max(most, c)
			kept = max(kept, c+r.CH-r.CL)
			s.overruns += r.CH - r.CL
			s.pending += min(r.CL, reach)
		}
		s.most += most
		s.kept += kept
	}

	for _, in := range o.interference {
		var ran int64
		for arrived := int64(0); arrived < p.w; arrived += in.Period {
			ran += min(in.Cost, p.w-arrived)
		}
		fresh := count(0, in.Period, p.t)
		s.base += fresh * in.Cost
		s.most += ran
		s.kept += min(ran, (count(0, in.Period, p.t+p.w)-fresh)*in.Cost)
	}
	return s
}

// holds reports whether the condition that a rule is about is true at a point.
func (o oracle) holds(rule string, p point, suspect job) bool {
	s := o.sumsAt(p, suspect)
	switch rule {
	case RuleMost:
		return s.most > p.w
	case RuleTotal:
		return s.base+s.kept > p.t+p.w
	case RuleAfter:
		return s.base+s.overruns+s.pending > p.t
	case RuleThreshold:
		return s.base+s.overruns+p.x > p.t
	}
	panic("no condition for " + rule)
}
