package certificate

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

var (
	loweringRules = []string{RuleAfter, RuleThreshold, RuleTotal, RuleMost}
	splitRules    = []string{RuleSplitSwitch, RuleSplitThreshold, RuleSplitStart}
)

// The sizes of what is drawn. They are small enough for the oracle to visit every point.
const (
	longestPeriod = 14
	longestSwitch = 40
	longestWindow = 20
	boxesPerCheck = 10
)

// drawWorkload draws a few rows, of which the first is HI, and sometimes interference.
func drawWorkload(t *rapid.T) *Workload {
	var w Workload
	for i := range rapid.IntRange(1, 4).Draw(t, "rows") {
		r := Row{HI: i == 0 || rapid.Bool().Draw(t, "HI")}
		r.T = rapid.Int64Range(2, longestPeriod).Draw(t, "T")
		r.D = r.T - rapid.Int64Range(0, r.T-2).Draw(t, "T − D")
		r.V = r.D - rapid.Int64Range(0, r.D-1).Draw(t, "g")
		r.CL = rapid.Int64Range(1, r.V).Draw(t, "CL")
		r.CH = r.CL
		if r.HI {
			r.CH = rapid.Int64Range(r.CL, r.D).Draw(t, "CH")
		}
		w.Rows = append(w.Rows, r)
	}

	if rapid.Bool().Draw(t, "interference") {
		for range rapid.IntRange(1, 2).Draw(t, "sources") {
			period := longestPeriod - rapid.Int64Range(0, longestPeriod-4).Draw(t, "period")
			cost := rapid.Int64Range(1, period/2).Draw(t, "cost")
			w.Interference = append(w.Interference, Interference{Period: period, Cost: cost})
		}
	}
	return &w
}

func drawSpan(t *rapid.T, name string, last int64) Span {
	high := last - rapid.Int64Range(0, last).Draw(t, name+" high")
	return Span{Low: rapid.Int64Range(0, high).Draw(t, name+" low"), High: high}
}

// drawBox draws a box that need not be tidy.
func drawBox(t *rapid.T, w *Workload) Box {
	b := Box{workload: w, cell: rapid.Int64Range(0, 1).Draw(t, "e")}
	b.Switch = drawSpan(t, "t", longestSwitch)
	b.Threshold = drawSpan(t, "v", b.Switch.High)
	b.Window = longestWindow - rapid.Int64Range(0, longestWindow).Draw(t, "w")
	b.Start = drawSpan(t, "W", b.Switch.High+b.Window+1)
	return b
}

// drawTidyBox draws a tidy box, which may have rows ruled out and a suspect.
func drawTidyBox(t *rapid.T, w *Workload) (b Box, ok bool) {
	b = drawBox(t, w)
	for row := range w.Rows {
		if !b.Tidy() {
			return b, false
		}
		parts, ok := b.Apply(Step{Rule: RuleGainer, To: int64(row)})
		if ok && rapid.Bool().Draw(t, "take a case") {
			b = rapid.SampledFrom(parts).Draw(t, "case")
		}
	}
	ok = b.Tidy()
	return b, ok
}

// forTidyBoxes checks a property on many tidy boxes that are not empty.
func forTidyBoxes(t *testing.T, property func(*rapid.T, Box, oracle)) {
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorkload(t)
		for range boxesPerCheck {
			if b, ok := drawTidyBox(t, w); ok {
				property(t, b, newOracle(b))
			}
		}
	})
}

func TestTidyLosesNoCandidate(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorkload(t)
		for range boxesPerCheck {
			b := drawBox(t, w)
			o := newOracle(b)
			tidy := b
			left := tidy.Tidy()
			for _, p := range o.candidates(b) {
				if !left || !o.inBox(p, tidy) {
					t.Fatalf("%+v of %+v is not in %+v", p, b, tidy)
				}
			}
		}
	})
}

// variableOf returns the number in a box that a rule lowers.
func variableOf(b *Box, rule string) *int64 {
	switch rule {
	case RuleAfter:
		return &b.Switch.High
	case RuleThreshold:
		return &b.Threshold.High
	case RuleTotal:
		return &b.Start.High
	default:
		return &b.Window
	}
}

// checkRule applies a rule at every value of its variable in a box. It must make progress, and
// drop no point at which its condition holds. It returns how often the rule applied.
func checkRule(t *rapid.T, rule string, b Box, o oracle) (applied int) {
	mustKeep := slices.DeleteFunc(o.candidates(b), func(p point) bool {
		return !o.holds(rule, p, b.suspect)
	})

	for b.Tidy() {
		top := variableOf(&b, rule)
		lowered := b
		if variable, ok := lowered.Lower(rule, 0); ok {
			applied++
			if variable >= *top {
				t.Fatalf("%+v is not lowered; the workload is %+v", b, *b.workload)
			}
		}
		for _, p := range mustKeep {
			if o.inBox(p, b) && !o.inBox(p, lowered) {
				t.Fatalf("%+v of %+v is dropped; the workload is %+v", p, b, *b.workload)
			}
		}
		*top--
	}
	return applied
}

func TestARuleDropsOnlyPointsWhereItsConditionIsFalse(t *testing.T) {
	for _, rule := range loweringRules {
		t.Run(rule, func(t *testing.T) {
			var applied int
			forTidyBoxes(t, func(t *rapid.T, b Box, o oracle) {
				applied += checkRule(t, rule, b, o)
			})
			if applied == 0 {
				t.Error("the rule never applied")
			}
		})
	}
}

