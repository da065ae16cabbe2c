package engine

import (
	"math/rand/v2"
	"slices"
	"testing"

	"mcsched/internal/analysis/demand"
	"mcsched/internal/model"
	"mcsched/internal/testsets"
	"mcsched/internal/truth/sim"
)

// phased returns up to three tasks with short periods and tight deadlines, and an offset for each.
func phased(random *rand.Rand) model.Problem {
	upTo := func(most model.Time) model.Time { return 1 + model.Time(random.Int64N(int64(most))) }
	var tasks model.Set
	var first []model.Time
	for range 2 + random.IntN(2) {
		period := []model.Time{3, 4, 5, 6, 8, 12}[random.IntN(6)]
		budget := upTo(period / 2)
		deadline := budget - 1 + upTo(period)
		task := model.LO(period, deadline, budget)
		if random.IntN(2) == 0 {
			task = model.HI(period, deadline, budget, min(deadline, budget-1+upTo(3)))
		}
		tasks = append(tasks, task)
		first = append(first, upTo(10)-1)
	}
	p := model.Discrete(slices.Clone(tasks))
	p.Lenient = tasks
	for i := range p.Tasks {
		p.Tasks[i].Deadline = min(tasks[i].Deadline, tasks[i].Period)
		p.Tasks[i].Virtual = p.Tasks[i].Deadline
	}
	p.Offsets = &model.Offsets{First: first}
	return p
}

// bruteHorizon is past the last offset and two of the longest hyperperiod, which is 120.
const bruteHorizon = 280

// someIntervalOverloaded counts the jobs in every interval.
func someIntervalOverloaded(w demand.Workload, first []model.Time) bool {
	for start := range model.Time(bruteHorizon / 2) {
		due := make([]model.Time, 2*bruteHorizon)
		for i, stream := range w.Streams {
			for release := first[i]; release < bruteHorizon; release += stream.Period {
				if release >= start {
					due[release+stream.Deadline] += stream.Budget
				}
			}
		}
		var need model.Time
		for end := start; end < bruteHorizon; end++ {
			need += due[end]
			if need > end-start {
				return true
			}
		}
	}
	return w.Utilisation().Overloaded()
}

func releasedTogether(p model.Problem) (instant model.Time, ok bool) {
	for instant = range model.Time(bruteHorizon) {
		ok = true
		for i, first := range p.Offsets.First {
			ok = ok && instant >= first && (instant-first)%p.Tasks[i].Period == 0
		}
		if ok {
			break
		}
	}
	return instant, ok
}

func TestInfeasibleWithOffsetsMatchesCountingJobs(t *testing.T) {
	random := testsets.Random(1)
	seen := map[model.Reason]int{}
	for range testsets.Count(5000) {
		p := phased(random)
		got, found := FindInfeasible(t.Context(), p)
		seen[got.Reason]++

		want := someIntervalOverloaded(demand.InLO(p.Lenient), p.Offsets.First) ||
			someIntervalOverloaded(demand.InHI(p.Lenient), p.Offsets.First)
		if got.Reason == model.OverloadSwitch {
			_, want = releasedTogether(p)
		}
		if found != want {
			t.Fatalf("%v from %v: got %+v", p.Lenient, p.Offsets.First, got)
		}
	}
	if seen[model.NotWithOffsets] == 0 || seen[model.OverloadLO] == 0 || seen[model.OverloadHI] == 0 {
		t.Errorf("the sets are too alike: %v", seen)
	}
}

// fromOffsets writes a scenario out job by job, after the jobs that come before its start.
func fromOffsets(t *testing.T, p model.Problem, found model.Outcome, start model.Time) *model.Scenario {
	whole := &model.Scenario{Scale: 1, TieOrder: found.Scenario.TieOrder}
	for _, tie := range found.Scenario.Ties {
		whole.Ties = append(whole.Ties, model.Tie{At: start + tie.At, Task: tie.Task})
	}
	for i, task := range p.Lenient {
		for release := p.Offsets.First[i]; release < start+found.Miss.Deadline; release += task.Period {
			job := model.Burst{Task: i, Release: release, Execution: task.BudgetLO, Count: 1}
			listed := slices.IndexFunc(found.Scenario.Bursts, func(b model.Burst) bool {
				since := release - start - b.Release
				return b.Task == i && since >= 0 && since%task.Period == 0 && since/task.Period < b.Count
			})
			if listed >= 0 {
				job.Execution = found.Scenario.Bursts[listed].Execution
			} else if release >= start {
				t.Fatalf("%v from %v: the job at %d is left out", p.Lenient, p.Offsets.First, release)
			}
			whole.Bursts = append(whole.Bursts, job)
		}
	}
	return whole
}

func TestAMissWithOffsetsIsOneOfPeriodicJobs(t *testing.T) {
	random := testsets.Random(2)
	misses := 0
	for range testsets.Count(4000) {
		p := phased(random)
		got := WindowTest.Judge(t.Context(), p)
		if got.Verdict != model.Misses {
			continue
		}
		misses++
		var start model.Time
		if got.Detail != "" {
			start, _ = releasedTogether(p)
		}
		if sim.Replay(testsets.Meter(), p.Lenient, fromOffsets(t, p, got, start)).FirstMiss == nil {
			t.Fatalf("%v from %v does not miss in %+v", p.Lenient, p.Offsets.First, got.Scenario)
		}
	}
	if misses == 0 {
		t.Error("no miss was kept")
	}
}
