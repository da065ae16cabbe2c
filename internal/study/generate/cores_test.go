package generate_test

import (
	"maps"
	"math"
	"reflect"
	"strings"
	"testing"

	"mcsched/internal/model"
	. "mcsched/internal/study/generate"
)

func drawWith(t *testing.T, settings Settings, k uint64) model.System {
	t.Helper()
	recipe, err := settings.Recipe()
	if err != nil {
		t.Fatal(err)
	}
	system, err := recipe.System(1, k)
	if err != nil {
		t.Fatal(err)
	}
	for _, task := range system.Tasks {
		if task.BudgetLO < 1 || !inOrder(task.BudgetLO, task.BudgetHI, task.Deadline) || task.Deadline > task.Period {
			t.Fatalf("%v: %v does not fit one core", settings, task)
		}
	}
	return system
}

func utilisations(tasks model.Set) (inLO, inHI float64) {
	for _, task := range tasks {
		inLO += float64(task.BudgetLO) / float64(task.Period)
		if task.HI {
			inHI += float64(task.BudgetHI) / float64(task.Period)
		}
	}
	return inLO, inHI
}

func TestOneCoreGivesTheSetsOfNoCores(t *testing.T) {
	for generator := range Defaults {
		plain := Settings{"generator": generator, "interrupts": "2"}
		onOne := maps.Clone(plain)
		onOne["cores"] = "1"
		for k := range uint64(20) {
			if got, want := drawWith(t, onOne, k), drawWith(t, plain, k); !reflect.DeepEqual(got, want) {
				t.Fatalf("%s: got %v, want %v", generator, got, want)
			}
		}
	}
}

func TestTheUtilisationIsForEachCore(t *testing.T) {
	for _, c := range []struct {
		settings    Settings
		tasks       int
		utilisation float64
	}{
		{Settings{"generator": "uunifast", "cores": "4"}, 80, 3.2},
		{Settings{"generator": "uunifast", "cores": "4", "tasks": "8", "max_factor": "4"}, 8, 3.2},
		{Settings{"generator": "automotive", "cores": "8", "tasks_per_core": "3", "min_deadline": "0"}, 24, 6.4},
		{Settings{"generator": "uunifast", "cores": "64", "tasks": "1000", "utilisation": "0.85"}, 1000, 54.4},
		// Discarding would never end for these. In the last, every task is as heavy as it can be.
		{Settings{"generator": "uunifast", "cores": "64", "tasks": "80"}, 80, 51.2},
		{Settings{"generator": "uunifast", "cores": "4", "tasks": "4", "utilisation": "0.75"}, 4, 3},
	} {
		c.settings["unit"] = "ns"
		for k := range uint64(20) {
			tasks := drawWith(t, c.settings, k).Tasks
			if inLO, _ := utilisations(tasks); len(tasks) != c.tasks || math.Abs(inLO-c.utilisation) > 1e-4 {
				t.Fatalf("%v: set %d has %d tasks and a utilisation of %v", c.settings, k, len(tasks), inLO)
			}
		}
	}
}

func TestThePapersLoadIsForEachCore(t *testing.T) {
	for k := range uint64(10) {
		tasks := drawWith(t, Settings{"cores": "4", "load": "0.8", "band": "0.025"}, k).Tasks
		if got := load(tasks) / 4; got > 0.8+1e-9 || got < 0.775-0.001 {
			t.Fatalf("%v has a load of %v for each core", tasks, got)
		}
	}
	if tasks := drawWith(t, Settings{"cores": "4", "tasks_per_core": "3"}, 0).Tasks; len(tasks) != 12 {
		t.Errorf("got %d tasks, want 12", len(tasks))
	}
}

func TestEkbergYisTargetIsForEachCore(t *testing.T) {
	for k := range uint64(50) {
		inLO, inHI := utilisations(drawWith(t, Settings{"generator": "ekberg-yi", "cores": "8"}, k).Tasks)
		if math.Abs((inLO+inHI)/2/8-0.8) > 0.005+1e-9 || max(inLO, inHI)/8 > 0.99 {
			t.Fatalf("set %d has utilisations %v and %v", k, inLO, inHI)
		}
	}
}

func TestTheInterruptLoadIsForEachCore(t *testing.T) {
	settings := Settings{"generator": "uunifast", "cores": "8", "interrupts": "3", "interrupt_load": "0.3"}
	for k := range uint64(20) {
		var all float64
		for _, interrupt := range drawWith(t, settings, k).Interrupts {
			if interrupt.Cost > interrupt.Period {
				t.Fatalf("%+v does not fit one core", interrupt)
			}
			all += float64(interrupt.Cost) / float64(interrupt.Period)
		}
		if all > 2.4 || all < 2.39 {
			t.Fatalf("the interrupts of set %d take %v", k, all)
		}
	}
}

func TestFaultsWithCoresAreNamed(t *testing.T) {
	for _, c := range []struct {
		settings Settings
		want     string
	}{
		{Settings{"cores": "0"}, "a whole number from 1 to 1024"},
		{Settings{"tasks_per_core": "3"}, "no effect without cores"},
		{Settings{"cores": "2", "tasks": "4", "tasks_per_core": "2"}, "give only one"},
		{Settings{"cores": "2", "max_period": "1e9"}, "max_period times cores"},
		{Settings{"cores": "2", "tasks": "91"}, "always exceed the load"},
		{Settings{"cores": "64", "interrupts": "3"}, "some interrupt would need more than one core"},
		{Settings{"generator": "ekberg-yi", "cores": "2", "tasks_per_core": "2"}, `no parameter "tasks_per_core"`},
		{Settings{"generator": "ekberg-yi", "cores": "1024", "max_budget": "1", "utilisation": "0.5"}, "at most 10000"},
		{Settings{"generator": "uunifast", "cores": "1000"}, "20000 tasks on all cores"},
		{Settings{"generator": "uunifast", "cores": "4", "tasks": "4"}, "some task would need more than one core"},
	} {
		recipe, err := c.settings.Recipe()
		if err == nil {
			_, err = recipe.System(1, 0)
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want %q", c.settings, err, c.want)
		}
	}
}
