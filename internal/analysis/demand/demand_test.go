package demand_test

import (
	"fmt"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	. "mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/study/generate"
	"mcsched/internal/testsets"
	"mcsched/internal/testsets/seeded"
)

func TestMain(m *testing.M) { seeded.Main(m) }

// firstOverload releases every job and request, and counts tick by tick.
// It returns a length of -1 if no interval in which a job is due is overloaded.
func firstOverload(w Workload, end Time) (length, demand Time) {
	jobIsDue := false
	for t := Time(0); t <= end; t++ {
		for _, s := range w.Streams {
			if t >= s.Deadline && (t-s.Deadline)%s.Period == 0 {
				demand += s.Budget
				jobIsDue = jobIsDue || s.Budget > 0
			}
		}
		for _, source := range w.Interference {
			if t%source.Period == 0 {
				demand += source.Cost
			}
		}
		if jobIsDue && demand > t {
			return t, demand
		}
	}
	return -1, 0
}

// compareWithCounting needs periods of at most 8, and returns whether the workload fits.
func compareWithCounting(t rapid.TB, w Workload) bool {
	end := Time(900) // beyond every hyperperiod
	if w.Utilisation().Overloaded() {
		end = 1e6
	}
	length, demand := firstOverload(w, end)
	got, overloaded := w.FindOverload(testsets.Meter(), model.ModeLO)
	if overloaded != (length >= 0) || overloaded == w.Fits(testsets.Meter()) {
		t.Fatalf("%v: got %+v, want %d in %d", w, got, demand, length)
	}
	if overloaded && (got.Length != length || got.Demand != demand) {
		t.Fatalf("%v: got %+v, want %d in %d", w, got, demand, length)
	}
	return !overloaded
}

func TestQPAMatchesCountingJobs(t *testing.T) {
	random := testsets.Random(1)
	var fits, full int
	for range testsets.Count(100_000) {
		w := Workload{Streams: make([]Stream, 1+random.IntN(4))}
		for i := range w.Streams {
			period := 1 + random.Int64N(8)
			w.Streams[i] = Stream{
				Period:   Time(period),
				Deadline: Time(random.Int64N(2 * period)),
				Budget:   Time(random.Int64N(period/2 + 2)),
			}
		}
		if compareWithCounting(t, w) {
			fits++
			if w.Utilisation().Full() {
				full++
			}
		}
	}
	if fits < 100 || full < 10 {
		t.Errorf("only %d sets fit, %d at full utilisation", fits, full)
	}
}

func TestQPAMatchesCountingUnderInterference(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		draw := func(low, high Time, name string) Time {
			return Time(rapid.Int64Range(int64(low), int64(high)).Draw(t, name))
		}
		var w Workload
		for range draw(1, 2, "streams") {
			period := draw(4, 8, "T")
			stream := Stream{Period: period, Deadline: draw(1, period, "D"), Budget: draw(1, 2, "C")}
			w.Streams = append(w.Streams, stream)
		}
		for range draw(1, 2, "sources") {
			w.Interference = append(w.Interference, model.Source{Period: draw(3, 8, "T"), Cost: 1})
		}
		compareWithCounting(t, w)
	})
}

func TestInterferenceDelaysAJobButCannotMiss(t *testing.T) {
	interrupt := model.Interference{{Period: 100, Cost: 3}}
	for deadline, want := range map[Time]bool{4: false, 5: true} {
		if got := InLO(model.Set{model.LO(100, deadline, 2)}).Under(interrupt).Fits(testsets.Meter()); got != want {
			t.Errorf("with the deadline %d: got %t", deadline, got)
		}
	}
}

