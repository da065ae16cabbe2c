package certificate

import "testing"

// These are the terms that random boxes seldom reach.

func twinOf(hi bool, period, deadline, virtual, budgetLO, budgetHI int64, sections ...twinSection) twinTask {
	return twinTask{HI: hi, T: period, D: deadline, V: virtual, CL: budgetLO, CH: budgetHI, sections: sections}
}

func TestRareTermsAreExact(t *testing.T) {
	const lo, hi = false, true
	for name, c := range map[string]struct {
		tasks []twinTask
		rule  string
		box   Box
		at    candidate
	}{
		"a blocker beside a near holder": {
			[]twinTask{
				twinOf(hi, 100, 100, 3, 1, 2),
				twinOf(hi, 100, 8, 8, 1, 1, twinSection{1, 0}, twinSection{2, 0}),
				twinOf(lo, 100, 10, 10, 5, 5, twinSection{1, 5}),
				twinOf(lo, 100, 50, 50, 4, 4, twinSection{2, 4}),
			},
			RuleTotal, Box{Switch: Span{8, 8}, Start: Span{10, 10}, Window: 2}, candidate{t: 8, w: 2},
		},
		"a blocker that is near at the corner": {
			[]twinTask{
				twinOf(hi, 10, 12, 12, 5, 5, twinSection{1, 5}),
				twinOf(lo, 100, 3, 3, 1, 1, twinSection{1, 0}),
			},
			RuleTotal, Box{Switch: Span{12, 12}, Threshold: Span{0, 11}, Start: Span{14, 14}, Window: 2},
			candidate{t: 12, v: 11, w: 2},
		},
		"a holder that is late only at the first t": {
			[]twinTask{
				twinOf(hi, 4, 30, 2, 2, 4, twinSection{1, 4}),
				twinOf(hi, 100, 5, 5, 1, 1, twinSection{1, 0}),
			},
			RuleTotal, Box{Switch: Span{20, 30}, Start: Span{30, 30}, Window: 10}, candidate{t: 20, w: 10},
		},
		"work before a suspect, which does not fall with w": {
			[]twinTask{twinOf(lo, 100, 20, 20, 5, 5)},
			RuleMost, Box{Switch: Span{12, 17}, Start: Span{22, 22}, Window: 10, suspect: job{15, 18}},
			candidate{t: 16, w: 6},
		},
	} {
		s := twin{tasks: c.tasks, fine: 1, suspect: c.box.suspect}
		c.box.workload = s.workload()
		bound, _ := c.box.condition(c.rule)
		got := s.allows(bound.work, *bound.variable, c.at.lengthOf(c.rule))
		if want := s.side(c.rule, c.at); got != want {
			t.Errorf("%s: got %d, want %d", name, got, want)
		}
	}
}

// The threshold is 10 and the setter's tardiness 4, so the overrun must fit in 6.
func TestTheThresholdsSupplyIsShorterByTheTardiness(t *testing.T) {
	for overrun, fits := range map[int64]bool{6: true, 7: false} {
		setter := twinOf(true, 100, 20, 10, 1, 1+overrun)
		setter.tardiness = 4
		b := Box{Switch: Span{11, 11}, Threshold: Span{10, 10}, Start: Span{20, 20}, Window: 9}
		b.workload = twin{tasks: []twinTask{setter}, fine: 1}.workload()
		if next, ok := b.Lower(RuleThreshold, 0); ok != fits || ok && next != 9 {
			t.Errorf("an overrun of %d leads to %d, %t", overrun, next, ok)
		}
	}
}
