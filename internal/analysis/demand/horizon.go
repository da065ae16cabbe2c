package demand

import (
	"mcsched/internal/model"
	"mcsched/internal/work"
)

const (
	// maxRounds is how many times the sum of the budgets a hyperperiod may be.
	// At full utilisation a scan gains about half that sum with each probe.
	maxRounds = 1 << 24
	// glancePeriods is how far to look for a failure when no horizon is in reach.
	// Looking is cheap, and a failure is a better answer than "out of reach".
	glancePeriods = 64
	// maxBusyRounds limits the iteration for the busy period, which crawls as U nears 1.
	maxBusyRounds = 10_000
)

// Horizon is how far a scan must look.
type Horizon struct {
	// End is the last length to examine.
	End Time
	// Partial says that the true horizon is out of reach. A failure up to End
	// counts, but finding none proves nothing.
	Partial bool
}

// Confirm must be called before concluding that nothing fails. It stops the
// analysis if the horizon was partial.
func (h Horizon) Confirm(meter *work.Meter) {
	if h.Partial {
		meter.Stop(model.HorizonOutOfReach)
	}
}

// Horizon bounds the first failure of f(t) ≤ t. It needs U ≤ 1, and two facts about f:
//
//  1. f(t) ≤ U·t + surplus, so nothing fails beyond surplus/(1 − U);
//  2. f(t + H) ≤ f(t) + U·H for the hyperperiod H, once t is at least the longest
//     period, so nothing first fails beyond H and that period.
func (w Workload) Horizon(u Utilisation, surplus Time) Horizon {
	if surplus == 0 {
		return Horizon{}
	}
	return w.horizon(u, surplus, w.LongestPeriod())
}

// HorizonAfter is [Workload.Horizon] where both facts hold only from a settling time on.
// The surplus may be negative.
func (w Workload) HorizonAfter(settle Time, u Utilisation, surplus Time) Horizon {
	if surplus <= 0 {
		return Horizon{End: settle}
	}
	horizon := w.horizon(u, surplus, settle)
	horizon.End = max(horizon.End, settle)
	return horizon
}

func (w Workload) horizon(u Utilisation, surplus, longest Time) Horizon {
	end, bounded := u.Stretch(surplus)
	if !bounded {
		end = w.farthestScan(longest)
	}
	if hyperperiod, ok := w.Hyperperiod(end - longest); ok {
		return Horizon{End: hyperperiod + longest}
	}
	if !bounded {
		return Horizon{End: glancePeriods * longest, Partial: true}
	}
	return Horizon{End: end}
}

// farthestScan returns the longest length worth scanning up to at full utilisation.
func (w Workload) farthestScan(longestPeriod Time) Time {
	round := min(w.Budgets(), model.MaxHorizon/maxRounds/2)
	return max(round*maxRounds, glancePeriods*longestPeriod)
}

// Hyperperiod returns the least common multiple of the periods of all that takes
// any time, unless it exceeds limit.
func (w Workload) Hyperperiod(limit Time) (Time, bool) {
	multiple := Time(1)
	for i := range w.Terms() {
		period, amount := w.rate(i)
		if amount == 0 {
			continue
		}
		factor := period / model.GCD(multiple, period)
		if multiple > limit/factor {
			return 0, false
		}
		multiple *= factor
	}
	return multiple, multiple <= limit
}

// Surplus returns a bound on Demand(t) − U·t: Σ max(0, T − D)·C/T over the
// streams, and one request of each source.
func (w Workload) Surplus() Time {
	sum := w.Interference.Raised(0)
	for i := range w.Streams {
		stream := &w.Streams[i]
		if early := stream.Period - stream.Deadline; early > 0 {
			sum += Share(early, stream.Budget, stream.Period)
		}
	}
	return sum
}

// BusyPeriod returns the longest time that the processor can stay busy, the
// least L > 0 with L = Σ ⌈L/T⌉·C. It does not depend on the deadlines. Without
// interference, no first failure of Demand(t) ≤ t lies beyond it. It needs U ≤ 1;
// very near 1 it returns an upper bound.
func (w Workload) BusyPeriod(meter *work.Meter, u Utilisation) Horizon {
	length := w.Budgets()
	bound := w.Horizon(u, length)
	if bound.Partial || u.Full() {
		return bound
	}
	for range maxBusyRounds {
		meter.Spend(w.sumWork())
		released := w.releasedBefore(length)
		if released == length {
			return Horizon{End: length}
		}
		length = released
	}
	return bound
}

// releasedBefore returns Σ ⌈length/T⌉·C.
func (w *Workload) releasedBefore(length Time) Time {
	var sum Time
	for i := range w.divisors {
		sum += w.divisors[i].Count(length-1) * w.Streams[i].Budget
	}
	for i := len(w.divisors); i < w.Terms(); i++ {
		period, amount := w.rate(i)
		sum += (length + period - 1) / period * amount
	}
	return sum
}
