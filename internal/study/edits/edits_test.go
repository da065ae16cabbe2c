package edits

import (
	"reflect"
	"slices"
	"testing"

	"mcsched/internal/testsets"
	"mcsched/task"
)

func ms(count int64) task.Time { return task.Of(count, task.Millisecond) }

func light(name string, period int64) task.Task {
	return task.Task{Name: name, Period: ms(period), BudgetLO: ms(1)}
}

func setOf(tasks ...task.Task) task.Set { return task.Set{Tasks: tasks} }

// others has, for each type of the model, a value that no field of the set below has.
var others = []any{
	"other", ms(7), task.Largest, task.PriorityOf(3), task.LO, []string{"x", "y", "z"},
	task.SectionsOf(task.Section{Resource: "bus", Length: ms(1)}), task.ModesOf(task.Mode{Budget: ms(2)}),
	map[string]task.Time{"core0": ms(1)}, []task.Task{light("b", 10)},
}

// eachChange changes one field at a time, within structs too.
func eachChange(t *testing.T, value reflect.Value, path string, visit func(path string)) {
	was := reflect.ValueOf(value.Interface())
	at := slices.IndexFunc(others, func(other any) bool { return reflect.TypeOf(other) == value.Type() })
	switch {
	case at >= 0:
		value.Set(reflect.ValueOf(others[at]))
	case value.Kind() == reflect.Bool:
		value.SetBool(!value.Bool())
	case value.Kind() == reflect.Struct:
		for i := range value.NumField() {
			switch field := value.Type().Field(i); {
			case field.IsExported():
				eachChange(t, value.Field(i), path+"."+field.Name, visit)
			case field.Name != "wholeUnit": // Units are no change.
				t.Errorf("%s.%s is hidden; add a value of its owner to others", path, field.Name)
			}
		}
		return
	default:
		t.Fatalf("%s has a new type; add a value of it to others", path)
	}
	visit(path)
	value.Set(was)
}

func TestNoFieldOfTheModelIsOverlooked(t *testing.T) {
	base := func() task.Set {
		set := setOf(task.Task{Name: "a", Criticality: task.HI, Period: ms(10), BudgetLO: ms(1), BudgetHI: ms(3)})
		set.Name, set.ProvedWith.Discrete = "base", true
		return set
	}
	old, new := base(), base()
	if !Between(old, new).None() {
		t.Fatal("a set differs from itself")
	}
	var visited []string
	visit := func(path string) {
		visited = append(visited, path)
		if Between(old, new).None() && OnlyIn(new.Notes, old.Notes) == nil {
			t.Errorf("a change to %s is overlooked", path)
		}
	}
	eachChange(t, reflect.ValueOf(&new.Tasks[0]).Elem(), "Task", visit)
	eachChange(t, reflect.ValueOf(&new).Elem(), "Set", visit)
	if !slices.Contains(visited, "Task.Jitter") || !slices.Contains(visited, "Set.ProvedWith.Overheads.Release") {
		t.Errorf("only %v were changed", visited)
	}
}

func TestNoFieldOfAModeOrASectionIsOverlooked(t *testing.T) {
	mode, section := task.Mode{Budget: ms(2)}, task.Section{Resource: "bus", Length: ms(1)}
	build := func() task.Set {
		own := light("a", 10).WithBudgets(ms(1), ms(2), ms(8))
		own.Middle, own.Sections = task.ModesOf(mode), task.SectionsOf(section)
		return setOf(own)
	}
	old := build()
	for _, part := range []any{&mode, &section} {
		eachChange(t, reflect.ValueOf(part).Elem(), reflect.TypeOf(part).String(), func(path string) {
			if Between(old, build()).None() {
				t.Errorf("a change to %s is overlooked", path)
			}
		})
	}
}

func TestSpellingAndOrderAreNoChange(t *testing.T) {
	bus, log := task.Section{Resource: "bus", Length: ms(1)}, task.Section{Resource: "log", Length: ms(1)}
	random := testsets.Random(1)
	for range 50 {
		var old, new task.Set
		for i := range 6 {
			own := light([]string{"a", "b", "c", "", "", ""}[i], 10+random.Int64N(3))
			own.Sections, own.DegradedPeriod = task.SectionsOf(bus, log), ms(40)
			old.Tasks = append(old.Tasks, own)
			own.Period = own.Period.In(task.Microsecond)
			own.Deadline, own.BudgetHI, own.DegradedBudget = own.Period, own.BudgetLO, own.BudgetLO
			own.Sections, own.Jitter = task.SectionsOf(log, bus), ms(0)
			new.Tasks = slices.Insert(new.Tasks, random.IntN(i+1), own)
		}
		if found := Between(old, new); !found.None() {
			t.Fatalf("got %+v", found)
		}
	}
}

func TestTasksArePairedByNameAndThenByValues(t *testing.T) {
	moved := light("after", 20)
	moved.Processor = "core1"
	old := setOf(light("gone", 30), light("before", 20), light("same", 10), light("", 50))
	new := setOf(light("same", 20), moved, light("", 60), light("fresh", 40))
	want := []Pair{
		{Old: 2, New: 0, Values: []Value{{"period", "10 ms", "20 ms"}}},
		{Old: 1, New: 1, Renamed: true, Values: []Value{{"processor", "", "core1"}}},
		{Old: 3, New: 2, Values: []Value{{"period", "50 ms", "60 ms"}}},
		{Old: Absent, New: 3, Values: []Value{
			{"criticality", "", "LO"}, {"period", "", "40 ms"}, {"wcet_lo", "", "1 ms"},
		}},
		{Old: 0, New: Absent, Values: []Value{
			{"criticality", "LO", ""}, {"period", "30 ms", ""}, {"wcet_lo", "1 ms", ""},
		}},
	}
	if got := Between(old, new).Pairs; !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v", got)
	}
}

func TestASentenceIsKnownInAnyOrderOfItsNames(t *testing.T) {
	old := []string{`Waived: "a", "b".`, "The comment on line 3 is no task."}
	new := []string{`Before conversion: Waived: "b", "a".`, "The comment on line 4 is no task.", `Waived: "a", "c".`}
	if got := OnlyIn(new, old); !slices.Equal(got, new[2:]) {
		t.Errorf("got %q", got)
	}
}
