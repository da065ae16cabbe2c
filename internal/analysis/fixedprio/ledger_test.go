package fixedprio

import (
	"maps"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

// crowdedProblem has enough tasks for every search, with all that they can differ in.
func crowdedProblem(t *testing.T, seed int) model.Problem {
	random := testsets.Random(uint64(seed))
	recipe := testsets.Industrial(sieveFrom + random.IntN(40))
	recipe.Utilisation = 750_000
	tasks := testsets.Coarsened(testsets.Draw(t, recipe, seed), []Time{1, 300, 3000}[seed%3])
	p := model.Continuous(tasks)
	for i := range tasks {
		task := &tasks[i]
		task.Jitter = Time(random.Int64N(int64(task.Period))) * Time(random.IntN(3)/2)
		task.Deadline += task.Jitter * Time(random.IntN(3))
		task.NonPreemptive = seed%2 == 0 && random.IntN(4) == 0
	}
	p.Interrupts = []model.Interrupt{{Source: model.Source{Period: tasks[0].Period, Cost: tasks[0].Period/50 + 1}}}
	p.Priorities = make([]int, len(tasks))
	for rank, i := range deadlineMonotonic(tasks) {
		p.Priorities[i] = 1 + rank + random.IntN(1+seed%5)
	}
	return p
}

func TestALedgerChangesNoResponse(t *testing.T) {
	var tables int
	for seed := range testsets.Count(100) {
		for _, p := range []model.Problem{anyProblem(seed), crowdedProblem(t, seed)} {
			want := maps.Collect(newClass(testsets.Meter(), p, AMCMax).descend(p.Priorities, noLimit))
			c := newClass(testsets.Meter(), p, AMCMax)
			c.ledger = newLedger(c.meter)
			if got := maps.Collect(c.descend(p.Priorities, noLimit)); !maps.Equal(got, want) {
				t.Fatalf("seed %d: got %v, want %v", seed, got, want)
			}
			if c.ledger != nil {
				tables += min(1, c.ledger.hi.tabled)
			}
		}
	}
	if tables < testsets.Count(100)/2 {
		t.Errorf("only %d ledgers made a table", tables)
	}
}

// Its periods are spread out, equal or nearly so, and some lengths are too long for a table.
func TestAStaircaseIsThePlainSum(t *testing.T) {
	for seed := range testsets.Count(100) {
		random := testsets.Random(uint64(seed))
		upTo := func(most Time) Time { return 1 + Time(random.Int64N(int64(most))) }
		scale := Time(1) << random.IntN(50)
		spread := max(1, scale>>(seed%3*10))
		w := &workshop{meter: testsets.Meter()}
		var s staircase
		for range 40 {
			period := scale + upTo(spread)
			s.add(newStream(period, upTo(2*period)*Time(seed%2), upTo(period), period))
			for range 50 {
				last := upTo(min(farthest, scale<<random.IntN(8)))
				if random.IntN(50) == 0 {
					last = upTo(farthest)
				}
				if random.IntN(2) == 0 && len(s.steps) > 0 {
					last = max(1, s.steps[random.IntN(len(s.steps))].at+upTo(3)-2)
				}
				for _, length := range []Time{last, last + 1, last} {
					if got, want := s.sum(w, length), s.all.normal(length); got != want {
						t.Fatalf("seed %d, length %d: got %d, want %d", seed, length, got, want)
					}
				}
				first := upTo(last+1) - 1
				earliest, latest := s.toTry(w, first, last)
				if from, to := s.all.toTry(first, last); earliest != from || latest != to {
					t.Fatalf("seed %d: got %d to %d, want %d to %d", seed, earliest, latest, from, to)
				}
			}
		}
		if s.tabled == 0 {
			t.Errorf("seed %d: no table", seed)
		}
	}
}
