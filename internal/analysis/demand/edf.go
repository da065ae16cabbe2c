package demand

import (
	"math/bits"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

const (
	// explainAllowance is for moving a known failure to the first one. The verdict
	// does not depend on it, so it gets a small share of a method's work.
	explainAllowance = 20_000_000
	// demandCap is beyond every length examined, so a capped demand still overloads its interval.
	demandCap = 2 * model.MaxHorizon
)

// Fits decides exactly whether EDF meets every deadline: Demand(t) ≤ t for all t
// (Baruah, Mok and Rosier, RTSS 1990; Proposition 1 of the paper). Any
// utilisation and any deadlines are allowed.
func (w Workload) Fits(meter *work.Meter) bool {
	u := w.Utilisation()
	if u.Overloaded() {
		return false
	}
	_, found := w.anyFailure(meter, u)
	return !found
}

// FindOverload is Fits with a witness: the first overloaded interval, or a later
// one if the first is costly to find. Only a utilisation a hair above 1 can
// leave the witness nil, when every such interval is too long to hold.
func (w Workload) FindOverload(meter *work.Meter, mode model.Mode) (witness *model.Overload, overloaded bool) {
	u := w.Utilisation()
	if u.Overloaded() {
		return w.witnessAboveFull(meter, mode), true
	}
	failing, found := w.anyFailure(meter, u)
	if !found {
		return nil, false
	}
	return w.firstWitness(meter, mode, w.Probe(meter), failing), true
}

// anyFailure returns a length that is overloaded. It needs U ≤ 1.
func (w Workload) anyFailure(meter *work.Meter, u Utilisation) (Time, bool) {
	horizon := w.Horizon(u, w.Surplus())
	failing, found := w.Probe(meter).Any(w.ShortestDeadline(), horizon.End)
	if !found {
		horizon.Confirm(meter)
	}
	return failing, found
}

// witnessAboveFull is for U > 1, where every long enough interval is overloaded.
func (w Workload) witnessAboveFull(meter *work.Meter, mode model.Mode) *model.Overload {
	probe := func(t Time) Time {
		meter.Spend(w.sumWork())
		return w.CappedDemand(t) - 1
	}
	length := max(1, w.ShortestDeadline())
	for probe(length) < length {
		if length > model.MaxHorizon/2 {
			return nil
		}
		length *= 2
	}
	return w.firstWitness(meter, mode, probe, length)
}

// firstWitness describes the first overloaded length, given one that is.
func (w Workload) firstWitness(meter *work.Meter, mode model.Mode, probe Probe, failing Time) *model.Overload {
	meter.Within(explainAllowance, func() {
		failing, _ = probe.First(w.ShortestDeadline(), failing)
	})
	if w.CappedDemand(failing) == demandCap {
		return nil
	}
	return w.Overload(mode, failing)
}

// CappedDemand is Demand at any utilisation, cut off at twice [model.MaxHorizon].
func (w Workload) CappedDemand(length Time) Time {
	var sum Time
	for i := range w.Streams {
		sum = addCapped(sum, w.Streams[i].Jobs(length), w.Streams[i].Budget)
	}
	for _, source := range w.Interference {
		sum = addCapped(sum, source.Requests(length), source.Cost)
	}
	return sum
}

// addCapped returns min(demandCap, sum + count·each), without overflow.
func addCapped(sum, count, each Time) Time {
	high, low := bits.Mul64(uint64(count), uint64(each))
	if high != 0 || low >= uint64(demandCap-sum) {
		return demandCap
	}
	return sum + Time(low)
}
