package general

import (
	"testing"

	"mcsched/internal/analysis/boxes"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

// audited is a scan that checks its shortcuts in every box that it meets, against a twin that has none.
type audited struct {
	*scan
	twin *scan
	t    *testing.T
}

func (a audited) Narrow(b box) (box, bool) {
	want := b
	wantLeft := a.twin.narrowByEveryStep(&want)
	got, left := a.scan.Narrow(b)
	if left != wantLeft || left && got != want {
		a.t.Fatalf("%v: %+v is narrowed to %+v, %v, not %+v, %v", a.tasks, b, got, left, want, wantLeft)
	}
	if left && a.afterSumsOf(&got) != a.twin.afterSumsOf(&got) {
		a.t.Fatalf("%v: the sums for (3) differ in %+v", a.tasks, got)
	}
	if left && a.most(&got) != a.twin.most(&got) {
		a.t.Fatalf("%v: the sums for (1) differ in %+v", a.tasks, got)
	}
	if left && a.blockingWork() == 0 && a.totalUnblocked(&got) != a.twin.total(&got) {
		a.t.Fatalf("%v: the sums for (2) differ in %+v", a.tasks, got)
	}
	return got, left
}

func (s *scan) afterSumsOf(b *box) afterSwitch {
	sum, _ := s.afterSums(b)
	return sum
}

// RuleOut also audits the boxes with a suspect.
func (a audited) RuleOut(b box) (lower, upper box, split bool) {
	for place, i := range a.running {
		due := a.due(i, a.fresh(i, b.Switch.Low))
		suspect := boxes.Job{VirtuallyDue: due, Released: due + spanLO(&a.tasks[i])}
		boxes.TrySuspect(a, b, place, suspect, a.cell+a.tardiness[i])
	}
	a.scan.Narrow(b)
	return a.scan.RuleOut(b)
}

// narrowByEveryStep is narrow without its shortcuts.
func (s *scan) narrowByEveryStep(b *box) bool {
	for {
		before := *b
		b.Switch.High = min(b.Switch.High, b.Start.High-1)
		if !s.narrowSwitch(b) || !s.narrowThresholds(b) || !s.narrowStart(b) {
			return false
		}
		if b.Start.High < before.Start.High {
			continue
		}
		longestWindow, _ := b.LongestWindow()
		if !s.narrowWindow(b) {
			return false
		}
		if b.Window == longestWindow && (!b.Single() || *b == before) {
			return true
		}
	}
}

func TestShortcutsChangeNoSumAndNoBox(t *testing.T) {
	t.Parallel()
	counts := map[bool]int{}
	for seed := range uint64(testsets.Count(15_000)) {
		random := testsets.Random(seed)
		features := testsets.SomeFeatures(random)
		if seed%3 > 0 {
			features &= model.LongDeadlines | model.Jitter
		}
		if seed%3 == 1 {
			features = 0
		}
		system := testsets.SmallModeSystem(random, features|model.DegradedService, 6, 40)
		p := discrete(system)
		p.Continuous = seed%2 == 0
		premises := newSystem(testsets.Meter(), p)
		if _, ok := premises.checkPremises(false); !ok {
			continue
		}
		s, twin := newScan(premises), newScan(premises)
		twin.pendsOnce = false
		for i := range twin.usual {
			twin.usual[i].isUsual = false
		}
		_, found := boxes.FindLong(audited{s, twin, t}, s.between(0, s.lengths.End))
		counts[found]++
	}
	t.Log(counts)
	if len(counts) != 2 {
		t.Errorf("the cases are one-sided: %v", counts)
	}
}