func TestUtilisationIsExact(t *testing.T) {
	random := testsets.Random(2)
	for range 20_000 {
		// Two streams within about 1e-30 of filling the processor, or exactly filling it.
		a, b := big.NewInt(2+random.Int64N(1e15-2)), big.NewInt(2+random.Int64N(1e15-2))
		x := new(big.Int).ModInverse(b, a)
		if x == nil {
			b, x = a, big.NewInt(1)
		} else if random.IntN(2) == 0 {
			x.Sub(a, x)
		}
		y := new(big.Int).Mul(new(big.Int).Sub(a, x), b)
		y.Div(y.Add(y, big.NewInt(1)), a)
		w := Workload{Streams: []Stream{
			{Period: Time(a.Int64()), Budget: Time(x.Int64())},
			{Period: Time(b.Int64()), Budget: Time(y.Int64())},
		}}
		want := new(big.Rat).Add(new(big.Rat).SetFrac(x, a), new(big.Rat).SetFrac(y, b)).Cmp(big.NewRat(1, 1))
		if u := w.Utilisation(); u.Overloaded() != (want > 0) || u.Full() != (want == 0) {
			t.Fatalf("%v: got %+v, want order %d", w, u, want)
		}
	}
}

func TestBusyPeriodEndsAtTheFirstIdleTick(t *testing.T) {
	random := testsets.Random(3)
	for range 5000 {
		w := InLO(testsets.Small(random, 4, 15))
		u := w.Utilisation()
		var now, backlog Time
		for ; now == 0 || backlog > 0; now++ {
			for _, s := range w.Streams {
				if now%s.Period == 0 {
					backlog += s.Budget
				}
			}
			backlog--
		}
		if got := w.BusyPeriod(testsets.Meter(), u); got.End < now || got.End > now && !u.Full() {
			t.Fatalf("%v: got %+v, want %d", w, got, now)
		}
	}
}

func TestLoadMatchesEveryLength(t *testing.T) {
	random := testsets.Random(4)
	for range 3000 {
		w := InLO(testsets.SmallFitting(random, 3, 10))
		want := w.ExactUtilisation()
		for length := Time(1); length <= 1000; length++ {
			if ratio := big.NewRat(int64(w.Demand(length)), int64(length)); ratio.Cmp(want) > 0 {
				want = ratio
			}
		}
		if got := w.Load(testsets.Meter()); got.Cmp(want) != 0 {
			t.Fatalf("%v: got %v, want %v", w, got, want)
		}
	}
}

func TestFullUtilisationWithAVastHyperperiodIsNotDecided(t *testing.T) {
	w := Workload{Streams: []Stream{
		{Period: 2 * 999999937, Deadline: 2*999999937 - 1, Budget: 999999937},
		{Period: 2 * 999999929, Deadline: 2 * 999999929, Budget: 999999929},
	}}
	meter := testsets.Meter()
	if stopped := meter.Within(1e6, func() { w.Fits(meter) }); stopped != model.HorizonOutOfReach {
		t.Errorf("stopped with %q", stopped)
	}
	w.Streams[0].Deadline++
	if !w.Fits(meter) {
		t.Error("implicit deadlines fit at full utilisation")
	}
}

func TestQPAAgreesWithSchedcat(t *testing.T) {
	for _, peer := range testsets.Peers(t, "schedcat-qpa.jsonl", "qpa") {
		if got := AtLargest(peer.Tasks).Fits(testsets.Meter()); got != peer.Verdicts["qpa"] {
			t.Errorf("%v: got %v", peer.Tasks, got)
		}
	}
}

func BenchmarkPlainEDF(b *testing.B) {
	for _, n := range []int{100, 1000} {
		sets := make([]model.Set, 50)
		for k := range sets {
			recipe := testsets.Industrial(n)
			recipe.HIShare = 0
			recipe.Utilisation = 950_000 + 10_000*generate.Ratio(k%5)
			sets[k] = testsets.Draw(b, recipe, k)
		}
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for k := 0; b.Loop(); k++ {
				AtLargest(sets[k%len(sets)]).Fits(testsets.Meter())
			}
		})
	}
}
