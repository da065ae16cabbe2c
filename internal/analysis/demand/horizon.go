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
	glancePeriods = 64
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

// Horizon bounds the first failure of f(t) ≤ t, where f(t) ≤ U·t + surplus, and
// f(t+H) ≤ f(t) + U·H for the hyperperiod H once t is at least the longest
// period. It needs U ≤ 1.
func (s Streams) Horizon(u Utilisation, surplus Time) Horizon {
	if surplus == 0 {
		return Horizon{}
	}
	end, bounded := u.Stretch(surplus)
	longest := s.longestPeriod()
	if !bounded {
		end = min(s.Budgets(), model.MaxHorizon/maxRounds/2) * maxRounds
		end = max(end, glancePeriods*longest)
	}
	if hyperperiod, ok := s.Hyperperiod(end - longest); ok {
		return Horizon{End: hyperperiod + longest}
	}
	if !bounded {
		return Horizon{End: glancePeriods * longest, Partial: true}
	}
	return Horizon{End: end}
}

// Hyperperiod returns the least common multiple of the periods of the streams
// that have a budget, unless it exceeds limit.
func (s Streams) Hyperperiod(limit Time) (Time, bool) {
	multiple := Time(1)
	for i := range s {
		if s[i].Budget == 0 {
			continue
		}
		factor := s[i].Period / model.GCD(multiple, s[i].Period)
		if multiple > limit/factor {
			return 0, false
		}
		multiple *= factor
	}
	return multiple, multiple <= limit
}

// Surplus returns a bound on dbf(t) − U·t, namely Σ max(0, T − D)·C/T.
func (s Streams) Surplus() Time {
	var sum Time
	for i := range s {
		if early := s[i].Period - s[i].Deadline; early > 0 {
			sum += Share(early, s[i].Budget, s[i].Period)
		}
	}
	return sum
}

// BusyPeriod returns the longest time that the processor can stay busy, the
// least L > 0 with L = Σ ⌈L/T⌉·C. It does not depend on the deadlines, and no
// first failure of dbf(t) ≤ t lies beyond it. It needs U ≤ 1; very near 1 it
// returns an upper bound.
func (s Streams) BusyPeriod(meter *work.Meter, u Utilisation) Horizon {
	bound := s.Horizon(u, s.Budgets())
	if bound.Partial || u.Full() {
		return bound
	}
	for length, rounds := s.Budgets(), 0; rounds < maxBusyRounds; rounds++ {
		meter.Spend(len(s) + 1)
		var released Time
		for i := range s {
			released += (length + s[i].Period - 1) / s[i].Period * s[i].Budget
		}
		if released == length {
			return Horizon{End: length}
		}
		length = released
	}
	return bound
}
