package overhead

import (
	"reflect"
	"testing"

	"mcsched/task"
)

func TestEveryFieldIsListedUnderItsOwnOption(t *testing.T) {
	var o task.Overheads
	fields := Fields(&o)
	all := reflect.ValueOf(&o).Elem()
	if all.NumField() != len(fields) {
		t.Fatalf("%d of %d fields are listed", len(fields), all.NumField())
	}
	for k, field := range fields {
		name := all.Type().Field(k).Name
		if field.Time != all.Field(k).Addr().Interface() || field.Option != "Options.Overheads."+name {
			t.Errorf("%s is listed as %s", name, field.Option)
		}
	}
}

func TestAnOverheadOfZeroIsNone(t *testing.T) {
	if Any(task.Overheads{Release: task.Ticks(0)}) || !Any(task.Overheads{NonPreemptive: task.Ticks(1)}) {
		t.Error("Any must be true just if some overhead is positive")
	}
}
