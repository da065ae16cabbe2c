package response

import (
	"container/heap"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

const (
	// noLateness is below every lateness, and leaves room to add a length.
	noLateness = -4 * model.MaxHorizon
	// maxBoxes keeps a search within about 50 MB at any effort.
	maxBoxes = 1 << 19
	// workPerBox is what the heap spends on one.
	workPerBox = 64
	// workPerGoal is for the floors of a box and its halves.
	workPerGoal = 2
)

// interval is the whole numbers from one to another.
type interval struct{ from, to Time }

func (r interval) width() Time { return r.to - r.from }

func (r interval) halves() (low, high interval) {
	middle := r.from + r.width()/2
	return interval{r.from, middle}, interval{middle + 1, r.to}
}

// box is a set of candidates, none of which has a lateness above the bound.
type box struct {
	// length is from the start of the stretch to the deadline.
	length interval
	// after is from the switch to the deadline. A search over one length leaves it zero.
	after interval
	bound Time
}

func (b box) width() Time { return max(b.length.width(), b.after.width()) }

// cleared is for a box with no candidate above the floor.
func (b box) cleared() box {
	b.bound = noLateness
	return b
}

// first returns the corner with the least lengths.
func (b box) first() box {
	b.length.to = b.length.from
	b.after.to = b.after.from
	return b
}

func (b box) halves() [2]box {
	low, high := b, b
	if b.length.width() > b.after.width() {
		low.length, high.length = b.length.halves()
	} else {
		low.after, high.after = b.after.halves()
	}
	return [2]box{low, high}
}

// judge shrinks a box to its candidates, and lowers its bound. For a single candidate that bound is its
// lateness, unless both are at most the floor.
type judge func(b box, floor Time) box

// goal asks for the largest lateness of the candidates from a length and a switch on, or a floor if that is more.
type goal struct {
	length, after Time
	// lateness starts as that floor.
	lateness Time
}

// search serves several goals at once. It always halves the box with the highest bound.
type search struct {
	meter *work.Meter
	judge judge
	goals []goal
	open  boxes
}

// largest raises each goal's lateness to the largest in a box. If the work runs out, it is raised to a bound on that.
func (a *analysis) largest(allowance int64, whole box, judge judge, goals []goal) {
	s := search{meter: a.meter, judge: judge, goals: goals, open: boxes{whole}}
	a.within(allowance, s.run)
	for _, b := range s.open {
		s.settleFor(b)
	}
}

func (s *search) run() {
	for first := true; len(s.open) > 0; first = false {
		highest := s.open[0]
		switch {
		case highest.bound <= s.floor(highest):
			heap.Pop(&s.open)
		case len(s.open) > maxBoxes:
			s.meter.Stop(model.BudgetExhausted)
		case first: // The first candidate is often the worst, and then the rest is cleared cheaply.
			s.replaceHighest([2]box{highest.first(), highest})
		default:
			s.replaceHighest(highest.halves())
		}
	}
}

// replaceHighest changes the heap only once no more work is to be spent.
func (s *search) replaceHighest(parts [2]box) {
	s.meter.Spend(workPerBox + workPerGoal*len(s.goals))
	var open []box
	for _, part := range parts {
		floor := s.floor(part)
		if part.bound > floor {
			part = s.judge(part, floor)
		}
		switch {
		case part.bound <= floor:
		case part.width() == 0:
			s.settleFor(part)
		default:
			open = append(open, part)
		}
	}
	heap.Pop(&s.open)
	for _, part := range open {
		heap.Push(&s.open, part)
	}
}

func (g *goal) concerns(b box) bool { return g.length <= b.length.to && g.after <= b.after.to }

// floor returns the lateness up to which a box changes no goal.
func (s *search) floor(b box) Time {
	floor := model.Unbounded
	for k := range s.goals {
		if g := &s.goals[k]; g.concerns(b) {
			floor = min(floor, g.lateness)
		}
	}
	return floor
}

// settleFor takes a box's bound as a lateness that occurs.
func (s *search) settleFor(b box) {
	for k := range s.goals {
		if g := &s.goals[k]; g.concerns(b) {
			g.lateness = max(g.lateness, b.bound)
		}
	}
}

// boxes is a heap with the highest bound on top. Among equals it is the narrowest, which is nearest to an answer.
type boxes []box

func (h boxes) Len() int      { return len(h) }
func (h boxes) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *boxes) Push(b any)   { *h = append(*h, b.(box)) }

func (h boxes) Less(i, j int) bool {
	return h[i].bound > h[j].bound || h[i].bound == h[j].bound && h[i].width() < h[j].width()
}

func (h *boxes) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
