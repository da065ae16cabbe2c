package generate_test

import (
	"crypto/sha256"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"mcsched/internal/model"
	. "mcsched/internal/study/generate"
)

var everyFeature = Settings{
	"long_share": "0.25", "jitter_share": "0.5", "interrupts": "3", "interrupt_jitter": "0.5", "resources": "4",
	"non_preemptive_share": "0.1", "stretch_share": "0.2", "blocking_share": "0.3",
}

func recipeOf(t *testing.T, parts ...Settings) Recipe {
	t.Helper()
	settings := Settings{}
	for _, part := range parts {
		maps.Copy(settings, part)
	}
	recipe, err := settings.Recipe()
	if err != nil {
		t.Fatal(err)
	}
	return recipe
}

func systemOf(t *testing.T, recipe Recipe, k uint64) model.System {
	t.Helper()
	system, err := recipe.System(1, k)
	if err != nil {
		t.Fatal(err)
	}
	return system
}

func TestEveryGeneratorAddsTheFeaturesWithinTheirRanges(t *testing.T) {
	for name := range Defaults {
		recipe := recipeOf(t, everyFeature, Settings{"generator": name})
		var seen model.Features
		for k := range uint64(100) {
			s := systemOf(t, recipe, k)
			plain, _ := recipe.Draw(1, k)
			seen |= s.Features()
			if fault := outOfRange(recipe.General, plain, s); fault != "" {
				t.Fatalf("%s: %s in %v", name, fault, s)
			}
		}
		if !seen.Has(model.GeneralModel) || recipe.General.Features() != model.GeneralModel {
			t.Errorf("%s drew the features %b, and promised %b", name, seen, recipe.General.Features())
		}
	}
}

func outOfRange(g General, plain model.Set, s model.System) string {
	for i, t := range s.Tasks {
		switch {
		case t.Period != plain[i].Period || t.BudgetLO != plain[i].BudgetLO || t.BudgetHI != plain[i].BudgetHI:
			return "another period or budget"
		case t.Deadline != plain[i].Deadline && !inOrder(t.Period+1, t.Deadline, 2*t.Period):
			return "a deadline"
		case t.Jitter > max(1, t.Period/10) || t.Jitter+t.BudgetHI > t.Deadline:
			return "a jitter"
		case t.Blocking > g.MaxBlocking:
			return "a blocking"
		}
	}
	users := make([]int, g.Resources+1)
	for _, section := range s.Sections {
		users[section.Resource]++
		if !inOrder(1, section.Length, min(g.MaxSection, s.Tasks[section.Task].BudgetLO)) {
			return "a section"
		}
	}
	if slices.Min(users[1:]) < min(2, len(s.Tasks)) {
		return "a resource that is not shared"
	}
	var load float64
	for _, interrupt := range s.Interrupts {
		load += float64(interrupt.Cost) / float64(interrupt.Period)
	}
	if len(s.Interrupts) != g.Interrupts || load > 0.05 || load < 0.045 {
		return fmt.Sprint("an interrupt load of ", load)
	}
	return ""
}

func TestAShareIsExactWhereItCanBeAndOtherwiseOnAverage(t *testing.T) {
	withJitter := func(tasks, share string, sets uint64) (count int) {
		recipe := recipeOf(t, Settings{"generator": "uunifast", "tasks": tasks, "hi_share": "0", "jitter_share": share})
		for k := range sets {
			for _, task := range systemOf(t, recipe, k).Tasks {
				count += int(min(1, task.Jitter))
			}
		}
		return count
	}
	if got := withJitter("100", "0.5", 1); got != 50 {
		t.Errorf("%d of 100 tasks have jitter, want 50", got)
	}
	if got := withJitter("3", "0.1", 2000); got < 540 || got > 660 {
		t.Errorf("%d of 6000 tasks have jitter, want about 600", got)
	}
}

func TestVaryingOneFeatureChangesNoOther(t *testing.T) {
	base := Settings{"generator": "uunifast"}
	less := recipeOf(t, base, everyFeature)
	more := recipeOf(t, base, everyFeature, Settings{"jitter_share": "0.9"})
	for k := range uint64(20) {
		a, b := systemOf(t, less, k), systemOf(t, more, k)
		for i := range a.Tasks {
			if a.Tasks[i].Jitter == 0 {
				b.Tasks[i].Jitter = 0
			}
		}
		if !reflect.DeepEqual(a, b) {
			t.Fatalf("more than added jitter parts\n%v from\n%v", a, b)
		}
	}
}

// Stored experiments draw their sets again, so this digest must never change.
func TestTheFeaturesAreDrawnAsTheyAlwaysWere(t *testing.T) {
	digest := sha256.New()
	for _, name := range slices.Sorted(maps.Keys(Defaults)) {
		for k := range uint64(20) {
			s := systemOf(t, recipeOf(t, everyFeature, Settings{"generator": name}), k)
			for _, task := range s.Tasks {
				fmt.Fprintln(digest, task.Deadline, task.Jitter, task.Blocking, task.NonPreemptive)
			}
			for _, interrupt := range s.Interrupts {
				fmt.Fprintln(digest, interrupt.Period, interrupt.Cost, interrupt.Jitter)
			}
			for _, section := range s.Sections {
				fmt.Fprintln(digest, section.Task, section.Resource, section.Length)
			}
		}
	}
	if got, want := fmt.Sprintf("%.8x", digest.Sum(nil)), "f300c16cd9240914"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestPriorities(t *testing.T) {
	tasks := model.Set{model.LO(5, 5, 1), model.HI(9, 9, 1, 2), model.LO(8, 3, 1), model.HI(9, 5, 1, 2)}
	for name, want := range map[string][]int{
		"none":                  nil,
		"deadline-monotonic":    {2, 4, 1, 3},
		"rate-monotonic":        {1, 3, 2, 4},
		"criticality-monotonic": {4, 2, 3, 1},
	} {
		if got := recipeOf(t, Settings{"priorities": name}).Order.Priorities(tasks); !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}

func TestFaultyFeaturesAreRefused(t *testing.T) {
	for says, settings := range map[string]Settings{
		"no effect without jitter_share": {"max_jitter": "0.2"},
		"from 0 to 100":                  {"interrupts": "101"},
		"max_deadline is":                {"long_share": "1", "max_deadline": "1"},
		"max_section is":                 {"resources": "1", "max_section": "1us"},
		"whole number of us":             {"generator": "uunifast", "resources": "1", "max_section": "1ns"},
		"rate-monotonic":                 {"priorities": "random"},
		"tasks and interrupts":           {"generator": "uunifast", "tasks": "10000", "interrupts": "1"},
	} {
		if _, err := settings.Recipe(); err == nil || !strings.Contains(err.Error(), says) {
			t.Errorf("%v: got %v, want %q", settings, err, says)
		}
	}
}
