package mcsched_test

import (
	"context"
	"math"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"mcsched"
	"mcsched/internal/testsets"
	"mcsched/internal/work/progress"
	"mcsched/report"
	"mcsched/task"
)

func endingAfter(ctx context.Context, looks int64) endingContext {
	ending := endingContext{ctx, new(atomic.Int64)}
	ending.left.Store(looks)
	return ending
}

// atEachStop makes a call that is stopped after ever more looks at its context, at about so many points.
func atEachStop(t *testing.T, points int, call func(context.Context)) {
	whole := endingAfter(t.Context(), math.MaxInt64)
	call(whole)
	looks := math.MaxInt64 - whole.left.Load()
	for stop := int64(0); stop <= looks; stop += 1 + min(stop/2, looks/int64(points)) {
		call(endingAfter(t.Context(), stop))
	}
}

func lacks(p *mcsched.Partial, part string) bool { return p != nil && slices.Contains(p.Missing, part) }

func textOf[A report.Answer](set task.Set, answer A) string {
	var text strings.Builder
	report.Text(&text, set, answer)
	return strings.Join(strings.Fields(text.String()), " ")
}

func stoppableSets(t *testing.T) map[string]task.Set {
	const tight = "a,%,HI,10,8,2,4\nb,%,HI,20,20,3,7\nc,%,LO,12,12,3,\nd,%,LO,30,25,4,\n"
	on := func(processor, rows string) string {
		return strings.ReplaceAll(rows, ",%", processor+","+processor)
	}
	failing := strings.Replace(tight, "3,7", "3,13", 1)
	return map[string]task.Set{
		"passing":     setOfPlacedRows(t, "", on("p", tight)),
		"failing":     setOfPlacedRows(t, "", on("p", failing)),
		"two passing": setOfPlacedRows(t, "", on("p", tight)+on("q", strings.Replace(tight, "2,4", "2,5", 1))),
		"one fails":   setOfPlacedRows(t, "", on("p", tight)+on("q", failing)),
		"levels":      threeLevels(),
	}
}

// comparePartial requires that a part is as in the whole margins unless it is named as missing.
func comparePartial(t *testing.T, set task.Set, m, whole mcsched.Margins) {
	t.Helper()
	for part, pair := range map[string][2]any{
		progress.Verdict:    {m.Verdict, whole.Verdict},
		progress.AllBudgets: {m.All, whole.All},
		progress.HIBudgets:  {m.HI, whole.HI},
		progress.LOService:  {m.Service, whole.Service},
		progress.Limits:     {m.Limits, whole.Limits},
		progress.Changes:    {m.Changes, whole.Changes},
	} {
		if !lacks(m.Partial, part) && !reflect.DeepEqual(pair[0], pair[1]) {
			t.Fatalf("%s is %+v and not %+v, but %+v", part, pair[0], pair[1], m.Partial)
		}
	}
	if !lacks(m.Partial, progress.Details) && (m.Robust != whole.Robust || !reflect.DeepEqual(m.Tasks, whole.Tasks)) {
		t.Fatalf("the deadlines differ, but %+v", m.Partial)
	}
	for _, limits := range m.Limits {
		if !slices.Contains(whole.Limits, limits) {
			t.Fatalf("a whole run has no %+v", limits)
		}
	}
	for _, change := range m.Changes {
		requireProved(t, set, change)
	}

	for part, claim := range map[string]struct {
		figure  mcsched.Quantity
		changed func() task.Set
	}{
		progress.AllBudgets: {m.AllBudgets, func() task.Set { return scaled(set, m.AllBudgets.Rat()) }},
		progress.HIBudgets:  {m.HIBudgets, func() task.Set { return withHIBudgets(set, m.HIBudgets.Rat()) }},
		progress.LOService:  {m.LOService, func() task.Set { return withShare(set, m.LOService.Rat()) }},
	} {
		if !lacks(m.Partial, part) || !claim.figure.Given() {
			continue
		}
		if !claim.figure.Positive() || !proves(t, claim.changed(), mcsched.Options{}) {
			t.Fatalf("%s is %s, which is not proved", part, claim.figure)
		}
	}
}

var claimsOfNone = []string{"No factor on", "No single change", "No share", "none is tried", "No task can"}

func TestStoppedMarginsAreProvedAndSayWhatTheyLack(t *testing.T) {
	seen := map[string]bool{}
	for name, set := range stoppableSets(t) {
		whole := margins(t, set)
		atEachStop(t, testsets.Count(16), func(ctx context.Context) {
			m, err := mcsched.Margin(ctx, set, mcsched.Options{Workers: 1})
			if (err != nil) != (m.Partial != nil) || m.Verdict == "" {
				t.Fatalf("%s: %v comes with %+v", name, err, m.Partial)
			}
			comparePartial(t, set, m, whole)
			for k, own := range m.Processors {
				comparePartial(t, set.On(own.Name), own, whole.Processors[k])
			}
			if m.Partial == nil {
				return
			}
			seen[m.Partial.Missing[0]] = true
			text := textOf(set, m)
			for _, claim := range claimsOfNone {
				if strings.Contains(text, claim) && !strings.Contains(textOf(set, whole), claim) {
					t.Fatalf("%s: it says %q: %s", name, claim, text)
				}
			}
			if !strings.HasSuffix(text, m.Partial.Message) {
				t.Fatalf("%s: it is not marked: %s", name, text)
			}
		})
	}
	for _, first := range []string{progress.Verdict, progress.Details, progress.Limits, progress.Changes} {
		if !seen[first] {
			t.Errorf("no run was stopped at %s", first)
		}
	}
}

