package task

import (
	"strings"
	"testing"
)

func TestValidate(t *testing.T) {
	for want, change := range map[string]func(*Task){
		"":                    func(k *Task) { k.BudgetLO, k.BudgetHI = Ticks(0), Ticks(0) },
		"missing period":      func(k *Task) { k.Period = Time{} },
		"period is zero":      func(k *Task) { k.Period = Ticks(0) },
		"negative":            func(k *Task) { k.Deadline = Ticks(-1) },
		"out of range":        func(k *Task) { k.Period = Ticks(1).Shift(1000) },
		"unit missing":        func(k *Task) { k.Period = Of(10, Millisecond) },
		"time, wcet_lo":       func(k *Task) { k.BudgetLO = Time{} },
		"needs wcet_hi":       func(k *Task) { k.BudgetHI = Time{} },
		"budgets reversed":    func(k *Task) { k.BudgetLO = Ticks(3) },
		"wcet_lo is zero":     func(k *Task) { k.BudgetLO = Ticks(0) },
		"beyond the deadline": func(k *Task) { k.VirtualDeadline = Ticks(11) },
		"unknown criticality": func(k *Task) { k.Criticality = 7 },
		"duplicate name":      func(k *Task) { k.Name = "task1" },
	} {
		valid := Task{Criticality: HI, Period: Ticks(10), BudgetLO: Ticks(1), BudgetHI: Ticks(2)}
		set := Set{Tasks: []Task{valid, valid}}
		change(&set.Tasks[1])
		err := set.Validate()
		if want == "" && err != nil {
			t.Errorf("got %v, want no error", err)
		}
		if want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if (Set{}).Validate() == nil || (Set{Tasks: make([]Task, MaxTasks+1)}).Validate() == nil {
		t.Error("accepted no tasks, or too many")
	}
}
