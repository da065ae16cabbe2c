package certificate

import (
	"testing"

	"pgregory.net/rapid"
)

// countedDemand is the slow twin of [Mode.Demand].
func countedDemand(m Mode, t int64) (sum int64) {
	for _, s := range m.tasks {
		sum += count(s.deadline, s.period, t) * s.budget
	}
	for _, in := range m.interference {
		sum += count(0, in.Period, t) * in.Cost
	}
	return sum
}

func TestDemandInEachMode(t *testing.T) {
	w := &Workload{
		Rows: []Row{
			{T: 10, D: 9, V: 6, CL: 2, CH: 5, HI: true},
			{T: 8, D: 7, V: 7, CL: 3, CH: 3},
		},
		Interference: []Interference{{Period: 8, Cost: 1}},
	}
	for _, want := range []struct{ t, inLO, inHI, atLargest int64 }{
		{t: 5, inLO: 1, inHI: 1, atLargest: 1},
		{t: 6, inLO: 3, inHI: 1, atLargest: 6},
		{t: 8, inLO: 7, inHI: 2, atLargest: 10},
		{t: 9, inLO: 7, inHI: 7, atLargest: 10},
		{t: 16, inLO: 13, inHI: 8, atLargest: 19},
	} {
		got := want
		got.inLO = w.InLO().Demand(want.t)
		got.inHI = w.InHI().Demand(want.t)
		got.atLargest = w.AtLargest().Demand(want.t)
		if got != want {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestHorizons(t *testing.T) {
	half := sporadic{period: 10, deadline: 10, budget: 5}
	for _, test := range []struct {
		name string
		mode Mode
		want int64
	}{
		{"S = 0", Mode{tasks: []sporadic{half, half}}, 0},
		{"S/(1 − U) = 1.5/0.5", Mode{tasks: []sporadic{{period: 10, deadline: 7, budget: 5}}}, 3},
		{"U = 1", Mode{tasks: []sporadic{half, {period: 4, deadline: 3, budget: 2}}}, 20 + 7},
		{"interference: 2/0.4", Mode{[]sporadic{half}, []Interference{{Period: 20, Cost: 2}}}, 5},
		{"interference: U = 1", Mode{[]sporadic{half}, []Interference{{Period: 6, Cost: 3}}}, 30 + 7},
	} {
		if got := test.mode.horizon(7, 0); got != test.want {
			t.Errorf("%s: got %d, want %d", test.name, got, test.want)
		}
	}
}

func TestTheRuleDemandClearsAModeOnlyIfEveryLengthFits(t *testing.T) {
	const beyondHorizon = 100 // how much further the slow twin looks

	rapid.Check(t, func(t *rapid.T) {
		w := drawWorkload(t)
		for _, m := range []Mode{w.InLO(), w.InHI(), w.AtLargest()} {
			var lengths Span
			if refusalOf(func() { lengths = m.Lengths() }) != "" {
				continue // It is overloaded.
			}

			want := true
			for length := lengths.Low; want && length <= lengths.High+beyondHorizon; length++ {
				want = countedDemand(m, length) <= length
			}

			cleared := true
			for cleared && !lengths.empty() {
				lengths.High, cleared = m.LowerByDemand(lengths.High, 0)
			}
			if cleared != want {
				t.Fatalf("%+v: cleared is %t", m, cleared)
			}
		}
	})
}
