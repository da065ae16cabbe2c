package fixedprio

import (
	"math"
	"math/bits"

	"mcsched/internal/model"
)

// farthest bounds every instant examined. Sums stop growing just beyond it, so they cannot overflow.
const farthest = model.MaxHorizon

// stream is a task or an interrupt, as what it delays sees it.
type stream struct {
	period, jitter Time
	// inverse is just under 2^64/T.
	inverse uint64
	// budget and overrun are cut so that their sum is at most the period, which keeps products small.
	// A stream that reaches it leaves nothing to others either way.
	budget, overrun Time
	// reach is the longest that a job is pending in LO mode after its arrival.
	reach Time
	task  int
}

func newStream(period, jitter, budgetLO, budgetHI Time) stream {
	budget := min(budgetLO, period)
	return stream{
		period:  period,
		jitter:  jitter,
		inverse: math.MaxUint64 / uint64(period),
		budget:  budget,
		overrun: min(budgetHI, period) - budget,
	}
}

// within returns ⌈length/T⌉ for a positive length. It is the hottest code, so it multiplies in place of
// dividing. The product falls short of ⌊(length − 1)/T⌋ by at most 1.
func (s *stream) within(length Time) Time {
	estimate, _ := bits.Mul64(uint64(length-1), s.inverse)
	count := Time(estimate) + 1
	if count*s.period < length {
		count++
	}
	return count
}

// jobs returns n(t) = ⌈(t + J)/T⌉, the most that are released in the first t > 0 of a busy period.
func (s *stream) jobs(t Time) Time { return s.within(t + s.jitter) }

// overrunning returns M = min(n(t), ⌈(t − k + reach)/T⌉), those of them that can overrun with a switch after k < t.
func (s *stream) overrunning(k, t Time) Time { return s.within(t + min(s.jitter, s.reach-k)) }

type streams []stream

// normal returns Σ n(t)·CL.
func (list streams) normal(t Time) (sum Time) {
	for i := range list {
		s := &list[i]
		sum = min(sum+s.jobs(t)*s.budget, farthest+1)
	}
	return sum
}

// largest returns Σ n(t)·CH.
func (list streams) largest(t Time) (sum Time) {
	for i := range list {
		s := &list[i]
		sum = min(sum+s.jobs(t)*(s.budget+s.overrun), farthest+1)
	}
	return sum
}

// switchedAfter returns Σ n(t)·CL + M·(CH − CL) for a switch after k < t.
func (list streams) switchedAfter(k, t Time) (sum Time) {
	for i := range list {
		s := &list[i]
		sum = min(sum+s.jobs(t)*s.budget+s.overrunning(k, t)*s.overrun, farthest+1)
	}
	return sum
}
