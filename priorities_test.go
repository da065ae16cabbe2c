package mcsched_test

import (
	"bytes"
	"math/big"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json/v1"

	"mcsched"
	"mcsched/internal/testsets"
	"mcsched/task"
)

var priorityTests = []string{"amc-max", "amc-rtb", "smc", "vestal"}

// peerResponses is a line of peers/responses.jsonl.
type peerResponses struct {
	Name  string
	Tasks []struct {
		Period, Deadline, Jitter, Blocking int64
		Priority                           int
		Budget                             int64 `json:"wcet_lo"`
		Stretch                            int64 `json:"np_section"`
	}
	Answers struct {
		// These count from the release.
		Worst      []int64 `json:"pyrta_fp"`
		WorstByCPA []int64 `json:"pycpa_fp"`
		First      []int64 `json:"pyrta_fp_first_job"`
		// This counts from the arrival.
		FirstInTime []*int64 `json:"schedcat_fp"`
	}
}

// set has the stretches, or the blocking that they cause, or both.
func (p peerResponses) set(stretches, blocking bool) task.Set {
	set := task.Set{TopPriority: task.Smallest}
	for _, from := range p.Tasks {
		t := task.Task{Period: task.Ticks(from.Period), Deadline: task.Ticks(from.Deadline)}
		t.BudgetLO = task.Ticks(from.Budget)
		t.Jitter = task.Ticks(from.Jitter)
		t.Priority = task.PriorityOf(from.Priority)
		if stretches {
			t.NonPreemptiveStretch = task.Ticks(from.Stretch)
		}
		if blocking {
			t.Blocking = task.Ticks(from.Blocking)
		}
		set.Tasks = append(set.Tasks, t)
	}
	return set
}

// wanted returns what the peers say of a task's worst response from its arrival.
func (p peerResponses) wanted(i int) (answers []int64) {
	a, t := p.Answers, p.Tasks[i]
	for _, worst := range [][]int64{a.Worst, a.WorstByCPA} {
		if worst != nil {
			answers = append(answers, max(worst[i], a.First[i]+t.Jitter))
		}
	}
	if a.FirstInTime != nil && a.FirstInTime[i] != nil && *a.FirstInTime[i] <= t.Period {
		answers = append(answers, *a.FirstInTime[i]) // No other job is in its busy period.
	}
	return answers
}

