package taskfile

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"mcsched/internal/testsets"
	"mcsched/task"
)

// drawSystem returns a table for several processors, in which much depends on the other rows.
func drawSystem(random *rand.Rand) (string, Options) {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	var options Options
	scales := [][]string{{"level", "LO", "HI"}, {"DAL", "D", "C", "B", "A"}, {"ASIL", "QM", "B", "D"},
		{"level", "low", "medium", "high"}, {"level", "0", "1"}, {"level", "x", "y", "z"}}
	scale := scales[random.IntN(len(scales))]
	levels := scale[1:]
	switch random.IntN(4) {
	case 0:
		options.Levels = levels
	case 1:
		options.HILevels = levels[1:]
	}
	options.Keep = [][]string{nil, nil, {"all"}, {"t0"}}[random.IntN(4)]
	options.HIFactor = pick("", "", "", "2")
	extras := map[string][]string{
		"": {""}, "priority": {"1", "2", "3", "", "top"}, "P": {"1", "2", "3", ""}, "jitter": {"0", "", "1", "0,5"},
		"non_preemptive": {"", "", "1", "2", "true"}, "offset": {"0", "1", "2", "late"},
		"wcet_degraded": {"", "", "1"}, "interrupt": {"", "", "true"}, "locks": {"", "own#", "own#:1"},
	}
	extra := pick("", "", "priority", "P", "jitter", "non_preemptive", "offset", "wcet_degraded", "interrupt", "locks")
	budgets := pick("wcet", "wcet list", "wcet_lo;wcet_hi")
	unit := pick("", "ms")

	lines := []string{fmt.Sprintf("name;core;%s;period;%s;%s", scale[0], strings.TrimSuffix(budgets, " list"), extra)}
	cores := 2 + random.IntN(2)
	for i := range cores + random.IntN(5) {
		core, rank := fmt.Sprint(i%cores), random.IntN(len(levels))
		budget := "2" + unit
		switch budgets {
		case "wcet list":
			budget = "[" + strings.Join([]string{"2", "3", "4", "5"}[:rank+1], unit+", ") + unit + "]"
		case "wcet_lo;wcet_hi":
			budget += ";" + pick("2", "3") + unit
		}
		name := fmt.Sprint("t", i/(1+random.IntN(2)*(cores-1)))
		if i >= cores {
			name = fmt.Sprint("t", i)
		}
		cell := strings.ReplaceAll(pick(extras[extra]...), "#", core)
		if isDigits(cell) && extra != "priority" && extra != "P" && extra != "non_preemptive" {
			cell += unit
		}
		period := pick("20", "30", "40", "50", "60", "70", "80", "1.500") + unit
		lines = append(lines, strings.Join([]string{name, core, levels[rank], period, budget, cell}, ";"))
	}
	return strings.Join(lines, "\n"), options
}

// asOwnSet leaves out the names that only the whole has: those of its levels, and a task's qualifier.
func asOwnSet(set task.Set, processor string) task.Set {
	set.Levels, set.Tasks = nil, slices.Clone(set.Tasks)
	for i := range set.Tasks {
		set.Tasks[i].Name = strings.TrimSuffix(set.Tasks[i].Name, "@"+processor)
	}
	return set
}

func TestEachProcessorOfTheWholeIsTheSetThatIsPicked(t *testing.T) {
	random := testsets.Random(15)
	var compared, withOwnModes, refused int
	for range testsets.Count(1500) {
		input, options := drawSystem(random)
		whole, err := ReadOne(strings.NewReader(input), options)
		if err != nil {
			if strings.Contains(err.Error(), "among all") {
				refused++
			}
			continue
		}
		if slices.Contains(whole.Set.Notes, "Each processor has modes only for the levels of its own tasks.") {
			withOwnModes++
		}
		for _, format := range []string{"csv", "json"} {
			if _, err := whole.EncodeChecked(format); err != nil {
				t.Errorf("%s\n%+v: %v", input, options, err)
			}
		}
		for _, processor := range whole.Set.Processors() {
			own := options
			own.Processor = processor
			picked, err := ReadOne(strings.NewReader(input), own)
			if err != nil && slices.Equal(own.Keep, []string{"t0"}) {
				own.Keep = nil // The task is on another.
				picked, err = ReadOne(strings.NewReader(input), own)
			}
			if err != nil {
				continue
			}
			compared++
			part := whole.Set.On(processor)
			if err := requireSame(asOwnSet(part, processor), asOwnSet(picked.Set, processor)); err != nil {
				t.Fatalf("%s\n%+v: %v\n%+v\n%+v", input, own, err, part.Tasks, picked.Set.Tasks)
			}
		}
	}
	if compared == 0 || withOwnModes == 0 || refused == 0 {
		t.Errorf("%d compared, %d with their own modes, %d refused; want some of each", compared, withOwnModes, refused)
	}
	t.Logf("%d compared, %d with their own modes, %d refused", compared, withOwnModes, refused)
}

// FuzzProcessors requires that a table for several processors is refused, or survives being written.
func FuzzProcessors(f *testing.F) {
	const seeds = 20
	random := testsets.Random(16)
	for range seeds {
		input, _ := drawSystem(random)
		f.Add(input)
	}
	f.Fuzz(func(t *testing.T, input string) {
		file, err := ReadOne(strings.NewReader(input), Options{})
		if err != nil || len(file.Set.Processors()) < 2 {
			return
		}
		if _, err := file.EncodeChecked("json"); err != nil {
			t.Fatal(err)
		}
	})
}
