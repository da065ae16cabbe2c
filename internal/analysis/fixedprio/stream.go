package fixedprio

import "mcsched/internal/model"

// farthest bounds every instant examined. Sums stop growing just beyond it, so they cannot overflow.
const farthest = model.MaxHorizon

// stream is a task or an interrupt, as what it delays sees it.
type stream struct {
	period, jitter Time
	// budget and overrun are cut so that their sum is at most the period, which keeps products small.
	// A stream that reaches it leaves nothing to others either way.
	budget, overrun Time
	// reach is the longest that a job is pending in LO mode after its arrival.
	reach Time
	task  int
}

func newStream(period, jitter, budgetLO, budgetHI Time) stream {
	budget := min(budgetLO, period)
	return stream{period: period, jitter: jitter, budget: budget, overrun: min(budgetHI, period) - budget}
}

// within returns ⌈length/period⌉ for a positive length.
func within(length, period Time) Time {
	if length <= period {
		return 1 // This case is common, and a division is slow.
	}
	return Time(uint64(length-1)/uint64(period)) + 1
}

// jobs returns n(t) = ⌈(t + J)/T⌉, the most that are released in the first t > 0 of a busy period.
func (s *stream) jobs(t Time) Time { return within(t+s.jitter, s.period) }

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

// switchedAfter returns Σ n(t)·CL + M·(CH − CL) for a switch after k < t. M counts the jobs that can overrun:
//
//	M = min(n(t), ⌈(t − k + reach)/T⌉)
func (list streams) switchedAfter(k, t Time) (sum Time) {
	for i := range list {
		s := &list[i]
		jobs := s.jobs(t)
		overrunning := jobs
		if s.reach-k < s.jitter {
			overrunning = within(t-k+s.reach, s.period)
		}
		sum = min(sum+jobs*s.budget+overrunning*s.overrun, farthest+1)
	}
	return sum
}