func TestResponsesUnderPrioritiesAreThoseOfThePeers(t *testing.T) {
	data, err := os.ReadFile(testsets.Shared(t, "peers/responses.jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	compared := 0
	for number, line := range slices.Collect(bytes.Lines(data)) {
		var peer peerResponses
		if err := json.Unmarshal(line, &peer); err != nil {
			t.Fatal(err)
		}
		for k, set := range []task.Set{peer.set(true, false), peer.set(false, true), peer.set(true, true)} {
			options := mcsched.Options{Time: mcsched.Discrete, Responses: true, MaxStates: 1}
			options.Test = priorityTests[(number+k)%len(priorityTests)]
			result := check(t, set, options)
			inTime := true
			for i, got := range result.Tasks {
				for _, want := range peer.wanted(i) {
					compared++
					inTime = inTime && want <= peer.Tasks[i].Deadline
					if got.ResponseLO.Compare(task.Ticks(want)) != 0 {
						t.Errorf("%s, form %d, task %d: got %s, want %d", peer.Name, k, i, got.ResponseLO, want)
					}
				}
			}
			if inTime != (result.Verdict == mcsched.Schedulable) {
				t.Errorf("%s, form %d: got %s", peer.Name, k, result.Verdict)
			}
		}
	}
	t.Logf("%d answers", compared)
	if compared == 0 {
		t.Error("no answer was compared")
	}
}

func check(t *testing.T, set task.Set, options mcsched.Options) mcsched.Result {
	t.Helper()
	result, err := mcsched.Check(t.Context(), set, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// prioritised reads a table in which 1 is the highest priority.
func prioritised(t *testing.T, rows string) task.Set {
	set := readTable(t, "name,criticality,priority,period,deadline,wcet_lo,wcet_hi\n"+rows)
	set.TopPriority = task.Smallest
	return set
}

func TestAMissIsShownOnlyIfItHoldsUnderTheTestsScheduler(t *testing.T) {
	const misses, notProven, passes = mcsched.Misses, mcsched.NotProven, mcsched.Schedulable
	for _, c := range []struct {
		why, rows     string
		amc, static   mcsched.Verdict
		staticMessage string
	}{
		{"no overrun is needed", "a,HI,1,20,20,5,6\nb,LO,2,5,5,1,\n", misses, misses, "b may take 6, and is due in 5"},
		{"an overrun is", "a,LO,1,20,20,3,\nb,HI,2,10,6,1,4\n", misses, misses, "b may take 7 after an overrun"},
		{"AMC drops the cause", "a,LO,1,2,2,1,\nb,HI,2,10,6,1,4\n", passes, notProven, "b may take 8 after an overrun"},
	} {
		set := prioritised(t, c.rows)
		if got := check(t, set, mcsched.Options{Test: "amc-max"}); got.Verdict != c.amc {
			t.Errorf("%s, amc-max: got %+v", c.why, got)
		}
		for _, test := range []string{"smc", "vestal"} {
			got := check(t, set, mcsched.Options{Test: test})
			listed := len(got.Tasks) == 2 && got.Tasks[1].Priority == 2 && !got.Tasks[1].VirtualDeadline.Given()
			if got.Verdict != c.static || !listed || !strings.Contains(got.Message, c.staticMessage) {
				t.Errorf("%s, %s: got %+v", c.why, test, got)
			}
		}
	}
}

func TestTheDefaultTestSuitsThePrioritiesGiven(t *testing.T) {
	set := prioritised(t, "a,HI,2,5,5,1,2\nb,LO,1,20,20,5,\n")
	for _, c := range []struct {
		options mcsched.Options
		test    string
		verdict mcsched.Verdict
	}{
		{mcsched.Options{Priorities: []string{"a", "b"}, Time: mcsched.Discrete}, "exact", mcsched.Schedulable},
		{mcsched.Options{Priorities: []string{"a", "b"}, Test: "amc-rtb"}, "amc-rtb", mcsched.Schedulable},
		{mcsched.Options{OwnPriorities: true}, "amc-max", mcsched.Misses},
	} {
		if got := check(t, set, c.options); got.Algorithm != c.test || got.Verdict != c.verdict {
			t.Errorf("%+v: got %s by %s", c.options, got.Verdict, got.Algorithm)
		}
	}
}

func TestAnalyzeSaysWhetherTheOwnPrioritiesHold(t *testing.T) {
	undirected := prioritised(t, "a,HI,1,5,5,1,2\nb,LO,2,20,20,5,\n")
	undirected.TopPriority = ""
	for _, c := range []struct {
		set            task.Set
		reason, phrase string
	}{
		{prioritised(t, "a,HI,1,5,5,1,2\nb,LO,2,20,20,5,\n"), "", "hold"},
		{prioritised(t, "a,HI,2,5,5,1,2\nb,LO,1,20,20,5,\n"), "test-failed", "a may take 6"},
		{prioritised(t, "a,HI,1,5,5,1,2\nb,LO,,20,20,5,\n"), "missing-priorities", "give every task one"},
		{undirected, "no-direction", "--top-priority"},
	} {
		result := analyze(t, c.set, mcsched.Options{AsPrinted: true})
		own := result.OwnPriorities
		holds := own.Verdict == mcsched.Schedulable
		if own.Reason != c.reason || holds != (c.reason == "") || !strings.Contains(own.Message, c.phrase) {
			t.Errorf("got %+v, want %q", own, c.reason)
		}
		if result.Verdict != mcsched.Schedulable {
			t.Errorf("with %q the verdict is %s", c.reason, result.Verdict)
		}
	}
	if got := analyze(t, controller(), mcsched.Options{}).OwnPriorities; got != nil {
		t.Errorf("without priorities: got %+v", got)
	}
}

func TestEachStepsFactorIsProvedAndNearlyTheLargest(t *testing.T) {
	set := prioritised(t, "a,HI,3,10,10,2,6\nb,LO,2,8,8,3,\nc,HI,1,40,30,4,9\n")
	comparison, err := mcsched.Compare(t.Context(), set, mcsched.Options{})
	comparison = throughJSON(t, comparison, err)
	passes := []func(task.Set) mcsched.Result{
		func(s task.Set) mcsched.Result { return check(t, s, mcsched.Options{Test: "amc-max"}) },
		func(s task.Set) mcsched.Result { return analyze(t, s, mcsched.Options{Algorithm: "amc-max"}) },
		func(s task.Set) mcsched.Result { return analyze(t, s, mcsched.Options{}) },
	}
	if len(comparison.Steps) != len(passes) {
		t.Fatalf("got %+v", comparison.Steps)
	}
	for k, step := range comparison.Steps {
		factor := step.AllBudgets.Rat()
		beyond := new(big.Rat).Mul(factor, big.NewRat(101, 100))
		proved := passes[k](scaled(set, factor)).Verdict == mcsched.Schedulable
		if !proved || passes[k](scaled(set, beyond)).Verdict == mcsched.Schedulable {
			t.Errorf("%+v: the factor is not the largest that is proved", step)
		}
		if step.Verdict != passes[k](set).Verdict || (step.Gain > 1) != (k > 0) {
			t.Errorf("got %+v", step)
		}
	}
	if own := margins(t, set).OwnPriorities; own.AllBudgets.Compare(comparison.Steps[0].AllBudgets.Time) != 0 {
		t.Errorf("margin gives %+v", own)
	}
}
