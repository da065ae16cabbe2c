package infeasible

import (
	"testing"

	"mcsched/internal/analysis/fixedprio"
	"mcsched/internal/analysis/ocbp"
	"mcsched/internal/analysis/window"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/exhaustive"
)

// literal lists the jobs, and tries every whole instant for the switch.
func literal(tasks model.Set, from, end Time) bool {
	type job struct{ release, lo, need Time }
	var jobs []job
	var need Time
	earliest, latest := end+1, end
	for _, k := range tasks {
		for release := Time(0); k.HI && release+k.Deadline <= end; release += k.Period {
			j := job{release: release, lo: k.BudgetLO, need: k.BudgetLO}
			if release >= from && k.Overrun() > 0 {
				j.need = k.BudgetHI
				earliest = min(earliest, release+k.BudgetLO)
				latest = min(latest, release+k.Deadline-k.Overrun())
			}
			jobs = append(jobs, j)
			need += j.need
		}
	}
	for s := earliest; s <= latest; s++ {
		var owed, left Time
		for _, k := range tasks {
			for release := Time(0); !k.HI && release < s; release += k.Period {
				owed += max(0, k.BudgetLO-max(0, release+k.Deadline-s))
			}
		}
		for _, j := range jobs {
			left += j.need - min(j.lo, max(0, s-j.release))
		}
		if owed+need <= end && left <= end-s {
			return false
		}
	}
	return earliest <= end
}

func TestVector(t *testing.T) {
	tasks := model.Set{model.HI(7, 5, 3, 5), model.LO(3, 2, 1)}
	for _, continuous := range []bool{false, true} {
		got := Find(testsets.Meter(), tasks, continuous)
		if got == nil || got.Length != 5 || got.Forced.From != 0 {
			t.Errorf("got %+v", got)
		}
	}
}

func TestFlagsWhatTheFormulaDoesAndNothingSchedulable(t *testing.T) {
	random := testsets.Random(1)
	var flagged int
	for range testsets.Count(30_000) {
		tasks := testsets.SmallFitting(random, 3, 12).Untightened()
		witness := Find(testsets.Meter(), tasks, false)
		if witness == nil {
			for end := range Time(25) {
				for from := range end {
					if literal(tasks, from, end) {
						t.Fatalf("%v is infeasible at (%d, %d)", tasks, from, end)
					}
				}
			}
			if Find(testsets.Meter(), tasks, true) != nil {
				t.Fatalf("%v is flagged in continuous time only", tasks)
			}
			continue
		}
		flagged++
		p := model.Discrete(tasks)
		meter := testsets.Meter()
		if !literal(tasks, witness.Forced.From, witness.Length) || witness.Demand <= witness.Length {
			t.Fatalf("%v: %+v is no witness", tasks, witness)
		}
		others := []model.Outcome{
			exhaustive.Exact(meter, p),
			window.Search(meter, p),
			fixedprio.AMCMax.Assign(meter, p),
			ocbp.PLRS(meter, p),
		}
		for _, other := range others {
			if other.Verdict == model.Schedulable {
				t.Fatalf("%v is flagged, but %+v", tasks, other)
			}
		}

		const fine = 12
		w := Find(meter, tasks, true)
		if w != nil && !literal(tasks.Scaled(fine), fine*w.Forced.From, fine*w.Length) {
			t.Fatalf("%v: %+v fails between ticks", tasks, w)
		}
	}
	if flagged == 0 {
		t.Error("nothing was flagged")
	}
}

func TestFlagsNothingThatGraphXPSchedules(t *testing.T) {
	for _, peer := range testsets.Peers(t, "graph-xp.jsonl", "lwlf_exact") {
		schedulable := peer.Verdicts["lwlf_exact"] || peer.Verdicts["edfvd_exact"]
		if schedulable && Find(testsets.Meter(), peer.Tasks, false) != nil {
			t.Errorf("flagged %v", peer.Tasks)
		}
	}
}
