package fixedprio

import (
	"math/bits"
	"slices"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// ledgerFrom is the fewest tasks for which a ledger is quicker than adding up every sum. The other
// tests than amc-max take too few sums to gain.
const ledgerFrom = 200

// ledger has the sums over the tasks of the higher priorities as staircases, so that one costs a few
// look-ups: docs/fixed-priorities.md, "Speed". It only grows, so the assignment has none.
type ledger struct {
	workshop
	// lo and hi are at CL.
	lo, hi staircase
	// bands have what the HI tasks can run beyond it.
	bands []band
	// worstSwitch is that of the last search.
	worstSwitch Time
}

// band has HI tasks whose reach − J are within a factor of two. Up to that switch a task's M is n(t), and
// from there on it depends only on t − k.
type band struct {
	// least and most are of reach − J.
	least, most Time
	tasks       streams
	// early is Σ n(t)·(CH − CL), and late is Σ ⌈(t + reach)/T⌉·(CH − CL).
	early, late staircase
}

// suitsLedger reports whether there are many tasks, whose releases up to the longest deadline fit in a table.
func suitsLedger(tasks model.Set) bool {
	if len(tasks) < ledgerFrom {
		return false
	}
	var longest, releases Time
	for i := range tasks {
		longest = max(longest, tasks[i].Deadline)
	}
	for i := range tasks {
		releases = min(releases+longest/tasks[i].Period, mostSteps)
	}
	return releases < mostSteps
}

func newLedger(meter *work.Meter) *ledger { return &ledger{workshop: workshop{meter: meter}} }

// keepLedger enters the members so far. If the tables cannot follow, a sieve does better without them.
func (c *class) keepLedger() {
	switch {
	case c.ledger == nil:
	case c.ledger.outgrown:
		c.ledger = nil
	default:
		c.ledger.enter(c.lo, c.hi)
	}
}

// enter takes the members of a class that it does not have yet. Their reaches must be final.
func (l *ledger) enter(lo, hi streams) {
	for _, s := range lo[len(l.lo.all):] {
		l.lo.add(s)
	}
	for _, s := range hi[len(l.hi.all):] {
		l.hi.add(s)
		b := l.bandOf(s.reach - s.jitter)
		b.tasks = append(b.tasks, s)
		b.early.add(s.overruns(s.jitter))
		b.late.add(s.overruns(s.reach))
	}
}

// overruns returns a stream with some jitter whose budget is this one's overrun.
func (s *stream) overruns(jitter Time) stream {
	return newStream(s.period, jitter, s.overrun, s.overrun)
}

// bandOf returns the band for a task's reach − J, widened to hold it.
func (l *ledger) bandOf(span Time) *band {
	at := slices.IndexFunc(l.bands, func(b band) bool { return octave(b.most) == octave(span) })
	if at < 0 {
		at = len(l.bands)
		l.bands = append(l.bands, band{least: span, most: span})
	}
	b := &l.bands[at]
	b.least, b.most = min(b.least, span), max(b.most, span)
	return b
}

func octave(span Time) int { return bits.Len64(uint64(span)) }

// jobsAbove is [trial.jobsAbove] for the tasks entered, in the phases that amc-max has.
func (l *ledger) jobsAbove(e *equation, length Time) Time {
	l.meter.Spend(len(l.bands) + 1)
	sum := l.hi.sum(&l.workshop, length)
	if e.phase == allNormal {
		return sum + l.lo.sum(&l.workshop, length)
	}
	for i := range l.bands {
		sum = min(sum+l.bands[i].switchedAfter(&l.workshop, e.switchAfter, length), farthest+1)
	}
	return sum
}

// switchedAfter returns Σ M·(CH − CL) for a switch after k < t.
func (b *band) switchedAfter(w *workshop, k, t Time) (sum Time) {
	switch {
	case k <= b.least:
		return b.early.sum(w, t)
	case k >= b.most:
		return b.late.sum(w, t-k)
	}
	w.meter.Spend(len(b.tasks))
	for i := range b.tasks {
		s := &b.tasks[i]
		sum = min(sum+s.overrunning(k, t)*s.overrun, farthest+1)
	}
	return sum
}
