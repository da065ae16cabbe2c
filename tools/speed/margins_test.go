package main

import (
	"fmt"
	"testing"
)

func TestALongerPeriodAndASmallerBudgetAreBothWorse(t *testing.T) {
	const layout = `{"all_budgets":%v,"hi_budgets":2,"limits":[
		{"max_wcet_lo":{"value":%v},"max_wcet_hi":{"value":10},"min_period":{"value":%v}},
		{"max_wcet_lo":{"value":10},"min_period":{"value":%v}}]}`
	got, err := compareFigures(fmt.Appendf(nil, layout, 2, 10, 10, 10), fmt.Appendf(nil, layout, 1.9, 9, 20, 5))
	if text := fmt.Sprintln(got...); err != nil || text != "0.950 0.500 1.000 2 of 5\n" {
		t.Errorf("got %q, %v", text, err)
	}
	if _, err := compareFigures(fmt.Appendf(nil, layout, 2, 10, 10, 10), []byte(`{}`)); err == nil {
		t.Error("missing limits were compared")
	}
}
