package fixedprio

import (
	"reflect"
	"slices"
	"testing"

	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

func TestThePublishedEquationsPlaceWhatAClassDoes(t *testing.T) {
	sets := testsets.PaperWorkload(t, testsets.Count(1000))
	for seed := range testsets.Count(300) {
		recipe := testsets.Industrial(2 + seed%(sieveFrom-1))
		recipe.Utilisation = 700_000
		sets = append(sets, testsets.Draw(t, recipe, seed))
	}
	// Their recurrences creep: one ends, and the other has no end.
	sets = append(sets,
		model.Set{model.LO(1e9, 1e9, 1), model.HI(1e8, 1e8, 100, 5000), model.HI(1000, 1000, 500, 999)},
		model.Set{model.LO(1e15, 1e15, 1), model.HI(2, 2, 2, 2)},
	)

	var gaveUp int
	for seed, tasks := range sets {
		p := model.Discrete(tasks)
		p.Continuous = seed%2 == 0
		p.Rounded = seed%5 == 0
		if seed%3 == 0 {
			for _, task := range tasks {
				p.Estimates = append(p.Estimates, task.BudgetLO*Time(seed%4))
			}
		}
		if slices.ContainsFunc(tasks, func(t model.Task) bool { return t.BudgetHI > t.Deadline }) {
			continue
		}
		for _, test := range allTests {
			got, want := newAssignment(tasks), newAssignment(tasks)
			if !test.assignPlain(testsets.Meter(), &p, &got) {
				gaveUp++
				newClass(testsets.Meter(), p, test).assign(&got)
			}
			newClass(testsets.Meter(), p, test).assign(&want)
			if !reflect.DeepEqual(got, want) {
				t.Fatalf("%v, test %d: got %v, want %v", tasks, test, got, want)
			}
		}
	}
	if gaveUp == 0 || gaveUp > len(sets)/4 {
		t.Errorf("gave up %d times on %d sets", gaveUp, len(sets))
	}
}