func TestTheOverallFactorsComeFirstAndStartTheText(t *testing.T) {
	for name, set := range stoppableSets(t) {
		for _, workers := range []int{1, 4} {
			var start strings.Builder
			ctx, stop := context.WithCancel(t.Context())
			ctx = progress.WithPreview(ctx, func(m mcsched.Margins) {
				report.Overall(&start, m)
				stop()
			})
			options := mcsched.Options{Workers: workers, MinMargin: "1.01"}
			stopped, _ := mcsched.Margin(ctx, set, options)
			whole, _ := mcsched.Margin(t.Context(), set, options)
			for _, m := range []mcsched.Margins{stopped, whole} {
				var text strings.Builder
				report.Text(&text, set, m)
				if start.Len() == 0 || !strings.HasPrefix(text.String(), start.String()) {
					t.Errorf("%s:\n%s\ndoes not start\n%s", name, &start, &text)
				}
			}
			if workers == 1 && (stopped.Partial.Missing[0] != progress.LOService || figures(stopped) != nil) {
				t.Errorf("%s: after the factors it has %+v, and %+v", name, figures(stopped), stopped.Partial)
			}
		}
	}
}

func TestAStoppedComparisonHasTheAlgorithmsThatFinished(t *testing.T) {
	someFinished := false
	for name, set := range stoppableSets(t) {
		whole, _ := mcsched.Compare(t.Context(), set, mcsched.Options{})
		atEachStop(t, testsets.Count(40), func(ctx context.Context) {
			c, err := mcsched.Compare(ctx, set, mcsched.Options{Workers: 1})
			if err != nil || c.Verdict != whole.Verdict && !lacks(c.Partial, progress.Verdict) {
				t.Fatalf("%s: %s, %+v, %v", name, c.Verdict, c.Partial, err)
			}
			for k, r := range c.Results {
				if r.Verdict != whole.Results[k].Verdict && !lacks(c.Partial, progress.Results) {
					t.Fatalf("%s: %s says %s, but %+v", name, r.Algorithm, r.Verdict, c.Partial)
				}
			}
			someFinished = someFinished || c.Partial != nil && c.Verdict == mcsched.Schedulable
			if strings.Contains(textOf(set, c), "PARTIAL") != (c.Partial != nil) {
				t.Fatalf("%s: %+v: %s", name, c.Partial, textOf(set, c))
			}
		})
	}
	if !someFinished {
		t.Error("no stopped comparison kept a proof")
	}
}

func TestAResultIsWholeOrMarked(t *testing.T) {
	place := func(ctx context.Context, set task.Set, options mcsched.Options) (mcsched.Result, error) {
		return mcsched.Place(ctx, table(t, "period,wcet\n10,6\n10,6\n10,6\n10,3\n"), options, mcsched.PlaceOptions{})
	}
	options := mcsched.Options{Workers: 1, Responses: true}
	for name, set := range stoppableSets(t) {
		for _, judge := range []judgeFunc{mcsched.Analyze, mcsched.Check, place} {
			whole, _ := judge(t.Context(), set, options)
			atEachStop(t, testsets.Count(20), func(ctx context.Context) {
				r, err := judge(ctx, set, options)
				if err != nil || r.Partial == nil && !reflect.DeepEqual(r, whole) {
					t.Fatalf("%s: %+v is not marked: %v", name, r, err)
				}
				if r.Verdict != whole.Verdict && !lacks(r.Partial, progress.Verdict) {
					t.Fatalf("%s: %s, but %+v", name, r.Verdict, r.Partial)
				}
			})
		}
	}
}

func TestASimulationIsWholeOrAnErrorWithTheRunSoFar(t *testing.T) {
	sets, parts := stoppableSets(t), 0
	for _, set := range []task.Set{sets["passing"], sets["two passing"]} {
		for _, jobs := range []mcsched.SimulateOptions{{Pattern: mcsched.Worst}, {Duration: task.Ticks(60_000)}} {
			whole, _ := mcsched.Simulate(t.Context(), set, mcsched.Options{}, jobs)
			atEachStop(t, testsets.Count(20), func(ctx context.Context) {
				run, err := mcsched.Simulate(ctx, set, mcsched.Options{Workers: 1}, jobs)
				isShorter := err != nil && run.Jobs > 0 && run.Jobs < whole.Jobs
				if err == nil && textOf(set, run) != textOf(set, whole) || isShorter != (run.Partial != nil) {
					t.Fatalf("%v: %s", err, textOf(set, run))
				}
				if isShorter {
					parts++
				}
			})
		}
	}
	if parts == 0 {
		t.Error("no run was stopped midway")
	}
}
