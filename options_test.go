package mcsched

import (
	"reflect"
	"testing"

	"mcsched/task"
)

// Programs may compare these with ==, or use them as the keys of a map.
var (
	_ map[task.Task]bool
	_ map[task.Time]bool
	_ map[Overheads]bool
	_ map[Quantity]bool
	_ map[Miss]bool
	_ map[ScenarioJob]bool
)

func TestEveryOptionReachesTheEngine(t *testing.T) {
	one := task.Ticks(1)
	request := reflect.ValueOf(Options{
		Time:          Discrete,
		Tick:          one,
		Step:          one,
		Overheads:     Overheads{Release: one},
		Effort:        1,
		MaxStates:     1,
		Priorities:    []string{"a"},
		OwnPriorities: true,
		AsPrinted:     true,
	}.request())
	for field, value := range request.Fields() {
		if value.IsZero() && field.Name != "ExtraTimes" {
			t.Errorf("no option sets %s", field.Name)
		}
	}
}
