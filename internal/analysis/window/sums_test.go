package window

import (
	"testing"

	"mcsched/internal/analysis/boxes"
	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
)

// audited is a scan that checks its shortcuts in every box that it meets, against a twin that takes every step.
type audited struct {
	*scan
	twin *scan
	t    *testing.T
}

func (a audited) Narrow(b box) (box, bool) {
	if noted := b; a.twin.narrowThresholds(&noted) && a.twin.narrowStart(&noted) {
		audited{scan: a.twin, t: a.t}.checkSums(&noted)
	}
	want := b
	wantLeft := a.twin.narrowByEveryStep(&want)
	got, left := a.scan.Narrow(b)
	if left != wantLeft || left && got != want {
		a.t.Fatalf("%v: %+v is narrowed to %+v, %v, not %+v, %v", a.tasks, b, got, left, want, wantLeft)
	}
	return got, left
}

// RuleOut also audits the boxes with a suspect.
func (a audited) RuleOut(b box) (lower, upper box, split bool) {
	for i, task := range a.hi {
		boxes.TrySuspect(a, b, i, jobOf(task, task.Count(b.Switch.Low-task.Deadline)), a.cell)
	}
	a.scan.Narrow(b)
	return a.scan.RuleOut(b)
}

// checkSums compares the sums with every task's full term.
func (a audited) checkSums(b *box) {
	b.TrimWindow(a.cell)
	var longest, window opening
	longest.setLongest(b)
	window.set(b, b.Window, movingWindow)
	var total, most demand.Ramp
	for _, task := range a.lo {
		total.Add(a.ran(task, &longest))
		most.Add(a.ran(task, &window))
	}
	for _, task := range a.hi {
		total.Add(a.totalOfHI(task, b, &longest))
		most.Add(a.mostOfHI(task, b, &window))
	}
	if a.total(b) != total || a.most(b) != most {
		a.t.Fatalf("%v in %+v: got %v and %v, not %v and %v", a.tasks, *b, a.total(b), a.most(b), total, most)
	}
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
	random := testsets.Random(16)
	counts := map[bool]int{}
	for k := range testsets.Count(20_000) {
		p := model.Problem{Tasks: testsets.SmallFitting(random, 7, 60), Tick: 1, Continuous: k%2 == 0}
		s := newScan(testsets.Meter(), p)
		_, found := boxes.FindLong(audited{s, newScan(testsets.Meter(), p), t}, s.between(0, s.lengths.End))
		counts[found]++
	}
	if len(counts) != 2 {
		t.Errorf("the cases are one-sided: %v", counts)
	}
}