// A rule that never applied would be sound too.
func TestAtOnePointARuleIsItsCondition(t *testing.T) {
	forTidyBoxes(t, func(t *rapid.T, b Box, o oracle) {
		if b.cell == 1 || b.suspect != noJob {
			return // There the rules are only bounds.
		}
		for _, p := range o.candidates(b) {
			single := b
			single.Switch = Span{p.t, p.t}
			single.Threshold = Span{p.t - p.x, p.t - p.x}
			single.Start = Span{p.t + p.w, p.t + p.w}
			single.Window = p.w

			for _, rule := range loweringRules {
				lowered := single
				_, applies := lowered.Lower(rule, 0)
				if applies == o.holds(rule, p, noJob) {
					t.Fatalf("%s gives %t at %+v; the workload is %+v", rule, applies, p, *b.workload)
				}
			}
		}
	})
}

func TestASplitKeepsEachPointOnce(t *testing.T) {
	forTidyBoxes(t, func(t *rapid.T, b Box, o oracle) {
		step := Step{
			Rule: rapid.SampledFrom(splitRules).Draw(t, "rule"),
			To:   rapid.Int64Range(-1, b.Start.High+1).Draw(t, "to"),
		}
		parts, ok := b.Apply(step)
		if !ok {
			t.Fatalf("%+v is refused", step)
		}
		for _, p := range o.candidates(b) {
			if o.inBox(p, parts[0]) == o.inBox(p, parts[1]) {
				t.Fatalf("%+v is in both or neither of %+v", p, parts)
			}
		}
	})
}

func TestGainerKeepsEveryPointThatCarriesTheSuspect(t *testing.T) {
	forTidyBoxes(t, func(t *rapid.T, b Box, o oracle) {
		for row := range o.rows {
			parts, ok := b.Apply(Step{Rule: RuleGainer, To: int64(row)})
			if !ok {
				continue
			}
			without, with := parts[0], parts[1]
			if !slices.Contains(without.ruledOut, row) || slices.Contains(with.ruledOut, row) {
				t.Fatalf("row %d is ruled out in the wrong part of %+v", row, parts)
			}

			for _, p := range o.candidates(b) {
				if !o.inBox(p, without) {
					t.Fatalf("%+v is not in %+v", p, without)
				}
				if !o.carries(row, p) {
					continue
				}
				reach, age, _ := o.reachAndAge(row, p.t)
				pending := job{virtuallyDue: (p.t - reach) / o.fine, released: (p.t + age) / o.fine}
				if !o.inBox(p, with) || with.suspect != pending {
					t.Fatalf("%+v, which carries %+v, is not in %+v", p, pending, with)
				}
			}
		}
	})
}

// gainerFollows reports whether the rule applies to a row, in a box where each can carry one job.
func gainerFollows(w *Workload, ruledOut []int, row int64) bool {
	b := Box{
		Switch:    Span{11, 19},
		Threshold: Span{10, 10},
		Start:     Span{20, 22},
		Window:    3,
		workload:  w,
		ruledOut:  ruledOut,
	}
	_, ok := b.Apply(Step{Rule: RuleGainer, To: row})
	return ok
}

var carriedRow = Row{T: 20, D: 20, V: 10, CL: 2, CH: 8, HI: true}

func TestGainerIsRefusedUnderInterference(t *testing.T) {
	w := &Workload{Rows: []Row{carriedRow}}
	if !gainerFollows(w, nil, 0) {
		t.Error("it is refused without interference")
	}
	w.Interference = []Interference{{Period: maxTime, Cost: 1}}
	if gainerFollows(w, nil, 0) {
		t.Error("it is allowed")
	}
}

func TestGainerRulesOutOnlySoManyRows(t *testing.T) {
	w := &Workload{Rows: slices.Repeat([]Row{carriedRow}, 17)}
	var ruledOut []int
	for row := range w.Rows {
		if got, want := gainerFollows(w, ruledOut, int64(row)), row < 16; got != want {
			t.Errorf("with %d rows ruled out it gives %t", row, got)
		}
		ruledOut = append(ruledOut, row)
	}
}

func TestBusyPeriodCountsInterference(t *testing.T) {
	// 2 + 2·3 ≤ 8, but 2 + 2·3 > 7, and 2 + 3 > 4.
	w := &Workload{Rows: []Row{carriedRow}, Interference: []Interference{{Period: 6, Cost: 3}}}
	for length, want := range map[int64]bool{4: false, 5: true, 6: true, 7: false, 8: true} {
		refusal := refusalOf(func() { w.FirstBox(false, length) })
		if got := refusal == ""; got != want {
			t.Errorf("a busy period of %d: %q", length, refusal)
		}
	}
}

func TestFirstBoxHoldsAPointOfCondition3IfThereIsAny(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := drawWorkload(t)
		continuous := rapid.Bool().Draw(t, "continuous")
		var first Box
		if refusalOf(func() { first = w.FirstBox(continuous, 0) }) != "" {
			return // It is overloaded.
		}
		if first.Switch.High > longestSwitch {
			return
		}

		o := newOracle(first)
		meets := func(p point) bool {
			return o.holds(RuleAfter, p, noJob) && o.holds(RuleThreshold, p, noJob)
		}
		wide := Box{
			Switch:    Span{0, 2 * longestSwitch},
			Threshold: Span{0, 2 * longestSwitch},
			Start:     Span{0, limit},
			Window:    longestWindow,
		}
		if !slices.ContainsFunc(o.candidates(first), meets) && slices.ContainsFunc(o.candidates(wide), meets) {
			t.Fatalf("%+v is too small for %+v", first, *w)
		}
	})
}
