package acceptance

import "math"

// z is the standard normal distribution's 97.5th percentile, for a two-sided 95% interval.
const z = 1.959963984540054

// Wilson returns Wilson's 95% interval for a probability, after s successes in n > 0 trials:
//
//	(s + z²/2 ± z·√(s(n−s)/n + z²/4)) / (n + z²)
//
// The conversions of products forbid fused operations, which would round
// differently from one processor to another.
func Wilson(successes, trials int64) (low, high float64) {
	s, n := float64(successes), float64(trials)
	centre := s + z*z/2
	spread := float64(z * math.Sqrt(float64(s*(n-s))/n+z*z/4))
	low = (centre - spread) / (n + z*z)
	high = (centre + spread) / (n + z*z)
	return max(0, low), min(1, high)
}

// Weighted returns an algorithm's weighted schedulability over some points (Bastoni,
// Brandenburg and Anderson, OSPERT 2010), where u is a set's LO utilisation:
//
//	Σ u·accepted / Σ u
func Weighted(points []Totals, algorithm int) float64 {
	var accepted, all float64
	for _, point := range points {
		accepted += float64(point.Algorithms[algorithm].Weight)
		all += float64(point.Weight)
	}
	return accepted / all
}
