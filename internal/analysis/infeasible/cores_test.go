package infeasible

import (
	"math/rand/v2"
	"testing"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

// setForCores has tasks that fit alone, and no utilisation above the cores.
func setForCores(random *rand.Rand, cores int) model.Set {
	upTo := func(most Time) Time { return 1 + Time(random.IntN(int(most))) }
	var tasks model.Set
	for {
		period := []Time{4, 6, 8, 12, 24}[random.IntN(5)]
		largest := upTo(period / 2)
		t := model.LO(period, largest-1+upTo(period+2), largest)
		if random.IntN(2) == 0 {
			t = model.HI(period, t.Deadline, upTo(largest), largest)
		}
		more := append(tasks, t)
		if demand.InLO(more).UtilisationOn(cores).Overloaded() || demand.InHI(more).UtilisationOn(cores).Overloaded() {
			return tasks
		}
		tasks = more
	}
}

// ticksOwed counts those before an instant in which a job runs, if each starts as late as it can.
func ticksOwed(tasks model.Set, until Time) (ticks Time) {
	for _, t := range tasks {
		for due := t.Deadline; due-t.BudgetLO < until; due += t.Period {
			for tick := due - t.BudgetLO; tick < due && tick < until; tick++ {
				ticks++
			}
		}
	}
	return ticks
}

func TestFindOnCoresMatchesCountingTicks(t *testing.T) {
	const longEnough, factor = 3 * 24, 1e12
	random := testsets.Random(21)
	outcomes := map[bool]int{}
	for range testsets.Count(2000) {
		cores := 2 + random.IntN(3)
		tasks := setForCores(random, cores)
		want := false
		for length := range Time(longEnough) {
			want = want || ticksOwed(tasks, length) > Time(cores)*length
		}
		outcomes[want]++

		witness := InMode(model.System{Tasks: tasks}, 0).FindOnCores(testsets.Meter(), cores)
		if (witness != nil) != want || want && witness.Demand != ticksOwed(tasks, witness.Length) {
			t.Fatalf("%v on %d cores: got %+v, want %v", tasks, cores, witness, want)
		}
		meter := testsets.Meter()
		stopped := meter.Within(int64(4*longEnough*len(tasks)), func() { // Cost follows jobs, never ticks.
			witness = InMode(model.System{Tasks: tasks.Scaled(factor)}, 0).FindOnCores(meter, cores)
		})
		if stopped != "" || (witness != nil) != want {
			t.Fatalf("%v on %d cores, scaled: got %+v, %q", tasks, cores, witness, stopped)
		}
	}
	if len(outcomes) != 2 {
		t.Errorf("only %v", outcomes)
	}
}

func TestFitsAfterOnCoresSkipsNoInstantThatFits(t *testing.T) {
	random := testsets.Random(22)
	skipped := 0
	for range testsets.Count(3000) {
		cores := 2 + random.IntN(2)
		trial := newTrial(testsets.Meter(), setForCores(random, cores), Time(cores), false)
		trial.setEnd(Time(1 + random.IntN(24)))
		trial.setOverruns(0)
		fits := func(s Time) bool {
			done, _ := trial.done(s)
			return trial.need-done <= trial.cores*(trial.end-s)
		}
		for s := range trial.end {
			next := trial.fitsAfterOnCores(s)
			if (next >= s) != fits(s) {
				t.Fatalf("%v: got %d at %d", trial.tasks, next, s)
			}
			for between := max(0, next+1); between < s; between++ {
				skipped++
				if fits(between) {
					t.Fatalf("%v: %d is skipped from %d", trial.tasks, between, s)
				}
			}
		}
	}
	if skipped == 0 {
		t.Error("nothing was skipped")
	}
}
