package generate

import "slices"

const (
	// discardTries is how often UUniFast-discard may fail. That costs a few times what [source.stirred] does.
	discardTries = 100
	// stirRounds is how often each share is drawn again with another. Without caps, one
	// round more than halves what is left of the start, so this leaves nothing on the shareGrid.
	stirRounds = 64
)

// on returns a ratio that is for each core as one for all. No cores count as one.
func (r Ratio) on(cores int) Ratio { return r * Ratio(max(1, cores)) }

// shares returns n numbers, uniform among those with the total: the gaps between sorted uniform points.
func (s *source) shares(n int, total Time) []Time {
	cuts := make([]Time, n)
	for i := range n - 1 {
		cuts[i] = s.between(0, total)
	}
	cuts[n-1] = total
	slices.Sort(cuts)
	for i := n - 1; i > 0; i-- {
		cuts[i] -= cuts[i-1]
	}
	return cuts
}

// cappedShares is [source.shares] with none above its cap. The caps must add up to the total or more.
// It is UUniFast-discard (Davis and Burns, RTSS 2009) where that ends soon.
func (s *source) cappedShares(caps []Time, total Time) []Time {
	for range discardTries {
		if shares := s.shares(len(caps), total); withinCaps(shares, caps) {
			return shares
		}
	}
	return s.stirred(caps, total)
}

func withinCaps(shares, caps []Time) bool {
	for i, share := range shares {
		if share > caps[i] {
			return false
		}
	}
	return true
}

// stirred is a Gibbs sampler for two or more capped shares. It starts in proportion to the caps. A step
// splits the sum of two shares again, uniformly within their caps. The step is symmetric, so the shares
// tend to the uniform distribution, which is that of UUniFast-discard.
func (s *source) stirred(caps []Time, total Time) []Time {
	shares := make([]Time, len(caps))
	room := sum(caps)
	for i, limit := range caps {
		shares[i] = scale(total, limit, room)
		total -= shares[i]
		room -= limit
	}

	for range stirRounds {
		for i := range shares {
			j := (i + int(s.between(1, Time(len(shares)-1)))) % len(shares)
			both := shares[i] + shares[j]
			shares[i] = s.between(max(0, both-caps[j]), min(both, caps[i]))
			shares[j] = both - shares[i]
		}
	}
	return shares
}

func sum(values []Time) Time {
	var all Time
	for _, value := range values {
		all += value
	}
	return all
}
