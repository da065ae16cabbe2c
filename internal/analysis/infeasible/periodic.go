package infeasible

import (
	"container/heap"
	"slices"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/work"
)

// workPerEvent is what the heap and the loop spend on a release or a completion, beside one unit for each stream.
const workPerEvent = 8

// FindPeriodic returns an interval in which the jobs that are both released and due need more than its
// length, if each stream is released periodically from its offset. It returns nil if there is none up to two
// hyperperiods after the last offset. Any utilisation and any deadlines are allowed. Interrupts are left out.
// So is a task at a degraded period, since the switch decides which of its jobs are admitted.
func (m Mode) FindPeriodic(meter *work.Meter, offsets *model.Offsets) *model.Overload {
	p := periodic{meter: meter, streams: slices.Clone(m.Streams), first: offsets.First}
	for i := range p.streams {
		if offsets.Rounded { // A job is counted as released before it is, so it must be due that much later.
			p.streams[i].Deadline++
		}
		if m.Slows(i) {
			p.streams[i].Budget = 0
		}
	}
	last := model.MaxHorizon
	if hyperperiod, ok := m.Under(nil).Hyperperiod(last / 4); ok {
		last = slices.Max(p.first) + 2*hyperperiod
	}
	end, missed := p.firstMiss(last)
	if !missed {
		return nil
	}
	// EDF only finds the end. The verdict rests on counting the jobs.
	for start := end; start >= 0; start = p.releaseBefore(start) {
		if overload := p.demand(start, end); overload.Demand > overload.Length {
			return m.named(overload)
		}
	}
	return nil
}

// Slows reports whether task i has a degraded period in the mode. Two periods may be equal once they are rounded.
func (m Mode) Slows(i int) bool {
	t := &m.system.Tasks[i]
	return m.number > t.Level() && (t.DegradedPeriod > 0 || m.Rounded)
}

// IfPeriodic returns a workload with at most the mode's utilisation if tasks arrive at exactly their own periods.
// One with a degraded period is then admitted every ⌈T'/T⌉ of those, which is less than T' + T.
func (m Mode) IfPeriodic() demand.Workload {
	load := demand.Workload{Streams: slices.Clone(m.Streams), Interference: m.Interference}
	for i := range load.Streams {
		stream, own := &load.Streams[i], m.system.Tasks[i].Period
		switch {
		case !m.Slows(i):
		case m.Rounded:
			stream.Period += own
		default:
			stream.Period = (stream.Period + own - 1) / own * own
		}
	}
	return load
}

// periodic is streams that are each released once every period, from a first release.
type periodic struct {
	meter   *work.Meter
	streams []demand.Stream
	first   []Time
}

// firstMiss runs EDF on the jobs released up to last, and returns a deadline that it misses.
func (p *periodic) firstMiss(last Time) (deadline Time, missed bool) {
	next := slices.Clone(p.first)
	var pending jobsByDeadline
	for now := Time(0); now <= last; {
		p.meter.Spend(workPerEvent + len(p.streams))
		nextRelease := 2 * model.MaxHorizon
		for i, stream := range p.streams {
			if stream.Budget == 0 {
				continue
			}
			if next[i] == now {
				heap.Push(&pending, job{deadline: now + stream.Deadline, left: stream.Budget})
				next[i] += stream.Period
			}
			nextRelease = min(nextRelease, next[i])
		}
		if len(pending) == 0 {
			now = nextRelease
			continue
		}

		running := &pending[0]
		if now+running.left > running.deadline {
			return running.deadline, true
		}
		length := min(running.left, nextRelease-now)
		now += length
		running.left -= length
		if running.left == 0 {
			heap.Pop(&pending)
		}
	}
	return 0, false
}

// releaseBefore returns the last release before an instant, or -1.
func (p *periodic) releaseBefore(instant Time) Time {
	release := Time(-1)
	for i, stream := range p.streams {
		if stream.Budget > 0 && p.first[i] < instant {
			release = max(release, instant-1-(instant-1-p.first[i])%stream.Period)
		}
	}
	return release
}

// demand counts the jobs that are released from start on and due by end. Going back from
// the end it is called only until it exceeds the length, which rules out overflow.
func (p *periodic) demand(start, end Time) *model.Overload {
	p.meter.Spend(workPerEvent + 2*len(p.streams))
	overload := &model.Overload{Length: end - start, Shares: make([]Time, len(p.streams))}
	for i := range p.streams {
		stream := &p.streams[i]
		skipped := (max(0, start-p.first[i]) + stream.Period - 1) / stream.Period
		overload.Shares[i] = stream.Demand(end - p.first[i] - skipped*stream.Period)
		overload.Demand += overload.Shares[i]
		if overload.Demand > 2*model.MaxHorizon {
			break // It is overloaded already.
		}
	}
	return overload
}

type job struct{ deadline, left Time }

// jobsByDeadline is a heap.
type jobsByDeadline []job

func (h jobsByDeadline) Len() int           { return len(h) }
func (h jobsByDeadline) Less(i, j int) bool { return h[i].deadline < h[j].deadline }
func (h jobsByDeadline) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }
func (h *jobsByDeadline) Push(j any)        { *h = append(*h, j.(job)) }

func (h *jobsByDeadline) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
