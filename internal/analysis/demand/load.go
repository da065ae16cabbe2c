package demand

import (
	"math/big"
	"math/bits"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// loadBudget is the work, for each stream, after which Load settles for a bound.
const loadBudget = 100_000

// ExactUtilisation returns Σ C/T.
func (s Streams) ExactUtilisation() *big.Rat {
	if len(s) == 0 {
		return new(big.Rat)
	}
	return new(big.Rat).SetFrac(s.exactSum())
}

// Load returns the supremum of dbf(t)/t, for streams that [Streams.Fits] accepts.
// Where that lies too close to the utilisation to find, it returns a bound just
// above: no t beyond the last one scanned has more than U + surplus/t.
func (s Streams) Load(meter *work.Meter) *big.Rat {
	u, surplus := s.ExactUtilisation(), big.NewRat(int64(s.Surplus()), 1)
	if surplus.Sign() == 0 {
		return u
	}
	const fine = 1 << 62
	scaled := new(big.Int).Lsh(u.Num(), 62)
	best := ratio{uint64(scaled.Quo(scaled, u.Denom()).Int64()), fine}
	found := func() *big.Rat { return largest(u, big.NewRat(int64(best.demand), int64(best.length))) }
	hyperperiod, repeats := s.Hyperperiod(model.MaxHorizon)

	scanned, end := Time(0), s.longestPeriod()
	bound := big.NewRat(1, 1)
	meter.Within(loadBudget*int64(len(s)), func() {
		for ; end <= model.MaxHorizon; scanned, end = end, 2*end {
			s.raise(meter, &best, scanned, end)
			beyond := new(big.Rat).Quo(surplus, big.NewRat(int64(end), 1))
			if bound = found(); repeats && end >= hyperperiod || beyond.Add(beyond, u).Cmp(bound) <= 0 {
				return
			}
			bound = beyond
		}
	})
	return largest(bound, found())
}

func largest(a, b *big.Rat) *big.Rat {
	if a.Cmp(b) < 0 {
		return b
	}
	return a
}

// Tightest returns the length up to a limit at which dbf(t)/t is largest, or 0
// if there is no demand. It needs a utilisation of at most 1.
func (s Streams) Tightest(meter *work.Meter, limit Time) Time {
	best := ratio{1, 1 << 62}
	if s.raise(meter, &best, s.ShortestDeadline()-1, limit); best.length == 1<<62 {
		return 0
	}
	return Time(best.length)
}

// ratio is a demand over a length.
type ratio struct{ demand, length uint64 }

// raise makes best at least dbf(t)/t for every t in (from, to], skipping as QPA does.
func (s Streams) raise(meter *work.Meter, best *ratio, from, to Time) {
	for t := to; t > from; {
		meter.Spend(2*len(s) + 1)
		var demand, deadline Time
		for i := range s {
			if jobs := s[i].Jobs(t); jobs > 0 && s[i].Budget > 0 {
				demand, deadline = demand+jobs*s[i].Budget, max(deadline, (jobs-1)*s[i].Period+s[i].Deadline)
			}
		}
		// Only a length below demand/best can have a larger ratio.
		t = deadline - 1
		high, low := bits.Mul64(uint64(demand), best.length)
		if high < best.demand {
			if enough, _ := bits.Div64(high, low, best.demand); enough < uint64(deadline) {
				t = Time(enough)
				continue
			}
		}
		if demand > 0 {
			*best = ratio{uint64(demand), uint64(deadline)}
		}
	}
}

// Loads returns loadLO and loadHI, with the real deadlines, unless either exceeds 1.
func Loads(meter *work.Meter, tasks model.Set) (lo, hi *big.Rat, ok bool) {
	inLO, inHI := InLO(tasks.Untightened()), InHI(tasks)
	if !inLO.Fits(meter) || !inHI.Fits(meter) {
		return nil, nil, false
	}
	return inLO.Load(meter), inHI.Load(meter), true
}
