package model

import "slices"

// Offsets say that each task is released periodically, from a first release of its own.
// No proof uses them, but a claim of infeasibility or of a miss must hold with them.
type Offsets struct {
	// First has each task's first release, rounded down. It is nil if one is too late to hold.
	First []Time
	// Rounded says that some first release lies between two quanta.
	Rounded bool
}

// ExactPeriods reports whether no period was rounded, so that periodic releases do not drift.
func (p Problem) ExactPeriods() bool {
	return slices.EqualFunc(p.Tasks, p.AsWritten(), func(a, b Task) bool { return a.Period == b.Period })
}

// Follows reports whether the scenario's arrivals before an instant are exactly those of tasks that
// arrive periodically, each from its offset. The instant is in the scenario's units.
func (s *Scenario) Follows(tasks Set, first []Time, until Time) bool {
	next := make([]Time, len(tasks))
	for i := range next {
		if first[i] > MaxHorizon/s.Scale {
			return false
		}
		next[i] = first[i] * s.Scale
	}
	for _, burst := range s.Bursts {
		arrival := burst.Release - burst.Late
		if burst.Count == 0 || arrival >= until {
			continue
		}
		if arrival != next[burst.Task] {
			return false
		}
		next[burst.Task] += burst.Count * tasks[burst.Task].Period * s.Scale
	}
	return slices.Min(next) >= until
}

// ReleasesBefore returns how many jobs are released before an instant, periodically from the first.
func (t *Task) ReleasesBefore(instant, first Time) Time {
	return (max(0, instant-first) + t.Period - 1) / t.Period
}
