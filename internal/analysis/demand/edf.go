package demand

import (
	"math/bits"

	"mcsched/internal/model"
	"mcsched/internal/work"
)

// explainBudget is the work spent on moving a known failure to the first one.
const explainBudget = 20_000_000

// Fits decides exactly whether EDF meets every deadline: dbf(t) ≤ t for all t
// (Baruah, Mok and Rosier, RTSS 1990; Proposition 1 of the paper). Any
// utilisation and any deadlines are allowed.
func (s Streams) Fits(meter *work.Meter) bool {
	u := s.Utilisation()
	if u.Overloaded() {
		return false
	}
	_, found := s.anyFailure(meter, u)
	return !found
}

// FindOverload is Fits with a witness: the first overloaded interval, or a later
// one if the first is costly to find. Only a utilisation a hair above 1 can
// leave the witness nil, when every such interval is too long to hold.
func (s Streams) FindOverload(meter *work.Meter, mode model.Mode) (witness *model.Overload, overloaded bool) {
	var at Time
	var found bool
	probe := s.Probe(meter)
	if u := s.Utilisation(); u.Overloaded() {
		probe = func(t Time) Time {
			meter.Spend(len(s) + 1)
			return s.CappedDemand(t) - 1
		}
		for at = max(1, s.ShortestDeadline()); probe(at) < at; at *= 2 {
			if at > model.MaxHorizon/2 {
				return nil, true
			}
		}
	} else if at, found = s.anyFailure(meter, u); !found {
		return nil, false
	}
	meter.Within(explainBudget, func() { at, _ = probe.First(s.ShortestDeadline(), at) })
	if s.CappedDemand(at) == demandCap {
		return nil, true
	}
	return s.Overload(mode, at), true
}

func (s Streams) anyFailure(meter *work.Meter, u Utilisation) (Time, bool) {
	horizon := s.Horizon(u, s.Surplus())
	at, found := s.Probe(meter).Any(s.ShortestDeadline(), horizon.End)
	if !found {
		horizon.Confirm(meter)
	}
	return at, found
}

const demandCap = 2 * model.MaxHorizon

// CappedDemand is Demand at any utilisation, cut off at twice [model.MaxHorizon].
func (s Streams) CappedDemand(length Time) Time {
	var sum Time
	for i := range s {
		high, low := bits.Mul64(uint64(s[i].Jobs(length)), uint64(s[i].Budget))
		if high != 0 || low >= uint64(demandCap-sum) {
			return demandCap
		}
		sum += Time(low)
	}
	return sum
}
