package tighten

import (
	"cmp"
	"slices"

	"mcsched/internal/analysis/demand"
)

// leastSkip is how many hyperperiods of the fast tasks must fit in a slow one's period for skipping to pay.
const leastSkip = 4

// repetition splits the tasks into fast ones with a short hyperperiod, and slow ones. While no slow job
// becomes due, a failure at t means one at t − H too, since U ≤ 1. So only the first H of such a stretch
// need be scanned (docs/algorithms.md, "Near full utilisation").
type repetition struct {
	hyperperiod Time
	slow        []*demand.Stream // none if no split pays
}

// repetitionOf chooses the split that skips most. It keeps to the streams, whose deadlines may change.
func repetitionOf(streams []demand.Stream) repetition {
	byPeriod := make([]*demand.Stream, len(streams))
	for i := range streams {
		byPeriod[i] = &streams[i]
	}
	slices.SortFunc(byPeriod, func(a, b *demand.Stream) int { return cmp.Compare(a.Period, b.Period) })

	var best repetition
	mostSkipped := Time(leastSkip - 1)
	hyperperiod := Time(1)
	for k := 1; k < len(byPeriod); k++ {
		fast := demand.Workload{Streams: []demand.Stream{{Period: hyperperiod, Budget: 1}, *byPeriod[k-1]}}
		var short bool
		hyperperiod, short = fast.Hyperperiod(byPeriod[len(byPeriod)-1].Period)
		if !short {
			break
		}
		if skipped := byPeriod[k].Period / hyperperiod; skipped > mostSkipped {
			best, mostSkipped = repetition{hyperperiod: hyperperiod, slow: byPeriod[k:]}, skipped
		}
	}
	return best
}

// skipping returns a probe that finds the first failure of Proposition 1, but not every later one.
func (r repetition) skipping(probe demand.Probe) demand.Probe {
	if len(r.slow) == 0 {
		return probe
	}
	return func(t Time) Time {
		next := probe(t)
		if next >= t {
			return next
		}
		var lastDue Time
		for _, stream := range r.slow {
			if stream.Deadline <= next {
				lastDue = max(lastDue, next-(next-stream.Deadline)%stream.Period)
			}
		}
		return min(next, lastDue+r.hyperperiod)
	}
}
