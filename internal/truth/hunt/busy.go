package hunt

import (
	"slices"

	"mcsched/internal/truth/sim"
)

// This file finds how long a busy period is by simulating it.

// followBusyPeriods plays each plan up to its first end, and then ever longer, until its busy
// period is over. They take turns, since one may be endless.
func (t *tracker) followBusyPeriods(ends []Time, planOf func(k int) *plan) {
	const over = 0
	for slices.ContainsFunc(ends, func(end Time) bool { return end != over }) {
		for k, end := range ends {
			if end == over {
				continue
			}
			p := planOf(k)
			p.end = end
			until := t.busyUntil(p)
			if t.found.Misses {
				return
			}
			ends[k] = over
			if until > end {
				ends[k] = max(until, 2*end)
			}
		}
	}
}

// busyUntil plays a plan, and returns when its work is done if the processor is busy from 0 until then, or else 0.
func (t *tracker) busyUntil(p *plan) Time {
	var worked Time
	report, ok := t.play(p, func(e sim.Event) {
		if e.Kind == sim.Finished || e.Kind == sim.Served {
			worked += e.Executed
		}
	})
	end := report.End - p.origin()
	if !ok || worked+report.TimeInKernel < end-p.firstRelease() {
		return 0
	}
	return end
}

func (p *plan) firstRelease() Time {
	var first Time
	for i := range p.lanes {
		if s := &p.lanes[i][early]; s.present() {
			first = min(first, s.release)
		}
	}
	return first
}
