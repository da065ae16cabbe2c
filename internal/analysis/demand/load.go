package demand

import (
	"math/big"
	"math/bits"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

const (
	// loadAllowance is the work, for each term, after which Load settles for a bound.
	// A load that takes longer lies so close to the utilisation that the bound is as good.
	loadAllowance = 100_000
	// fineBits is the precision at which a utilisation becomes a ratio of 64-bit numbers.
	fineBits = 62
)

// Loads returns loadLO and loadHI, with the real deadlines, unless either exceeds 1.
func Loads(meter *work.Meter, tasks model.Set) (lo, hi *big.Rat, ok bool) {
	inLO := InLO(tasks.Untightened())
	inHI := InHI(tasks)
	if !inLO.Fits(meter) || !inHI.Fits(meter) {
		return nil, nil, false
	}
	return inLO.Load(meter), inHI.Load(meter), true
}

// Load returns the supremum of Demand(t)/t, for a workload that [Workload.Fits] accepts.
// Where that lies too close to the utilisation to find, it returns a bound just
// above: no t beyond the last one scanned has more than U + surplus/t.
func (w Workload) Load(meter *work.Meter) *big.Rat {
	u := w.ExactUtilisation()
	surplus := w.Surplus()
	if surplus == 0 {
		return u
	}
	hyperperiod, repeats := w.Hyperperiod(model.MaxHorizon)
	best := ratioJustBelow(u)
	unscanned := big.NewRat(1, 1) // bounds the ratio at the lengths not yet scanned

	meter.Within(loadAllowance*int64(w.Terms()), func() {
		var scanned Time
		for end := w.LongestPeriod(); end <= model.MaxHorizon; end *= 2 {
			w.raise(meter, &best, scanned, end)
			scanned = end
			if repeats && scanned >= hyperperiod {
				unscanned = u
				return
			}
			unscanned = new(big.Rat).Add(u, big.NewRat(int64(surplus), int64(scanned)))
			if unscanned.Cmp(best.rat()) <= 0 {
				return
			}
		}
	})
	return larger(unscanned, larger(u, best.rat()))
}

// Tightest returns the length up to a limit at which Demand(t)/t is largest, or 0
// if there is no demand. It needs a utilisation of at most 1.
func (w Workload) Tightest(meter *work.Meter, limit Time) Time {
	nothing := ratio{demand: 1, length: 1 << fineBits}
	best := nothing
	w.raise(meter, &best, w.ShortestDeadline()-1, limit)
	if best == nothing {
		return 0
	}
	return Time(best.length)
}

// raise makes best at least Demand(t)/t for every t in (from, to], skipping as QPA does.
func (w Workload) raise(meter *work.Meter, best *ratio, from, to Time) {
	for t := to; t > from; {
		meter.Spend(2*w.Terms() + 1) // Each term counts in a sum and in a maximum.
		demand, lastRise := w.lastRise(t)
		// Only a length below demand/best can have a larger ratio.
		if enough, fits := best.lengthFor(demand); fits && enough < uint64(lastRise) {
			t = Time(enough)
			continue
		}
		if demand > 0 {
			*best = ratio{demand: uint64(demand), length: uint64(lastRise)}
		}
		t = lastRise - 1
	}
}

// lastRise returns Demand(t), and the least length that has that demand.
func (w Workload) lastRise(t Time) (demand, length Time) {
	for i := range w.Streams {
		stream := &w.Streams[i]
		if jobs := stream.Jobs(t); jobs > 0 && stream.Budget > 0 {
			demand += jobs * stream.Budget
			length = max(length, (jobs-1)*stream.Period+stream.Deadline)
		}
	}
	for _, source := range w.Interference {
		requests := source.Requests(t)
		demand += requests * source.Cost
		length = max(length, (requests-1)*source.Period)
	}
	return demand, length
}

// ratio is a demand over a length.
type ratio struct{ demand, length uint64 }

// ratioJustBelow rounds a utilisation of at most 1 down.
func ratioJustBelow(u *big.Rat) ratio {
	scaled := new(big.Int).Lsh(u.Num(), fineBits)
	scaled.Quo(scaled, u.Denom())
	return ratio{demand: scaled.Uint64(), length: 1 << fineBits}
}

func (r ratio) rat() *big.Rat { return big.NewRat(int64(r.demand), int64(r.length)) }

// lengthFor returns ⌊demand/r⌋, if that fits in 64 bits.
func (r ratio) lengthFor(demand Time) (length uint64, fits bool) {
	high, low := bits.Mul64(uint64(demand), r.length)
	if high >= r.demand {
		return 0, false
	}
	length, _ = bits.Div64(high, low, r.demand)
	return length, true
}

func larger(a, b *big.Rat) *big.Rat {
	if a.Cmp(b) < 0 {
		return b
	}
	return a
}
